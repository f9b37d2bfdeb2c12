import numpy as np
import pandas as pd
import pytest
from support import public, weather_table, write

from gridlife import InputError
from gridlife.core._notes import Notes
from gridlife.formats._cells import Conventions
from gridlife.formats._weather import read_weather
from gridlife.studies._demo import demo_keys

TMY3 = demo_keys()["weather"]


def read(source, utc_offset_h=None):
    notes = Notes()
    return read_weather(source, utc_offset_h, Conventions(), notes).weather, " ".join(
        notes.warnings
    )


@pytest.mark.parametrize(
    ("name", "temperature_c", "wind_m_s", "solar_noon_h"),
    [
        # The means of the raw columns. Noon is 12 h + (the zone's meridian - longitude) / 15°.
        ("tmy3_greensboro.csv", 14.42, 3.05, 12.33),
        ("pvgis_tmy_piedmont.csv", 13.56, 1.21, 12.47),
        ("pvgis_tmy_piedmont.epw", 13.56, 1.21, 12.47),
        ("nsrdb_rome_2008.csv", 16.78, 2.38, 12.17),
    ],
)
def test_public_files_give_their_means_on_the_local_clock(
    name, temperature_c, wind_m_s, solar_noon_h
):
    weather, warnings = read(public(f"weather/{name}"))
    assert (weather.hours, warnings) == (8760, "")
    assert weather.temperature_c.mean() == pytest.approx(temperature_c, abs=0.005)
    assert weather.wind_m_s.mean() == pytest.approx(wind_m_s, abs=0.005)
    brightest_h = np.average(weather.time.hour + 0.5, weights=weather.irradiance_w_m2)
    assert brightest_h == pytest.approx(solar_noon_h, abs=0.5)


def test_the_epw_and_csv_of_one_site_agree_hour_by_hour():
    epw, csv = (read(public(f"weather/pvgis_tmy_piedmont.{kind}"))[0] for kind in ("epw", "csv"))
    assert epw.time.equals(csv.time)
    assert epw.irradiance_w_m2 == pytest.approx(csv.irradiance_w_m2)


def test_tmy3_hours_are_stamped_at_their_start():
    weather, _ = read(TMY3)
    assert [str(stamp) for stamp in weather.time[[0, -1]]] == [
        "2001-01-01 00:00:00",
        "2001-12-31 23:00:00",
    ]


def test_a_missing_value_code_is_a_gap_and_not_a_temperature(tmp_path):
    lines = TMY3.read_text().splitlines()[:50]
    cells = lines[10].split(",")
    cells[31] = "-9900"
    weather, warnings = read(
        write(tmp_path, "w.csv", "\n".join([*lines[:10], ",".join(cells), *lines[11:]]))
    )
    assert weather.temperature_c[8] == weather.temperature_c[[7, 9]].mean()
    assert "1 hours with missing values" in warnings


def test_a_service_file_survives_a_european_spreadsheet(tmp_path):
    text = "\n".join(TMY3.read_text().splitlines()[:50])
    saved = text.replace(",", ";").replace(".", ",").replace("\n", "\n;;\n")
    original, again = (read(write(tmp_path, "w.csv", content))[0] for content in (text, saved))
    assert again.time.equals(original.time)
    assert np.array_equal(again.wind_m_s, original.wind_m_s)


def test_a_damaged_service_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"w\.epw: it starts as a EPW file"):
        read(write(tmp_path, "w.epw", "LOCATION,nowhere\n"))


def test_samples_within_an_hour_are_joined():
    table = weather_table(4, wind_m_s=[1, 3, 5, 7], gust_m_s=[9, 4, 6, 8], rain_mm=[1, 2, 0, 0])
    table["time"] = pd.date_range("2021-07-01", periods=4, freq="30min")
    weather, _ = read(table)
    assert [weather.wind_m_s.tolist(), weather.gust_m_s.tolist(), weather.rain_mm.tolist()] == [
        [2, 6],
        [9, 8],
        [3, 0],
    ]


def test_summer_time_and_utc_become_local_standard_time():
    table = weather_table(72, start="2021-03-27")
    utc = (table["time"] - pd.Timedelta("1h")).dt.tz_localize("UTC")
    assert (
        read(table.assign(time=utc.dt.tz_convert("Europe/Rome")))[0].time.tolist()
        == table["time"].tolist()
    )
    assert read(table.assign(time=utc), utc_offset_h=1)[0].time.tolist() == table["time"].tolist()
    assert "utc_offset_h" in read(table.assign(time=utc))[1]


def test_a_leap_day_may_be_present_or_absent():
    table = weather_table(72, start="2020-02-28")
    assert read(table)[0].hours == 72
    weather, warnings = read(table[table["time"].dt.day != 29])
    assert (weather.hours, warnings) == (48, "")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (weather_table(temperature_c=293.0), "row 1: temperature_c is 293, but must be at most 65"),
        (weather_table(humidity_pct=0.6), "not a fraction"),
        (weather_table().drop(columns="wind_m_s"), "no column wind_m_s"),
        (weather_table().drop(index=range(10, 20)), "gap of 10 hours"),
        (weather_table(200).drop(index=range(10, 120)), "gap of 110 hours"),
        (weather_table().assign(time="noon"), "not a date and time"),
        (weather_table().assign(time=range(48)), "not a date and time"),
        (weather_table(0), "no data"),
    ],
)
def test_what_cannot_be_weather_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        read(table)
