"""The one reader of users' tables: CSV in its many dialects, Excel workbooks and data frames."""

import csv
import io
import math
import re
import sys
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from gridlife.core._errors import InputError, refuse, suggestion
from gridlife.core._notes import Notes
from gridlife.core._types import Floats
from gridlife.formats._cells import (
    EMPTY,
    AmbiguousDatesError,
    Conventions,
    evident_decimal_mark,
    number_in,
    stamps_in,
)
from gridlife.formats._files import read_bytes, read_text

Choice = TypeVar("Choice")
TableSource: TypeAlias = Path | pd.DataFrame
Rows = list[tuple[int, tuple[str, ...]]]
Columns = Mapping[str, Sequence[str]]
"""Each column's name, and the other headings that mean the same."""

YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

_HEADER_WITHIN_ROWS = 50
_ONLY_NUMBERS = re.compile(r"[-+.\deE ]*")


def plain_heading(text: str) -> str:
    """Lower case with underscores, so that `Wind (m/s)` is `wind_m_s`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", text).lower()
    return re.sub(r"[\W_]+", "_", text.replace("%", " pct").replace("²", "2")).strip("_")


class Table:
    """Cells by column. Problems collect as columns are read, and `finish` raises them together."""

    def __init__(
        self,
        origin: str,
        header: Sequence[str],
        rows: Rows,
        columns: Columns,
        conventions: Conventions,
        separator: str | None,
    ) -> None:
        self.origin = origin
        self._rows, self._conventions, self._separator = rows, conventions, separator
        self._problems: list[tuple[int, str]] = []
        self._known = columns
        self._position: dict[str, int] = {}
        self.other_headings: list[str] = []
        names = _names_by_heading(columns)
        for position, heading in enumerate(header):
            name = names.get(_squeezed(heading), heading)
            if name in self._position:
                raise InputError(f"{origin}: two columns hold {name!r}.")
            if heading:
                self._position[name] = position
                self.other_headings += [] if name in columns else [heading]
        for row, (_, cells) in enumerate(rows):
            if any(cells[len(header) :]):
                self.complain(row, f"it has {len(cells)} cells, but the header has {len(header)}.")
        self._mark: str | None = conventions.decimal_mark or (None if separator else ".")

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, column: str) -> bool:
        return column in self._position

    @property
    def columns(self) -> list[str]:
        """All of them, in the file's order."""
        return list(self._position)

    def place(self, row: int) -> str:
        return f"{self.origin}, row {self._rows[row][0]}"

    def complain(self, row: int, problem: str) -> None:
        self._problems.append((row, f"{self.place(row)}: {problem}"))

    def finish(self) -> None:
        refuse([text for _, text in sorted(self._problems, key=lambda problem: problem[0])])

    def require_rows(self) -> None:
        if not self._rows:
            raise InputError(f"{self.origin}: it has a header but no rows.")

    def warn_of_other_columns(self, notes: Notes) -> None:
        for heading in self.other_headings:
            hint = suggestion(plain_heading(heading), self._known)
            notes.warn(f"{self.origin}: the column {heading!r} is not used.{hint}")

    def texts(self, column: str, required: bool = False) -> list[str]:
        at = self._position.get(column, sys.maxsize)
        texts = [cells[at] if at < len(cells) else "" for _, cells in self._rows]
        for row, text in enumerate(texts if required else ()):
            if not text:
                self.complain(row, f"{column} is empty.")
        return texts

    def choices(self, column: str, options: Mapping[str, Choice]) -> list[Choice | None]:
        chosen = []
        for row, text in enumerate(self.texts(column)):
            if plain_heading(text) not in options and text.lower() not in EMPTY:
                hint = suggestion(text, options) or f" Choose from {', '.join(options)}."
                self.complain(row, f"{column} cannot be {text!r}.{hint}")
            chosen.append(options.get(plain_heading(text)))
        return chosen

    def numbers(
        self,
        column: str,
        least: float = 0.0,
        most: float = math.inf,
        required: bool = False,
        positive: bool = False,
    ) -> Floats:
        """A column's numbers, with NaN for empty cells."""
        values = np.full(len(self), np.nan)
        if column not in self and not required:
            return values
        texts = self.texts(column)
        # A large table of plain numbers is read at once.
        if (
            self._separator == ","
            and self._mark != ","
            and _ONLY_NUMBERS.fullmatch(" ".join(texts))
        ):
            with suppress(ValueError):
                plain = np.array(texts, dtype=float)
                if np.all(
                    np.isfinite(plain)
                    & (plain >= least)
                    & (plain <= most)
                    & (plain > 0 if positive else True)
                ):
                    return plain
        for row, text in enumerate(texts):
            if text.lower() in EMPTY:
                if required:
                    self.complain(row, f"{column} is empty.")
                continue
            value = self._number(row, column, text)
            if value is None or not math.isfinite(value):
                self.complain(row, f"{column} is {text!r}, which is not a number.")
            elif value < least or (positive and value == 0):
                bound = "above 0" if positive else f"at least {least:g}"
                self.complain(row, f"{column} is {text}, but must be {bound}.")
            elif value > most:
                self.complain(row, f"{column} is {text}, but must be at most {most:g}.")
            else:
                values[row] = value
        return values

    def stamps(self, column: str) -> tuple[pd.DatetimeIndex, pd.Series]:
        """Clock times, and their offsets from UTC in hours where they have any."""
        texts = self.texts(column)
        try:
            stamps, offsets_h = stamps_in(texts, self._conventions.date_order)
        except AmbiguousDatesError as error:
            raise InputError(
                f"{self.place(0)}: {str(error)!r} could have the day or the month first. Settle it "
                "with --set date_order=day_first or --set date_order=month_first."
            ) from None
        for row in np.flatnonzero(stamps.isna()):
            self.complain(int(row), f"{column} is {texts[row]!r}, which is not a date and time.")
        return stamps, offsets_h

    def _number(self, row: int, column: str, text: str) -> float | None:
        if self._mark is None and ("." in text or "," in text):
            self._mark = self._decimal_mark(row, column, text)
        return number_in(text, self._mark or ".")

    def _decimal_mark(self, row: int, column: str, text: str) -> str:
        mark = evident_decimal_mark(cell for _, cells in self._rows for cell in cells[1:])
        mark = mark or evident_decimal_mark([text])
        if mark is None and (self._separator, "," in text) in ((",", False), (";", True)):
            mark = "," if "," in text else "."
        if mark is None and number_in(text, ".") != number_in(text, ","):
            raise InputError(
                f"{self.place(row)}: {column} is {text}, whose mark could be for decimals or for "
                "thousands. Settle it with --set decimal_mark=. or --set decimal_mark=,"
            )
        return mark or "."


