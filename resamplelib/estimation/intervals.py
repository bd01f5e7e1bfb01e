"""The intervals that are read from replicates. Each has an entry in `methods.METHODS`.

A formula gives the limit at one nominal level, so a two-sided 95% interval is the limits at 0.025
and 0.975. Replicates come one to a row, and for a vector statistic everything else is a vector too.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from ..core.influence import degrees_of_freedom
from .bca import adjusted_level
from .limits import Limit, quantile, variance_from_z0, wobble
from .run import Run


def percentile(run: Run, level: float) -> Limit:
    """Efron's interval: the replicates' own quantiles."""
    return quantile(run.replicates, level)


def basic(run: Run, level: float) -> Limit:
    """Hall's interval: the estimate minus a quantile of the replicates' errors."""
    error = quantile(run.plan.shrinkage * (run.replicates - run.center), 1 - level)
    return replace(error, value=run.setup.estimate - error.value)


def normal(corrected: bool, run: Run, level: float) -> Limit:
    """The estimate, or the bias-`corrected` estimate, plus z standard errors."""
    (bias, error), z = run.moments, ndtri(level)
    if not np.isfinite(error).all():
        raise ValueError(
            "Some replicates are infinite, so there is no standard error for a normal "
            "interval. Use method='percentile'."
        )
    center = run.setup.estimate - corrected * bias
    return Limit(center + z * error, error * wobble(run.replicates, z, corrected))


def studentized(run: Run, level: float, scale: Any, error: np.ndarray, t: np.ndarray) -> Limit:
    """The bootstrap-t interval. `t` is each resample's error over its own standard error."""
    return _from_pivot(run, scale, error, quantile(t, 1 - level))


def studentized_t(run: Run, level: float, scale: Any, error: np.ndarray, t: np.ndarray) -> Limit:
    """The further of the bootstrap-t limit and Student's, which stands in if the first is infinite.

    The bootstrap-t covers better for skewed data, and worse for two long tails or two groups.
    """
    end, usual = quantile(t, 1 - level), stdtrit(_steadiness(run)[0], 1 - level)
    further = np.isfinite(end.value) & ((end.value - usual) * (0.5 - level) > 0)
    end = Limit(np.where(further, end.value, usual), np.where(further, end.mc_error, 0), end.tail)
    return _from_pivot(run, scale, error, end)


def _from_pivot(run: Run, scale: Any, error: np.ndarray, end: Limit) -> Limit:
    with np.errstate(all="ignore"):
        value = scale.back(scale.stretch(run.setup.estimate) - error * end.value)
        mc_error = np.nan_to_num(abs(error) * end.mc_error / scale.slope(value), posinf=np.inf)
    return Limit(value, mc_error, end.tail)


def expanded(run: Run, level: float) -> Limit:
    """Hesterberg's interval: percentiles far enough out to match a t interval for a normal mean."""
    return quantile(run.replicates, _expanded_level(run, level))


def expanded_bca(run: Run, level: float, a: Any) -> Limit:
    """BCa, at the level of the expanded interval."""
    return bca(run, _expanded_level(run, level), a)


def _expanded_level(run: Run, level: float) -> Any:
    df, narrowness = _steadiness(run)
    return ndtr(stdtrit(df, level) / narrowness)


def _steadiness(run: Run) -> tuple[Any, Any]:
    """Return the standard error's degrees of freedom, and how far resampling shrinks it."""
    n = np.array([len(rows) for _, rows in run.strata])
    weights = np.full(len(n), 1 / len(n))  # each sample's or stratum's share of the variance
    if len(n) > 1 and run.influence.defined:
        weights = run.influence.variance_weights()
    return degrees_of_freedom(weights, n), np.sqrt(weights @ ((n - 1) / n))


def bca(run: Run, level: Any, a: Any) -> Limit:
    """The percentile interval at a level adjusted for bias and skewness. With a = 0 it is BC."""
    more_variance = variance_from_z0(run.z0, a, level) / len(run.replicates)
    return quantile(run.replicates, adjusted_level(run.z0, a, level), more_variance)


def calibrated(run: Run, level: float, reached: np.ndarray) -> Limit:
    """The percentile interval at the level that covers as it should in a double bootstrap.

    `reached` holds the level at which each resample's own interval just reaches the estimate.
    """
    needed = quantile(reached, level)
    return quantile(run.replicates, needed.value, needed.mc_error**2)
