"""A lattice tower's pushover, with its wind fragility."""

import time
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gridlife.core._errors import InputError, some_of
from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.formats._opensees import opensees_script
from gridlife.formats._results import write_new_file
from gridlife.formats._tower_tables import tower_tables
from gridlife.report._charts import charts_report
from gridlife.report._tower import pushover_chart, tower_chart
from gridlife.studies._result import Result, summary_of
from gridlife.studies._tower_fragility import TowerFragility, study_fragility
from gridlife.studies._tower_keys import TowerStudy
from gridlife.tower._case import Case
from gridlife.tower._doubts import note_doubts
from gridlife.tower._loads import steel_kg, wind_load_n
from gridlife.tower._pushover import Pushover

_GENERATED = "The tower is generated and representative. It is no real utility's design."
_RIGID = (
    "Members are joined rigidly and on their centres, as in the paper, so the buckling of lightly "
    "bolted braces is overstated. Foundations, wires and insulators never fail."
)
_JOINTS = "The joints' backbones are assumed, after Ungkurapinan (2000), and are not verified."
_EVENTS_SHOWN = 15


def run_tower(study: TowerStudy, execution: Execution, opensees_file: Path | None = None) -> Result:
    notes, parameters = Notes(), study.parameters()
    execution.progress("Pushover", 0, 1)
    case = study.case(notes)
    note_doubts(case, notes)
    if opensees_file:
        write_new_file(opensees_file, opensees_script(case).encode())
    start = time.perf_counter()
    pushover = case.push()
    seconds = time.perf_counter() - start
    execution.progress("Pushover", 1, 1)
    _note(study, case, pushover, notes)

    findings = _findings(case, pushover) | {"pushover_seconds": seconds}
    fragility = TowerFragility()
    if study.fragility.enabled:
        fragility = study_fragility(study, case, pushover, execution, notes)
    findings["fragility"] = fragility.findings
    values = parameters.values()
    if not study.tables:
        values |= {
            f"geometry.{key}": value for key, value in vars(study.geometry.outline()).items()
        }
    summary = summary_of("tower", study, notes, findings, values)

    events = pd.DataFrame(findings["events"], columns=["member", "event", "load_factor"])
    curve = pd.DataFrame({"load_factor": pushover.load_factors, "sway_m": pushover.sways_m})
    tables = {"pushover": curve, "events": events, **tower_tables(case.tower), **fragility.tables}
    charts = [tower_chart(case, pushover), pushover_chart(pushover), *fragility.charts]
    first_events = [["Member", "Event", "Load factor"]] + [
        [member, event, f"{factor:.3f}"]
        for member, event, factor in events[:_EVENTS_SHOWN].to_numpy()
    ]
    report = partial(
        charts_report,
        "Wind fragility of a lattice tower",
        notes.assumptions[0],
        summary,
        _facts(findings) + fragility.facts,
        charts,
        {f"Events in order: {len(first_events) - 1} of {len(events)}": first_events},
    )
    return Result(summary, tables, report, study.input_files(), fragility.files)


def _note(study: TowerStudy, case: Case, pushover: Pushover, notes: Notes) -> None:
    if pushover.status == "falls_without_wind":
        names = dict.fromkeys(repr(case.tower.members[e.member].name) for e in pushover.events)
        raise InputError(
            "The tower falls under its dead load, with no wind. It is a mechanism, or far too weak"
            + (f", at {some_of(list(names))}." if names else ".")
        )
    if pushover.status == "unresolved":
        notes.warn(
            "The pushover is unresolved: it stopped before a collapse. The load factor is at least "
            f"{pushover.capacity:.3f}."
        )
    if not study.tables:
        notes.assume(_GENERATED)
    notes.assume(_RIGID)
    if any(member.bolts for member in case.tower.members):
        notes.assume(_JOINTS)


def _findings(case: Case, pushover: Pushover) -> dict[str, Any]:
    tower, collapsed = case.tower, pushover.status == "collapse"
    speed_m_s = case.loading.wind.speed_m_s * pushover.capacity**0.5
    return {
        "status": pushover.status,
        "capacity_load_factor": pushover.capacity if collapsed else None,
        "capacity_lower_bound": pushover.capacity,
        "collapse_wind_m_s": speed_m_s if collapsed else None,
        "members": len(tower.members),
        "steel_kg": float(steel_kg(tower).sum()),
        "wind_load_kn": (wind_load_n(tower, case.loading).sum(axis=0)[:2] / 1000).tolist(),
        "events": [
            {"member": tower.members[e.member].name, "event": e.harm, "load_factor": e.load_factor}
            for e in pushover.events
        ],
    }


def _facts(findings: dict[str, Any]) -> list[tuple[str, str]]:
    steel = ("Steel", f"{findings['steel_kg'] / 1000:.1f} t")
    if findings["status"] != "collapse":
        return [("Load factor, unresolved", f"≥ {findings['capacity_lower_bound']:.2f}"), steel]
    return [
        ("Collapse load factor", f"{findings['capacity_load_factor']:.2f}"),
        ("Gust at collapse, mean strength", f"{findings['collapse_wind_m_s']:.1f} m/s"),
        steel,
    ]
