"""Thermo-electro-mechanical aging of a conductor, after Barros de Moraes et al."""

__all__: list[str] = []
