"""Fretting fatigue of a conductor at its clamp, after Thomas, Chouinard and Langlois (2022)."""

__all__: list[str] = []
