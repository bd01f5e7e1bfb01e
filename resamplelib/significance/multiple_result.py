"""The result of many tests at once, and the adjustments of its p-values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ..core import options, plots
from ..core.doubt import Finding, warn
from ..core.result import Result, plain
from ..core.tables import Summary, rounded
from .null import Null, Rule

MOST_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class MultipleTestResult(Result):
    """The outcome of `multiple_test`. It prints the columns with the smallest p-values.

    Attributes
    ----------
    statistic : ndarray
        The statistic of each column.
    pvalue : ndarray
        Each column's own p-value, with no adjustment.
    method : str
        "exact" or "sampled".
    alternative, two_sided : str
    mc_error : ndarray
        The standard deviation of `pvalue` over reruns with other seeds.
    n_arrangements : int
        How many flips or shuffles the p-values rest on.
    null_distribution : ndarray
        The most extreme statistic of each arrangement, turned so that large values are extreme.
        Under the doubled rule there is a column for each tail.
    diagnostics : tuple of Finding
    statistic_name : str
    names : tuple of str or None
        The columns' names.
    """

    statistic_name: str
    statistic: np.ndarray
    pvalue: np.ndarray
    method: str
    alternative: str
    two_sided: str
    mc_error: np.ndarray
    n_arrangements: int
    null_distribution: np.ndarray
    diagnostics: tuple[Finding, ...]
    names: tuple[str, ...] | None
    _max_t: np.ndarray
    _step_down: np.ndarray

    def adjusted(self, method: str = "step-down") -> np.ndarray:
        """Return p-values that allow for the number of tests, in the columns' order.

        Parameters
        ----------
        method : {"step-down", "max-t", "holm", "bonferroni", "fdr"}
            "max-t" compares each statistic with the most extreme one of each arrangement.
            "step-down" leaves the columns that beat it out of that comparison, so it rejects at
            least as much. Both bound the chance of any false rejection. So do "bonferroni" and its
            step-down form "holm", which adjust `pvalue` and make no use of the columns'
            correlations. "fdr" is Benjamini and Hochberg's adjustment, which bounds the expected
            share of the rejections that are false, if the columns are independent or positively
            dependent.
        """
        options.choice(method, "method", ("step-down", "max-t", "holm", "bonferroni", "fdr"))
        if method in ("step-down", "max-t"):
            return self._max_t if method == "max-t" else self._step_down
        p, m = self.pvalue, len(self.pvalue)
        adjusted, rising = np.minimum(1, m * p), np.argsort(p, kind="stable")
        if method == "holm":
            adjusted[rising] = np.minimum(1, np.maximum.accumulate((m - np.arange(m)) * p[rising]))
        elif method == "fdr":
            adjusted = scipy.stats.false_discovery_control(p).reshape(-1)
        if p.min() * self.n_arrangements < 2.5 and p.min() <= 0.05 < adjusted.min():
            unit, mend = "resamples", "Raise n_resamples"
            if self.method == "exact":
                unit, mend = "arrangements", "Collect more rows"
            warn(
                f"With {self.n_arrangements:,} {unit} no p-value can be small enough to stand "
                f"out alone among {m:,}, so a discovery may be missed. {mend}, or use 'step-down'."
            )
        return plain(adjusted)

    @property
    def _components(self) -> list[str]:
        return list(self.names or (f"[{j}]" for j in range(len(self.pvalue))))

    def _summary(self) -> Summary:
        names, columns = self._components, (self.statistic, self.pvalue, self._step_down)
        order = np.lexsort((-np.abs(self.statistic), self.pvalue, self._step_down))
        rows = [(names[j], *(rounded(c[j]) for c in columns)) for j in order[:MOST_SHOWN]]
        if len(names) > MOST_SHOWN:
            rows.append((f"and {len(names) - MOST_SHOWN:,} more", "", "", ""))
        unit = "arrangements" if self.method == "exact" else "draws"
        title = (
            f"Tests of {len(names):,} column{'s' * (len(names) > 1)} ({self.alternative}): "
            f"{self.method}, {self.n_arrangements:,} {unit}"
        )
        header = ("", self.statistic_name, "p-value", "step-down p")
        return Summary(title, rows, self.diagnostics, header)

    def _draw(self, ax: Any, component: int | None) -> None:
        rule = Rule(self.alternative, self.two_sided)
        tails = self.null_distribution.reshape(self.n_arrangements, -1).T
        nulls = [Null(tail, extra=int(self.method == "sampled")) for tail in tails]
        upwards = Rule("greater", "doubled")
        cuts = [null.critical_values(0.05 / rule.factor, upwards)[1] for null in nulls]
        lines = {"greater": [cuts[0]], "less": [-cuts[0]]}.get(rule.sides, [cuts[0], -cuts[-1]])
        plots.statistics(ax, self.statistic, self._step_down <= 0.05, lines)
        plots.label(ax, xlabel="column", ylabel=self.statistic_name, title="Tests at the 5% level")
