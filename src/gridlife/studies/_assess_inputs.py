"""The files of an assessment, read into objects that need no disk."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from gridlife.assessment._inventory import Inventory, default_parameters, take_inventory
from gridlife.assessment._lines import check_structures
from gridlife.assessment._mechanisms._interface import Hazards
from gridlife.assessment._register import Entry
from gridlife.assessment._scenarios import Assessor, Options
from gridlife.conductor._catalogue import conductor_named
from gridlife.core._errors import InputError
from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.core._parameters import Parameters
from gridlife.core._types import HOURS_PER_YEAR
from gridlife.formats._geojson import read_fire_zones
from gridlife.formats._network import LoadedNetwork, NetworkOptions, load_network
from gridlife.formats._register import read_register
from gridlife.formats._rows import TableSource
from gridlife.formats._structure_curves import read_structure_curves
from gridlife.formats._weather import read_weather
from gridlife.network._model import Network
from gridlife.studies._assess_keys import AssessmentStudy
from gridlife.weather._record import Weather
from gridlife.weather._synthetic import SyntheticClimate, synthetic_year


@dataclass(frozen=True)
class Objects:
    """Inputs that are given in memory, in place of the study's files."""

    network: Mapping[str, Any] | None = None
    weather: pd.DataFrame | None = None
    assets: pd.DataFrame | None = None
    profiles: pd.DataFrame | None = None

    def or_file(self, study: AssessmentStudy, key: str) -> Any:
        return getattr(study, key) if getattr(self, key) is None else getattr(self, key)


@dataclass(frozen=True)
class Inputs:
    network: LoadedNetwork
    register: Sequence[Entry]
    weather: Weather | None
    hazards: Hazards


def parameters_of(study: AssessmentStudy) -> Parameters:
    return default_parameters().changed(study.parameters, "parameters.")


def network_of(study: AssessmentStudy, objects: Objects, notes: Notes) -> LoadedNetwork:
    source = objects.or_file(study, "network")
    if source is None:
        raise InputError("Give a network, or the study key network.")
    options = NetworkOptions(
        conventions=study.conventions,
        profiles=objects.or_file(study, "profiles"),
        coordinates=study.coordinates,
        length_unit=study.length_unit,
        utc_offset_h=study.utc_offset_h,
        disabled_lines_are_ties=study.rules.disabled_lines_are_ties,
    )
    return load_network(source, options, notes)


def register_of(study: AssessmentStudy, source: TableSource | None, notes: Notes) -> list[Entry]:
    return [] if source is None else read_register(source, study.year, study.conventions, notes)


def weather_of(study: AssessmentStudy, source: TableSource | None, notes: Notes) -> Weather | None:
    if source is None:
        return None
    return read_weather(source, study.utc_offset_h, study.conventions, notes).weather


def hazards_of(study: AssessmentStudy, notes: Notes) -> Hazards:
    return Hazards(
        study.mechanisms_off(),
        study.return_gusts(),
        read_structure_curves(study.curves) if study.curves else {},
        read_fire_zones(study.fire_zones, notes) if study.fire_zones else None,
    )


def read_inputs(study: AssessmentStudy, objects: Objects, notes: Notes) -> Inputs:
    return Inputs(
        network_of(study, objects, notes),
        register_of(study, objects.or_file(study, "assets"), notes),
        weather_of(study, objects.or_file(study, "weather"), notes),
        hazards_of(study, notes),
    )


def inventory_of(
    study: AssessmentStudy, network: Network, register: Sequence[Entry], notes: Notes
) -> Inventory:
    if len(feeders := {entry.feeder.lower() for entry in register} - {""}) > 1:
        raise InputError(
            f"{register[0].place}: the register is for {len(feeders)} feeders, and this is one."
        )
    try:
        conductor = conductor_named(study.default_conductor) if study.default_conductor else None
    except InputError as error:
        raise InputError(f"Study key default_{error}") from None
    rules, remote = [name for name, is_on in study.rules if is_on], study.rules.remote_control
    return take_inventory(network, register, rules, remote, conductor, parameters_of(study), notes)


def assessor_of(
    study: AssessmentStudy, inputs: Inputs, execution: Execution, notes: Notes
) -> Assessor:
    parameters = parameters_of(study)
    inventory = inventory_of(
        study, inputs.network.build_apart(execution, notes), inputs.register, notes
    )
    check_structures(inventory, inputs.hazards.curves)
    if zones := inputs.hazards.fire_zones:
        zones.check_against(inventory.network.places)
    has_flow = inventory.network.power_flow is not None
    weather = inputs.weather
    if weather is None and (has_flow or study.needs_weather):
        weather = synthetic_year(parameters.record(SyntheticClimate, "synthetic"), study.seed)
        notes.warn(
            f"No weather file is given, so a synthetic temperate year (seed {study.seed}) "
            "stands in for the site's."
        )
    if weather:
        _note_weather(weather, has_flow, notes)
    options = Options(study.exposure == "annual_peak", study.pv_follows_weather, study.split_hours)
    return Assessor(inventory, weather, inputs.hazards, options, parameters, execution, notes)


def _note_weather(weather: Weather, has_flow: bool, notes: Notes) -> None:
    if not has_flow:
        notes.assume("The network has no power flow, so the weather acts on unloaded assets.")
    if weather.hours < 0.95 * HOURS_PER_YEAR:
        notes.warn(
            f"The weather covers {weather.hours} hours. Results are scaled to a year as if all "
            "of it were like them."
        )
    elif abs(weather.hours / HOURS_PER_YEAR - round(weather.hours / HOURS_PER_YEAR)) > 0.1:
        notes.assume("The weather is not whole years, so some seasons weigh more than others.")
    if weather.gust_m_s is None:
        notes.assume("The weather has no gusts, so they follow from the mean wind.")
    if weather.rain_mm is None:
        notes.assume("The weather has no usable rain, so only wind delays a repair.")
