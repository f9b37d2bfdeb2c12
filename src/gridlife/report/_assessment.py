"""The reliability dashboard."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gridlife.assessment._inventory import Inventory
from gridlife.assessment._scenarios import BASELINE, WEATHER, Scenario
from gridlife.core._kinds import LINES, Kind
from gridlife.core._types import Floats
from gridlife.report._indices import index_rows
from gridlife.report._layout import bus_positions
from gridlife.report._page import for_script, render, words
from gridlife.report._weather import climate_series

_RANKED = 10
_DEVICE_INSET = 0.15


def assessment_report(
    summary: Mapping[str, Any],
    tables: Mapping[str, pd.DataFrame],
    inventory: Inventory,
    scenarios: Mapping[str, Scenario],
) -> str:
    by_scenario = {
        name: tables["assets"][tables["assets"]["scenario"] == name] for name in scenarios
    }
    xy, has_coordinates = bus_positions(inventory.network)
    shown_first = WEATHER if WEATHER in scenarios else BASELINE
    data = {
        "first": list(scenarios).index(shown_first),
        "map": _map(inventory, xy),
        "currency": summary["currency"],
        "scenarios": [
            _scenario(
                name,
                scenario,
                summary["scenarios"][name],
                by_scenario[name],
                has_weather=len(scenarios) > 1,
            )
            for name, scenario in scenarios.items()
        ],
    }
    rankings = [
        {
            "weakest": assets.nlargest(_RANKED, "failure_rate_per_year").to_dict("records"),
            "costliest": assets.nlargest(_RANKED, "saidi_h")
            .query("saidi_h > 0")
            .to_dict("records"),
            "saidi_h": assets["saidi_h"].sum(),
        }
        for assets in by_scenario.values()
    ]
    return render(
        "assessment",
        data,
        title=summary["network"]["name"],
        summary=summary,
        indices=index_rows(summary),
        rankings=rankings,
        has_coordinates=has_coordinates,
        all_given=all(asset.given_rate_per_year is not None for asset in inventory.assets),
        parameters=tables["parameters"].to_dict("records"),
    )


def _map(inventory: Inventory, xy: Floats) -> dict[str, Any]:
    """Each asset's place: two ends for a line, and one point for anything else."""
    network = inventory.network

    def ends(branch: int, first: int = 0) -> Floats:
        buses = network.branches[branch].buses
        return xy[[buses[first], buses[-1 if first == 0 else 0]]]

    places = []
    for asset in inventory.assets:
        if asset.branch is not None:
            place = ends(asset.branch) if asset.kind in LINES else ends(asset.branch).mean(axis=0)
        elif asset.device is not None:
            device = network.devices[asset.device]
            near, far = ends(device.branch, device.end)
            place = near + _DEVICE_INSET * (2 if asset.kind is Kind.RTU else 1) * (far - near)
        else:
            place = xy[asset.bus]
        places.append(np.round(place, 5).ravel().tolist())
    links = [i for i, branch in enumerate(network.branches) if branch.kind not in LINES]
    return {
        "names": [asset.name for asset in inventory.assets],
        "kinds": [words(asset.kind) for asset in inventory.assets],
        "places": places,
        "links": [np.round(ends(link), 5).ravel().tolist() for link in links],
        "sources": np.round(xy[list(network.sources)], 5).tolist(),
    }


def _scenario(
    name: str,
    scenario: Scenario,
    indices: Mapping[str, Any],
    assets: pd.DataFrame,
    has_weather: bool,
) -> dict[str, Any]:
    failures = indices["failures_by_cause_per_year"]
    causes = sorted((cause for cause in failures if failures[cause] > 0), key=failures.get)
    dominated = assets["dominant_cause"].value_counts()
    hourly = {"Failures a year": scenario.rates.hourly_per_year}
    return {
        "name": name,
        "indices": indices,
        "mtbf": for_script(assets["mtbf_years"].to_numpy(), digits=3),
        "dominant": [words(cause) for cause in assets["dominant_cause"]],
        "causes": {
            "names": [words(cause) for cause in causes],
            "failures": [failures[cause] for cause in causes],
            "saidi": [indices["saidi_by_cause_h"][cause] for cause in causes],
            "assets": [int(dominated.get(cause, 0)) for cause in causes],
        },
        "climate": climate_series(scenario.weather, hourly) if has_weather else None,
    }
