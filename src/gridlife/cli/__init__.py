"""The command line. It calculates nothing."""

__all__: list[str] = []
