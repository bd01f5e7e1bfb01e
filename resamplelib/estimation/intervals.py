"""The bootstrap intervals of chapters 8 to 10. Each is a formula, and an entry in `METHODS`.

A formula gives the limit at one nominal level, so a two-sided 95% interval is the limits at 0.025
and 0.975. Replicates come one to a row, and for a vector statistic everything else is a vector too.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from ..core.influence import degrees_of_freedom
from . import nested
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
    end = quantile(t, 1 - level)
    with np.errstate(all="ignore"):
        value = scale.back(scale.stretch(run.setup.estimate) - error * end.value)
        mc_error = np.nan_to_num(abs(error) * end.mc_error / scale.slope(value), posinf=np.inf)
    return Limit(value, mc_error, end.tail)


def expanded(run: Run, level: float) -> Limit:
    """Hesterberg's interval: percentiles far enough out to match a t interval for a normal mean."""
    n = np.array([len(rows) for _, rows in run.strata])
    weights = np.full(len(n), 1 / len(n))  # each sample's or stratum's share of the variance
    if len(n) > 1 and run.influence.defined:
        weights = run.influence.variance_weights()
    t = stdtrit(degrees_of_freedom(weights, n), level)
    return quantile(run.replicates, ndtr(t / np.sqrt(weights @ ((n - 1) / n))))


def bca(run: Run, level: float, a: Any) -> Limit:
    """The percentile interval at a level adjusted for bias and skewness. With a = 0 it is BC."""
    more_variance = variance_from_z0(run.z0, a, level) / len(run.replicates)
    return quantile(run.replicates, adjusted_level(run.z0, a, level), more_variance)


def calibrated(run: Run, level: float, reached: np.ndarray) -> Limit:
    """The percentile interval at the level that covers as it should in a double bootstrap.

    `reached` holds the level at which each resample's own interval just reaches the estimate.
    """
    needed = quantile(reached, level)
    return quantile(run.replicates, needed.value, needed.mc_error**2)


@dataclass(frozen=True)
class Method:
    """One kind of interval."""

    formula: Callable[..., Limit]
    kinds: Collection[str]  # of the schemes that allow it
    #: Given the run, `n_outer` and `n_inner`, works out the formula's further arguments.
    needs: Callable[..., tuple[Any, ...]] = lambda *_: ()
    #: If it reads a pivot's upper tail for its lower limit, gives the pivots.
    pivots: Callable[[Run], np.ndarray] | None = None
    widened: bool = False  # whether it allows for a standard error that is itself unsteady


#: The kinds of scheme. "rows" draws independent rows or clusters, and so has a jackknife; "errors"
#: keeps a regression's X; "fewer" draws under n rows; "other" is the user's own.
KINDS = {"rows", "blocks", "parametric", "smoothed", "errors", "fewer", "other"}


#: A scheme's default is the first of these that it allows.
METHODS = {
    "bca": Method(bca, {"rows"}, lambda run, *_: (run.acceleration,)),
    "percentile": Method(percentile, KINDS - {"fewer"}),
    "basic": Method(basic, KINDS, pivots=lambda run: run.replicates),
    "normal": Method(partial(normal, False), KINDS, pivots=lambda run: run.replicates),
    "normal-corrected": Method(partial(normal, True), KINDS, pivots=lambda run: run.replicates),
    "bc": Method(bca, {"rows", "parametric", "smoothed"}, lambda *_: (0.0,)),
    "studentized": Method(
        studentized,
        KINDS - {"fewer", "other"},
        lambda run, *_: nested.studentize(run),
        lambda run: nested.studentize(run)[2],
        widened=True,
    ),
    "expanded": Method(expanded, {"rows"}, widened=True),
    "calibrated": Method(calibrated, {"rows"}, lambda *a: (nested.calibrate(*a),), widened=True),
}


def allowed(kind: str) -> tuple[str, ...]:
    """Name the intervals that are valid under this kind of scheme."""
    return tuple(name for name, method in METHODS.items() if kind in method.kinds)
