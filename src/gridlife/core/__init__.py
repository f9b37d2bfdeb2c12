"""Errors, array types, parameters, progress and the executor seam."""

__all__: list[str] = []
