"""Every reader and writer of files."""

__all__: list[str] = []
