"""Hourly weather records: measured, synthetic and shifted to a future climate."""

__all__: list[str] = []
