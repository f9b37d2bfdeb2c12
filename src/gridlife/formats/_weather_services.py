"""The formats of weather services, which pvlib reads, brought to one clock and one set of names."""

import csv
import io
from typing import Any

import numpy as np
import pandas as pd

from gridlife.core._errors import InputError
from gridlife.core._notes import Notes
from gridlife.weather._record import TYPICAL_YEAR

_NAMES = {
    "temp_air": "temperature_c",
    "wind_speed": "wind_m_s",
    "relative_humidity": "humidity_pct",
    "ghi": "irradiance_w_m2",
    "liquid_precipitation_depth": "rain_mm",
}
_EPW_MISSING = {
    "temp_air": 99.9,
    "relative_humidity": 999,
    "ghi": 9999,
    "wind_speed": 999,
    "liquid_precipitation_depth": 999,
}
_TMY3_MISSING, _NSRDB_MISSING = -9900, -9999
_NSRDB_WIND_HEIGHT_M = 2.0
_LEAP_YEAR = 2004


def service_format(text: str) -> str | None:
    start = _as_published(text[:2000])
    if start.startswith("LOCATION,"):
        return "EPW"
    if "Date (MM/DD/YYYY),Time (HH:MM)" in start:
        return "TMY3"
    if start.startswith("Source,Location ID"):
        return "NSRDB"
    if start.startswith("Latitude (decimal degrees)"):
        return "PVGIS"
    return "PVGIS JSON" if start.startswith("{") and "inputs" in start else None


def _as_published(text: str) -> str:
    """Undo what a spreadsheet does on saving: separators, decimal commas, quotes and empty rows."""
    text = text.strip().removeprefix("sep=;").removeprefix("sep=,").lstrip()
    if text.startswith(("{", "Latitude")):
        return text + "\n"
    separator = max(",;\t", key=text.partition("\n")[0].count)
    rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    cells = ([cell.strip().replace(",", ".") for cell in row] for row in rows)
    return "".join(",".join(row) + "\n" for row in cells if any(row))


def read_service_file(
    name: str, text: str, utc_offset_h: float | None, origin: str, notes: Notes
) -> tuple[pd.DataFrame, float]:
    """Samples stamped in local standard time, and the height of their wind."""
    readers = {"EPW": _epw, "TMY3": _tmy3, "NSRDB": _nsrdb, "PVGIS": _pvgis, "PVGIS JSON": _pvgis}
    try:
        data, stamps, stamp_offset_h, local_offset_h = readers[name](_as_published(text))
        samples = data[[column for column in _NAMES if column in data]].astype(float)
        time = _in_one_calendar(stamps)
    except (csv.Error, ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
        reason = str(error).split("\n")[0][:200]
        raise InputError(f"{origin}: it starts as a {name} file but is damaged: {reason}") from None
    if utc_offset_h is None:
        utc_offset_h = local_offset_h
        if name.startswith("PVGIS"):
            notes.assume(f"From the longitude, local standard time is UTC{utc_offset_h:+g}.")
    samples = samples.rename(columns=_NAMES)
    if "rain_mm" in samples and samples["rain_mm"].isna().all():
        del samples["rain_mm"]
    samples.index = time + pd.Timedelta(hours=utc_offset_h - stamp_offset_h)
    return samples, _NSRDB_WIND_HEIGHT_M if name == "NSRDB" else 10.0


_Read = tuple[pd.DataFrame, pd.DatetimeIndex, float, float]
"""The data; the start of each row's period; those stamps' offset from UTC; and the site's."""


def _epw(text: str) -> _Read:
    from pvlib import iotools

    data, site = iotools.read_epw(io.StringIO(text))
    for column, code in _EPW_MISSING.items():
        values = data[column].astype(float)
        data[column] = values.mask(values >= code)
    # PVGIS writes the site's zone in the header, but leaves the rows in UTC.
    from_pvgis = "Irradiance Time Offset" in text[:2000]
    return data, data.index.tz_localize(None), 0.0 if from_pvgis else site["TZ"], site["TZ"]


def _tmy3(text: str) -> _Read:
    """Its rain is left out: Greensboro's adds up to 8,345 mm, seven times the real amount."""
    from pvlib import iotools

    data, site = iotools.read_tmy3(io.StringIO(text))
    dates = pd.to_datetime(data["Date (MM/DD/YYYY)"], format="%m/%d/%Y")
    ending_h = data["Time (HH:MM)"].str.split(":").str[0].astype(int)
    stamps = pd.DatetimeIndex(dates + pd.to_timedelta(ending_h - 1, "h"))
    return data.replace(_TMY3_MISSING, np.nan), stamps, site["TZ"], site["TZ"]


def _nsrdb(text: str) -> _Read:
    from pvlib import iotools

    data, site = iotools.read_nsrdb_psm4(io.StringIO(text))
    stamps = data.index.tz_localize(None)
    return data.replace(_NSRDB_MISSING, np.nan), stamps, site["Time Zone"], site["Local Time Zone"]


def _pvgis(text: str) -> _Read:
    from pvlib import iotools

    is_json = text.startswith("{")
    buffer: Any = io.StringIO(text) if is_json else io.BytesIO(text.encode())
    data, metadata = iotools.read_pvgis_tmy(buffer, pvgis_format="json" if is_json else "csv")
    site = metadata["inputs"].get("location", metadata["inputs"])
    return data, data.index.tz_localize(None), 0.0, round(site["longitude"] / 15)


def _in_one_calendar(stamps: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A typical year takes each month from another year. Give them all the same one."""
    mixed = (np.diff(stamps.year) != 0) & (np.diff(stamps.month) == 1)
    if not mixed.any():
        return stamps
    year = _LEAP_YEAR if ((stamps.month == 2) & (stamps.day == 29)).any() else TYPICAL_YEAR
    parts = {part: getattr(stamps, part) for part in ("month", "day", "hour", "minute")}
    return pd.DatetimeIndex(pd.to_datetime(pd.DataFrame({"year": year, **parts})))
