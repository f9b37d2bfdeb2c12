"""Writing results so that a failure on the way loses nothing."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from gridlife.core._errors import InputError
from gridlife.formats._cells import number_in
from gridlife.formats._table import FORMULA_STARTS

FORMAT_VERSION = 1


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV in which text that a spreadsheet would run as a formula has an apostrophe before it."""

    def as_text(cell: Any) -> Any:
        is_formula = isinstance(cell, str) and cell.startswith(FORMULA_STARTS)
        return f"'{cell}" if is_formula and number_in(cell, ".") is None else cell

    text_columns = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    safe = table.assign(**{name: table[name].map(as_text) for name in text_columns})
    text: str = safe.rename(columns=as_text).to_csv(
        index=False, float_format="%.12g", lineterminator="\n"
    )
    # Excel reads UTF-8 only after a byte-order mark, which plain ASCII is better without.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def summary_text(summary: Mapping[str, Any]) -> str:
    return json.dumps(summary, indent=2, allow_nan=False) + "\n"


def check_destination(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse a folder that cannot be written, or where a result would replace an input."""
    nearest = next(
        place for place in (folder.absolute(), *folder.absolute().parents) if place.exists()
    )
    if not nearest.is_dir():
        raise InputError(f"{nearest}: results need a folder, and this is a file.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: this folder cannot be written to. Choose another with --out.")
    sources = [path for path in inputs if path.exists()]
    for target in (folder / name for name in names):
        if target.is_dir():
            raise InputError(f"{target}: a result goes here, and this is a folder.")
        if target.exists() and any(target.samefile(path) for path in sources):
            raise InputError(
                f"{target}: a result would replace this input. Choose another folder with --out."
            )


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Every file is whole on disk before the first replaces an earlier result."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in files:
        if (folder / name).exists():
            # On Windows a file that is open in Excel refuses; find that out before changing any.
            (folder / name).open("ab").close()
    with tempfile.TemporaryDirectory(prefix=".gridlife-", dir=folder) as staging:
        for name, content in files.items():
            Path(staging, name).write_bytes(content)
        for name in files:
            Path(staging, name).replace(folder / name)


def write_new_file(path: Path, content: bytes) -> None:
    check_new_file(path)
    write_folder(path.parent, {path.name: content})


def check_new_file(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path}: this file exists, and is left as it is. Choose another name.")
    check_destination(path.parent, [], [])
