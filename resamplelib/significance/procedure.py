"""The steps that all tests share: choose a method, and read the p-value from the null."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..cautions.nulls import of_curve, one_sided_null
from ..core import options
from ..core.arrangements import Arrangements
from ..core.doubt import Finding, announce, warn
from ..core.inputs import Data
from ..core.loop import Loop
from ..core.statistic import Observed, Statistic, defined_rows
from ..core.ties import LARGEST_EXACT_INTEGER, tie_tolerance
from ..shortcuts import Shortcut
from .evaluation import BATCH_COST, CALL_COST, null_values
from .null import LargeSample, Null, Rule
from .result import SignificanceResult

METHODS = ("auto", "exact", "sampled", "normal")


@dataclass(frozen=True)
class Problem:
    """What a test works on: the data to rearrange, and their statistic.

    Where rounding would blur that, `observed` and `center` are of a form of it that keeps its ties.
    The rising map `back` then leads to the statistic that is reported, and that `curve` describes.
    """

    data: Data
    observed: Observed
    curve: LargeSample | None = None  # the null's approximation, if there is a formula
    center: float = 0.0  # where two_sided="absolute" measures from
    dropped: int = 0  # ties that were set aside
    findings: Sequence[Finding] = ()  # what is doubtful about the data
    within_strata: float | None = None
    back: Callable[[Any], Any] = np.asarray

    def __post_init__(self) -> None:
        if self.observed.value.ndim:
            raise ValueError(
                f"statistic {self.statistic.name!r} must return one number for a test; got a "
                f"vector of {self.observed.value.size}. Reduce it to one, for example its "
                "largest absolute value."
            )

    @property
    def statistic(self) -> Statistic:
        return self.observed.statistic

    def null(self, values: np.ndarray, weights: np.ndarray | None, exact: bool) -> Null:
        """Make the null distribution of these values, which are `exact` or a random sample."""
        if weights is None:
            values = defined_rows(values, f"statistic {self.statistic.name!r}")
        tolerance = tie_tolerance(float(self.observed.value), values, self.data.amplification)
        return Null(values, weights, tolerance, int(not exact), len(values), self.back)


@dataclass(frozen=True)
class Procedure:
    """The caller's choices for a test."""

    rule: Rule
    method: str
    continuity: bool
    loop: Loop

    @classmethod
    def checked(
        cls, alternative: str, two_sided: str, method: str, continuity: bool, loop: Loop
    ) -> "Procedure":
        options.choice(method, "method", METHODS)
        if options.flag(continuity, "continuity") and method != "normal":
            raise ValueError("continuity=True corrects the normal curve; add method='normal'.")
        return cls(Rule.checked(alternative, two_sided), method, continuity, loop)

    def upper_tail(self) -> "Procedure":
        """Adapt to a statistic such as F, which a difference in either direction makes larger."""
        if self.rule.alternative != "two-sided":
            return self
        return replace(self, rule=replace(self.rule, alternative="greater"))

    def run(
        self,
        test: str,
        problem: Problem,
        every: Arrangements,
        rearranged: Callable[[np.ndarray], Sequence[Any]],
        shortcut: Shortcut,
    ) -> SignificanceResult:
        """Carry out a test, by going through `every` arrangement or through some that are drawn.

        `rearranged` turns arrangements, one to a row, into a batch of resamples.
        """
        if self.method == "normal":
            return self.conclude(test, problem, self.curve(problem))

        def evaluate(arrangements: np.ndarray) -> np.ndarray:
            return problem.observed.of_each(rearranged(arrangements))

        cells, cost = problem.data.cells, BATCH_COST if problem.statistic.quick.batch else CALL_COST
        null = problem.null(
            *null_values(self.method, every, evaluate, self.loop, cells, cost, shortcut)
        )
        if null.weights is not None:
            null = replace(null, count=every.count() if every.log_count < 690 else None)
        return self.conclude(test, problem, null)

    def curve(self, problem: Problem) -> LargeSample:
        """Return the large-sample curve, if the problem has one."""
        if (curve := problem.curve) is None:
            raise ValueError(
                f"method='normal' needs formulas for the null mean and variance, and there "
                f"are none for {problem.statistic.name!r} here. Use method='auto'."
            )
        return curve if self.continuity else replace(curve, step=0.0)

    def conclude(self, test: str, problem: Problem, null: Null | LargeSample) -> SignificanceResult:
        """Find where the observed statistic falls in the null distribution."""
        rule, curve = replace(self.rule, center=problem.center), problem.curve
        name, observed = problem.statistic.name, float(problem.observed.value)
        reported = float(problem.back(observed))
        p = null.pvalue(observed if isinstance(null, Null) else reported, rule)
        method, count, extreme, mc_error = "normal", None, None, 0.0
        findings = list(problem.findings)
        if isinstance(null, Null):
            method, count = "sampled" if null.extra else "exact", null.count
            weight = null.extreme(observed, rule)
            if count is not None and count < LARGEST_EXACT_INTEGER:
                extreme = round(weight)
            if null.extra:
                share = (weight + 1) / (null.total + 2)
                mc_error = rule.factor * math.sqrt(share * (1 - share) / null.total)
        elif curve and not self.continuity:
            findings += of_curve(curve.step, curve.sd)
        findings += _doubt(null, observed, rule, name)
        if p < sys.float_info.min:
            p = sys.float_info.min
            warn(f"The p-value is too small for floating point; {p:.1e} is an upper bound.")
        normal = curve is not None and curve.df is None and curve.sd > 0
        return SignificanceResult(
            test=test,
            statistic_name=name,
            statistic=reported,
            pvalue=p,
            method=method,
            alternative=rule.alternative,
            two_sided=rule.two_sided,
            mc_error=mc_error,
            n_arrangements=count,
            n_extreme=extreme,
            null_mean=curve.mean if curve else None,
            null_variance=curve.sd * curve.sd if curve else None,
            z=(reported - curve.mean) / curve.sd if curve and normal else None,
            n_dropped=problem.dropped,
            _null=null,
            _rule=rule,
            _observed=observed,
            diagnostics=announce(findings),
            within_strata=problem.within_strata,
        )


def _doubt(null: Null | LargeSample, observed: float, rule: Rule, name: str) -> Iterator[Finding]:
    """Warn of a test that could not have come out any other way, or that looks the wrong way."""
    if isinstance(null, LargeSample):
        constant = null.sd == 0
    else:
        low, high = null.values.min(), null.values.max()
        constant = observed - null.tolerance <= low and high <= observed + null.tolerance
        if rule.sides == "absolute" and not constant:
            yield from one_sided_null(low, high, rule.center, name)
    if constant:
        warn(
            f"Every arrangement tried gives the same value of {name!r}, so p = 1 is no evidence "
            "either way. The data are constant, or the statistic ignores what is shuffled."
        )
