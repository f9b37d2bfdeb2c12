"""Physical mechanisms that give an overhead line a failure rate. Each is entered here."""

from gridlife.assessment._mechanisms._aging import ConductorAging
from gridlife.assessment._mechanisms._fretting import Fretting
from gridlife.assessment._mechanisms._interface import LINE_COLUMNS, Mechanism
from gridlife.assessment._mechanisms._wildfire import Wildfire
from gridlife.assessment._mechanisms._wind import Wind

MECHANISMS: tuple[type[Mechanism], ...] = (Wind, Wildfire, ConductorAging, Fretting)

COLUMNS = dict(LINE_COLUMNS) | {k: v for m in MECHANISMS for k, v in m.columns.items()}
"""The register's numbers for overhead lines, with their limits."""
