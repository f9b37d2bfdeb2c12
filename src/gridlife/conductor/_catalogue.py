"""Bare overhead conductors by name."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib import resources

from gridlife.core._errors import InputError, suggestion

_CATALOGUE_TEMPERATURE_C = 75.0


@dataclass(frozen=True)
class Conductor:
    """`resistance_ohm_m` is for alternating current, at `resistance_at_c`."""

    name: str
    diameter_m: float
    resistance_ohm_m: float
    resistance_at_c: float
    rating_a: float | None = None


def conductor_named(name: str) -> Conductor:
    """The catalogue's conductor, by its code word in any letter case, with or without "ACSR"."""
    catalogue = _catalogue()
    code_word = name.lower().replace("acsr", "").strip(" -_")
    if code_word not in catalogue:
        names = [conductor.name for conductor in catalogue.values()]
        raise InputError(f"conductor {name!r} is not in the catalogue.{suggestion(name, names)}")
    return catalogue[code_word]


@cache
def _catalogue() -> dict[str, Conductor]:
    text = resources.files("gridlife.conductor").joinpath("catalogue.csv").read_text("utf-8")
    rows = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    return {
        row["name"].lower(): Conductor(
            name=row["name"],
            diameter_m=float(row["diameter_mm"]) / 1000,
            resistance_ohm_m=float(row["resistance_ohm_km"]) / 1000,
            resistance_at_c=_CATALOGUE_TEMPERATURE_C,
            rating_a=float(row["rating_a"]),
        )
        for row in rows
    }
