"""Weather files: EPW, TMY3, NSRDB and PVGIS through pvlib, and the plain table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gridlife.core._errors import InputError, refuse
from gridlife.core._notes import Notes
from gridlife.formats._cells import Conventions
from gridlife.formats._files import read_text
from gridlife.formats._hourly import by_the_hour, local_standard_time
from gridlife.formats._table import TableSource, read_table
from gridlife.formats._weather_services import read_service_file, service_format
from gridlife.weather._record import Weather

_COLUMNS = {
    "time": ("timestamp", "datetime"),
    "temperature_c": (),
    "wind_m_s": (),
    "humidity_pct": (),
    "irradiance_w_m2": (),
    "gust_m_s": ("gust", "wind_gust_m_s"),
    "direction_deg": ("direction", "wind_direction_deg"),
    "rain_mm": ("rain", "rain_mm_h"),
}
_NEEDED = ["temperature_c", "wind_m_s", "humidity_pct", "irradiance_w_m2"]
# Instruments read a little beyond 100 % in fog, and a little below 0 W/m² at night.
_POSSIBLE = {
    "temperature_c": (-90.0, 65.0),
    "wind_m_s": (0.0, 120.0),
    "humidity_pct": (0.0, 110.0),
    "irradiance_w_m2": (-30.0, 1600.0),
    "gust_m_s": (0.0, 150.0),
    "rain_mm": (0.0, 400.0),
}


@dataclass(frozen=True)
class WeatherFile:
    weather: Weather
    format: str


def read_weather(
    source: TableSource, utc_offset_h: float | None, conventions: Conventions, notes: Notes
) -> WeatherFile:
    """`utc_offset_h` is that of the site's standard time, for a file that does not give it."""
    origin = str(source) if isinstance(source, Path) else "the weather table"
    text = read_text(source) if isinstance(source, Path) else ""
    wind_height_m = 10.0
    if name := service_format(text):
        samples, wind_height_m = read_service_file(name, text, utc_offset_h, origin, notes)
        _check_service_file(samples, origin)
    else:
        samples = _plain_table(source, utc_offset_h, conventions, origin, notes)
    hourly = by_the_hour(samples, origin, notes)
    if 0 < hourly["humidity_pct"].max() <= 1:
        raise InputError(f"{origin}: humidity_pct never exceeds 1. Give percent, not a fraction.")
    hourly["humidity_pct"] = hourly["humidity_pct"].clip(upper=100.0)
    hourly["irradiance_w_m2"] = hourly["irradiance_w_m2"].clip(lower=0.0)
    arrays = {column: hourly[column].to_numpy(float) for column in hourly}
    time = pd.DatetimeIndex(hourly.index)
    return WeatherFile(Weather(time, wind_height_m=wind_height_m, **arrays), name or "table")


def _plain_table(
    source: TableSource,
    utc_offset_h: float | None,
    conventions: Conventions,
    origin: str,
    notes: Notes,
) -> pd.DataFrame:
    table = read_table(source, _COLUMNS, ["time", *_NEEDED], conventions, name=origin)
    table.warn_of_other_columns(notes)
    clock, offsets_h = table.stamps("time")
    values = {
        name: table.numbers(name, *limits) for name, limits in _POSSIBLE.items() if name in table
    }
    table.finish()
    samples = pd.DataFrame(
        values, local_standard_time(clock, offsets_h, utc_offset_h, origin, notes)
    )
    return samples.drop(
        columns=[c for c in samples if c not in _NEEDED and samples[c].isna().all()]
    )


def _check_service_file(samples: pd.DataFrame, origin: str) -> None:
    problems = [
        f"{origin}: it has no values for {name}."
        for name in _NEEDED
        if name not in samples or samples[name].isna().all()
    ]
    for name in samples:
        least, most = _POSSIBLE[name]
        wrong = np.flatnonzero((samples[name] < least) | (samples[name] > most))
        if len(wrong):
            problems.append(
                f"{origin}: {name} is {samples[name].iloc[wrong[0]]:g} at "
                f"{samples.index[wrong[0]]}, outside {least:g} to {most:g} "
                f"({len(wrong)} such values)."
            )
    refuse(problems)
