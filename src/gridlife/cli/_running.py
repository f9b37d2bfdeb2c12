"""The one way in which a command runs a study and writes its result."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from gridlife.cli._terminal import finish, progress_display
from gridlife.core._execution import Execution, local_execution

if TYPE_CHECKING:
    from gridlife.studies._keys import Study
    from gridlife.studies._result import Result

AnyStudy = TypeVar("AnyStudy", bound="Study")

RESULTS = Path("gridlife-results")


def changes(settings: list[str] | None, **arguments: Any) -> list[Mapping[str, Any]]:
    """The study keys of --set, and then those of the flags that were given."""
    from gridlife.formats._study_file import parse_settings

    given = {key: value for key, value in arguments.items() if value is not None}
    return [parse_settings(settings or []), given]


def run(
    calculate: Callable[[AnyStudy, Execution], "Result"],
    study: AnyStudy,
    describe: Callable[[Mapping[str, Any]], str],
    out: Path,
    workers: int | None,
    as_json: bool,
) -> None:
    from gridlife.formats._results import check_destination

    check_destination(out, study.RESULT_FILES, study.input_files())  # before minutes of work
    with progress_display() as progress, local_execution(workers, progress) as execution:
        result = calculate(study, execution)
    report = result.write(out)
    finish(result.summary, as_json, describe, f"Report: {report.resolve()}")
