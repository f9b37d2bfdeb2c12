"""The table of system indices, for the dashboard and the terminal alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gridlife.report._page import figure

_INDICES = (
    ("saifi", "SAIFI", "interruptions a customer and year"),
    ("saidi_h", "SAIDI", "hours a customer and year"),
    ("caidi_h", "CAIDI", "hours an interruption"),
    ("asai", "ASAI", "% of the time with supply"),
    ("ens_mwh", "ENS", "MWh a year"),
    ("lole_h", "LOLE", "hours a year with any load off"),
    ("failures_per_year", "Failures", "a year, all assets"),
    ("risk_cost", "Risk cost", "{currency} a year"),
    ("unserved_cost", "Unserved energy", "{currency} a year"),
)


@dataclass(frozen=True)
class IndexRow:
    """`values` and their `changes` against the baseline are by scenario."""

    label: str
    unit: str
    values: list[str]
    changes: list[str]


def index_rows(summary: Mapping[str, Any]) -> list[IndexRow]:
    rows = []
    for key, label, unit in _INDICES:
        numbers = [indices[key] for indices in summary["scenarios"].values()]
        baseline = None if key == "asai" else numbers[0]
        values = [f"{100 * n:.4f}" if key == "asai" else figure(n) for n in numbers]
        changes = [
            f"{100 * (n / baseline - 1):+.0f} %" if baseline and n else "" for n in numbers[1:]
        ]
        rows.append(
            IndexRow(label, unit.format(currency=summary["currency"]), values, ["", *changes])
        )
    return rows
