"""The study keys, and how a file, settings and arguments come together into one study."""

import datetime
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from gridlife.core._errors import refuse, suggestion
from gridlife.formats._cells import Conventions
from gridlife.formats._network_tables import table_files
from gridlife.formats._study_file import merged, read_study_file

AS_LIST = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Study(Keys):
    """The keys that every command has."""

    PATH_KEYS: ClassVar[tuple[str, ...]] = ()
    RESULT_FILES: ClassVar[tuple[str, ...]] = ()
    """Those that an input is likely to be named like."""

    format_version: Literal[1] = 1
    seed: int = Field(default=0, ge=0)
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.decimal_mark, self.date_order)

    def input_files(self) -> list[Path]:
        return [path for key in self.PATH_KEYS if (path := getattr(self, key))]

    @classmethod
    def resolve(
        cls,
        file: str | os.PathLike[str] | None,
        *changes: Mapping[str, Any],
        preset: Mapping[str, Any] | None = None,
    ) -> Self:
        """A preset's keys, then the study file's, then each set of changes in turn."""
        in_file = {} if file is None else read_study_file(Path(file), cls.PATH_KEYS)
        keys = merged(preset or {}, in_file)
        for change in changes:
            keys = merged(keys, change)
        problems = []
        try:
            study = cls.model_validate(keys)
        except ValidationError as errors:
            for error in errors.errors():
                if len(error["loc"]) > 1 and error["loc"][-1] == "str":
                    continue  # a key that is a name or a table, and here a table
                key = ".".join(str(part) for part in error["loc"] if not str(part)[0].isupper())
                overridden = any(k.split(".")[0] == error["loc"][0] for c in changes for k in c)
                start = "Study key" if file is None or overridden else f"{file}: the key"
                if error["type"] == "extra_forbidden":
                    problems.append(f"{start} {key} is unknown.{suggestion(key, cls._all_keys())}")
                else:
                    problems.append(f"{start} {key} is {error['input']!r}. {error['msg']}.")
        refuse(problems)
        return study

    @classmethod
    def _all_keys(cls) -> list[str]:
        keys = []
        for key, default in cls().model_dump().items():
            keys += [key, *(f"{key}.{k}" for k in default)] if isinstance(default, dict) else [key]
        return keys


class WeatherStudy(Study):
    PATH_KEYS: ClassVar[tuple[str, ...]] = ("weather",)

    weather: Path | None = None
    utc_offset_h: float | None = Field(default=None, ge=-12, le=14)


class Rules(Keys):
    substation_breakers: bool = True
    feeder_breakers: bool = True
    transformer_fuses: bool = True
    lateral_fuses: bool = True
    cable_joints: bool = True
    disabled_lines_are_ties: bool = False
    remote_control: Annotated[list[Literal["breaker", "recloser", "switch"]], AS_LIST] = [
        "breaker",
        "recloser",
    ]


class AssessmentStudy(WeatherStudy):
    PATH_KEYS: ClassVar[tuple[str, ...]] = (
        "network",
        "weather",
        "assets",
        "profiles",
        "coordinates",
    )

    RESULT_FILES: ClassVar[tuple[str, ...]] = ("assets.csv", "load_points.csv")

    network: Path | None = None
    assets: Path | None = None
    profiles: Path | None = None
    coordinates: Path | None = None
    year: int = Field(default_factory=lambda: datetime.date.today().year, ge=1900, le=2300)
    currency: str = "EUR"
    length_unit: Literal["km", "m", "mi", "kft", "ft"] | None = None
    exposure: Literal["hourly", "annual_peak"] = "hourly"
    pv_follows_weather: bool = False
    split_hours: bool = True
    climates: Annotated[list[str], AS_LIST] = []
    climate: dict[str, dict[str, Any]] = {}
    rules: Rules = Rules()
    parameters: dict[str, Any] = {}

    def input_files(self) -> list[Path]:
        tables = table_files(self.network) if self.network and self.network.is_dir() else {}
        return [*super().input_files(), *tables.values()]


def climate_name(spelling: str) -> str:
    """`RCP8.5` and `rcp85` are one scenario. A dot cannot be part of a key."""
    is_pathway = re.fullmatch(r"rcp[ _]?\d[._]?\d", spelling, re.IGNORECASE)
    return re.sub(r"[ _.]", "", spelling.lower()) if is_pathway else spelling
