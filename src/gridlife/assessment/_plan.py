"""The works that cut the most SAIDI or risk cost for a budget."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import optimize, sparse

from gridlife.assessment._lines import overhead_lines
from gridlife.assessment._mechanisms._structures import POLES
from gridlife.assessment._names import JOINTS
from gridlife.assessment._scenarios import Assessor, Scenario
from gridlife.assessment._tables import shares_of
from gridlife.assessment._what_if import WhatIf, changed
from gridlife.core._errors import CalculationError
from gridlife.core._kinds import Kind
from gridlife.core._quiet import native_output_hidden
from gridlife.core._types import Bools

Objective = Literal["saidi_h", "risk_cost"]
Action = Literal["replace", "underground", "strengthen_poles", "add_dampers"]

_CURVE = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0)  # times the budget
_MOST_NODES = 2000  # not a time, so that the plan does not depend on the machine
_LEAST_SAVING = 1e-9  # of the whole index


@dataclass(frozen=True)
class Plan:
    """`gap` bounds how much more the best plan could save, as a share of this one's saving."""

    works: pd.DataFrame
    gap: float
    curve: pd.DataFrame

    @property
    def what_if(self) -> WhatIf:
        return _doing({action: list(own["asset"]) for action, own in self.works.groupby("action")})


def _doing(names_by_action: dict[str, Any]) -> WhatIf:
    return WhatIf(**names_by_action)


def savings(assessor: Assessor, scenario: Scenario, action: Action) -> pd.DataFrame:
    """For each asset that can have this work: its cost, and how far each index falls.

    One asset's share of an index does not depend on another's rate, so the work is done on all at
    once. Only an RTU's rate acts on others, by its small downtime, and that is held.
    """
    inventory, parameters = scenario.inventory, assessor.parameters
    lines = overhead_lines(inventory, parameters).values()
    names = {
        "replace": [asset.name for asset in inventory.assets],
        "underground": [a.name for a in inventory.assets if a.kind is Kind.OVERHEAD_LINE],
        "strengthen_poles": [line.name for line in lines if line.structure in POLES],
        "add_dampers": [line.name for line in lines if not line.data["damper_efficiency"]],
    }[action]
    done = changed(inventory, scenario.forcing, _doing({action: names}), parameters, action)
    after = assessor.scenario(None, scenario.forcing, done.inventory, scenario.availability)
    before, shares = shares_of(scenario), shares_of(after).assign(cost=pd.Series(done.costs))
    is_new = ~shares.index.isin(before.index)  # the joints of a new cable
    shares = shares.groupby(
        np.where(is_new, shares.index.str.removesuffix(JOINTS), shares.index)
    ).sum()
    table = (before.loc[names] - shares.loc[names, before.columns]).assign(cost=shares["cost"])
    return table.rename_axis("asset").reset_index().assign(action=action)


def make_plan(
    assessor: Assessor,
    scenario: Scenario,
    budget: float,
    objective: Objective,
    actions: list[Action],
) -> Plan:
    options = pd.concat(
        [savings(assessor, scenario, a) for a in dict.fromkeys(actions)], ignore_index=True
    )
    options = options[options[objective] > _LEAST_SAVING * shares_of(scenario)[objective].sum()]
    points: list[tuple[float, ...]] = [(0.0, 0.0, 0.0)]
    for share in assessor.execution.track("Plan", _CURVE):
        chosen, found_gap = choose(options, share * budget, objective, 1e-6 if share == 1 else 1e-4)
        points.append((share * budget, *options.loc[chosen, ["cost", objective]].sum()))
        if share == 1:
            works, gap = options[chosen], found_gap
    value = works[objective] / works["cost"].clip(lower=1e-9)
    works = works.loc[value.sort_values(ascending=False, kind="stable").index]
    saved = {name: f"{name}_saved" for name in works if name not in ("asset", "action", "cost")}
    works = works[["asset", "action", "cost", *saved]].rename(columns=saved)
    curve = pd.DataFrame(points, columns=["budget", "cost", f"{objective}_saved"])
    return Plan(works.reset_index(drop=True), gap, curve)


def choose(options: pd.DataFrame, budget: float, objective: str, gap: float) -> tuple[Bools, float]:
    """A knapsack with at most one work on each asset."""
    chosen, fits = np.zeros(len(options), bool), (options["cost"] <= budget).to_numpy()
    if not fits.any():
        return chosen, 0.0
    cost, saving = options["cost"][fits].to_numpy(), options[objective][fits].to_numpy()
    asset = pd.factorize(options["asset"][fits])[0]
    one_each = sparse.csr_array((np.ones(len(cost)), (asset, np.arange(len(cost)))))
    # The solver's tolerances are absolute, so both rows are made large. Its presolve would take
    # forty times as long as the search.
    with native_output_hidden():  # HiGHS has stray prints
        found = optimize.milp(
            -1e4 * saving / saving.max(),
            integrality=1,
            bounds=optimize.Bounds(0, 1),
            constraints=[
                optimize.LinearConstraint(1e6 * cost / max(budget, 1e-9), ub=1e6),
                optimize.LinearConstraint(one_each, ub=1),
            ],
            options={"mip_rel_gap": gap, "node_limit": _MOST_NODES, "presolve": False},
        )
    if found.x is None:
        raise CalculationError(f"No plan was found: {found.message}")
    chosen[fits] = found.x > 0.5
    return chosen, float(found.mip_gap)
