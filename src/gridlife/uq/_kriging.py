"""Kriging of a limit state, with scikit-learn's Gaussian process."""

import warnings
from functools import partial

import numpy as np
from scipy import special
from threadpoolctl import ThreadpoolController

from gridlife.core._types import Floats

_NUGGET = 1e-10
_LENGTHS = (0.05, 200.0)  # in standard deviations of the inputs
_VALUES_AT_ONCE = 200_000  # few enough to stay in the processor's cache


class Kriging:
    """A constant trend and a Gaussian correlation with one length for each variable."""

    def __init__(self, dimensions: int) -> None:
        from sklearn.gaussian_process import kernels

        self._first_guess = kernels.ConstantKernel(1.0, (1e-2, 1e4)) * kernels.RBF(
            np.full(dimensions, np.sqrt(dimensions)), _LENGTHS
        )
        self._kernel = self._first_guess
        # On such small matrices, threads that wait for a busy core cost far more than they save.
        self._one_thread = partial(ThreadpoolController().limit, limits=1)

    def fit(self, scores: Floats, values: Floats, tune: bool) -> None:
        """With `tune`, the lengths are fitted by likelihood, from the last ones and afresh."""
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor

        fits = []
        for kernel in [self._kernel, self._first_guess][: 1 + tune]:
            for nugget in _NUGGET * 100.0 ** np.arange(5):
                process = GaussianProcessRegressor(
                    kernel,
                    alpha=nugget,
                    optimizer="fmin_l_bfgs_b" if tune else None,
                    normalize_y=True,
                )
                try:
                    with warnings.catch_warnings(), self._one_thread():
                        # A length at its limit only means that a variable hardly matters.
                        warnings.simplefilter("ignore", ConvergenceWarning)
                        fits.append(process.fit(scores, values))
                except np.linalg.LinAlgError:  # points too close together for this nugget
                    continue
                break
        self._process = max(fits, key=lambda fit: fit.log_marginal_likelihood_value_)
        self._kernel = self._process.kernel_

    def predict(self, scores: Floats) -> tuple[Floats, Floats]:
        mean, deviation = np.empty((2, len(scores)))
        size = max(1, _VALUES_AT_ONCE // len(self._process.X_train_))
        with warnings.catch_warnings(), self._one_thread():
            warnings.filterwarnings("ignore", "Predicted variances smaller than 0")
            for start in range(0, len(scores), size):
                part = slice(start, start + size)
                mean[part], deviation[part] = self._process.predict(scores[part], return_std=True)
        return mean, deviation


def expected_feasibility(mean: Floats, deviation: Floats) -> Floats:
    """EFF (Eq 5), with the density in its second bracket, where the paper misprints Φ."""
    z = np.minimum(np.abs(mean) / np.maximum(deviation, 1e-300), 40.0)
    at, below, above = -z, -2 - z, 2 - z

    def density(t: Floats) -> Floats:
        return np.exp(-(t**2) / 2) / np.sqrt(2 * np.pi)

    return deviation * (
        z * (2 * special.ndtr(at) - special.ndtr(below) - special.ndtr(above))
        - (2 * density(at) - density(below) - density(above))
        + 2 * (special.ndtr(above) - special.ndtr(below))
    )


def wrong_sign_probability(mean: Floats, deviation: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(deviation > 0, special.ndtr(-np.abs(mean) / deviation), 0.0)
