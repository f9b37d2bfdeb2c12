"""Many feeders as one utility. Each is a task that carries its data, and is cached when done."""

import dataclasses
import json
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from gridlife.assessment._register import Entry
from gridlife.assessment._utility import UtilityTotals, ranked
from gridlife.core._cache import Cache, digest
from gridlife.core._errors import CalculationError, InputError, refuse, some_of, suggestion
from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.core._types import Floats
from gridlife.formats._feeders import FeederFiles, feeder_names, read_feeders
from gridlife.formats._results import SpooledTable, csv_bytes
from gridlife.report._utility import utility_report
from gridlife.studies._assess_inputs import (
    Inputs,
    Objects,
    assessor_of,
    hazards_of,
    network_of,
    parameters_of,
    register_of,
    weather_of,
)
from gridlife.studies._assess_keys import AssessmentStudy
from gridlife.studies._feeder import FeederStudy
from gridlife.studies._result import Result, records, summary_of
from gridlife.weather._record import Weather

_STAGE = "Feeders"
_MOST_NOTES = 20
_FILE_KEYS = {"network", "networks", "feeders", "weather", "assets", "profiles", "coordinates"}


@dataclass(frozen=True)
class _Task:
    name: str
    study: AssessmentStudy
    inputs: Inputs
    notes: Notes


@dataclass(frozen=True)
class _FeederResult:
    """`findings` is JSON, and the tables are CSV. `simulated` is (scenario, year, index)."""

    findings: bytes
    assets: bytes
    load_points: bytes
    simulated: Floats


def run_utility(study: AssessmentStudy, execution: Execution, objects: Objects) -> Result:
    _check(study, objects)
    notes = Notes()
    feeders = _feeders(study, notes)
    reader, gathered = _Reader(study, objects, feeders, notes), _Gathered(feeders)
    cache, keys = Cache(_FeederResult, "gridlife"), dict[int, str]()

    def finish(index: int, outcome: _FeederResult | Exception) -> None:
        gathered.add(index, outcome)
        execution.progress(_STAGE, gathered.count, len(feeders))

    def unfinished() -> Iterator[tuple[int, _Task]]:
        for index, feeder in enumerate(feeders):
            try:
                task = reader.task(feeder)
            except InputError as error:
                finish(index, error)
                continue
            key = digest(
                (task.name, study.model_dump_json(exclude=_FILE_KEYS), task.inputs, task.notes)
            )
            if done := cache.read(key):
                finish(index, done)
            else:
                keys[index] = key
                yield index, task

    execution.progress(_STAGE, 0, len(feeders))
    for index, outcome in execution.outcomes(_assess_feeder, unfinished()):
        if isinstance(outcome, _FeederResult):
            cache.write(keys.pop(index), outcome)
        finish(index, outcome)

    findings, tables = gathered.conclude(notes)
    summary = summary_of("assess", study, notes, {"currency": study.currency, **findings})
    files = [*study.input_files(), *(path for feeder in feeders for path in feeder.files.values())]
    return Result(
        summary, tables | gathered.spooled, partial(utility_report, summary, tables), files
    )


def _assess_feeder(task: _Task) -> _FeederResult:
    notes = dataclasses.replace(task.notes)
    with threadpool_limits(1):
        assessor = assessor_of(task.study, task.inputs, Execution(keeps_work=False), notes)
        feeder = FeederStudy(task.study, assessor, zlib.crc32(task.name.encode()))
    customers = assessor.inventory.customer_total
    findings = (
        feeder.findings
        | vars(notes)
        | {"customers": customers, "simulated": list(feeder.simulated)}
    )
    findings["assets"] = Counter(asset.kind.value for asset in assessor.inventory.assets)
    findings["ranking"] = records(
        ranked(feeder.tables["assets"], customers).assign(feeder=task.name)
    )
    assets, load_points = (
        csv_bytes(feeder.tables[n].assign(feeder=task.name)) for n in ("assets", "load_points")
    )
    simulated = np.array(list(feeder.simulated.values()), np.float32)
    return _FeederResult(json.dumps(findings).encode(), assets, load_points, simulated)


def _check(study: AssessmentStudy, objects: Objects) -> None:
    given = [key for key in ("network", "networks", "feeders") if getattr(study, key)]
    if len(given) > 1:
        raise InputError(f"Give only one of the study keys {' and '.join(given)}.")
    by_name = any(
        keys.model_fields_set - {"load_growth_pct", "climate", "year"}
        for keys in study.what_if.values()
    )
    single = {
        "plan.budget": study.plan.budget,
        "history": study.history,
        "events": study.events,
        "what_if, with works,": by_name,
        "profiles": study.profiles or objects.profiles is not None,
    }
    refuse(
        [
            f"Study key {key} is for one feeder at a time."
            for key, is_given in single.items()
            if is_given
        ]
    )
    parameters_of(study), study.climate_scenarios(), study.what_ifs()


