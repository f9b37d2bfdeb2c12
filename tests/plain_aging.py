"""The aging model as the paper writes it: five banded systems a step, in plain NumPy.

It is the slow twin of the product's solvers in the tests, and their peer in the benchmark.
"""

import numpy as np
from scipy.linalg import solve_banded

SHAPES = np.array([[1 + 3**-0.5, 1 - 3**-0.5], [1 - 3**-0.5, 1 + 3**-0.5]]) / 2


def plain_life(values, elements=1000):
    """Each step's highest temperature in °C, going on past failure, and the last fields."""
    v = {key.rpartition(".")[2]: value for key, value in values.items()}
    span, diameter, spread = v["length_m"], v["diameter_m"], v["notch_spread_m"]
    modulus, width, energy = v["young_modulus_pa"], v["damage_width_m"], v["fracture_energy_n_m"]
    per_k, reference = v["resistivity_coefficient_per_k"], v["reference_temperature_c"] + 273.15
    h = span / elements

    def gauss(nodal):
        return SHAPES @ np.array([nodal[:-1], nodal[1:]])

    def solve(diffusion, reaction, source, end_load=None):
        link = diffusion.mean(axis=0) / h
        bands, right = np.zeros((3, elements + 1)), np.zeros(elements + 1)
        bands[1, :-1] += link + h / 2 * SHAPES[0] ** 2 @ reaction
        bands[1, 1:] += link + h / 2 * SHAPES[1] ** 2 @ reaction
        bands[0, 1:] = bands[2, :-1] = -link + h / 2 * SHAPES.prod(axis=0) @ reaction
        right[:-1] += h / 2 * SHAPES[0] @ source
        right[1:] += h / 2 * SHAPES[1] @ source
        if end_load is None:
            return solve_banded((1, 1), bands, right, check_finite=False)
        held = solve_banded((1, 1), bands[:, 1:], end_load, check_finite=False)
        return np.concatenate(([0.0], held))

    x = gauss(np.linspace(0, span, elements + 1))
    bell = np.exp(-((x - span / 2) ** 2) / (2 * spread**2)) / (spread * (2 * np.pi) ** 0.5)
    area, zero = np.pi * diameter**2 / 4 * (1 - bell), 0 * x
    local_diameter, weight = (
        (4 * area / np.pi) ** 0.5,
        v["density_kg_m3"] * 9.81 * np.pi * diameter**2 / 4,
    )
    first_length = span + 8 * (weight * span**2 / 8 / v["pretension_n"]) ** 2 / (3 * span)
    damage, fatigue, kelvin, shift = np.zeros((4, elements + 1))
    history, peaks = np.zeros(elements), []

    for step in range(round(v["years"] / v["step_years"]) + 1):
        t = step * v["step_years"]
        air = 273.15 + v["air_temperature_c"] + v["air_amplitude_k"] * np.sin(2 * np.pi * t)
        air += v["warming_k_per_year"] * t
        wind_ft_s = (v["wind_m_s"] + v["wind_amplitude_m_s"] * np.sin(2 * np.pi * t)) / 0.3048
        if v["storm_wind_m_s"] and 0.2401 < t % 1 < 0.3001:
            wind_ft_s = v["storm_wind_m_s"] / 0.3048
        current = v["current_a"] + v["current_amplitude_a"] * np.sin(4 * np.pi * t)
        current += v["current_growth_a_per_year"] * t
        if step:
            length = first_length * (1 + v["expansion_per_k"] * (gauss(kelvin).mean() - reference))
            wind_load = 0.0025 * (wind_ft_s * 15 / 22) ** 2 * diameter / 0.0254 / 12 * 14.5939
            tension = (
                np.hypot(weight, wind_load) * span**2 / 8 / (3 * span * (length - span) / 8) ** 0.5
            )
            gradient = width * energy * area.mean(axis=0) * (np.diff(damage) / h) ** 2
            load = -np.diff(gradient, append=-tension)
            shift = solve((1 - gauss(damage)) ** 2 * modulus * area, zero, zero, load)
            strain = np.diff(shift) / h
            history = np.maximum(history, modulus * strain**2)
            source = (history + gauss(fatigue) / width) * area
            damage = solve(width * energy * area, (history + energy / width) * area, source)
            rate = v["density_kg_m3"] * v["aging_coefficient"] * gauss(kelvin) / reference / width
            rate = rate * (1 - gauss(damage)) * modulus * abs(strain) * gauss(damage)
            fatigue = fatigue + v["step_years"] * solve(zero, area, rate * area)
        conductance = v["electrical_conductivity_s_m"] * (1 - gauss(damage)) ** 2 * area
        film = (
            0.0128 * (v["pressure_atm"] * wind_ft_s / (local_diameter / 0.0254)) ** 0.5 / air**0.123
        )
        cooling, joule = film / 0.0254**2 * np.pi * local_diameter, current**2 / conductance
        heat = joule * (1 - per_k * reference) + cooling * air
        kelvin = solve(v["thermal_conductivity_w_mk"] * area, cooling - joule * per_k, heat)
        fed = np.concatenate((np.zeros(elements - 1), [current]))
        volts = solve(conductance / (1 + per_k * (gauss(kelvin) - reference)), zero, zero, fed)
        peaks.append(kelvin.max() - 273.15)
    return np.array(peaks[1:]), [shift, damage, fatigue, kelvin - 273.15, volts]
