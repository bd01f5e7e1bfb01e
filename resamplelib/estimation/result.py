"""The result of a bootstrap, from which every interval is read."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..cautions.replicates import few_resamples
from ..core import options, plots
from ..core.doubt import Finding
from ..core.interval import Interval
from ..core.pickling import HoldsFunctions
from ..core.result import Result, plain
from ..core.tables import Summary
from .advice import advise, require_valid
from .diagnostics import findings, of_interval
from .limits import band_area
from .methods import METHODS
from .run import Run
from .schemes.base import Scheme


@dataclass(frozen=True, eq=False, repr=False)
class BootstrapResult(Result, HoldsFunctions):
    """The outcome of a bootstrap. For a vector statistic each number is a vector.

    Attributes
    ----------
    estimate : float or ndarray
        The statistic of the data.
    replicates : ndarray
        The statistic of each resample, one to a row. Those that were NaN are left out, with a
        warning.
    bias : float or ndarray
        The replicates' mean minus the estimate. Under `Smoothed`, or `Parametric` with a SciPy
        family, the statistic's value in the simulated population takes the estimate's place.
    corrected : float or ndarray
        The estimate minus the bias.
    standard_error : float or ndarray
        The replicates' standard deviation, with divisor B - 1.
    scheme : Scheme
        The scheme that was used, with any automatic choice filled in.
    statistic_name : str
    names : tuple of str or None
        The names of a vector statistic's values, if it returns a Series.
    """

    statistic_name: str
    estimate: Any
    replicates: np.ndarray
    bias: Any
    corrected: Any
    standard_error: Any
    scheme: Scheme
    names: tuple[str, ...] | None
    _run: Run

    @cached_property
    def z0(self) -> Any:
        """BCa's bias correction.

        It is the normal quantile of the share of replicates below the estimate, ties counting half.
        """
        return plain(self._run.z0)

    @cached_property
    def acceleration(self) -> Any:
        """BCa's acceleration, from the jackknife; None under a scheme that has no BCa."""
        return plain(self._run.acceleration) if "bca" in self.scheme.intervals else None

    @property
    def acceleration_method(self) -> str | None:
        """Whether the acceleration is by "jackknife", "cluster jackknife" or "grouped jackknife".

        The last leaves out about 1,000 random groups of rows in turn. It is used above 2,000 rows
        for a statistic that has no formula for its jackknife values.
        """
        if "bca" not in self.scheme.intervals:
            return None
        if self._run.influence.grouped:
            return "grouped jackknife"
        return "cluster jackknife" if self._run.setup.clusters else "jackknife"

    @property
    def diagnostics(self) -> tuple[Finding, ...]:
        """Reasons to doubt the result, each with a remedy; empty when none was found.

        The number of resamples is judged here for a 95% interval, and again by each interval for
        its own levels.
        """
        count = len(self.replicates)
        return (*findings(self._run), *few_resamples(count, 0.025 * (count + 1)))

    def interval(
        self,
        method: str | None = None,
        confidence_level: float = 0.95,
        alternative: str = "two-sided",
        *,
        simultaneous: bool = False,
        n_outer: int = 1999,
        n_inner: int = 499,
    ) -> Interval:
        """Return a confidence interval. Quantiles are read at place (B + 1) * level.

        Parameters
        ----------
        method : str, optional
            The default is "bca", or under a scheme that has no BCa the first of
            ``result.scheme.intervals``. A method that is not valid under the scheme is refused.

            - "auto": the interval that chapter 15 advises for the statistic and the scheme. The
              result's ``method`` names it, and its ``reason`` says why.
            - "normal": the estimate plus or minus z standard errors.
            - "normal-corrected": the same, about the bias-corrected estimate.
            - "percentile": the replicates' quantiles (Efron).
            - "basic": those quantiles reflected about the estimate (Hall).
            - "expanded": percentiles moved outwards, as t is from z, for a small sample.
            - "bc": percentiles adjusted for bias by ``z0``.
            - "bca": adjusted for skewness too, by ``acceleration``.
            - "studentized": the bootstrap-t. Each resample's standard error comes from the
              caller's ``standard_error``, else a formula, else that resample's jackknife. Without
              the caller's, a ready-made spread is studentized on the log scale and a correlation
              on Fisher's z, so that neither can leave its range.
            - "calibrated": percentiles at the levels that a double bootstrap finds to cover.

            These suit certain problems only, and "auto" takes the first that does:

            - "exact-binomial": a proportion, that is, the mean of 0s and 1s.
            - "newcombe": a difference of two proportions, independent or paired.
            - "score": a ratio of two proportions (Miettinen and Nurminen).
            - "order-statistic": a quantile. An end is infinite if the data cannot set it.
            - "fisher-z": a correlation, with the jackknife's standard error if that is larger.
            - "batch-means": the mean of a series, under a scheme of blocks. It is Student's t on
              6 to 30 long stretches.
            - "studentized+t": a mean, a difference of means, a spread, a regression by cases, or
              any statistic with a ``standard_error``. Each end is the further of the studentized
              interval's and Student's or Welch's.
            - "expanded-bca": any other statistic, but for quantiles. It is BCa, moved outwards as
              the expanded interval is.
        confidence_level : float
        alternative : {"two-sided", "greater", "less"}
            "greater" gives a lower limit, and "less" an upper one.
        simultaneous : bool
            For a vector statistic: whether to widen every interval to the one level at which they
            all cover at once, with chance `confidence_level`. That reaches far into the tails,
            where the studentized interval is much the best, and "auto" chooses it.
        n_outer, n_inner : int
            For "calibrated": how many resamples are bootstrapped again (at most B), and how many
            times each. The statistic is evaluated ``n_outer * n_inner`` times.

        Returns
        -------
        Interval
        """
        areas = options.tail_areas(confidence_level, alternative)
        band = options.flag(simultaneous, "simultaneous") and np.size(self.estimate) > 1
        asked = self.scheme.intervals[0] if method is None else method
        asked = asked.lower() if isinstance(asked, str) else asked  # SciPy writes "BCa"
        options.choice(asked, "method", (*METHODS, "auto"))
        special = asked == "auto" or METHODS[asked].suits is not None
        run = (self._run.twin if special else None) or self._run
        method, reason = advise(run, band) if asked == "auto" else (asked, None)
        if reason and run is not self._run:
            reason = f"Your statistic is the same as {run.setup.statistic.name}. {reason}"
        chosen = require_valid(run, method, band)
        n_outer = min(options.count(n_outer, "n_outer", 2), len(self.replicates))
        needed = chosen.needs(run, n_outer, n_inner)
        if band:
            area = band_area(chosen.pivots(run) if chosen.pivots else -self.replicates, areas)
            areas = (area * bool(areas[0]), area * bool(areas[1]))
        below = chosen.formula(run, areas[0], *needed) if areas[0] else None
        above = chosen.formula(run, 1 - areas[1], *needed) if areas[1] else None
        low = below.value if below else np.full(np.shape(self.estimate), -np.inf)
        high = above.value if above else np.full(np.shape(self.estimate), np.inf)
        with np.errstate(invalid="ignore"):
            high = np.where(np.abs(high - low) <= run.tolerance, low, high)
        if special and run.setup.statistic.linear and run.setup.source.yes_no:
            low, high = np.clip([low, high], 1 - len(run.setup.source.samples), 1)
        ends = [end for end in (below, above) if end]
        return Interval(
            low=plain(low),
            high=plain(high),
            estimate=self.estimate,
            method=method,
            confidence_level=confidence_level,
            alternative=alternative,
            mc_error=plain(np.max([end.mc_error for end in ends], axis=0)),
            diagnostics=of_interval(run, method, ends, np.any(low == high), max(areas), n_inner),
            names=self.names,
            simultaneous=simultaneous,
            reason=reason,
        )

    def _summary(self) -> Summary:
        scheme = "" if str(self.scheme) == "ordinary" else f"{self.scheme}, "
        title = f"Bootstrap of {self.statistic_name}: {scheme}{len(self.replicates):,} resamples"
        error = self.standard_error
        columns = {"estimate": self.estimate, "bias": self.bias, "standard error": error}
        return Summary.of_estimates(title, self._components, columns, error, self.diagnostics)

    def _draw(self, ax: Any, component: int | None) -> None:
        name, estimate, values = self._pick(component)
        count = len(values)
        plots.histogram(ax, values, np.full(count, 1 / count), np.zeros(count, dtype=bool))
        ax.axvline(estimate, label="estimate", **plots.MARK)
        title = f"{count:,} bootstrap replicates"
        plots.label(ax, xlabel=name, ylabel="share of resamples", title=title)
