"""A study from files to results."""

__all__: list[str] = []
