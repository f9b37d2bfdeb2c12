"""The options that every command takes."""

from pathlib import Path
from typing import Annotated

import typer

Study = Annotated[
    Path | None, typer.Option("--study", metavar="FILE.toml", help="A file of study keys.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Set one study key. May be repeated."),
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="DIR", help="The result folder. By default under gridlife-results."
    ),
]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="Fixes all that is random.")]
Workers = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, help="Processes to use. By default one a core."),
]
Json = Annotated[bool, typer.Option("--json", help="Print summary.json, and nothing else.")]
