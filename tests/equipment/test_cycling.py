import math

import numpy as np
import pytest
import rainflow as oracle

from gridlife.equipment._cycling import Cycling, cycling_factor, rainflow

LAW = Cycling(20.0, 1414.0, 323.15, 12.0, 1.0)


def counts_by_range(pairs):
    totals = {}
    for swing, count in pairs:
        totals[round(swing, 9)] = totals.get(round(swing, 9), 0) + count
    return totals


@pytest.mark.parametrize("seed", range(10))
def test_counts_match_the_rainflow_package(seed):
    # Rounding makes plateaus and ties.
    series = np.random.default_rng(seed).normal(0, 5, (3, 200)).round(seed % 3)
    peak_at, swings, counts = rainflow(series)
    for row, values in enumerate(series):
        own = peak_at // 200 == row
        assert counts_by_range(zip(swings[own], counts[own], strict=True)) == counts_by_range(
            oracle.count_cycles(values)
        )


def test_a_daily_swing_gives_eq_5_either_way():
    temperature = 35 - 15 * np.cos(2 * np.pi * np.arange(365 * 24 + 1) / 24)
    expected = 12 * 365 / 8761 * (30 / 20) ** 2.2 * math.exp(1414 * (1 / 323.15 - 1 / 323.15))
    for by_peak in (False, True):
        assert cycling_factor(temperature, 2.2, LAW, by_peak).mean() == pytest.approx(expected)


def test_a_cycle_counts_in_the_hour_of_its_peak():
    factor = cycling_factor(np.array([10.0, 20, 30, 20, 10]), 2.0, LAW, by_peak=False)
    expected = 12 * math.exp(1414 * (1 / 323.15 - 1 / 303.15))
    assert factor[0] == pytest.approx([0, 0, expected, 0, 0])


@pytest.mark.parametrize("by_peak", [False, True])
@pytest.mark.parametrize("hours", [1, 50])
def test_a_steady_temperature_does_no_harm(by_peak, hours):
    assert not cycling_factor(np.full((2, hours), 60.0), 2.0, LAW, by_peak).any()
