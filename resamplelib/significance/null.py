"""A null distribution, and the p-values and critical values that are read from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..core import options
from ..core.arrays import as_numbers, widened
from ..core.doubt import warn
from ..core.ties import tie_tolerance, unseen_amplification


@dataclass(frozen=True)
class Rule:
    """Which values count as extreme. The "absolute" rule measures distances from `center`."""

    alternative: str
    two_sided: str
    center: float = 0.0

    @classmethod
    def checked(cls, alternative: str, two_sided: str) -> "Rule":
        return cls(
            options.choice(alternative, "alternative", options.ALTERNATIVES),
            options.choice(two_sided, "two_sided", options.TWO_SIDED_RULES),
        )

    @property
    def sides(self) -> str:
        """One of "greater", "less", "doubled" and "absolute"."""
        return self.two_sided if self.alternative == "two-sided" else self.alternative

    @property
    def factor(self) -> int:
        """What the share of extreme values is multiplied by."""
        return 2 if self.sides == "doubled" else 1


@dataclass(frozen=True, eq=False)
class Null:
    """The values that a statistic takes under the null hypothesis.

    `weights` says how many arrangements give each value, or is proportional to that; None means
    one each. `extra` is 1 for a sampled null, in which the data count as one more draw. `back` is
    the rising map from `values`, on whose scale all comparing is done, to the reported statistic.
    """

    values: np.ndarray
    weights: np.ndarray | None = None
    tolerance: float = 0.0
    extra: int = 0
    count: int | None = None  # of the arrangements behind the values, unless it is astronomical
    back: Callable[[Any], Any] = np.asarray

    @property
    def total(self) -> float:
        return len(self.values) if self.weights is None else float(self.weights.sum())

    def marks(self, values: np.ndarray, observed: float, rule: Rule) -> np.ndarray:
        """Mark which of `values` are at least as extreme as `observed`."""
        if rule.sides == "absolute":
            return np.abs(values - rule.center) >= abs(observed - rule.center) - self.tolerance
        low, high = observed - self.tolerance, observed + self.tolerance
        upwards = rule.sides == "greater"
        if rule.sides == "doubled":
            upwards = self._weigh(self.values >= low) <= self._weigh(self.values <= high)
        return values >= low if upwards else values <= high

    def extreme(self, observed: float, rule: Rule) -> float:
        """Return the weight of the null values that are at least as extreme as `observed`."""
        return self._weigh(self.marks(self.values, observed, rule))

    def pvalue(self, observed: float, rule: Rule) -> float:
        """Return the share that is at least as extreme, as (k + 1) / (B + 1) if it was sampled."""
        share = (self.extreme(observed, rule) + self.extra) / (self.total + self.extra)
        return min(1.0, rule.factor * share)

    def critical_values(self, alpha: float, rule: Rule) -> tuple[float, float]:
        """Return the least extreme null values whose p-value is at most `alpha`."""
        if rule.sides == "absolute":
            gaps = self.values - rule.center
            reach = self._cutoff(np.abs(gaps), alpha)
            # Adding the centre again may round an end past the very value that it came from.
            lower = self.values[gaps <= -reach].max(initial=rule.center - reach)
            upper = self.values[gaps >= reach].min(initial=rule.center + reach)
        else:
            alpha /= rule.factor
            lower = -math.inf if rule.sides == "greater" else -self._cutoff(-self.values, alpha)
            upper = math.inf if rule.sides == "less" else self._cutoff(self.values, alpha)
        lower, upper = (float(end if math.isinf(end) else self.back(end)) for end in (lower, upper))
        return lower, upper

    def _weigh(self, chosen: np.ndarray) -> float:
        return float(chosen.sum() if self.weights is None else self.weights[chosen].sum())

    def _cutoff(self, values: np.ndarray, alpha: float) -> float:
        order = np.argsort(values)
        ordered = values[order]
        weights = np.ones(len(order)) if self.weights is None else self.weights[order]
        beyond = np.cumsum(weights[::-1])[::-1][np.searchsorted(ordered, ordered - self.tolerance)]
        rare = (beyond + self.extra) / (self.total + self.extra) <= alpha * (1 + 1e-12)
        return float(ordered[rare.argmax()]) if rare.any() else math.inf


@dataclass(frozen=True)
class LargeSample:
    """The normal curve with a null's mean and variance, or a chi-squared curve if it has `df`.

    `step` is the gap between possible values; a continuity correction moves by half of it.
    """

    mean: float
    sd: float
    step: float = 0.0
    df: int | None = None

    def pvalue(self, observed: float, rule: Rule) -> float:
        if self.df is not None:
            return float(special.chdtrc(self.df, observed))
        if self.sd == 0:
            return 1.0
        upper = float(special.ndtr((self.mean - observed + self.step / 2) / self.sd))
        lower = float(special.ndtr((observed - self.mean + self.step / 2) / self.sd))
        return {"greater": upper, "less": lower}.get(rule.sides, min(1.0, 2 * min(upper, lower)))

    def critical_values(self, alpha: float, rule: Rule) -> tuple[float, float]:
        if self.df is not None:
            return -math.inf, float(special.chdtri(self.df, alpha))
        tail = alpha / 2 if rule.alternative == "two-sided" else alpha
        reach = self.step / 2 - float(special.ndtri(tail)) * self.sd
        lower = -math.inf if rule.sides == "greater" else self.mean - reach
        return lower, math.inf if rule.sides == "less" else self.mean + reach


def end_and_error(end: Callable[[float], float], area: float, draws: float) -> tuple[float, float]:
    """Find the lower end of an inverted test, from ``end(area)``, and its Monte Carlo error.

    That is how far it moves when a p-value from so many `draws` is off by its standard error.
    """
    if not area or math.isinf(value := float(end(area * (1 + 1e-12)))):
        return -math.inf, 0.0
    wobble = math.sqrt(area * (1 - area) / draws)
    return value, abs(float(end(area + wobble) - end(area - wobble))) / 2 if wobble else 0.0


def as_observed(observed: object) -> float:
    """Check a statistic that the caller computed. It may be infinite, but not missing."""
    value = as_numbers([observed], "observed", allow_infinite=True)
    if value.size != 1 or np.isnan(value).any():
        raise ValueError(f"observed must be one number, and not NaN; got {observed!r}.")
    return float(value.item())


def p_value(
    observed: float,
    null: ArrayLike,
    add_one: bool = True,
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    nan_policy: str = "raise",
) -> float:
    """Find the p-value of a statistic from null values that you already have.

    If k of the N null values are at least as extreme, the p-value is (k + 1) / (N + 1): the data
    count as one more shuffle, which keeps the test's size at or below its level. A value that
    differs from `observed` by rounding error alone is a tie, and counts as extreme.

    Parameters
    ----------
    observed : float
        The statistic of the data.
    null : array_like
        Values of the statistic under the null hypothesis.
    add_one : bool
        False gives the plain share k / N. That is right when `null` lists every arrangement,
        the observed one among them.
    alternative, two_sided, nan_policy
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    float

    Examples
    --------
    >>> p_value(975, range(999), alternative="greater")
    0.025
    """
    rule = Rule.checked(alternative, two_sided)
    options.choice(nan_policy, "nan_policy", ("raise", "omit"))
    wide = widened({"observed": [observed], "null": null})
    observed = as_observed(wide["observed"][0])
    values = as_numbers(wide["null"], "null", allow_infinite=True)
    if values.ndim != 1:
        raise ValueError(f"null must be one column of numbers; it has shape {values.shape}.")
    missing = np.isnan(values)
    if missing.all() or (missing.any() and nan_policy == "raise"):
        raise ValueError(
            f"null has {missing.sum()} missing values (NaN) among {len(values)}. Mend the "
            "statistic, or pass nan_policy='omit' to use the others."
        )
    extra = int(options.flag(add_one, "add_one"))
    values = values[~missing]
    tolerance = tie_tolerance(observed, values, unseen_amplification(values))
    p = Null(values, None, tolerance, extra).pvalue(observed, rule)
    if p == 0:
        warn(
            f"No null value is as extreme as the observed one, but {len(values):,} values cannot "
            "show that p = 0. Use add_one=True."
        )
    return p
