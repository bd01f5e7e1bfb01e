"""The result of a bootstrap, from which every interval is read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from ..core import options, plots
from ..core.doubt import warn
from ..core.findings import Finding, announce
from ..core.interval import Interval
from ..core.pickling import HoldsFunctions
from ..core.result import Result, plain
from ..core.tables import Summary
from . import intervals, nested
from .bca import share_below, skewness_correction
from .diagnostics import SATURATED, diagnose, few_resamples, too_short
from .run import Run
from .schemes.base import ALL_INTERVALS, Scheme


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
        share = share_below(self.replicates, self._run.center, self._run.tolerance)
        least = 0.5 / len(self.replicates)
        if np.any((share == 0) | (share == 1)):
            warn(
                "Every replicate is on one side of the estimate, so z0 is infinite and was capped. "
                "The bootstrap is badly biased for this statistic: do not rely on BC or BCa."
            )
        return plain(special.ndtri(np.clip(share, least, 1 - least)))

    @cached_property
    def acceleration(self) -> Any:
        """BCa's acceleration, from the jackknife; None under a scheme that has no BCa."""
        if "bca" not in self.scheme.intervals:
            return None
        try:
            defined = self._run.influence().defined
        except (TypeError, ValueError) as error:
            raise type(error)(
                f"{error} (BCa's acceleration leaves rows out. If the statistic merely needs all "
                "n of them, the 'bc' interval leaves none out.)"
            ) from error
        if not defined:
            warn(
                f"statistic {self.statistic_name!r} is NaN or infinite when an observation is left "
                "out, so the acceleration cannot be estimated and is taken as 0."
            )
            return plain(np.zeros(np.shape(self.estimate)))
        return plain(skewness_correction(self._run.influence()))

    @property
    def acceleration_method(self) -> str | None:
        """Whether the acceleration is by "jackknife", "cluster jackknife" or "grouped jackknife".

        The last leaves out about 1,000 random groups of rows in turn. It is used above 2,000 rows
        for a statistic that has no formula for its jackknife values.
        """
        if "bca" not in self.scheme.intervals:
            return None
        if self._run.influence().grouped:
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
        formula = self._formula(method, n_outer, n_inner)
        if band:
            # Percentiles run with the replicates, and intervals from a pivot run against it.
            pivots = self._run.memo["t"][2] if method == "studentized" else self.replicates
            against = method in ("studentized", "basic", "normal", "normal-corrected")
            area = intervals.band_area(pivots if against else -pivots, areas)
            areas = (area * bool(areas[0]), area * bool(areas[1]))
        below = formula(areas[0]) if areas[0] else None
        above = formula(1 - areas[1]) if areas[1] else None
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

    def _formula(self, method: str, n_outer: int, n_inner: int) -> Callable[..., intervals.Limit]:
        """Hand a formula of `intervals` what it needs, which leaves a function of the level."""
        run, replicates = self._run, self.replicates
        match method:
            case "normal" | "normal-corrected":
                if not np.isfinite(self.standard_error).all():
                    raise ValueError(
                        "Some replicates are infinite, so there is no standard error for a normal "
                        "interval. Use method='percentile'."
                    )
                corrected = method == "normal-corrected"
                center = self.corrected if corrected else self.estimate
                return partial(intervals.normal, center, self.standard_error, replicates, corrected)
            case "percentile":
                return partial(intervals.percentile, replicates)
            case "basic":
                errors = self.scheme._shrinkage(run.setup.units) * (replicates - run.center)
                return partial(intervals.basic, self.estimate, errors)
            case "studentized":
                if "t" not in run.memo:
                    run.memo["t"] = nested.studentize(run)
                estimate, error, t = run.memo["t"]
                formula = partial(intervals.studentized, estimate, error, t)
                return lambda level: nested.in_range(run, formula(level))
            case "expanded":
                sizes = np.array([len(rows) for _, rows in run.strata])
                weights = np.full(len(sizes), 1 / len(sizes))
                if len(sizes) > 1 and run.influence().defined:
                    weights = run.influence().variance_weights()
                return partial(intervals.expanded, replicates, sizes, weights)
            case "bc":
                return partial(intervals.bca, replicates, self.z0, 0.0)
            case "bca":
                a = self.acceleration  # first, since its error says more than z0's warning
                return partial(intervals.bca, replicates, self.z0, a)
        reached = nested.calibrate(run, n_outer, options.count(n_inner, "n_inner", 2))
        return partial(intervals.calibrated, replicates, reached)

    def _valid(self, method: str, band: bool) -> str:
        spelled = method.lower() if isinstance(method, str) else method  # SciPy writes "BCa"
        method = options.choice(spelled, "method", (*ALL_INTERVALS, "auto"))
        valid, hint = list(self.scheme.intervals), ""
        if self.scheme._span and self._run.setup.error is None:
            valid.remove("studentized")
            hint = " 'studentized' needs a standard_error= that allows for the dependence."
        if method == "auto":
            return next(m for m in (self._advice(band), *valid) if m in valid)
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
        self, method: str, ends: list[intervals.Limit], area: float, n_inner: int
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
        if not any(f.grave or f.code in ("small-sample", "few-clusters") for f in findings):
            findings += tuple(too_short(self._run, method, area))
        if method == "calibrated" and tail < 0.75 / (n_inner + 1):
            return (*findings, SATURATED)
        return findings + few_resamples(len(self.replicates), beyond)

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
