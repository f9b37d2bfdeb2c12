"""Uncertainty of any black-box model: moments, Sobol indices and probabilities of failure.

A model takes an array of shape (n, d), one row a run, and returns one value, series or field for
each row. Its d variables are independent, frozen `scipy.stats` distributions.
"""

from gridlife.uq._adaptive import Reliability, ak_mcs, reak
from gridlife.uq._collocation import Expansion, collocate
from gridlife.uq._evaluation import EvaluationError
from gridlife.uq._failure import FailureCurve, failure_over_time
from gridlife.uq._sampling import Estimate, simulate
from gridlife.uq._variables import variable

__all__ = [
    "Estimate",
    "EvaluationError",
    "Expansion",
    "FailureCurve",
    "Reliability",
    "ak_mcs",
    "collocate",
    "failure_over_time",
    "reak",
    "simulate",
    "variable",
]
