"""The result of a bootstrap, from which every interval is read."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..cautions.replicates import few_resamples, saturated
from ..core import options, plots
from ..core.doubt import Finding, announce, warn
from ..core.interval import Interval
from ..core.pickling import HoldsFunctions
from ..core.result import Result, plain
from ..core.tables import Summary
from .diagnostics import diagnose, too_short
from .intervals import METHODS
from .limits import Limit, band_area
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

    @cached_property
    def _findings(self) -> tuple[Finding, ...]:
        return tuple(diagnose(self._run))

    @property
    def diagnostics(self) -> tuple[Finding, ...]:
        """Reasons to doubt the result, each with a remedy; empty when none was found.

        The number of resamples is judged here for a 95% interval, and again by each interval for
        its own levels.
        """
        count = len(self.replicates)
        return self._findings + few_resamples(count, 0.025 * (count + 1))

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

            - "auto": the one of those below that chapter 15 advises, named in the result's
              ``method``. It is studentized for means, spreads, regressions and few clusters,
              percentile for quantiles, basic for an estimate on a boundary, and otherwise the
              default.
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
        method = self._valid(self.scheme.intervals[0] if method is None else method, band)
        n_outer = min(options.count(n_outer, "n_outer", 2), len(self.replicates))
        run, chosen = self._run, METHODS[method]
        needed = chosen.needs(run, n_outer, n_inner)
        if band:
            area = band_area(chosen.pivots(run) if chosen.pivots else -self.replicates, areas)
            areas = (area * bool(areas[0]), area * bool(areas[1]))
        below = chosen.formula(run, areas[0], *needed) if areas[0] else None
        above = chosen.formula(run, 1 - areas[1], *needed) if areas[1] else None
        low = below.value if below else np.full(np.shape(self.estimate), -np.inf)
        high = above.value if above else np.full(np.shape(self.estimate), np.inf)
        ends = [end for end in (below, above) if end]
        findings = self._doubt(method, ends, max(areas), n_inner)
        with np.errstate(invalid="ignore"):
            high = np.where(np.abs(high - low) <= self._run.tolerance, low, high)
        return Interval(
            low=plain(low),
            high=plain(high),
            estimate=self.estimate,
            method=method,
            confidence_level=confidence_level,
            alternative=alternative,
            mc_error=plain(np.max([end.mc_error for end in ends], axis=0)),
            diagnostics=findings,
            names=self.names,
            simultaneous=simultaneous,
        )

    def _valid(self, method: str, band: bool) -> str:
        spelled = method.lower() if isinstance(method, str) else method  # SciPy writes "BCa"
        method = options.choice(spelled, "method", (*METHODS, "auto"))
        valid, hint = [name for name in self.scheme.intervals if name in METHODS], ""
        if self._run.plan.span and self._run.plan.error is None and "studentized" in valid:
            valid.remove("studentized")
            hint = " 'studentized' needs a standard_error= that allows for the dependence."
        if method == "auto":
            advice = self._advice(band)
            return self._valid(advice if advice in valid else self.scheme.intervals[0], band)
        if method not in valid:
            raise ValueError(
                f"method={method!r} is not valid under this scheme ({self.scheme}). Use "
                f"{valid[0]!r}, or one of {', '.join(map(repr, valid[1:]))}.{hint}"
            )
        return method

    def _advice(self, band: bool) -> str | None:
        """Return the interval that chapter 15 advises, if the scheme's default will not do."""
        statistic, codes = self._run.setup.statistic, {finding.code for finding in self._findings}
        if statistic.level in (0, 1) or codes & {"boundary", "one-sided"}:
            return "basic"
        if np.any(self.standard_error == 0):  # there is nothing to studentize by
            return None
        return statistic.advice or ("studentized" if band or "few-clusters" in codes else None)

    def _doubt(
        self, method: str, ends: list[Limit], area: float, n_inner: int
    ) -> tuple[Finding, ...]:
        """Warn of what is grave about an interval, and return all the findings."""
        tail = min(end.tail for end in ends)
        beyond = tail * (len(self.replicates) + 1)
        if np.isinf([end.value for end in ends]).any():
            cause = "a standard error of 0" if method == "studentized" else "an infinite statistic"
            warn(
                f"The {method} interval is unbounded, because too many resamples have {cause}. "
                "Lower confidence_level, or collect more data."
            )
        elif beyond < 1 - 1e-6:
            warn(
                f"An end of the {method} interval lies beyond the most extreme of the "
                f"{len(self.replicates):,} resamples, so the interval is too short. Raise "
                "n_resamples, or lower confidence_level."
            )
        # The basic interval is the remedy for an edge of the model.
        announce(f for f in self._findings if (f.code, method) != ("one-sided", "basic"))
        findings = self._findings
        said = any(f.grave or f.code in ("small-sample", "few-clusters") for f in findings)
        if not said and not METHODS[method].widened:
            findings += tuple(too_short(self._run, method, area))
        limit = tuple(saturated(tail, n_inner)) if method == "calibrated" else ()
        return findings + (limit or few_resamples(len(self.replicates), beyond))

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
