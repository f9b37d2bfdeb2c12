"""The fragility of a conductor over a passing wildfire, after Nazemi et al. (2024)."""

__all__: list[str] = []
