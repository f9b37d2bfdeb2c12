"""Against scikit-learn's Gaussian process."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from gridlife.uq._kriging import Kriging, _misfit


def test_the_likelihood_its_gradient_and_the_predictions():
    scores, asked = np.split(np.random.default_rng(0).normal(size=(3000, 3)), [40])
    values = np.sin(2 * scores[:, 0]) + np.abs(scores[:, 1]) + 0.3 * scores[:, 2] ** 2
    ours = Kriging(3)
    ours.logs = np.log([1.5, 0.9, 0.7, 2.0])
    kernel = kernels.ConstantKernel(1.5) * kernels.RBF([0.9, 0.7, 2.0])
    theirs = GaussianProcessRegressor(kernel, optimizer=None, normalize_y=True).fit(scores, values)
    likelihood, gradient = theirs.log_marginal_likelihood(ours.logs, eval_gradient=True)
    misfit, slopes = _misfit(ours.logs, scores, (values - values.mean()) / values.std(), 1e-10)
    assert [-misfit, *-slopes] == pytest.approx([likelihood, *gradient])
    ours.fit(scores, values, tune=False)
    assert np.array(ours.predict(asked)) == pytest.approx(
        np.array(theirs.predict(asked, return_std=True))
    )
    ours.fit(scores, values, tune=True)
    assert theirs.log_marginal_likelihood(ours.logs) > likelihood
