"""The one table of intervals: each one's name, formula and needs, and where it may be used."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from . import formulas, intervals, nested
from .limits import Limit
from .plan import Plan
from .run import Run


@dataclass(frozen=True)
class Method:
    """One kind of interval."""

    formula: Callable[..., Limit]
    kinds: Collection[str]  # of the schemes that allow it
    #: Given the run, `n_outer` and `n_inner`, works out the formula's further arguments.
    needs: Callable[..., tuple[Any, ...]] = lambda *_: ()
    #: If it reads a pivot's upper tail for its lower limit, gives the pivots.
    pivots: Callable[[Run], np.ndarray] | None = None
    widened: bool = False  # whether it allows for a standard error that is itself unsteady
    #: If it is for certain problems only: those, in words and as a test. No scheme then lists it.
    only_for: str = ""
    suits: Callable[[Plan], Any] | None = None
    why: str = ""  # why "auto" chooses it


#: The kinds of scheme. "rows" draws independent rows or clusters, and so has a jackknife; "errors"
#: keeps a regression's X; "fewer" draws under n rows; "other" is the user's own.
KINDS = {"rows", "blocks", "parametric", "smoothed", "errors", "fewer", "other"}


def _formula(formula: Any, only_for: str, suits: Any, why: str, kind: str = "rows") -> Method:
    return Method(formula, {kind}, widened=True, only_for=only_for, suits=suits, why=why)


def _of_yes_no(name: str) -> Callable[[Plan], bool]:
    return lambda plan: plan.is_plainly(name) and plan.setup.source.yes_no


#: A scheme's default is the first of these that it lists. "auto" takes the first that `suits`.
METHODS = {
    "bca": Method(intervals.bca, {"rows"}, lambda run, *_: (run.acceleration,)),
    "percentile": Method(intervals.percentile, KINDS - {"fewer"}),
    "basic": Method(intervals.basic, KINDS, pivots=lambda run: run.replicates),
    "normal": Method(partial(intervals.normal, False), KINDS, pivots=lambda run: run.replicates),
    "normal-corrected": Method(
        partial(intervals.normal, True), KINDS, pivots=lambda run: run.replicates
    ),
    "bc": Method(intervals.bca, {"rows", "parametric", "smoothed"}, lambda *_: (0.0,)),
    "studentized": Method(
        intervals.studentized,
        KINDS - {"fewer", "other"},
        lambda run, *_: nested.studentize(run),
        lambda run: nested.studentize(run)[2],
        widened=True,
    ),
    "expanded": Method(intervals.expanded, {"rows"}, widened=True),
    "calibrated": Method(
        intervals.calibrated, {"rows"}, lambda *a: (nested.calibrate(*a),), widened=True
    ),
    "exact-binomial": _formula(
        formulas.exact_binomial,
        "the mean of independent 0s and 1s",
        _of_yes_no("mean"),
        "it inverts the binomial test, which is valid however few the events",
    ),
    "newcombe": _formula(
        formulas.newcombe,
        "a difference of means of 0s and 1s",
        _of_yes_no("difference(mean)"),
        "it joins two Wilson intervals, which hold up when events are few",
    ),
    "score": _formula(
        formulas.score,
        "a ratio of means of independent 0s and 1s",
        lambda plan: _of_yes_no("ratio(mean)")(plan) and not plan.setup.source.paired,
        "it inverts the score test, which holds up when events are few",
    ),
    "order-statistic": _formula(
        formulas.order_statistics,
        "a quantile of independent values",
        lambda plan: plan.plain and 0 < (plan.setup.statistic.level or 0) < 1,
        "it inverts the sign test, which is valid for any population, tied or not",
    ),
    "fisher-z": _formula(
        formulas.fisher_z,
        "a correlation of independent pairs",
        lambda plan: plan.is_plainly("correlation"),
        "it takes the larger of Fisher's and the jackknife's standard errors",
    ),
    "batch-means": _formula(
        formulas.batch_means,
        "the mean of a series",
        lambda plan: plan.setup.statistic.linear and not plan.setup.error,
        "long stretches keep the dependence that blocks lose at their joins",
        "blocks",
    ),
    "studentized+t": Method(
        intervals.studentized_t,
        {"rows"},
        lambda run, *_: nested.studentize(run),
        widened=True,
        only_for="a statistic with a standard error",
        suits=lambda plan: "studentized" in plan.scheme.intervals and plan.setup.studentizes,
        why="it follows the data's skewness, and is never shorter than the t interval",
    ),
    "expanded-bca": Method(
        intervals.expanded_bca,
        {"rows"},
        lambda run, *_: (run.acceleration,),
        widened=True,
        only_for="a statistic that has no better interval",
        suits=lambda plan: "bca" in plan.scheme.intervals and plan.setup.statistic.advice is None,
        why="it needs no standard error, and allows for a small sample as t does",
    ),
}


def allowed(kind: str) -> tuple[str, ...]:
    """Name the intervals that are valid for any statistic under this kind of scheme."""
    return tuple(name for name, m in METHODS.items() if kind in m.kinds and not m.suits)


def suited(plan: Plan) -> list[str]:
    """Name the intervals for certain problems only that suit this one, the best first."""
    return [
        name for name, m in METHODS.items() if plan.kind in m.kinds and m.suits and m.suits(plan)
    ]
