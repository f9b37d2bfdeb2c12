import numpy as np
import pytest
from scipy import stats

from gridlife import uq

YEARS = np.arange(1, 41)
VARIABLES = [stats.lognorm(0.1, scale=20), stats.lognorm(0.2)]


def strength_left(x):
    return x[:, :1] - x[:, 1:] * YEARS


def test_the_interpolant_is_far_closer_than_the_indicator_from_the_same_runs():
    exact = stats.norm.cdf(np.log(YEARS / 20) / np.hypot(0.1, 0.2))
    found = uq.failure_over_time(strength_left, VARIABLES)
    assert found.calls == 25
    assert found.probability == pytest.approx(exact, abs=0.001)
    assert 0.02 < abs(found.indicator - exact).max() < 0.2
    assert found.probability[0] == 0
    assert found.upper_bound[0] == pytest.approx(3 / 2**15, rel=0.01)  # the rule of three


def test_the_indicator_is_eq_88_under_gauss_weights():
    # Of three Gauss-Legendre points, only the lowest fails. It weighs 5/18.
    found = uq.failure_over_time(lambda x: x - 0.3, [stats.uniform()], points=3)
    assert (found.indicator[0], found.probability[0]) == pytest.approx((5 / 18, 0.3), abs=1e-4)


def test_a_margin_that_recovers_has_still_failed():
    found = uq.failure_over_time(lambda x: x + np.array([1, -0.25, 1, -0.5, 1]), [stats.uniform()])
    assert found.probability == pytest.approx([0, 0.25, 0.25, 0.5, 0.5], abs=1e-4)
