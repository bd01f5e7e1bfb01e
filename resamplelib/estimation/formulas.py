"""Limits that come from inverting a test or from a formula, where resampling has nothing to add."""

import math
from typing import Any

import numpy as np
import scipy
from scipy.special import ndtri, stdtrit

from ..core.arithmetic import mean_error, root_sum_of_squares
from ..core.influence import Influence
from .limits import Limit
from .run import Run

FEWEST_BATCHES, MOST_BATCHES = 6, 30


def exact_binomial(run: Run, level: float) -> Limit:
    """The proportions that the binomial test does not reject: Clopper and Pearson's interval.

    Wilson's is a little shorter, but loses to the t interval on counts that happen to be 0 or 1.
    """
    return _fixed(_proportion(run.setup.source.samples[0], level, "exact"))


def newcombe(run: Run, level: float) -> Limit:
    """A difference of proportions, whose two Wilson intervals' arms are added as errors are."""
    x, y = run.setup.source.samples
    a, b = _proportion(x, level) - x.mean(), y.mean() - _proportion(y, 1 - level)
    r = np.corrcoef(x, y)[0, 1] if run.setup.source.paired and np.ptp(x) and np.ptp(y) else 0.0
    if r > 0:  # Newcombe's continuity correction, without which few discordant pairs look certain
        r = max(r - 0.5 / (len(x) * x.std() * y.std()), 0.0)
    arm = math.sqrt(a * a + b * b - 2 * r * a * b)
    return _fixed(run.setup.estimate + math.copysign(arm, level - 0.5))


def score(run: Run, level: float) -> Limit:
    """The ratios of two proportions that Miettinen and Nurminen's score test does not reject."""
    (k1, n1), (k2, n2) = ((x.sum(), len(x)) for x in run.setup.source.samples)

    def excess(log_ratio: float) -> float:
        ratio = math.exp(log_ratio)
        # The likeliest second proportion, given this ratio, is the smaller root of a quadratic.
        a, b, n = ratio * (n1 + k2), k1 + n2, n1 + n2
        p = 2 * (k1 + k2) / (a + b + math.sqrt((a - b) ** 2 + 4 * ratio * (n1 - k1) * (n2 - k2)))
        variance = ratio * p * ((1 - ratio * p) / n1 + ratio * (1 - p) / n2) * n / (n - 1)
        return k1 / n1 - ratio * k2 / n2 + ndtri(level) * math.sqrt(max(variance, 0))

    # Start just off the estimate, where the test is 0 / 0 if every row is an event.
    far = math.copysign(40, level - 0.5)
    near = math.log(k1 * n2 / (k2 * n1)) + far * 1e-12 if k1 else -40
    if excess(near) * excess(far) >= 0:  # the limit is the estimate, as 0 is with no events
        return _fixed(run.setup.estimate)
    return _fixed(math.exp(scipy.optimize.brentq(excess, near, far)))


def order_statistics(run: Run, level: float) -> Limit:
    """The values of a quantile that the sign test does not reject. An end may be infinite."""
    x, q = run.setup.source.samples[0], run.setup.statistic.level
    test = scipy.stats.quantile_test(x, p=q, alternative="greater" if level < 0.5 else "less")
    end = test.confidence_interval(max(level, 1 - level))[level >= 0.5]
    return _fixed(math.copysign(math.inf, level - 0.5) if math.isnan(end) else end)


def fisher_z(run: Run, level: float) -> Limit:
    """Fisher's interval for a correlation, widened if the jackknife finds a larger error."""
    with np.errstate(all="ignore"):
        seen = root_sum_of_squares(Influence([*map(np.arctanh, run.influence.values)]).errors())
        error = np.fmax(1 / np.sqrt(max(run.setup.units.sizes[0] - 3, 1e-9)), seen)
        return _fixed(np.tanh(np.arctanh(run.setup.estimate) + ndtri(level) * error))


def batch_means(run: Run, level: float) -> Limit:
    """Student's interval for the mean of a series, from the means of a few long stretches."""
    first, *second = run.setup.source.samples
    series = first - second[0] if second else first
    # A stretch must be many blocks long for its mean to be nearly independent of the next.
    count = np.clip(len(series) // (10 * (run.plan.span or 1)), FEWEST_BATCHES, MOST_BATCHES)
    means = np.array([x.mean() for x in np.array_split(series, int(min(count, len(series))))])
    return _fixed(run.setup.estimate + stdtrit(len(means) - 1, level) * mean_error(means))


def _proportion(x: np.ndarray, level: float, method: str = "wilson") -> float:
    side = "greater" if level < 0.5 else "less"
    test = scipy.stats.binomtest(int(x.sum()), len(x), alternative=side)
    return test.proportion_ci(max(level, 1 - level), method)[level >= 0.5]


def _fixed(value: Any) -> Limit:
    return Limit(value, 0.0)
