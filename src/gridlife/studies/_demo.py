"""The demo: a synthetic rural feeder under a real year of weather."""

from importlib import metadata
from pathlib import Path
from typing import Any

from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.formats._study_file import read_study_file
from gridlife.studies._assess import run_assessment
from gridlife.studies._assess_keys import AssessmentStudy
from gridlife.studies._result import Result


def demo_keys() -> dict[str, Any]:
    weather = metadata.distribution("pvlib").locate_file("pvlib/data/723170TYA.CSV")
    keys = read_study_file(Path(__file__).parent / "demo" / "study.toml", AssessmentStudy.PATH_KEYS)
    return keys | {"weather": Path(str(weather))}


def run_demo(study: AssessmentStudy, execution: Execution) -> Result:
    notes = Notes()
    notes.assume(
        "The demo's feeder, register, fire zones and return gusts are "
        "synthetic. Its own weather is "
        "real: the typical year (TMY3) of Greensboro, North Carolina."
    )
    return run_assessment(study, execution, command="demo", notes=notes)
