"""The confidence interval that tests, the jackknife and the bootstrap all return."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import plots
from .doubt import Finding
from .result import Result
from .tables import MOST_ROWS, Summary

_SPELLED = {
    "bca": "BCa",
    "bc": "BC",
    "expanded-bca": "expanded BCa",
    "fisher-z": "Fisher z",
    "newcombe": "Newcombe",
}


@dataclass(frozen=True, eq=False, repr=False)
class Interval(Result):
    """A confidence interval. It unpacks as ``low, high``.

    Attributes
    ----------
    low : float or ndarray
        The lower end; an array for a vector statistic.
    high : float or ndarray
        The upper end. The open end of a one-sided interval is infinite.
    estimate : float or ndarray
        The statistic of the data.
    method : str
        How the interval was made.
    confidence_level : float
    alternative : str
    mc_error : float or ndarray
        The standard deviation of the less certain end over reruns with other seeds.
        It is 0 when nothing was left to chance.
    diagnostics : tuple of Finding
        Reasons to doubt the interval; empty when none was found.
    names : tuple of str or None
        The names of a vector statistic's values.
    simultaneous : bool
        Whether `confidence_level` is the chance of covering all of a vector's values at once.
    reason : str or None
        Why "auto" chose this method, if it did.
    """

    low: Any
    high: Any
    estimate: Any
    method: str
    confidence_level: float
    alternative: str
    mc_error: Any
    diagnostics: tuple[Finding, ...] = ()
    names: tuple[str, ...] | None = None
    simultaneous: bool = False
    reason: str | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.low, self.high))

    def __len__(self) -> int:
        return 2

    def __getitem__(self, position: int) -> Any:
        return (self.low, self.high)[position]

    def _summary(self) -> Summary:
        sides = "" if self.alternative == "two-sided" else "one-sided "
        sides += "simultaneous " * self.simultaneous
        method = _SPELLED.get(self.method, self.method)
        title = f"{100 * self.confidence_level:.10g}% {sides}{method} interval"
        columns = {"estimate": self.estimate, "low": self.low, "high": self.high}
        if np.any(self.mc_error):
            columns["Monte Carlo error"] = self.mc_error
        # The far end sets the digits, unless that would blur the near end into the estimate.
        reach = np.abs(np.array([self.low, self.high]) - self.estimate)
        near = np.where(reach > 1e-9 * np.abs(self.estimate), reach, np.inf).min(axis=0)
        scale = np.minimum(np.where(np.isfinite(reach), reach, 0).max(axis=0) / 2, 5 * near)
        summary = Summary.of_estimates(title, self._components, columns, scale, self.diagnostics)
        return replace(summary, remark=self.reason or "")

    def _draw(self, ax: Any, component: int | None) -> None:
        names = self._components or [""]
        chosen = range(len(names)) if component is None else [component]
        table = np.column_stack([self.low, self.estimate, self.high])
        if len(chosen) > MOST_ROWS:
            plots.band(ax, table)
        else:
            plots.intervals(ax, table[chosen], [names[j] for j in chosen])
        plots.label(ax, title=self._summary().title)
