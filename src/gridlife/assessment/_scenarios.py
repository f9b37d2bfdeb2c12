"""Scenarios: a weather and a loading, carried through to failures and interruptions."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gridlife.assessment._interruptions import FaultAnalysis, Interruptions
from gridlife.assessment._inventory import Inventory
from gridlife.assessment._rates import Rates, base_rates, failure_rates
from gridlife.core._errors import some_of
from gridlife.core._execution import Execution
from gridlife.core._kinds import Kind
from gridlife.core._notes import Notes
from gridlife.core._parameters import Parameters
from gridlife.core._types import HOURS_PER_YEAR, Floats
from gridlife.equipment._duty import Exposure
from gridlife.network._flow import Drivers, Flow
from gridlife.weather._climate import ClimateShift, shifted
from gridlife.weather._record import TYPICAL_YEAR, Weather, hour_of_year, still_air

BASELINE, WEATHER = "baseline", "weather"

_COOLING_ABOVE_C = 20.0
_RATED_IRRADIANCE_W_M2 = 1000.0
# From 0 in the small hours to 1 at the evening peak.
_DAY_HOURS, _DAY_LEVELS = (0, 3.5, 8, 15, 19, 24), (0.25, 0.0, 0.7, 0.65, 1.0, 0.25)
_PEAK_HOUR_OF_YEAR = 20 * 24


@dataclass(frozen=True)
class Options:
    annual_peak: bool
    pv_follows_weather: bool
    split_hours: bool


@dataclass(frozen=True)
class Scenario:
    weather: Weather
    flow: Flow | None
    mean_load_kw: Floats
    rates: Rates
    interruptions: Interruptions


def standard_load_shape(time: pd.DatetimeIndex, parameters: Parameters) -> Floats:
    """Peaks at 1 on evenings in January and July, so that it suits either hemisphere."""
    daily = np.interp(time.hour, _DAY_HOURS, _DAY_LEVELS)
    seasonal = np.cos(2 * np.pi * (hour_of_year(time) - _PEAK_HOUR_OF_YEAR) / HOURS_PER_YEAR) ** 2
    daily_dip, seasonal_dip = (parameters[f"load_shape.{p}_dip"] for p in ("daily", "seasonal"))
    return np.asarray((1 - daily_dip * (1 - daily)) * (1 - seasonal_dip * (1 - seasonal)))


def drivers_for(
    weather: Weather,
    load_factor: Floats,
    inventory: Inventory,
    options: Options,
    parameters: Parameters,
) -> Drivers:
    return Drivers(
        time=weather.time,
        load_shape=standard_load_shape(weather.time, parameters),
        load_factor=load_factor,
        sun_pu=weather.irradiance_w_m2 / _RATED_IRRADIANCE_W_M2,
        pv_units=frozenset(u.name for u in inventory.network.units if u.kind is Kind.INVERTER),
        pv_follows_weather=options.pv_follows_weather,
        split_hours=options.split_hours,
    )


def run_scenarios(
    inventory: Inventory,
    faults: FaultAnalysis,
    weather: Weather | None,
    climates: Mapping[str, ClimateShift],
    options: Options,
    parameters: Parameters,
    execution: Execution,
    notes: Notes,
) -> dict[str, Scenario]:
    """The baseline, and with weather also that record and each climate."""
    conditions = _conditions(weather, climates, parameters)
    power_flow = inventory.network.power_flow
    flows: dict[bytes, Flow] = {}
    scenarios: dict[str, Scenario] = {}
    base_per_year = None
    for name, (felt, load_factor) in conditions.items():
        # Only the load sets one scenario's power flow apart from another's.
        loading = load_factor.tobytes()
        if power_flow is not None and weather is not None and loading not in flows:
            drivers = drivers_for(weather, load_factor, inventory, options, parameters)
            flows[loading] = power_flow.solve(drivers, execution, notes)
            _warn_of_failed_hours(flows[loading], weather, notes)
        flow, exposure = flows.get(loading), Exposure(felt, options.annual_peak)
        if base_per_year is None:
            base_per_year = base_rates(inventory.assets, flow, exposure, parameters)
        stage = f"Failure rates, {name}"
        rates = failure_rates(
            inventory.assets, base_per_year, flow, exposure, parameters, execution, stage
        )
        _warn_of_overloads(inventory, rates, notes)
        mean_load_kw = np.array(
            [
                flow.mean_load_kw[load.name] if flow else (load.mean_kw or 0.0) * load_factor.mean()
                for load in inventory.network.loads
            ]
        ).clip(min=0.0)
        interruptions = faults.interruptions(rates, mean_load_kw)
        scenarios[name] = Scenario(felt, flow, mean_load_kw, rates, interruptions)
    return scenarios


def _conditions(
    weather: Weather | None, climates: Mapping[str, ClimateShift], parameters: Parameters
) -> dict[str, tuple[Weather, Floats]]:
    """Each scenario's weather and factor on load, with the baseline first."""
    time = weather.time if weather else pd.date_range(str(TYPICAL_YEAR), periods=24, freq="h")
    reference_air = still_air(
        time,
        parameters["stress.reference_temperature_c"],
        parameters["stress.reference_humidity_pct"],
    )
    conditions: dict[str, tuple[Weather, Floats]] = {BASELINE: (reference_air, np.ones(len(time)))}
    if weather is not None:
        conditions[WEATHER] = weather, np.ones(len(time))
        for name, shift in climates.items():
            future = shifted(weather, shift)
            before, after = (
                np.maximum(w.temperature_c, _COOLING_ABOVE_C) for w in (weather, future)
            )
            conditions[name] = future, 1 + shift.load_pct_per_k / 100 * (after - before)
    return conditions


def _warn_of_failed_hours(flow: Flow, weather: Weather, notes: Notes) -> None:
    if recovered := (flow.retried & ~flow.unsolved).sum():
        notes.warn(
            f"In {recovered} of {weather.hours} hours the power flow converged only with more "
            "iterations, another algorithm or its controls held still."
        )
    if flow.unsolved.any():
        stamps = [f"{stamp:%d %b %H:%M}" for stamp in weather.time[flow.unsolved]]
        notes.warn(
            f"In {len(stamps)} of {weather.hours} hours the power flow did not converge, even "
            f"when retried: {some_of(stamps)}. There each asset is given the highest loading "
            "and voltage of its solved hours."
        )


def _warn_of_overloads(inventory: Inventory, rates: Rates, notes: Notes) -> None:
    peaks = sorted(
        (-peak, asset.name, " of an assumed one" if "rating_a" in asset.assumed else "")
        for asset, peak in zip(inventory.assets, rates.peak_loading_pu, strict=True)
        if peak > 1.2 and asset.kind is not Kind.JOINT
    )
    if peaks:
        worst = some_of([f"{name} ({-100 * peak:.0f} %{of})" for peak, name, of in peaks])
        notes.warn(
            f"Loaded beyond 120 % of their rating: {worst}. Check those ratings. If they are "
            "right, the models understate the harm of a lasting overload."
        )
