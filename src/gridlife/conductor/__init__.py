"""The conductor catalogue and its heat balance."""

__all__: list[str] = []
