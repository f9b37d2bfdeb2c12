"""Which grid assets will fail, why, what that does to customers, and what to fix first."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridlife.core._errors import CalculationError, InputError

if TYPE_CHECKING:
    from gridlife.studies._assess import assess
    from gridlife.studies._convert import to_pandapower
    from gridlife.studies._result import Result

__all__ = ["CalculationError", "InputError", "Result", "assess", "to_pandapower"]

# Imported on first use, so that the command line starts at once.
_HOMES = {"assess": "_assess", "to_pandapower": "_convert", "Result": "_result"}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("gridlife")
    if name in _HOMES:
        return getattr(import_module(f"gridlife.studies.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'gridlife' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
