"""Steady conductor temperature by IEEE 738, for many lines under one weather record.

The balance gives the current for a temperature in closed form. So it is tabulated once for each
hour, with linerate's equations, and every line of that conductor reads the table backwards.
"""

from dataclasses import dataclass

import numba
import numpy as np
from linerate.equations import radiative_cooling
from linerate.equations.ieee738 import convective_cooling as convection

from gridlife.conductor._catalogue import Conductor
from gridlife.core._types import Floats

# Closest where lines spend their hours. Aluminium is near melting at the top.
_RISES_K = 600.0 * np.linspace(0.0, 1.0, 48) ** 2.5


@dataclass(frozen=True)
class Surroundings:
    emissivity: float
    absorptivity: float
    wind_angle_deg: float
    elevation_m: float
    resistance_rise_per_k: float


class HeatBalance:
    """One conductor's temperature as a function of its current, hour by hour."""

    def __init__(
        self,
        conductor: Conductor,
        surroundings: Surroundings,
        air_c: Floats,
        wind_m_s: Floats,
        irradiance_w_m2: Floats,
    ) -> None:
        self._air_c = air_c
        air, wind, sun = (hourly[:, np.newaxis] for hourly in (air_c, wind_m_s, irradiance_w_m2))
        surface_c = air + _RISES_K
        cooling_w_m = _cooling_w_m(conductor.diameter_m, surroundings, surface_c, air, wind)
        solar_w_m = surroundings.absorptivity * sun * conductor.diameter_m
        resistance_ohm_m = conductor.resistance_ohm_m * (
            _resistance_scale(surface_c, surroundings)
            / _resistance_scale(np.array(conductor.resistance_at_c), surroundings)
        )
        # Negative below the temperature that the sun alone gives.
        self._current_squared = (cooling_w_m - solar_w_m) / resistance_ohm_m

    def temperature_c(self, current_a: Floats) -> Floats:
        """Temperatures for currents of shape (lines, hours)."""
        rise_k = _rise_for_current(self._current_squared, _RISES_K, current_a)
        return np.asarray(self._air_c + rise_k)


def _resistance_scale(temperature_c: Floats, surroundings: Surroundings) -> Floats:
    return 1 + surroundings.resistance_rise_per_k * (temperature_c - 20.0)


def _cooling_w_m(
    diameter_m: float, surroundings: Surroundings, surface_c: Floats, air_c: Floats, wind: Floats
) -> Floats:
    """The larger of forced and natural convection, plus radiation."""
    film_c = (surface_c + air_c) / 2
    density = convection.compute_air_density(film_c, surroundings.elevation_m)
    reynolds = diameter_m * density * wind / convection.compute_dynamic_viscosity_of_air(film_c)
    # Eq 3a and 3b. linerate's version of them loops in Python.
    nusselt = np.maximum(1.01 + 1.35 * reynolds**0.52, 0.754 * reynolds**0.6)
    direction = convection.compute_wind_direction_factor(np.radians(surroundings.wind_angle_deg))
    conductivity = convection.compute_thermal_conductivity_of_air(film_c)
    forced = direction * nusselt * conductivity * (surface_c - air_c)
    natural = convection.compute_natural_convection(density, diameter_m, surface_c, air_c)
    radiated = radiative_cooling.compute_radiative_cooling(
        surface_c, air_c, diameter_m, surroundings.emissivity
    )
    return np.asarray(np.maximum(forced, natural) + radiated)


@numba.njit(cache=True)
def _rise_for_current(current_squared: Floats, rises_k: Floats, current_a: Floats) -> Floats:
    """Invert each hour's table by linear interpolation, holding its last rise beyond its end."""
    lines, hours = current_a.shape
    rise_k = np.empty((lines, hours))
    for hour in range(hours):
        table = current_squared[hour]
        for line in range(lines):
            wanted = current_a[line, hour] ** 2
            above = 1
            while above < len(table) - 1 and table[above] < wanted:
                above += 1
            share = min(1.0, (wanted - table[above - 1]) / (table[above] - table[above - 1]))
            rise_k[line, hour] = rises_k[above - 1] + share * (rises_k[above] - rises_k[above - 1])
    return rise_k