def _feeders(study: AssessmentStudy, notes: Notes) -> list[FeederFiles]:
    if study.feeders:
        return read_feeders(study.feeders, study.conventions, notes)
    if repeated := [
        str(p) for p, count in Counter(p.resolve() for p in study.networks).items() if count > 1
    ]:
        raise InputError(f"{repeated[0]}: this feeder is given twice.")
    names = feeder_names(study.networks)
    return [
        FeederFiles(name, {"network": path})
        for name, path in zip(names, study.networks, strict=True)
    ]


class _Reader:
    """What the feeders share is read once, and a fault in it stops them all."""

    def __init__(
        self, study: AssessmentStudy, objects: Objects, feeders: list[FeederFiles], notes: Notes
    ) -> None:
        self._study = study.model_copy(update={"networks": [], "feeders": None})
        self._weather = weather_of(study, objects.or_file(study, "weather"), notes)
        self._hazards = hazards_of(study, notes)
        self._own_weather = lru_cache(maxsize=16)(self._read_weather)
        self._register: dict[str, list[Entry]] = defaultdict(list)
        for entry in register_of(study, objects.or_file(study, "assets"), notes):
            self._register[entry.feeder.lower()].append(entry)
        names = [feeder.name for feeder in feeders]
        strays = [
            self._register[name][0]
            for name in sorted(self._register.keys() - set(map(str.lower, names)))
        ]
        refuse(
            [
                f"{entry.place}: with many feeders, the column feeder must name one of them, and "
                f"here is {entry.feeder!r}.{suggestion(entry.feeder, names)}"
                for entry in strays
            ]
        )

    def task(self, feeder: FeederFiles) -> _Task:
        study, notes, weather = self._study.model_copy(update=feeder.files), Notes(), self._weather
        register = self._register.get(feeder.name.lower(), []) + register_of(
            study, feeder.files.get("assets"), notes
        )
        if "weather" in feeder.files:
            weather, of_weather = self._own_weather(feeder.files["weather"])
            notes.take(of_weather)
        inputs = Inputs(network_of(study, Objects(), notes), register, weather, self._hazards)
        return _Task(feeder.name, study, inputs, notes)

    def _read_weather(self, path: Path) -> tuple[Weather | None, Notes]:
        notes = Notes()
        return weather_of(self._study, path, notes), notes


class _Gathered:
    """Results are added in the feeders' order, so that no sum depends on which finished first."""

    def __init__(self, feeders: list[FeederFiles]) -> None:
        self._names = [feeder.name for feeder in feeders]
        self._early: dict[int, _FeederResult | Exception] = {}
        self._added, self._totals = 0, UtilityTotals()
        self._errors: dict[str, Exception] = {}
        self._notes: list[tuple[str, str, str]] = []
        self.spooled = {name: SpooledTable() for name in ("assets", "load_points")}

    @property
    def count(self) -> int:
        return self._added + len(self._early)

    def add(self, index: int, outcome: _FeederResult | Exception) -> None:
        self._early[index] = outcome
        while self._added in self._early:
            name, outcome = self._names[self._added], self._early.pop(self._added)
            self._added += 1
            if isinstance(outcome, Exception):
                self._errors[name] = outcome.with_traceback(None)
                continue
            findings = json.loads(outcome.findings)
            self._totals.add(name, findings, outcome.simulated)
            self._notes += [
                (name, kind[:-1], sys.intern(t))
                for kind in ("warnings", "assumptions")
                for t in findings[kind]
            ]
            for table, spool in self.spooled.items():
                spool.append(getattr(outcome, table))

    def conclude(self, notes: Notes) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
        reasons = {name: _reason(error) for name, error in self._errors.items()}
        problems = [f"Feeder {name} is left out: {reason}" for name, reason in reasons.items()]
        if len(problems) == len(self._names):
            is_input = all(isinstance(error, InputError) for error in self._errors.values())
            raise (InputError if is_input else CalculationError)("\n".join(problems[:_MOST_NOTES]))
        if problems:
            notes.warn(
                f"The indices cover {len(self._names) - len(problems)} of "
                f"{len(self._names)} feeders."
            )
        notes.warnings += problems[:_MOST_NOTES]
        self._notes += [(name, "error", reason) for name, reason in reasons.items()]
        table = pd.DataFrame(self._notes, columns=["feeder", "kind", "text"])
        for kind, tell in (("warning", notes.warn), ("assumption", notes.assume)):
            by_text = table[table["kind"] == kind].groupby("text", sort=False)["feeder"].agg(list)
            for text, names in sorted(by_text.items(), key=lambda pair: -len(pair[1]))[
                :_MOST_NOTES
            ]:
                tell(
                    text
                    if len(names) == len(self._names) - len(problems)
                    else f"{some_of(names)}: {text}"
                )
            if len(by_text) > _MOST_NOTES:
                tell(f"notes.csv has {len(by_text) - _MOST_NOTES} more, feeder by feeder.")
        findings, tables = self._totals.conclude()
        return findings | {"failed_feeders": reasons}, tables | {"notes": table}


def _reason(error: Exception) -> str:
    is_ours = isinstance(error, InputError | CalculationError)
    return str(error) if is_ours else f"{type(error).__name__}: {error}"
