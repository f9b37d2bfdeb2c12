"""The network model, its power flow, and who loses supply in each fault."""

__all__: list[str] = []