def read_table(
    source: TableSource,
    columns: Columns,
    required: Sequence[str],
    conventions: Conventions,
    name: str = "table",
) -> Table:
    """The first table in the source whose header has the required columns.

    `name` stands for a data frame in messages.
    """
    names = _names_by_heading(columns)
    nearest: tuple[str, Sequence[str], set[str]] | None = None
    for origin, separator, rows in _candidates(source, name):
        rows = [(number, cells) for number, cells in rows if any(cells)]
        for at, (_, header) in enumerate(rows[:_HEADER_WITHIN_ROWS]):
            found = {names[key] for cell in header if (key := _squeezed(cell)) in names}
            is_title = sum(map(bool, header)) == 1 and any(
                _squeezed(cell) in names for _, cells in rows[at + 1 : at + 2] for cell in cells[1:]
            )
            if found >= set(required) and not is_title:
                body = [
                    row for row in rows[at + 1 :] if row[1] != header and not _is_remark(row[1])
                ]
                return Table(origin, header, body, columns, conventions, separator)
            if nearest is None or len(found) > len(nearest[2]):
                nearest = origin, header, found
    if nearest is None:
        raise InputError(f"{name if isinstance(source, pd.DataFrame) else source}: it is empty.")
    origin, likeliest_header, found = nearest
    missing = ", ".join(column for column in required if column not in found)
    seen = ", ".join(cell for cell in likeliest_header if cell)[:200]
    raise InputError(f"{origin}: there is no column {missing}. The header seems to be: {seen!r}")


def _is_remark(cells: Sequence[str]) -> bool:
    return cells[0].startswith("# ") and not any(cells[1:])


def _squeezed(heading: str) -> str:
    return plain_heading(heading).replace("_", "")


def _names_by_heading(columns: Columns) -> dict[str, str]:
    return {_squeezed(h): name for name, others in columns.items() for h in (name, *others)}


def _candidates(source: TableSource, name: str) -> Iterator[tuple[str, str | None, Rows]]:
    """Each way to see rows in the source: its name, its separator if it is text, and the rows."""
    if isinstance(source, pd.DataFrame):
        named = source.index.name is not None or isinstance(source.index, pd.DatetimeIndex)
        frame = source.reset_index(names=source.index.name or "time") if named else source
        yield name, None, _as_text([list(frame.columns), *frame.itertuples(index=False)], start=0)
    elif (raw := read_bytes(source)).startswith(b"PK\x03\x04"):
        for title, values in _sheets(source, raw):
            yield f"{source}, sheet {title!r}", None, _as_text(values, start=1)
    elif raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: this is an old Excel file. Save it as .xlsx or CSV.")
    else:
        text = read_text(source)
        start = text.split("\n", _HEADER_WITHIN_ROWS)[:_HEADER_WITHIN_ROWS]
        # The separator is on most lines, and a decimal comma is not in the header.
        for separator in sorted(",;\t|", key=lambda mark: -sum(mark in line for line in start)):
            reader = csv.reader(
                io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t"
            )
            try:
                rows = [(reader.line_num, tuple(map(_tidy, cells))) for cells in reader]
            except csv.Error as error:
                raise InputError(f"{source}, row {reader.line_num}: {error}.") from None
            yield str(source), separator, rows


def _sheets(path: Path, raw: bytes) -> list[tuple[str, list[Any]]]:
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        return [(sheet.title, list(sheet.values)) for sheet in book.worksheets]
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError(f"{path}: it cannot be read as an Excel workbook: {error}") from None


def _as_text(rows: list[Any], start: int) -> Rows:
    def text(value: Any) -> str:
        if value is None or value is pd.NA or value is pd.NaT or value != value:
            return ""
        return (
            f"{value:.0f}" if isinstance(value, float) and value.is_integer() else _tidy(str(value))
        )

    return [(number, tuple(map(text, row))) for number, row in enumerate(rows, start)]


@lru_cache(maxsize=2**16)  # so that a large table keeps one copy of each repeated value
def _tidy(cell: str) -> str:
    """Without spaces around it, or the apostrophe that keeps a spreadsheet from running it."""
    cell = cell.strip().strip("\u200b\ufeff")
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(FORMULA_STARTS) else cell
