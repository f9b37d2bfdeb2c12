import json
import math

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.api as sm
from support import write

import gridlife
from gridlife import InputError
from gridlife.fragility import Logistic, Lognormal, Tabulated, fit

LABELS = {"intensity": "Peak Gust Wind Speed", "unit": "m/s", "source": "a test"}
RANGED = LABELS | {"range": (20, 90)}
CURVES = [
    Lognormal(median=60, log_deviation=0.15, **RANGED),
    Logistic(intercept=-3, slope=0.06, **RANGED),
    Tabulated(intensities=(20, 30, 40, 60, 70, 90), probabilities=(0, 0, 0.2, 0.2, 1, 1), **RANGED),
]
WINDS = np.linspace(21, 89, 35)
HEADER = "ID,Incomplete,Demand-Type,Demand-Unit,"
HEADER += "LS1-Family,LS1-Theta_0,LS1-Theta_1,LS2-Family,LS2-Theta_0,LS2-Theta_1\n"


@pytest.mark.parametrize(
    ("form", "curve"), list(zip(("lognormal", "logistic", "tabulated"), CURVES, strict=True))
)
def test_a_fit_to_probabilities_gives_the_curve_back(form, curve):
    found = fit(form, WINDS, curve(WINDS), **LABELS)
    assert found(WINDS) == pytest.approx(curve(WINDS), abs=1e-8)
    assert (type(found), found.range) == (type(curve), (21, 89))


def test_a_lognormal_fit_to_outcomes_is_statsmodels_probit():
    random = np.random.default_rng(0)
    winds = random.uniform(30, 90, 300)
    outcomes = random.random(300) < CURVES[0](winds)
    intercept, slope = sm.Probit(outcomes, sm.add_constant(np.log(winds))).fit(disp=False).params
    found = fit("lognormal", winds, outcomes, **LABELS)
    assert (found.median, found.log_deviation) == pytest.approx(
        (math.exp(-intercept / slope), 1 / slope)
    )


@pytest.mark.parametrize("form", ["lognormal", "logistic"])
@pytest.mark.parametrize(
    ("winds", "outcomes", "message"),
    [
        ([10, 20, 30, 40], [0, 0, 1, 1], "perfectly separated"),
        ([10, 20, 20, 40], [0, 0, 1, 1], "perfectly separated"),
        ([10, 20, 30, 40], [0, 0, 0, 0], "Every outcome is a survival"),
        ([10, 10, 10, 10], [0, 1, 0, 1], "does not vary"),
        ([10, 20], [0, math.nan], "from 0 to 1"),
    ],
)
def test_outcomes_that_settle_no_curve_are_refused(form, winds, outcomes, message):
    with pytest.raises(InputError, match=message):
        fit(form, winds, outcomes, **LABELS)


def test_curves_come_back_from_pelicuns_csv(tmp_path):
    gridlife.write_pelicun(tmp_path / "p.csv", {"pole": CURVES, "tower": CURVES[0]})
    row = pd.read_csv(tmp_path / "p.csv").iloc[0]
    assert row[["Demand-Unit", "LS1-Family", "LS1-Theta_0", "LS1-Theta_1"]].tolist() == [
        "mps",
        "lognormal",
        60,
        0.15,
    ]
    again = gridlife.read_pelicun(tmp_path / "p.csv")
    assert len(again["tower"]) == 1
    for curve, read in zip(CURVES, again["pole"], strict=True):
        assert read(WINDS) == pytest.approx(curve(WINDS), abs=2e-4)
        assert read.unit == "m/s"
    for read in again["pole"][1:]:  # pelicun's own conditions on a table
        assert (read.probabilities[0], read.probabilities[-1]) == (0, 1)
        assert (np.diff(read.probabilities) > 1e-5).all()


def test_pelicuns_normal_takes_a_coefficient_of_variation(tmp_path):
    rows = "a,0,Gust,mph,normal,100,0.1,normal_std,100,20\nb,1,Gust,mph,,,,,,\n"
    rows += "c,0,Gust,mph,,90,,weibull,100,5\n"
    read = gridlife.read_pelicun(write(tmp_path, "p.csv", HEADER + rows))
    assert list(read) == ["a", "c"]
    assert [curve(120) for curve in read["a"]] == pytest.approx(
        scipy.stats.norm.cdf([2, 1]), abs=1e-4
    )
    assert read["c"][0]([89.9, 90]).tolist() == [0, 1]
    assert read["c"][1](100) == pytest.approx(1 - 1 / math.e, abs=1e-4)


@pytest.mark.parametrize(
    "cells", ["lognormal,50+10,0.2", "lognormal,60,-1", "gamma,1,2", 'multilinear_CDF,"1,2",']
)
def test_an_expression_or_a_wrong_value_is_refused_and_not_evaluated(tmp_path, cells):
    with pytest.raises(InputError, match="row 2: LS1"):
        gridlife.read_pelicun(write(tmp_path, "p.csv", f"{HEADER}a,0,Gust,mph,{cells}\n"))


def test_dfr3_rules_give_the_curves_as_in_core_applies_them(tmp_path):
    gridlife.write_dfr3(tmp_path / "c.json", CURVES, hazard_type="hurricane")
    content = json.loads((tmp_path / "c.json").read_text())
    assert (content["demandTypes"], content["demandUnits"]) == (["Peak Gust Wind Speed"], ["m/s"])
    for curve, written in zip(CURVES, content["fragilityCurves"], strict=True):
        for wind in (0.0, 35.0, 65.0, 200.0):
            names = {"math": math, "scipy": scipy, content["curveParameters"][0]["name"]: wind}
            holding = [r for r in written["rules"] if all(eval(c, names) for c in r["condition"])]
            assert (eval(holding[0]["expression"], names) if holding else 0) == pytest.approx(
                curve(wind)
            )
