"""A finished study, in memory and as a folder."""

import math
import os
from collections.abc import Callable, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pandas as pd

from gridlife.core._notes import Notes
from gridlife.formats._results import (
    FORMAT_VERSION,
    check_destination,
    csv_bytes,
    summary_text,
    write_folder,
)
from gridlife.formats._study_file import merged
from gridlife.studies._keys import Study

_LIBRARIES = (
    *("gridlife", "numpy", "pandas", "scipy", "numba", "pvlib", "linerate"),
    *("OpenDSSDirect.py", "pandapower", "power-grid-model"),
)


class Result:
    """What a study gives: `summary` is summary.json, and `tables` the CSV files by name."""

    def __init__(
        self,
        summary: dict[str, Any],
        tables: Mapping[str, pd.DataFrame],
        report: Callable[[], str],
        inputs: Sequence[Path],
        other_files: Mapping[str, bytes] | None = None,
    ) -> None:
        self.summary = summary
        self.tables: Mapping[str, pd.DataFrame] = MappingProxyType(dict(tables))
        self._report = report
        self._other_files = dict(other_files or {})
        self._inputs = [path.resolve() for path in inputs]

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the result folder, and return the path of its report."""
        files = {f"{name}.csv": csv_bytes(table) for name, table in self.tables.items()}
        files |= self._other_files
        files["report.html"] = self._report().encode()
        files["summary.json"] = summary_text(self.summary).encode()
        check_destination(Path(folder), files, self._inputs)
        write_folder(Path(folder), files)
        return Path(folder, "report.html")


def finite(value: float) -> float | None:
    """JSON has no infinity."""
    return float(value) if math.isfinite(value) else None


def summary_of(
    command: str,
    study: Study,
    notes: Notes,
    findings: Mapping[str, Any],
    values: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """`values` are the inputs that were used, by dotted key, defaults included."""
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        **findings,
        "warnings": notes.warnings,
        "assumptions": notes.assumptions,
        "seed": study.seed,
        "inputs": merged(study.model_dump(mode="json"), values or {}),
        "versions": {name: metadata.version(name) for name in _LIBRARIES},
    }
