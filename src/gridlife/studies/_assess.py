"""A network assessed from its files to its result."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from gridlife.assessment._interruptions import FaultAnalysis
from gridlife.assessment._inventory import Inventory, default_parameters, take_inventory
from gridlife.assessment._prefilled import prefilled_rows
from gridlife.assessment._scenarios import BASELINE, WEATHER, Options, run_scenarios
from gridlife.assessment._tables import Tables, tabulate
from gridlife.core._errors import InputError, suggestion
from gridlife.core._execution import Execution, local_execution
from gridlife.core._notes import Notes
from gridlife.core._parameters import Parameters
from gridlife.core._types import HOURS_PER_YEAR
from gridlife.formats._network import NetworkOptions, read_network
from gridlife.formats._register import read_register, write_register
from gridlife.formats._weather import read_weather
from gridlife.report._assessment import assessment_report
from gridlife.studies._keys import AssessmentStudy, climate_name
from gridlife.studies._result import Result, summary_of
from gridlife.studies._weather import describe_weather
from gridlife.weather._climate import ClimateShift, climate_parameters, preset_names
from gridlife.weather._record import Weather
from gridlife.weather._synthetic import SyntheticClimate, synthetic_year

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Objects:
    """Inputs that are given in memory, in place of the study's files."""

    network: Mapping[str, Any] | None = None
    weather: pd.DataFrame | None = None
    assets: pd.DataFrame | None = None
    profiles: pd.DataFrame | None = None


