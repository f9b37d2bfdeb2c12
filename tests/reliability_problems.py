"""Limit states with known probabilities of failure, for tests and benchmarks."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from gridlife.uq import variable


class Problem(NamedTuple):
    g: Callable
    variables: list
    probability: float


def four_branch(x):
    across, along = x[:, 0] - x[:, 1], x[:, 0] + x[:, 1]
    return np.minimum(3 + 0.1 * across**2 - abs(along) / 2**0.5, 6 / 2**0.5 - abs(across))


def rastrigin(x):
    return 10 - (x**2 - 5 * np.cos(2 * np.pi * x)).sum(axis=1)


def oscillator(x):
    mass, c1, c2, reach, force, duration = x.T
    omega = np.sqrt((c1 + c2) / mass)
    return 3 * reach - abs(2 * force / (mass * omega**2) * np.sin(omega * duration / 2))


def strength_less_load(x):
    return 4.5 * x[:, :3].prod(axis=1) - x[:, 3:].prod(axis=1)


def lognormal_products():
    """Nine lognormals. The logarithm of strength over load is normal."""
    covs = np.array([0.1, 0.05, 0.05, 0.35, 0.3, 0.2, 0.15, 0.12, 0.1])
    variances = np.log1p(covs**2)
    mean = np.log(4.5) - variances[:3].sum() / 2 + variances[3:].sum() / 2
    variables = [variable(1.0, cov=cov, distribution="lognormal") for cov in covs]
    return Problem(strength_less_load, variables, stats.norm.sf(mean / variances.sum() ** 0.5))


def room_left(x):
    return 13 - x.sum(axis=1)


def outside_a_ball(x):
    return 18 - (x**2).sum(axis=1)


NORMAL = stats.norm()
OSCILLATOR = [(1, 0.05), (1, 0.1), (0.1, 0.01), (0.5, 0.05), (1, 0.2), (1, 0.2)]

# The first three are from the literature on adaptive Kriging, with Monte Carlo answers. The
# others have closed forms: exponentials add up to a gamma, and squared normals to a chi-square.
PROBLEMS = {
    "four_branch": Problem(four_branch, [NORMAL] * 2, 4.458e-3),
    "rastrigin": Problem(rastrigin, [NORMAL] * 2, 7.298e-2),
    "oscillator": Problem(oscillator, [stats.norm(*pair) for pair in OSCILLATOR], 2.860e-2),
    "nine_lognormals": lognormal_products(),
    "five_exponentials": Problem(room_left, [stats.expon()] * 5, stats.gamma(5).sf(13)),
    "rare_ball": Problem(outside_a_ball, [NORMAL] * 3, stats.chi2(3).sf(18)),
}
