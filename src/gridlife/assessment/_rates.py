"""Each asset's failure rate by cause, from its hourly loading and the weather."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gridlife.assessment._assets import Asset
from gridlife.conductor._catalogue import Conductor
from gridlife.core._errors import CalculationError, some_of
from gridlife.core._execution import Execution
from gridlife.core._kinds import Cause, Kind
from gridlife.core._parameters import Parameters
from gridlife.core._types import Floats
from gridlife.equipment._duty import Duty, Exposure
from gridlife.equipment._models import MODELS
from gridlife.network._flow import Flow
from gridlife.weather._record import Weather

CAUSES = list(Cause)

# Asset-hours in a batch: few enough that its arrays stay in the processor's cache.
_BATCH_VALUES = 300_000


@dataclass(frozen=True)
class WeatherDelay:
    wind_above_m_s: float
    per_m_s: float
    per_mm_of_rain: float
    most: float


@dataclass(frozen=True)
class Rates:
    """`per_year` is (assets, causes). `delayed` is the same with each hour's failures weighted by
    how much longer a repair takes in that hour. `hourly_per_year` is of all assets together."""

    per_year: Floats
    delayed: Floats
    hourly_per_year: Floats
    peak_loading_pu: Floats


def repair_delay(weather: Weather, delay: WeatherDelay) -> Floats:
    """The time of a repair in each hour, as a multiple of that in fair weather."""
    factor = 1 + delay.per_m_s * np.maximum(0.0, weather.wind_m_s - delay.wind_above_m_s)
    if weather.rain_mm is not None:
        factor = factor + delay.per_mm_of_rain * weather.rain_mm
    return np.minimum(factor, delay.most)


def base_rates(
    assets: Sequence[Asset], flow: Flow | None, baseline: Exposure, parameters: Parameters
) -> Floats:
    """What the stress multiplies. For a given rate, it is what gives that rate in the baseline."""
    base = np.zeros(len(assets))
    for kind, _, members in _batches(assets, baseline.weather.hours):
        ages = np.array([assets[i].age_years for i in members])
        per_unit = MODELS[kind](kind, parameters, baseline).base_rate_per_year(ages)
        base[members] = per_unit * [assets[i].extent for i in members]
    given = [i for i, asset in enumerate(assets) if asset.given_rate_per_year is not None]
    if given:
        chosen = [assets[i] for i in given]
        stress = failure_rates(chosen, np.ones(len(given)), flow, baseline, parameters).per_year
        base[given] = np.array([a.given_rate_per_year for a in chosen]) / stress.sum(axis=1)
    return base


def failure_rates(
    assets: Sequence[Asset],
    base_per_year: Floats,
    flow: Flow | None,
    exposure: Exposure,
    parameters: Parameters,
    execution: Execution | None = None,
    stage: str = "Failure rates",
) -> Rates:
    hours = exposure.weather.hours
    delay = repair_delay(exposure.weather, parameters.record(WeatherDelay, "weather_delay"))
    per_year, delayed = np.zeros((2, len(assets), len(CAUSES)))
    hourly_per_year, peak_loading_pu = np.zeros(hours), np.zeros(len(assets))
    models = {kind: MODELS[kind](kind, parameters, exposure) for kind in {a.kind for a in assets}}

    batches = list(_batches(assets, hours))
    for kind, conductor, members in (execution or Execution()).track(stage, batches):
        duty = _duty([assets[i] for i in members], conductor, flow, hours)
        base = base_per_year[members]
        peak_loading_pu[members] = duty.loading_pu.max(axis=1)
        with np.errstate(over="ignore", invalid="ignore"):  # reported below, by name
            for cause, term in models[kind].stress(duty).items():
                # A term that is the same for all assets, or in all hours, stays that small.
                stress, column = np.atleast_2d(term), CAUSES.index(cause)
                mean, steady = stress.mean(axis=1), stress.shape[1] == 1
                weighted = (
                    mean * delay.mean() if steady else np.einsum("ah,h", stress, delay) / hours
                )
                per_year[members, column], delayed[members, column] = base * mean, base * weighted
                shared = len(stress) == 1
                hourly_per_year += (
                    base.sum() * stress[0] if shared else np.einsum("a,ah", base, stress)
                )

    broken = [a.name for a, row in zip(assets, per_year, strict=True) if not np.isfinite(row).all()]
    if broken:
        raise CalculationError(
            f"The failure rate of {some_of(broken)} is not finite. Check their ratings, and any "
            "parameters that the study changes."
        )
    given = [asset.given_rate_per_year is not None for asset in assets]
    wear_out, given_rate = CAUSES.index(Cause.WEAR_OUT), CAUSES.index(Cause.GIVEN_RATE)
    for table in (per_year, delayed):
        table[given, given_rate], table[given, wear_out] = table[given, wear_out], 0.0
    return Rates(per_year, delayed, hourly_per_year, peak_loading_pu)


def _batches(
    assets: Sequence[Asset], hours: int
) -> Iterator[tuple[Kind, Conductor | None, list[int]]]:
    alike: dict[tuple[Kind, Conductor | None], list[int]] = defaultdict(list)
    for index, asset in enumerate(assets):
        alike[asset.kind, asset.conductor].append(index)
    size = max(1, _BATCH_VALUES // hours)
    for (kind, conductor), members in alike.items():
        for start in range(0, len(members), size):
            yield kind, conductor, members[start : start + size]


def _duty(assets: list[Asset], conductor: Conductor | None, flow: Flow | None, hours: int) -> Duty:
    """With no power flow, or no rating, an asset is unloaded at rated voltage."""
    rating = np.array([[asset.rating or np.inf] for asset in assets])
    throughput, voltage_pu = np.zeros((len(assets), hours)), np.ones((len(assets), 1))
    if flow is not None:
        if any(asset.loaded_by in flow.voltage_pu for asset in assets):
            voltage_pu = np.ones_like(throughput)
        for row, asset in enumerate(assets):
            if asset.loaded_by in flow.throughput:
                throughput[row] = flow.throughput[asset.loaded_by]
            if asset.loaded_by in flow.voltage_pu:
                voltage_pu[row] = flow.voltage_pu[asset.loaded_by]
    return Duty(
        age_years=np.array([[asset.age_years] for asset in assets]),
        loading_pu=throughput / rating,
        voltage_pu=voltage_pu,
        rating=rating,
        switching_operations=np.array([[asset.switching_operations] for asset in assets]),
        conductor=conductor,
    )
