"""A network assessed from its files to its result."""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gridlife.assessment._inventory import Inventory
from gridlife.assessment._prefilled import prefilled_rows
from gridlife.core._errors import InputError
from gridlife.core._execution import Execution, execution_on
from gridlife.core._notes import Notes
from gridlife.formats._register import write_register
from gridlife.report._assessment import assessment_report
from gridlife.studies._assess_inputs import (
    Objects,
    assessor_of,
    inventory_of,
    network_of,
    read_inputs,
    register_of,
)
from gridlife.studies._assess_keys import AssessmentStudy
from gridlife.studies._feeder import FeederStudy
from gridlife.studies._result import Result, summary_of
from gridlife.studies._utility import run_utility
from gridlife.studies._weather import describe_weather

PathLike = str | os.PathLike[str]


def assess(
    network: PathLike | Mapping[str, Any] | Sequence[PathLike] | None = None,
    weather: PathLike | pd.DataFrame | None = None,
    assets: PathLike | pd.DataFrame | None = None,
    *,
    profiles: PathLike | pd.DataFrame | None = None,
    study: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Result:
    """Assess a network's reliability. Nothing is written until the result's `write` is called.

    `network` is a `.dss` master file, a pandapower file or net, a folder of tables, or a list of
    paths for many feeders. `weather`, `assets` and `profiles` are files or data frames. `settings`
    are study keys, nested or dotted, which override those in the TOML file `study`. `scheduler` is
    the address of a Dask cluster.

    Raises `InputError` for bad input and `CalculationError` where no result can be trusted.
    """
    keys: dict[str, Any] = {} if seed is None else {"seed": seed}
    objects = {}
    inputs = {"network": network, "weather": weather, "assets": assets, "profiles": profiles}
    for name, given in inputs.items():
        if isinstance(given, str | os.PathLike):
            keys[name] = given
        elif isinstance(given, Mapping if name == "network" else pd.DataFrame):
            keys[name], objects[name] = None, given
        elif name == "network" and isinstance(given, list | tuple):
            keys |= {"network": None, "networks": list(given)}
        elif given is not None:
            wanted = "pandapower net" if name == "network" else "data frame"
            raise InputError(f"{name} must be a path or a {wanted}, not {type(given).__name__}.")
    resolved = AssessmentStudy.resolve(study, settings or {}, keys)
    with execution_on(workers, scheduler) as execution:
        return run_assessment(resolved, execution, Objects(**objects))


def run_assessment(
    study: AssessmentStudy,
    execution: Execution,
    objects: Objects | None = None,
    command: str = "assess",
    notes: Notes | None = None,
) -> Result:
    objects, notes = objects or Objects(), notes or Notes()
    if study.has_many_feeders:
        return run_utility(study, execution, objects)
    execution.progress("Reading", 0, 1)
    assessor = assessor_of(study, read_inputs(study, objects, notes), execution, notes)
    execution.progress("Reading", 1, 1)
    feeder = FeederStudy(study, assessor)
    findings = {
        "network": _describe_network(assessor.inventory),
        "weather": describe_weather(assessor.weather) if assessor.weather else None,
        "currency": study.currency,
        **feeder.findings,
    }
    summary = summary_of(command, study, notes, findings)
    report = partial(assessment_report, summary, feeder.tables, assessor, feeder.scenarios)
    return Result(summary, feeder.tables, report, study.input_files())


def write_prefilled_register(study: AssessmentStudy, path: Path) -> dict[str, Any]:
    notes = Notes()
    network = network_of(study, Objects(), notes).build(notes)
    rows = prefilled_rows(
        inventory_of(study, network, register_of(study, study.assets, notes), notes)
    )
    write_register(rows, path)
    return summary_of("register", study, notes, {"rows": len(rows), "file": str(path)})


def _describe_network(inventory: Inventory) -> dict[str, Any]:
    return {
        "name": inventory.network.name,
        "buses": len(inventory.network.buses),
        "load_points": int(inventory.customers.supplied.sum()),
        "customers": inventory.customer_total,
        "assets": dict(Counter(asset.kind.value for asset in inventory.assets)),
    }
