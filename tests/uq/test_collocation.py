import numpy as np
import pytest
from SALib.analyze import sobol as salib_analysis
from SALib.sample import sobol as salib_sample
from scipy import stats

from gridlife import InputError, uq

MIXED = [
    stats.uniform(1, 2),
    stats.norm(-1, 0.5),
    uq.variable(2, cov=0.2, distribution="lognormal"),
]


def ishigami(x):
    return np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2


def ishigami_indices():
    first = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2
    second, joint = 49 / 8, 0.01 * np.pi**8 * 8 / 225
    variance = first + second + joint
    return np.array([first, second, 0]) / variance, np.array(
        [first + joint, second, joint]
    ) / variance


G_WEIGHTS = np.array([0, 1, 4.5, 9])


def g_function(x):
    return ((abs(4 * x - 2) + G_WEIGHTS) / (1 + G_WEIGHTS)).prod(axis=1)


def g_function_indices():
    parts = 1 / 3 / (1 + G_WEIGHTS) ** 2
    variance = (1 + parts).prod() - 1
    return parts / variance, parts * (1 + parts).prod() / (1 + parts) / variance


@pytest.mark.parametrize("variable", MIXED, ids=["uniform", "normal", "lognormal"])
def test_five_points_give_nine_moments_exactly(variable):
    powers = np.arange(1, 10)
    found = uq.collocate(lambda x: x**powers, [variable], points=5)
    expected = [variable.moment(k) for k in powers]
    if variable.dist.name == "lognorm":  # scipy integrates these, and there is a closed form
        expected = 2.0**powers * 1.04 ** (powers * (powers - 1) / 2)
    assert found.mean == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("grid", [{"points": [3, 2, 4]}, {"sparse_level": 3}])
def test_a_polynomial_is_reproduced_with_its_variance(grid):
    def polynomial(x):
        return x[:, 0] ** 2 * x[:, 1] + x[:, 2] ** 3

    u, n, lognormal = (variable.moment for variable in MIXED)
    found = uq.collocate(polynomial, MIXED, **grid)
    assert found.mean == pytest.approx(u(2) * n(1) + lognormal(3), rel=1e-12)
    variance = u(4) * n(2) - (u(2) * n(1)) ** 2 + lognormal(6) - lognormal(3) ** 2
    assert found.deviation**2 == pytest.approx(variance, rel=1e-10)
    elsewhere = np.random.default_rng(0).uniform(0.5, 3, (20, 3))
    assert found(elsewhere) == pytest.approx(polynomial(elsewhere), rel=1e-9)


@pytest.mark.parametrize(
    "variable", [stats.lognorm(1.0), stats.gumbel_r(3, 1), stats.weibull_min(2)]
)
def test_other_distributions_converge_through_their_normal_scores(variable):
    found = uq.collocate(lambda x: x[:, 0], [variable], points=14)
    assert (found.mean, found.deviation) == pytest.approx(
        (variable.mean(), variable.std()), rel=1e-6
    )
    assert np.median(found.sample(4001)) == pytest.approx(variable.median(), rel=2e-3)


@pytest.mark.parametrize(
    ("model", "bounds", "grid", "closed_form"),
    [
        (ishigami, [[-np.pi, np.pi]] * 3, {"points": 10}, ishigami_indices),
        (ishigami, [[-np.pi, np.pi]] * 3, {"sparse_level": 11}, ishigami_indices),
        (g_function, [[0, 1]] * 4, {"points": 16}, g_function_indices),
    ],
)
def test_sobol_indices_match_closed_forms_and_salib(model, bounds, grid, closed_form):
    found = uq.collocate(model, [stats.uniform(a, b - a) for a, b in bounds], **grid)
    problem = {"num_vars": len(bounds), "names": list("abcd")[: len(bounds)], "bounds": bounds}
    runs = model(salib_sample.sample(problem, 2**15, calc_second_order=False, seed=0))
    salib = salib_analysis.analyze(problem, runs, calc_second_order=False, num_resamples=2, seed=1)
    for first_order, total in (closed_form(), (salib["S1"], salib["ST"])):
        assert found.first_order == pytest.approx(first_order, abs=0.005)
        assert found.total == pytest.approx(total, abs=0.005)


def test_a_sparse_grid_stays_small_in_ten_dimensions():
    found = uq.collocate(lambda x: x.sum(axis=1) ** 2, [stats.norm()] * 10, sparse_level=2)
    assert found.calls == 221  # Heiss and Winschel's count for Gauss-Hermite points
    assert (found.mean, found.deviation**2) == pytest.approx((10, 200))


def test_a_field_over_time_keeps_its_shape():
    time, place = np.arange(3.0)[:, np.newaxis], np.linspace(0, 1, 4)

    def field(x):
        return 5 + x[:, 0, None, None] * time + x[:, 1, None, None] * place

    found = uq.collocate(field, [stats.norm()] * 2, points=2)
    variance = time**2 + place**2
    assert found.deviation == pytest.approx(variance**0.5)
    assert found.first_order[0] * variance == pytest.approx(time**2 + 0 * place)
    assert not found.total[:, 0, 0].any()  # nothing varies there
    assert found.sample(7).shape == (7, 3, 4)


@pytest.mark.parametrize(
    ("variables", "grid", "message"),
    [
        ([stats.norm()] * 12, {"points": 5}, "sparse_level"),
        ([stats.norm()], {"points": 0}, "points"),
        ([stats.norm], {}, "frozen"),
        ([stats.norm(0, -1)], {}, "impossible parameters"),
        ([], {}, "at least one"),
    ],
)
def test_bad_input_is_refused(variables, grid, message):
    with pytest.raises(InputError, match=message):
        uq.collocate(np.sum, variables, **grid)
