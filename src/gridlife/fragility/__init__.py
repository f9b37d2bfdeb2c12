"""Fragility curves: the probability of failure against one intensity of a hazard."""

from gridlife.fragility._curves import Curve, Logistic, Lognormal, Tabulated
from gridlife.fragility._fitting import fit

__all__ = ["Curve", "Logistic", "Lognormal", "Tabulated", "fit"]
