"""What a mechanism is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from gridlife.assessment._zones import Zones
from gridlife.conductor._catalogue import Conductor
from gridlife.conductor._cooling import Surroundings
from gridlife.conductor._heat_balance import HeatBalance
from gridlife.core._execution import Execution
from gridlife.core._kinds import Cause
from gridlife.core._notes import Notes
from gridlife.core._parameters import Parameters
from gridlife.core._types import Floats
from gridlife.fragility._curves import Curve
from gridlife.network._flow import Flow
from gridlife.weather._record import Weather

Limits = Mapping[str, tuple[float, float]]

LINE_COLUMNS: Limits = {"span_m": (5, 3000), "height_m": (2, 300), "tension_pct": (2, 60)}


@dataclass(frozen=True)
class Line:
    """`data` holds the register's numbers, with defaults for those that have one."""

    name: str
    age_years: float
    length_km: float
    phases: int
    conductor: Conductor
    is_conductor_named: bool
    structure: str
    data: Mapping[str, float]
    ends: tuple[tuple[float, float], tuple[float, float]]
    """NaN where a bus has no coordinates."""

    @property
    def spans(self) -> float:
        """Not rounded, so that splitting a line changes nothing."""
        return 1000 * self.length_km / self.data["span_m"]

    @property
    def tension_n(self) -> float:
        return self.data["tension_pct"] / 100 * self.conductor.wires.rated_strength_n


@dataclass(frozen=True)
class Hazards:
    """What the study gives beside the register and the weather."""

    off: frozenset[str] = frozenset()
    return_gusts_m_s: Mapping[float, float] = field(default_factory=dict)
    curves: Mapping[str, Curve] = field(default_factory=dict)
    """Of structures by name, in m/s of a 3-second gust at 10 m."""
    fire_zones: Zones | None = None


@dataclass
class Setting:
    """One scenario's weather and loading. The weather has the climate's shift already."""

    weather: Weather
    flow: Flow | None
    hazards: Hazards
    wind_factor: float
    fire_factor: float
    parameters: Parameters
    execution: Execution
    notes: Notes
    _balances: dict[Conductor, HeatBalance] = field(default_factory=dict)

    def currents_a(self, lines: Sequence[Line]) -> Floats:
        """(line, hour)"""
        known, idle = self.flow.throughput if self.flow else {}, np.zeros(self.weather.hours)
        return np.array([known.get(line.name, idle) for line in lines])

    def heat_balance(self, conductor: Conductor) -> HeatBalance:
        if conductor not in self._balances:
            weather, around = self.weather, self.parameters.record(Surroundings, "surroundings")
            air = (weather.temperature_c, weather.wind_m_s, weather.irradiance_w_m2)
            self._balances[conductor] = HeatBalance(conductor, around, *air)
        return self._balances[conductor]


@dataclass(frozen=True)
class Bunches:
    """Classes of event that fail many things at once. `failures` are the mean, by (line, class)."""

    per_year: Floats
    mean_wind_m_s: Floats
    failures: Floats


@dataclass(frozen=True)
class Failures:
    """`per_year` is by line, and NaN where the mechanism lacks its data.

    `timing` weighs the record's hours by when they come. With none, they come evenly.
    """

    per_year: Floats
    timing: Floats | None = None
    bunches: Bunches | None = None


class Mechanism(ABC):
    """It lives as long as its setting, so it may keep what lines share."""

    cause: ClassVar[str]
    needs: ClassVar[str]
    """What a line must have, in words for the report."""
    replaces: ClassVar[tuple[Cause, ...]] = ()
    """The empirical penalties that it stands in for."""
    columns: ClassVar[Limits] = {}

    def __init__(self, setting: Setting) -> None:
        self.setting = setting

    @abstractmethod
    def failures(self, lines: Sequence[Line]) -> Failures: ...
