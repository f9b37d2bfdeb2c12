"""The commands. Each imports its study only when it runs, so that --help answers at once."""

import io
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from gridlife.cli import _describe
from gridlife.cli._options import Json, Out, Seed, Settings, Study, Workers
from gridlife.cli._running import RESULTS, changes, run
from gridlife.cli._terminal import exit_status, finish

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


Network = Annotated[
    Path | None,
    typer.Argument(
        metavar="NETWORK",
        help="An OpenDSS master file, a pandapower JSON or Excel file, or a folder of tables.",
    ),
]
Assets = Annotated[
    Path | None, typer.Option(metavar="FILE", help="An asset register, as CSV or Excel.")
]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # an old Windows code page lacks many letters
            stream.reconfigure(errors="replace")
    app(prog_name="gridlife")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib import metadata

        typer.echo(f"gridlife {metadata.version('gridlife')}")
        raise typer.Exit


@app.callback()
def gridlife(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Which grid assets will fail, why, what that does to customers, and what to fix first."""


@app.command()
def demo(
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Assess a synthetic rural feeder under real weather and RCP8.5."""
    with exit_status():
        from gridlife.studies._demo import demo_keys, run_demo
        from gridlife.studies._keys import AssessmentStudy

        keys = AssessmentStudy.resolve(study, *changes(settings, seed=seed), preset=demo_keys())
        run(run_demo, keys, _describe.assessment, out or RESULTS / "demo", workers, as_json)


@app.command()
def assess(
    network: Network = None,
    weather: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="EPW, TMY3, NSRDB, PVGIS or a table. By default a synthetic year."
        ),
    ] = None,
    assets: Assets = None,
    climate: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Add a climate scenario: rcp45 or rcp85. May be repeated."
        ),
    ] = None,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Failure rates, SAIDI, cost and a dashboard for your own network."""
    with exit_status():
        from gridlife.studies._assess import run_assessment
        from gridlife.studies._keys import AssessmentStudy

        given = {"network": network, "weather": weather, "assets": assets, "climates": climate}
        keys = AssessmentStudy.resolve(study, *changes(settings, seed=seed, **given))
        name = keys.network.resolve().stem if keys.network else ""
        run(run_assessment, keys, _describe.assessment, out or RESULTS / name, workers, as_json)


@app.command()
def register(
    network: Network = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new .csv or .xlsx file.")] = Path(
        "register.csv"
    ),
    assets: Assets = None,
    study: Study = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Write a prefilled asset register for a network."""
    with exit_status():
        from gridlife.studies._assess import write_prefilled_register
        from gridlife.studies._keys import AssessmentStudy

        keys = AssessmentStudy.resolve(study, *changes(settings, network=network, assets=assets))
        finish(write_prefilled_register(keys, out), as_json, _describe.register, f"Register: {out}")


@app.command()
def weather(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="EPW, TMY3, NSRDB, PVGIS or a table.")
    ] = None,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Show how a weather file is read."""
    with exit_status():
        from gridlife.studies._keys import WeatherStudy
        from gridlife.studies._weather import run_weather

        keys = WeatherStudy.resolve(study, *changes(settings, seed=seed, weather=file))
        run(run_weather, keys, _describe.weather, out or RESULTS / "weather", workers, as_json)


@app.command()
def convert(
    master: Annotated[
        Path | None, typer.Argument(metavar="MASTER", help="An OpenDSS master file.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A new .json file.")] = Path(
        "pandapower.json"
    ),
    study: Study = None,
    settings: Settings = None,
    as_json: Json = False,
) -> None:
    """Convert an OpenDSS feeder to pandapower, and measure the error."""
    with exit_status():
        from gridlife.studies._convert import write_conversion
        from gridlife.studies._keys import AssessmentStudy

        keys = AssessmentStudy.resolve(study, *changes(settings, network=master))
        finish(write_conversion(keys, out), as_json, _describe.conversion, f"Grid: {out}")


@app.command()
def aging(
    weather: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Age a real conductor under this record.")
    ] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Run the paper's whole study of uncertainty.")
    ] = False,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """The life of a damaged conductor under heat and tension."""
    with exit_status():
        from gridlife.studies._aging import run_aging
        from gridlife.studies._aging_keys import AgingStudy

        given = {"weather": weather, "paper": paper or None}
        keys = AgingStudy.resolve(study, *changes(settings, seed=seed, **given))
        run(run_aging, keys, _describe.aging, out or RESULTS / "aging", workers, as_json)


@app.command()
def wildfire(
    points: Annotated[
        Path | None,
        typer.Argument(metavar="POINTS", help="A table of spans. By default the paper's study."),
    ] = None,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """The probability that a passing fire overheats a conductor."""
    with exit_status():
        from gridlife.studies._wildfire import run_wildfire
        from gridlife.studies._wildfire_keys import WildfireStudy

        keys = WildfireStudy.resolve(study, *changes(settings, seed=seed, points=points))
        run(run_wildfire, keys, _describe.wildfire, out or RESULTS / "wildfire", workers, as_json)


@app.command()
def tower(
    tables: Annotated[
        Path | None,
        typer.Argument(
            metavar="TABLES",
            help="A folder of nodes, members and attachments. By default a generated tower.",
        ),
    ] = None,
    export_opensees: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a new OpenSeesPy script.")
    ] = None,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """The wind at which a lattice tower collapses, and its fragility curve."""
    with exit_status():
        from gridlife.studies._tower import run_tower
        from gridlife.studies._tower_keys import TowerStudy

        keys = TowerStudy.resolve(study, *changes(settings, seed=seed, tables=tables))
        calculate = partial(run_tower, opensees_file=export_opensees)
        run(calculate, keys, _describe.tower, out or RESULTS / "tower", workers, as_json)


@app.command()
def fretting(
    weather: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Years in service under this wind.")
    ] = None,
    recorder: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Years in service under these amplitudes and counts."),
    ] = None,
    study: Study = None,
    settings: Settings = None,
    out: Out = None,
    seed: Seed = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """When vibration breaks a conductor's wires at its clamp."""
    with exit_status():
        from gridlife.studies._fretting import run_fretting
        from gridlife.studies._fretting_keys import FrettingStudy

        given = {"weather": weather, "recorder": recorder}
        keys = FrettingStudy.resolve(study, *changes(settings, seed=seed, **given))
        run(run_fretting, keys, _describe.fretting, out or RESULTS / "fretting", workers, as_json)
