"""The result of a significance test."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core import options, plots
from ..core.doubt import Finding
from ..core.result import Result, plain
from ..core.tables import Summary, rounded
from .null import LargeSample, Null, Rule

MOST_SPELLED_OUT = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class SignificanceResult(Result):
    """The outcome of a test.

    Attributes
    ----------
    statistic : float
        The statistic of the data.
    pvalue : float
    method : str
        "exact", "sampled" or "normal": how the p-value was found.
    alternative : str
        The side on which values counted as extreme.
    two_sided : str
        The rule for a two-sided p-value.
    mc_error : float
        The standard deviation of `pvalue` over reruns with other seeds; 0 unless it was sampled.
    n_arrangements : int or None
        How many arrangements the p-value rests on: all of them, or the number sampled.
        None for the normal approximation, and when there are more than 1e300.
    n_extreme : int or None
        How many of those were at least as extreme as the data; for the doubled rule, in the
        smaller tail. None when the count is too large to be kept to the last digit.
    null_mean : float or None
        The statistic's mean under the null hypothesis, where a formula exists.
    null_variance : float or None
        Its variance, likewise.
    z : float or None
        The statistic's distance from that mean, in standard deviations.
    n_dropped : int
        Zero differences, or values tied with the cut, that were set aside.
    diagnostics : tuple of Finding
        Reasons to doubt the test, each with a remedy; empty when none was found.
    within_strata : float or None
        For a difference of means with strata: the strata's own differences, averaged with weights
        n1 n2 / n. It is this that the test judges, and `statistic` can have the other sign.
    test : str
        The test's name, in words.
    statistic_name : str
    """

    test: str
    statistic_name: str
    statistic: float
    pvalue: float
    method: str
    alternative: str
    two_sided: str
    mc_error: float
    n_arrangements: int | None
    n_extreme: int | None
    null_mean: float | None
    null_variance: float | None
    z: float | None
    n_dropped: int
    _null: Null | LargeSample
    _rule: Rule
    _observed: float  # the statistic, on the scale of `_null`
    diagnostics: tuple[Finding, ...] = ()
    within_strata: float | None = None

    @cached_property
    def null_distribution(self) -> np.ndarray | None:
        """The statistic's values under the null hypothesis; None for the normal approximation.

        There is one value for each arrangement, unless an exact test counted more than 100,000.
        Then equal values are merged, and `null_weights` gives their probabilities.
        """
        if isinstance(self._null, LargeSample):
            return None
        return plain(self._null.back(self._spelled_out(self._null)))

    def _spelled_out(self, null: Null) -> np.ndarray:
        values, weights = null.values, null.weights
        if weights is not None and (self.n_arrangements or np.inf) <= MOST_SPELLED_OUT:
            return np.repeat(values, np.rint(weights).astype(int))
        return values

    @cached_property
    def null_weights(self) -> np.ndarray | None:
        """The probability of each entry of `null_distribution`."""
        values = self.null_distribution
        if values is None or isinstance(self._null, LargeSample):
            return None
        if self._null.weights is None or len(values) == self.n_arrangements:
            return plain(np.full(len(values), 1 / len(values)))
        return plain(self._null.weights / self._null.total)

    def critical_values(self, alpha: float = 0.05) -> tuple[float, float]:
        """Return ``(lower, upper)``: the test rejects at or below one, and at or above the other.

        An end is infinite if the test does not look that way, or if no arrangement on that side
        is rare enough to reach `alpha`.
        """
        return self._null.critical_values(options.level(alpha, "alpha"), self._rule)

    def _summary(self) -> Summary:
        value, spread = self.statistic, math.sqrt(self.null_variance or 0)
        if self.null_distribution is not None and not spread:
            finite = self.null_distribution[np.isfinite(self.null_distribution)]
            spread = float(np.ptp(finite)) if finite.size else 0.0
        if abs(value) < 1e-12 * spread < math.inf:
            value = 0.0
        shown = (
            f"{value:.12g}" if (2 * value).is_integer() and abs(value) < 1e12 else rounded(value)
        )
        sides = self.alternative
        if sides == "two-sided":
            sides += f", {self.two_sided}"
        rows = [
            (self.statistic_name, shown),
            ("p-value", f"{rounded(self.pvalue)} ({sides})"),
        ]
        if self.within_strata is not None:
            rows.insert(1, ("within strata", rounded(self.within_strata)))
        count = self.n_arrangements
        if self.method == "normal":
            curve = "chi-squared" if self.z is None and spread else "normal"
            z = "" if self.z is None else f", z = {rounded(self.z, 1)}"
            rows.append(("method", f"{curve} approximation{z}"))
        elif self.method == "sampled":
            rows.append(("method", f"sampled, {count:,} draws"))
            rows.append(("Monte Carlo error", f"{self.mc_error:.2g}"))
        else:
            counted = "" if count is None else f", {options.big(count)} arrangements"
            rows.append(("method", f"exact{counted}"))
        if self.n_dropped:
            rows.append(("ties dropped", f"{self.n_dropped:,}"))
        return Summary(self.test, rows, self.diagnostics)

    def _draw(self, ax: Any, component: int | None) -> None:
        null, values, weights = self._null, self.null_distribution, self.null_weights
        if isinstance(null, LargeSample):
            plots.curve(ax, null.mean, null.sd, null.df)
        elif values is not None and weights is not None:
            extreme = null.marks(self._spelled_out(null), self._observed, self._rule)
            plots.histogram(ax, values, weights, extreme)
            plots.label(ax, ylabel="share of the null distribution")
        if np.isfinite(self.statistic):
            ax.axvline(self.statistic, label="observed", **plots.MARK)
        plots.label(
            ax, xlabel=self.statistic_name, title=f"{self.test}: p = {rounded(self.pvalue)}"
        )
