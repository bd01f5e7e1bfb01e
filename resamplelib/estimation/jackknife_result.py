"""The result of a jackknife."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ..cautions.sizes import too_short
from ..core import options, plots
from ..core.doubt import Finding
from ..core.influence import Influence
from ..core.interval import Interval
from ..core.result import Result, plain
from ..core.tables import Summary


@dataclass(frozen=True, eq=False, repr=False)
class JackknifeResult(Result):
    """The outcome of a jackknife. For a vector statistic each number is a vector.

    Attributes
    ----------
    estimate : float or ndarray
        The statistic of the data.
    replicates : ndarray
        The statistic with each observation, cluster or subset left out, sample after sample.
    pseudovalues : ndarray
        n times the estimate minus n - 1 times each replicate; for delete-d,
        (n estimate - (n - d) replicate) / d. With several samples, n is that of the row's own.
    bias : float or ndarray
    corrected : float or ndarray
        The estimate minus the bias.
    standard_error : float or ndarray
    df : float or ndarray
        The degrees of freedom of the t interval: n - 1, or Welch's for several samples.
    delete : int
        How many units each replicate leaves out.
    diagnostics : tuple of Finding
        Reasons to doubt the result, each with a remedy; empty when none was found.
    statistic_name : str
    names : tuple of str or None
        The names of a vector statistic's values, if it returns a Series.
    """

    statistic_name: str
    estimate: Any
    replicates: np.ndarray
    pseudovalues: np.ndarray
    bias: Any
    corrected: Any
    standard_error: Any
    df: Any
    delete: int
    names: tuple[str, ...] | None
    _mc_errors: tuple[Any, Any]  # of the bias and the standard error, when subsets are sampled
    _influence: Influence | None = None
    diagnostics: tuple[Finding, ...] = ()
    _clustered: bool = False

    def interval(self, confidence_level: float = 0.95, alternative: str = "two-sided") -> Interval:
        """Return Tukey's interval: the corrected estimate plus or minus t standard errors.

        With clusters it is centred on the estimate, since unequal ones make the correction noisy.
        """
        areas = options.tail_areas(confidence_level, alternative)
        t = -special.stdtrit(self.df, max(areas))
        below, above = (t * self.standard_error if area else np.inf for area in areas)
        findings, center = self.diagnostics, self.estimate if self._clustered else self.corrected
        if self._influence and not findings:
            findings = tuple(too_short(self._influence, t, max(areas)))
        return Interval(
            low=plain(center - below),
            high=plain(center + above),
            estimate=self.estimate,
            method="jackknife t",
            confidence_level=confidence_level,
            alternative=alternative,
            mc_error=plain(np.hypot(self._mc_errors[0], t * self._mc_errors[1])),
            diagnostics=findings,
            names=self.names,
        )

    def _summary(self) -> Summary:
        kind = "Jackknife" if self.delete == 1 else f"Delete-{self.delete} jackknife"
        title = f"{kind} of {self.statistic_name}: {len(self.replicates):,} replicates"
        columns = {
            "estimate": self.estimate,
            "bias": self.bias,
            "standard error": self.standard_error,
            "corrected": self.corrected,
        }
        return Summary.of_estimates(
            title, self._components, columns, self.standard_error, self.diagnostics
        )

    def _draw(self, ax: Any, component: int | None) -> None:
        name, estimate, values = self._pick(component)
        plots.dots(ax, values, 0, estimate, "estimate")
        left_out = "position of the one left out" if self.delete == 1 else "subset left out"
        plots.label(ax, xlabel=left_out, ylabel=name, title="Jackknife replicates")
