"""Which grid assets will fail, why, what that does to customers, and what to fix first."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridlife.core._errors import CalculationError, InputError

if TYPE_CHECKING:
    from gridlife.formats._dfr3 import write_dfr3
    from gridlife.formats._pelicun import read_pelicun, write_pelicun
    from gridlife.studies._assess import assess
    from gridlife.studies._convert import to_pandapower
    from gridlife.studies._result import Result

__all__ = [
    "CalculationError",
    "InputError",
    "Result",
    "assess",
    "read_pelicun",
    "to_pandapower",
    "write_dfr3",
    "write_pelicun",
]

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Result": "studies._result",
    "assess": "studies._assess",
    "to_pandapower": "studies._convert",
    "read_pelicun": "formats._pelicun",
    "write_pelicun": "formats._pelicun",
    "write_dfr3": "formats._dfr3",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("gridlife")
    if name in ("fragility", "uq"):
        return import_module(f"gridlife.{name}")
    if name in _HOMES:
        return getattr(import_module(f"gridlife.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'gridlife' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
