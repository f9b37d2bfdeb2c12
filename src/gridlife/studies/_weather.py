"""What a weather file holds, as gridlife reads it."""

from functools import partial
from typing import Any

import pandas as pd

from gridlife.core._errors import InputError
from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.formats._weather import read_weather
from gridlife.report._weather import weather_report
from gridlife.studies._keys import WeatherStudy
from gridlife.studies._result import Result, summary_of
from gridlife.weather._record import Weather


def describe_weather(weather: Weather) -> dict[str, Any]:
    has_wind = "wind_m_s" not in weather.estimated
    return {
        "hours": weather.hours,
        "first_hour": weather.time[0].isoformat(),
        "last_hour": weather.time[-1].isoformat(),
        "mean_temperature_c": float(weather.temperature_c.mean()),
        "min_temperature_c": float(weather.temperature_c.min()),
        "max_temperature_c": float(weather.temperature_c.max()),
        "mean_wind_m_s": float(weather.wind_m_s.mean()) if has_wind else None,
        "max_wind_m_s": float(weather.wind_m_s.max()) if has_wind else None,
        "wind_height_m": weather.wind_height_m,
        "mean_humidity_pct": float(weather.humidity_pct.mean()),
        "mean_irradiance_w_m2": float(weather.irradiance_w_m2.mean()),
        "estimated": sorted(weather.estimated),
    }


def run_weather(study: WeatherStudy, execution: Execution) -> Result:
    if study.weather is None:
        raise InputError("Give a weather file, or the study key weather.")
    notes = Notes()
    execution.progress("Reading", 0, 1)
    file = read_weather(study.weather, study.utc_offset_h, study.conventions, notes)
    weather = file.weather
    summary = summary_of(
        "weather", study, notes, {"format": file.format, **describe_weather(weather)}
    )
    hourly = {name: values for name, values in vars(weather).items() if hasattr(values, "shape")}
    report = partial(weather_report, study.weather.name, summary, weather)
    return Result(summary, {"weather": pd.DataFrame(hourly)}, report, [study.weather])
