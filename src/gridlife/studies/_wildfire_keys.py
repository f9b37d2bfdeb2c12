"""The study keys of wildfire fragility."""

from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from gridlife.core._errors import refuse
from gridlife.core._parameters import Parameters
from gridlife.studies._conductor_keys import OwnConductor
from gridlife.studies._keys import Keys, Study
from gridlife.wildfire._closed_form import LOGGED
from gridlife.wildfire._heat import Fire, Spans
from gridlife.wildfire._probability import POSSIBLE, RANGES

PAPERS_CONDUCTOR = "ACSR 95"

Feature = Literal[
    "slope_deg", "fuel_moisture_pct", "fuel_depth_cm", "wind_km_h", "height_m", "flame_length_m"
]

# Table IV's, but for its flame of 0.5 m, which the physics hardly feels.
_USUAL = dict(zip(RANGES, (0.0, 10.0, 3.0, 40.0, 15.0, 2.0), strict=True))


class FitKeys(Keys):
    enabled: bool | None = None
    samples: int = Field(default=20_000, ge=100, le=2_000_000)
    ranges: dict[Feature, tuple[float, float]] = {}


class WildfireStudy(Study):
    PATH_KEYS: ClassVar[tuple[str, ...]] = ("points",)
    RESULT_FILES: ClassVar[tuple[str, ...]] = ("probabilities.csv",)

    points: Path | None = None
    conductor: str | OwnConductor = PAPERS_CONDUCTOR
    allowed_rise_k: float | None = None
    heat_multiplier: float | None = None
    fire: dict[str, Any] = {}
    fit: FitKeys = FitKeys()
    curves: dict[Feature, float] = {}

    @property
    def fits(self) -> bool:
        """By default with no table of points, or where a key of the fit is given."""
        if self.fit.enabled is not None:
            return self.fit.enabled
        return self.points is None or bool(self.fit.model_fields_set)

    def parameters(self) -> Parameters:
        changes = self.model_dump(
            include={"allowed_rise_k", "heat_multiplier", "fire"}, exclude_none=True
        )
        return Parameters.packaged("gridlife.wildfire").changed(changes)

    @staticmethod
    def fire_record(parameters: Parameters) -> Fire:
        pairs = (("shortest_path_m", "longest_path_m"), ("least_angle_deg", "most_angle_deg"))
        refuse(
            [
                f"Study key fire.{low} must be below fire.{high}."
                for low, high in pairs
                if parameters[f"fire.{low}"] >= parameters[f"fire.{high}"]
            ]
        )
        return parameters.record(Fire, "fire")

    def ranges(self) -> dict[str, tuple[float, float]]:
        problems = []
        for name, (low, high) in self.fit.ranges.items():
            least, most = POSSIBLE[name]
            if not least <= low < high <= most or (name in LOGGED["logarithmic"] and low == 0):
                problems.append(
                    f"Study key fit.ranges.{name} must rise within {least:g} to {most:g}."
                )
        refuse(problems)
        return RANGES | {str(name): ends for name, ends in self.fit.ranges.items()}

    def usual_spans(self) -> Spans:
        refuse(
            [
                "Study key curves.{} must lie from {:g} to {:g}.".format(name, *POSSIBLE[name])
                for name, value in self.curves.items()
                if not POSSIBLE[name][0] <= value <= POSSIBLE[name][1]
            ]
        )
        return Spans(
            **{name: np.array(value) for name, value in [*_USUAL.items(), *self.curves.items()]}
        )
