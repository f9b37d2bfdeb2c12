"""All that a study asks of one feeder: scenarios, calibration, plan, outlook, bad years, events."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from gridlife.assessment import _remarks
from gridlife.assessment._bad_years import Simulation, distributions, simulate, years_table
from gridlife.assessment._calibration import History, calibrate
from gridlife.assessment._events import customers_cut_off, failure_probabilities
from gridlife.assessment._outlook import Trend, outlook
from gridlife.assessment._plan import make_plan
from gridlife.assessment._scenarios import BASELINE, WEATHER, Assessor, Forcing, Scenario
from gridlife.assessment._tables import shares_of, stacked, tabulate
from gridlife.assessment._what_if import Changed, WhatIf, changed
from gridlife.assessment._zones import Zones
from gridlife.core._errors import InputError
from gridlife.core._types import Floats
from gridlife.formats._geojson import read_event
from gridlife.formats._history import read_history
from gridlife.studies._assess_keys import PLAN, AssessmentStudy
from gridlife.studies._result import records
from gridlife.weather._climate import ClimateShift

_USUAL_OUTLOOK_CLIMATE = "rcp45"


class FeederStudy:
    """It runs as it is made. `stream` gives each of many feeders draws of its own."""

    def __init__(self, study: AssessmentStudy, assessor: Assessor, stream: int = 0) -> None:
        self._study, self._assessor, self._notes = study, assessor, assessor.notes
        self.findings: dict[str, Any] = {"scenarios": {}}
        self.tables: dict[str, pd.DataFrame] = {}
        self.scenarios: dict[str, Scenario] = {}
        self.simulated: dict[str, Floats] = {}
        self._costs: dict[str, float] = {}

        # Whatever may be wrong with the input is found before the power flow.
        climates, what_ifs, trend = study.climate_scenarios(), study.what_ifs(), self._trend()
        history, events = self._history(), self._events()
        for name, what_if in what_ifs.items():
            self._changed(name, what_if)

        if history:
            self._calibrate(history)
        self.scenarios[BASELINE] = assessor.scenario(BASELINE, Forcing(is_baseline=True))
        if assessor.weather:
            self.scenarios[WEATHER] = assessor.scenario(WEATHER, assessor.today)
        today = list(self.scenarios.values())[-1]
        for name, table in climates.items():
            shift = table.record(ClimateShift, name)
            _remarks.note_climate(name, shift, self._notes)
            self.scenarios[name] = assessor.scenario(name, Forcing(climate=shift))
        for name, what_if in what_ifs.items():
            self._what_if(name, what_if)
        if study.plan.budget:
            self._plan(today, study.plan.budget)

        self._tabulate()
        self.findings["calibrated"] = history is not None
        self.findings["mechanisms"] = _remarks.mechanisms_in(today, assessor.hazards, self._notes)
        rows = assessor.parameters.rows()
        rows += [
            r | {"parameter": f"climate.{r['parameter']}"}
            for t in climates.values()
            for r in t.rows()
        ]
        self.tables["parameters"] = pd.DataFrame(rows)
        if trend:
            self._outlook(trend)
        if study.bad_years.years:
            self._bad_years(
                Simulation(study.bad_years.years, study.bad_years.crews, study.seed, stream)
            )
        if events:
            self._strike(today, events)

    def _history(self) -> History | None:
        study = self._study
        if study.history is None:
            return None
        period = (study.history_start, study.history_end)
        return read_history(
            study.history,
            period,
            study.history_excludes,
            study.year,
            study.conventions,
            self._notes,
        )

    def _events(self) -> dict[str, Zones]:
        events = {path.stem: read_event(path, self._notes) for path in self._study.events}
        if len(events) < len(self._study.events):
            raise InputError("Each event is named after its file, and two have the same name.")
        for event in events.values():
            event.check_against(self._assessor.inventory.network.places)
        return events

    def _trend(self) -> Trend | None:
        study, keys = self._study, self._study.outlook
        if not keys.is_wanted:
            return None
        if keys.climate_year <= study.year:
            raise InputError(f"Study key outlook.climate_year must be after {study.year}.")
        name = keys.climate or [_USUAL_OUTLOOK_CLIMATE, *study.climate, *study.climates][-1]
        shift = study.climate_shift(name, "outlook.climate") if self._assessor.weather else None
        coming = f", and the climate {name} comes evenly by {keys.climate_year}" if shift else ""
        self._notes.assume(f"In the outlook nothing is renewed, not even after a failure{coming}.")
        return Trend(
            keys.years, shift, keys.climate_year - study.year, keys.load_growth_pct_per_year
        )

    def _calibrate(self, history: History) -> None:
        self._assessor.inventory, table = calibrate(self._assessor, history, self._notes)
        causes = Counter(outage.cause for outage in history.outages)
        _remarks.note_history(causes, self._notes)
        self.tables["calibration"] = table
        self.findings["calibration"] = {
            "years": history.end_years - history.start_years,
            "outages_by_cause": dict(causes.most_common()),
            "kinds": records(table),
        }

    def _changed(self, name: str, what_if: WhatIf) -> Changed:
        assessor = self._assessor
        return changed(
            assessor.inventory, assessor.today, what_if, assessor.parameters, f"what_if.{name}"
        )

    def _what_if(self, name: str, what_if: WhatIf) -> None:
        done = self._changed(name, what_if)
        _remarks.note_works(what_if, self._assessor.inventory, done, self._notes)
        self.scenarios[name] = self._assessor.scenario(name, done.forcing, done.inventory)
        self._costs[name] = sum(done.costs.values())

    def _plan(self, today: Scenario, budget: float) -> None:
        keys = self._study.plan
        plan = make_plan(self._assessor, today, budget, keys.objective, keys.actions)
        self._what_if(PLAN, plan.what_if)
        before, after = (shares_of(s)[keys.objective].sum() for s in (today, self.scenarios[PLAN]))
        if plan.works.empty:
            self._notes.warn("The plan is empty: no work within the budget brings any gain.")
        self._notes.assume("The plan goes by the gain in the coming year, and adds no switchgear.")
        self.tables |= {"plan": plan.works, "plan_curve": plan.curve}
        self.findings["plan"] = {
            "budget": budget,
            "objective": keys.objective,
            "cost": float(plan.works["cost"].sum()),
            "works": len(plan.works),
            "predicted_saving": float(plan.works[f"{keys.objective}_saved"].sum()),
            "confirmed_saving": float(before - after),
            "optimality_gap": plan.gap,
        }

    def _tabulate(self) -> None:
        tables = tabulate(
            self.scenarios, self._assessor.parameters["customers.unserved_cost_per_mwh"]
        )
        for name, indices in tables.indices.items():
            self.findings["scenarios"][name] = indices | {
                "cost_of_works": self._costs.get(name, 0.0)
            }
        own = {"assets": tables.assets, "load_points": tables.load_points, "faults": tables.faults}
        self.tables = own | self.tables
        for scenario in self.scenarios.values():
            _remarks.warn_of_overloads(scenario, self._notes)
        _remarks.warn_of_joints(self.scenarios.get(WEATHER, self.scenarios[BASELINE]), self._notes)

    def _outlook(self, trend: Trend) -> None:
        table = outlook(self._assessor, self._assessor.inventory, trend)
        table.insert(0, "year", self._study.year + np.arange(len(table)))
        self.tables["outlook"], self.findings["outlook"] = table, records(table)

    def _bad_years(self, simulation: Simulation) -> None:
        assessor = self._assessor
        spread, storm_h = (
            assessor.parameters[f"bad_years.{k}"] for k in ("repair_log_deviation", "storm_h")
        )
        names = [name for name in self.scenarios if name != BASELINE or not assessor.weather]
        for name in assessor.execution.track("Bad years", names):
            self.simulated[name] = simulate(self.scenarios[name], simulation, spread, storm_h)
        years = {
            name: years_table(totals, assessor.inventory.customer_total)
            for name, totals in self.simulated.items()
        }
        for name, table in years.items():
            self.findings["scenarios"][name]["bad_years"] = distributions(table)
        self.tables["bad_years"] = stacked(years)
        _remarks.note_bad_years(self.findings["scenarios"][names[0]], simulation.crews, self._notes)

    def _strike(self, today: Scenario, events: dict[str, Zones]) -> None:
        names = [asset.name for asset in today.inventory.assets]
        at_risk, samples, self.findings["events"] = {}, {}, {}
        for name in self._assessor.execution.track("Events", list(events)):
            chances = failure_probabilities(today, events[name])
            table = pd.DataFrame({"asset": names, "failure_probability": chances})[chances > 0]
            at_risk[name] = table.sort_values("failure_probability", ascending=False, kind="stable")
            samples[name] = customers_cut_off(
                today, chances, self._study.event_samples, self._study.seed
            )
            self.findings["events"][name] = {
                "expected_failed_lines": float(chances.sum()),
                "probability_of_any_failure": float(1 - np.prod(1 - chances)),
                **distributions(samples[name][["customers_cut_off", "wait_for_repair"]]),
            }
        self.tables |= {
            "event_assets": stacked(at_risk, "event"),
            "event_samples": stacked(samples, "event"),
        }
        self._notes.assume("An event strikes overhead lines above low voltage, each independently.")
