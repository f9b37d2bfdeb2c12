"""The heat that a passing fire gives a conductor: Eq 1 to 6."""

from dataclasses import dataclass

import numpy as np

from gridlife.conductor._catalogue import Conductor
from gridlife.core._types import Floats

# In a calm the fire stands still. This gives every equation's limit there.
_SLOWEST_M_S = 1e-40
_INTENSITY_KW_M, _FLAME_EXPONENT = 185.2, 1.842


@dataclass(frozen=True)
class Fire:
    """What is uncertain of any fire (Table II), and the heat in its fuel."""

    shortest_path_m: float
    longest_path_m: float
    least_angle_deg: float
    most_angle_deg: float
    convection_kw_m2_k: float
    convection_deviation_kw_m2_k: float
    heat_yield_kj_kg: float


@dataclass(frozen=True)
class Spans:
    """Table I's features, as arrays that broadcast. The fire is as deep as its flame is long
    where `fire_depth_m` is NaN."""

    slope_deg: Floats
    fuel_moisture_pct: Floats
    fuel_depth_cm: Floats
    wind_km_h: Floats
    height_m: Floats
    flame_length_m: Floats
    fire_depth_m: Floats | float = np.nan


def spread_m_s(spans: Spans) -> Floats:
    """Eq 1, which takes km/h and gives m/min."""
    ground = np.exp(0.062 * spans.slope_deg - 0.039 * spans.fuel_moisture_pct)
    per_minute = 0.773 * spans.wind_km_h**0.707 * ground * spans.fuel_depth_cm**0.188
    return np.maximum(per_minute / 60, _SLOWEST_M_S)


def intensity_kw_m(flame_length_m: Floats) -> Floats:
    """Eq 3."""
    return _INTENSITY_KW_M * flame_length_m**_FLAME_EXPONENT


def flame_from_fuel_m(spans: Spans, fuel_load_kg_m2: Floats, fire: Fire) -> Floats:
    """Eq 3 backwards, from Byram's intensity: heat yield × fuel burnt × rate of spread."""
    byram_kw_m = fire.heat_yield_kj_kg * fuel_load_kg_m2 * spread_m_s(spans)
    return (byram_kw_m / _INTENSITY_KW_M) ** (1 / _FLAME_EXPONENT)


def heat_terms_kj_m2(spans: Spans) -> tuple[Floats, Floats]:
    """Eq 2 over C_f, with a cube root; and Eq 4 over cos θ·asinh(l/h)."""
    intensity, spread = intensity_kw_m(spans.flame_length_m), spread_m_s(spans)
    depth_m = np.where(np.isnan(spans.fire_depth_m), spans.flame_length_m, spans.fire_depth_m)
    return 22 * depth_m / spread * np.cbrt(intensity**2 / spans.height_m**5), intensity / (
        10 * spread
    )


def heat_kj_m2(
    spans: Spans, path_m: Floats, angle_deg: Floats, convection_kw_m2_k: Floats
) -> Floats:
    """Eq 5."""
    convective, radiant = heat_terms_kj_m2(spans)
    view = np.cos(np.radians(angle_deg)) * np.arcsinh(path_m / spans.height_m)
    return convective * convection_kw_m2_k + radiant * view


def rise_k_per_kj_m2(conductor: Conductor) -> float:
    """Eq 6, with one π fewer than is printed."""
    return 1000 * conductor.diameter_m / conductor.wires.heat_capacity_j_m_k
