"""Everything that one pushover needs, and its samples under Table 1."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gridlife.core._execution import Execution
from gridlife.core._types import Floats
from gridlife.tower._loads import Loading, dead_load_n, wind_load_n
from gridlife.tower._materials import Materials, Steel
from gridlife.tower._mesh import Mesh, Strength, mesh_of, strength_of
from gridlife.tower._model import Tower
from gridlife.tower._pushover import Pushover, Status, push_over

_LEAST_CAPACITY = 1e-3  # that of a tower that falls with no wind, whose logarithm must exist


@dataclass(frozen=True)
class Case:
    tower: Tower
    materials: Materials
    loading: Loading
    elements: int
    camber: float
    collapse_drop: float

    def arrays(self) -> tuple[Mesh, Strength, Floats, Floats]:
        """The mesh, its strength, the dead load and the wind load."""
        return (
            mesh_of(self.tower, self.elements, self.camber),
            strength_of(self.tower, self.materials),
            dead_load_n(self.tower, self.loading),
            wind_load_n(self.tower, self.loading),
        )

    def push(self) -> Pushover:
        return push_over(*self.arrays(), self.collapse_drop)

    def sampled(self, shares: Floats) -> "Case":
        """With the modulus, the two yield stresses, the hardening and the slip times these."""
        steel = Steel(*(shares[:4] * dataclasses.astuple(self.materials.steel)).tolist())
        slip_mm = float(shares[4]) * self.materials.slip_mm
        materials = dataclasses.replace(self.materials, steel=steel, slip_mm=slip_mm)
        return dataclasses.replace(self, materials=materials)

    def placed(self, span_m: float, direction_deg: float) -> "Case":
        loading = dataclasses.replace(
            self.loading,
            line=dataclasses.replace(self.loading.line, span_m=span_m),
            wind=dataclasses.replace(self.loading.wind, direction_deg=direction_deg),
        )
        return dataclasses.replace(self, loading=loading)


def capacities_of(
    cases: Sequence[Case], stage: str, execution: Execution
) -> tuple[Floats, tuple[Status, ...]]:
    capacities, statuses = zip(*execution.map(stage, _capacity_of, cases), strict=True)
    return np.array(capacities), statuses


def _capacity_of(case: Case) -> tuple[float, Status]:
    pushover = case.push()
    return max(pushover.capacity, _LEAST_CAPACITY), pushover.status