def assess(
    network: PathLike | Mapping[str, Any] | None = None,
    weather: PathLike | pd.DataFrame | None = None,
    assets: PathLike | pd.DataFrame | None = None,
    *,
    profiles: PathLike | pd.DataFrame | None = None,
    study: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Result:
    """Assess a network's reliability. Nothing is written until the result's `write` is called.

    `network` is a `.dss` master file, a pandapower file or net, or a folder of tables. `weather`,
    `assets` and `profiles` are files or data frames. `settings` are study keys, nested or dotted,
    which override those in the TOML file `study`.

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
        elif given is not None:
            wanted = "pandapower net" if name == "network" else "data frame"
            raise InputError(f"{name} must be a path or a {wanted}, not {type(given).__name__}.")
    resolved = AssessmentStudy.resolve(study, settings or {}, keys)
    with local_execution(workers) as execution:
        return run_assessment(resolved, execution, Objects(**objects))


def run_assessment(
    study: AssessmentStudy,
    execution: Execution,
    objects: Objects | None = None,
    command: str = "assess",
    notes: Notes | None = None,
) -> Result:
    objects, notes = objects or Objects(), notes or Notes()
    parameters = default_parameters().changed(study.parameters, "parameters.")
    climates = _climates(study)
    execution.progress("Reading", 0, 2)
    inventory = _inventory(study, objects, parameters, notes)
    execution.progress("Reading", 1, 2)
    weather = _weather(study, objects, inventory, parameters, notes)
    execution.progress("Reading", 2, 2)

    shifts = {name: table.record(ClimateShift, name) for name, table in climates.items()}
    _note_climates(shifts, notes)
    faults = FaultAnalysis(inventory, parameters)
    options = Options(study.exposure == "annual_peak", study.pv_follows_weather, study.split_hours)
    scenarios = run_scenarios(
        inventory, faults, weather, shifts, options, parameters, execution, notes
    )
    tables = tabulate(inventory, faults, scenarios, parameters["customers.unserved_cost_per_mwh"])
    _explain(tables, inventory, notes)

    findings = {
        "network": _describe_network(inventory),
        "weather": describe_weather(weather) if weather else None,
        "currency": study.currency,
        "scenarios": tables.indices,
    }
    summary = summary_of(command, study, notes, findings)
    rows = parameters.rows() + [
        row | {"parameter": f"climate.{row['parameter']}"}
        for t in climates.values()
        for row in t.rows()
    ]
    frames = {
        "assets": tables.assets,
        "load_points": tables.load_points,
        "faults": tables.faults,
        "parameters": pd.DataFrame(rows),
    }
    report = partial(assessment_report, summary, frames, inventory, scenarios)
    return Result(summary, frames, report, study.input_files())


def write_prefilled_register(study: AssessmentStudy, path: Path) -> dict[str, Any]:
    notes = Notes()
    parameters = default_parameters().changed(study.parameters, "parameters.")
    rows = prefilled_rows(_inventory(study, Objects(), parameters, notes))
    write_register(rows, path)
    return summary_of("register", study, notes, {"rows": len(rows), "file": str(path)})


def _either(in_memory: Any, path: Path | None) -> Any:
    return path if in_memory is None else in_memory


def _inventory(
    study: AssessmentStudy, objects: Objects, parameters: Parameters, notes: Notes
) -> Inventory:
    source, register = (
        _either(objects.network, study.network),
        _either(objects.assets, study.assets),
    )
    if source is None:
        raise InputError("Give a network, or the study key network.")
    options = NetworkOptions(
        conventions=study.conventions,
        profiles=_either(objects.profiles, study.profiles),
        coordinates=study.coordinates,
        length_unit=study.length_unit,
        utc_offset_h=study.utc_offset_h,
        disabled_lines_are_ties=study.rules.disabled_lines_are_ties,
    )
    network = read_network(source, options, notes)
    entries = (
        [] if register is None else read_register(register, study.year, study.conventions, notes)
    )
    rules = [name for name, is_on in study.rules if is_on]
    return take_inventory(network, entries, rules, study.rules.remote_control, parameters, notes)


def _weather(
    study: AssessmentStudy,
    objects: Objects,
    inventory: Inventory,
    parameters: Parameters,
    notes: Notes,
) -> Weather | None:
    """The record, or else a synthetic year. A network with no power flow needs neither."""
    source = _either(objects.weather, study.weather)
    has_flow = inventory.network.power_flow is not None
    if source is not None:
        weather = read_weather(source, study.utc_offset_h, study.conventions, notes).weather
    elif has_flow or study.climates or study.climate:
        weather = synthetic_year(parameters.record(SyntheticClimate, "synthetic"), study.seed)
        notes.warn(
            f"No weather file is given, so a synthetic temperate year (seed {study.seed}) "
            "stands in for the site's."
        )
    else:
        return None
    if not has_flow:
        notes.assume("The network has no power flow, so the weather acts on unloaded assets.")
    if weather.hours < 0.95 * HOURS_PER_YEAR:
        notes.warn(
            f"The weather covers {weather.hours} hours. Results are scaled to a year as if all "
            "of it were like them."
        )
    if weather.gust_m_s is None:
        notes.assume("The weather has no gusts, so the wind penalty goes by the mean wind.")
    if weather.rain_mm is None:
        notes.assume("The weather has no usable rain, so only wind delays a repair.")
    return weather


def _climates(study: AssessmentStudy) -> dict[str, Parameters]:
    """The presets that are named, and every climate that has a table of its own."""
    tables = {climate_name(name): table for name, table in study.climate.items()}
    climates = {}
    for name in [*map(climate_name, study.climates), *tables]:
        if name in (BASELINE, WEATHER):
            raise InputError(f"A climate cannot be called {name!r}: that scenario exists already.")
        if name not in tables and name not in preset_names():
            hint = suggestion(name, preset_names()) or f" There are {', '.join(preset_names())}."
            raise InputError(f"Study key climates: {name!r} is no preset and has no table.{hint}")
        climates[name] = climate_parameters(name, tables.get(name, {}))
    return climates


def _note_climates(shifts: Mapping[str, ClimateShift], notes: Notes) -> None:
    for name, shift in shifts.items():
        notes.assume(
            f"The climate {name} is the record {shift.warming_k:g} K warmer, with its wind times "
            f"{shift.wind_factor:g} and {shift.heat_waves_per_year:g} heat waves a year of "
            f"{shift.heat_wave_days:g} days and {shift.heat_wave_k:g} K more. It is a stated "
            "shift, not a projection for the site."
        )


def _explain(tables: Tables, inventory: Inventory, notes: Notes) -> None:
    """Say where the result leans on the weakest of the defaults."""
    last = list(tables.indices)[-1]
    assets = tables.assets[tables.assets["scenario"] == last]
    by_rule = ["joints" in asset.assumed for asset in inventory.assets]
    saidi_h, of_joints_h = assets["saidi_h"].sum(), assets["saidi_h"][by_rule].sum()
    if of_joints_h > 0.25 * saidi_h:
        notes.warn(
            f"Cable joints that a rule added cause {100 * of_joints_h / saidi_h:.0f} % of SAIDI. "
            "Their number is a guess and their rate is high: give yours in the register. They "
            "fail less in cool ground, so real weather can come out below the 25 °C baseline."
        )


def _describe_network(inventory: Inventory) -> dict[str, Any]:
    network, customers = inventory.network, inventory.customers
    return {
        "name": network.name,
        "buses": len(network.buses),
        "load_points": int(customers.supplied.sum()),
        "customers": float(customers.count[customers.supplied].sum()),
        "assets": dict(Counter(asset.kind.value for asset in inventory.assets)),
    }
