"""The demo: a synthetic rural feeder under a real year of weather."""

from importlib import metadata
from pathlib import Path
from typing import Any

from gridlife.core._execution import Execution
from gridlife.core._notes import Notes
from gridlife.studies._assess import run_assessment
from gridlife.studies._keys import AssessmentStudy
from gridlife.studies._result import Result


def demo_keys() -> dict[str, Any]:
    folder = Path(__file__).parent / "demo"
    return {
        "network": folder / "feeder.dss",
        "assets": folder / "assets.csv",
        "weather": Path(
            str(metadata.distribution("pvlib").locate_file("pvlib/data/723170TYA.CSV"))
        ),
        "climates": ["rcp85"],
    }


def run_demo(study: AssessmentStudy, execution: Execution) -> Result:
    notes = Notes()
    notes.assume(
        "The demo's feeder and its register are synthetic. Its own weather is real: the typical "
        "year (TMY3) of Greensboro, North Carolina."
    )
    return run_assessment(study, execution, command="demo", notes=notes)
