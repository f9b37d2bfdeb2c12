import numpy as np
import pytest
from towers import case_of

from gridlife.tower._loads import dead_load_n, exposure_coefficient, steel_kg, wind_load_n
from gridlife.tower._sizing import compressive_strength_pa


def total(load, **keys):
    case = case_of(**keys)
    return load(case.tower, case.loading).sum(axis=0)


@pytest.mark.parametrize(
    ("exposure", "expected"),
    [("B", [0.57, 0.70, 0.99]), ("C", [0.85, 0.98, 1.26]), ("D", [1.03, 1.16, 1.43])],
)
def test_exposure_coefficients_are_those_that_asce_7_tabulates(exposure, expected):
    """At up to 15 ft, at 30 ft and at 100 ft."""
    found = exposure_coefficient(np.array([1.0, 9.144, 30.48]), exposure)
    assert found == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(("direction_deg", "share"), [(0, 1), (60, 0.25), (90, 0), (180, -1)])
@pytest.mark.parametrize("ice_mm", [0, 10])
def test_wind_on_the_wires_by_hand(direction_deg, share, ice_mm):
    wind = {"direction_deg": direction_deg, "ice_mm": ice_mm}
    found = total(wind_load_n, wind=wind) - total(wind_load_n, wind=wind, line={"span_m": 0})
    heights_m, widths_mm = np.array([17.2, 20.6, 24.0, 27.4]), np.array([28.14] * 3 + [13.4])
    pressures_pa = 0.613 * 2.01 * (heights_m / 274.32) ** (2 / 9.5) * 58.1152**2
    expected_n = 2 * 0.85 * 258 * pressures_pa @ (widths_mm + 2 * ice_mm) / 1000
    assert found == pytest.approx([share * expected_n, 0, 0], abs=1e-3 * expected_n)


def test_wind_on_a_straight_body_by_hand():
    """Three square panels of 1.5 m, all below 4.57 m: one K_z and one solidity."""
    geometry = {
        **{"height_m": 4.5, "waist_height_m": 1.5, "base_width_m": 1.5, "waist_width_m": 1.5},
        **{"panels": 1, "arms_m": [2.0], "ground_wire_arm_m": 0},
        "sections": dict.fromkeys(("leg", "diagonal", "horizontal", "arm"), "L50x5"),
    }
    face_m2 = 0.05 * (3 * 1.5 + 2 * 1.5 * 2**0.5)
    face_m2 += 0.05 * 1.5  # half of each of the two plan braces
    solidity = face_m2 / (1.55 * 1.5)
    pressure_pa = 0.613 * 2.01 * (4.57 / 274.32) ** (2 / 9.5) * 58.1152**2 * 0.85
    expected_n = 3 * pressure_pa * face_m2 * (4 * solidity**2 - 5.9 * solidity + 4)
    found_n = total(wind_load_n, geometry=geometry, line={"span_m": 0})
    assert found_n == pytest.approx([expected_n, 0, 0], abs=1e-6 * expected_n)


def test_dead_load_and_ice_by_hand():
    bare_kg = steel_kg(case_of().tower).sum() + 6 * (258 * 1.628 + 60) + 2 * 258 * 0.6
    assert total(dead_load_n) == pytest.approx([0, 0, -9.80665 * bare_kg], rel=2e-3)
    iced = [total(dead_load_n, wind={"ice_mm": 10}, line={"span_m": s})[2] for s in (0, 100)]
    rings_m2 = np.pi / 4 * (6 * (0.04814**2 - 0.02814**2) + 2 * (0.0334**2 - 0.0134**2))
    wires_kg = 100 * (900 * rings_m2 + 6 * 1.628 + 2 * 0.6)
    assert iced[0] - iced[1] == pytest.approx(9.80665 * wires_kg, rel=2e-3)


def test_the_column_curve_meets_euler_at_half_the_yield_stress():
    limit = np.pi * (2 * 2e11 / 3e8) ** 0.5
    found = [compressive_strength_pa(s * limit, 3e8, 2e11) for s in (1e-6, 0.5, 1, 2)]
    assert found == pytest.approx([3e8, 3e8 * 7 / 8, 1.5e8, 1.5e8 / 4])
