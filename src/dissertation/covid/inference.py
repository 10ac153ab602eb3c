"""Standard errors of simulated moments, and what moves the estimates."""

import estimagic as em
import numpy as np
import pandas as pd
from estimagic.msm_sensitivity import calculate_sensitivity_to_bias


def log_inference(jacobian: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sandwich covariance of the log estimates, and their derivatives in the moments.

    The second is the sensitivity of Andrews, Gentzkow and Shapiro (2017). Bounds are ignored. Both
    are missing for a parameter that moves no moment.
    """
    n_moments, n_parameters = jacobian.shape
    effects = np.abs(jacobian).max(axis=0)
    matters = effects > 1e-9 * effects.max()
    slopes = jacobian[:, matters]
    weights = np.eye(n_moments)
    result = em.estimate_msm(
        lambda _: np.zeros(n_moments),
        np.zeros(n_moments),
        covariance,
        np.zeros(matters.sum()),
        optimize_options=False,
        weights="identity",
        jacobian=lambda _: slopes,
    )
    variance = np.full((n_parameters, n_parameters), np.nan)
    variance[np.ix_(matters, matters)] = result.cov(return_type="array")
    sensitivity = np.full((n_parameters, n_moments), np.nan)
    # estimagic differentiates in simulated less observed moments, hence the sign.
    sensitivity[matters] = -calculate_sensitivity_to_bias(slopes, weights)
    return variance, sensitivity


def misfit_covariance(residuals: pd.DataFrame) -> np.ndarray:
    """Of errors by period and series, in the order of `residuals.stack()`.

    Each series is an AR(1) around zero, e_t = phi e_(t-1) + u_t, and the shocks of a period are
    correlated across series. Missing cells are left out.
    """
    errors = residuals.fillna(0).to_numpy()
    n_periods, n_series = residuals.shape
    squares = np.maximum((errors**2).sum(axis=0), 1e-300)
    phi = (errors[1:] * errors[:-1]).sum(axis=0) / squares
    shocks = (errors[1:] - phi * errors[:-1]) / np.sqrt(
        np.maximum(residuals.count() - 1, 1)
    ).to_numpy()
    same_period = shocks.T @ shocks / (1 - np.outer(phi, phi))
    lags = np.subtract.outer(np.arange(n_periods), np.arange(n_periods))[:, None, :, None]
    decay = phi[:, None, None] ** np.maximum(lags, 0) * phi ** np.maximum(-lags, 0)
    full = (decay * same_period[:, None, :]).reshape(2 * [n_periods * n_series])
    seen = residuals.notna().to_numpy().ravel()
    return full[np.ix_(seen, seen)]
