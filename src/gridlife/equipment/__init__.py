"""Stress models by kind of asset, after Ciavarella and Valenti (2026)."""

__all__: list[str] = []
