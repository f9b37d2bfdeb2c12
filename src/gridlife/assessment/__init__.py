"""Joins failure models to a network: assets, scenarios, indices and cost."""

__all__: list[str] = []
