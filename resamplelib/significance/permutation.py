"""The permutation test of two or more groups: pool them, shuffle, and deal them out again."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import shortcuts, statistics
from ..cautions import nulls, order, spreads
from ..core.arrangements import Splits
from ..core.arrays import join, members, take_each
from ..core.doubt import Finding
from ..core.inputs import (
    Data,
    as_vector,
    check_data,
    holds_samples,
    name_samples,
    require_same_columns,
)
from ..core.loop import Loop, Seed
from ..core.statistic import Observed, are_arrays
from ..core.ties import HIDDEN_OFFSET
from . import sums
from .procedure import Problem, Procedure
from .result import SignificanceResult


def permutation_test(
    data: Any,
    statistic: Callable[..., Any] | None = None,
    strata: Any = None,
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    continuity: bool = False,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether groups differ, by dealing their pooled observations out again.

    The null hypothesis is that the group labels are exchangeable. If only the means are supposed
    equal, and the spreads may differ, ``statistic=rl.statistics.welch_t`` is right in large
    samples; it still rejects too often when a small group is also the more variable.

    Parameters
    ----------
    data : tuple of samples
        Two or more groups. Rows are observations.
    statistic : callable, optional
        A function of the groups that returns a number, and ignores the order within each. The
        default is the first mean minus the second, or for three or more groups the F ratio.
        Any difference makes F larger, so its "two-sided" p-value is the upper tail.
    strata : array_like or tuple, optional
        A label for each observation, running through all the groups or as one array a group.
        Observations trade places only within a stratum. The default statistics allow for the
        strata's own levels: see ``within_strata``, and F is that of groups after strata.
    method : {"auto", "exact", "sampled", "normal"}
        "normal" exists for the difference of means.
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = permutation_test(([4, 5, 6], [1, 2, 3]), alternative="greater")
    >>> result.statistic, result.pvalue, result.method
    (3.0, 0.05, 'exact')
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    convert = as_vector if statistic is None else statistics.converter(statistic)
    groups = _check_groups(data, convert, nan_policy)
    splits = check_splits(groups, strata)
    if statistic is None:
        statistic = statistics.f_ratio if len(data) > 2 else statistics.difference(statistics.mean)
    statistic = statistics.suited_to(statistic, groups)

    # Means and F are restated in terms of the groups' sums, in which rounding splits no ties.
    pooled = join(groups.samples)
    if statistic.linear and len(data) == 2:
        problem = sums.difference_of_means(statistic.name, pooled, splits)
    elif statistic is statistics.f_ratio:
        problem, procedure = sums.f_ratio(statistic.name, pooled, splits), procedure.upper_tail()
    else:
        observed = statistic.observe(groups.samples)
        problem = Problem(_with_rounding(pooled, groups, observed, splits), observed)
    findings = _doubts(problem.observed, groups, splits, procedure.rule.sides)
    problem = replace(problem, findings=list(findings))
    return shuffle_groups("Permutation test", problem, splits, procedure)


def shuffle_groups(
    test: str, problem: Problem, splits: Splits, procedure: Procedure
) -> SignificanceResult:
    """Carry out a permutation test, of values or of their ranks."""
    (pooled,) = problem.data.samples
    shortcut = shortcuts.for_groups(problem.statistic, pooled, splits)
    return procedure.run(test, problem, splits, partial(dealt, pooled, splits), shortcut)


def dealt(pooled: Any, splits: Splits, orders: np.ndarray) -> list[Any]:
    """Give the first n1 rows of each order to the first group, and so on."""
    hands = np.split(orders, np.cumsum(splits.sizes)[:-1], axis=1)
    return [take_each(pooled, hand) for hand in hands]


def _check_groups(data: Any, convert: Callable[[Any, str], Any], nan_policy: str) -> Data:
    if not holds_samples(data, tuple | list) or len(data) < 2:
        raise ValueError("data must be a tuple of two or more samples, such as (x, y).")
    groups = check_data(name_samples(tuple(data)), nan_policy, convert=convert)
    require_same_columns(groups.samples, "The samples in data")
    return groups


def check_splits(groups: Data, strata: Any) -> Splits:
    """Return the ways to deal the groups out again, within strata if there are any."""
    blocks = None if strata is None else members(groups.codes(strata, "strata"))
    splits = Splits(groups.sizes, blocks)
    if splits.log_count < 0.5:
        raise ValueError(
            "No stratum in strata holds more than one group, so nothing can be shuffled."
        )
    return splits


def _with_rounding(pooled: Any, groups: Data, observed: Observed, splits: Splits) -> Data:
    """Work out how far rounding can move this statistic of the pooled rows."""
    rounding = Data((pooled,)).amplification
    if groups.amplification > HIDDEN_OFFSET:  # pooling can hide one group's large offset
        rounding = max(rounding, groups.amplification)
    return sums.in_strata(
        observed.blurred(Data((pooled,), inherited=rounding), groups.samples), splits
    )


def _doubts(observed: Observed, groups: Data, splits: Splits, sides: str) -> Iterator[Finding]:
    """Choose the cautions that suit the statistic of a permutation test."""
    samples = groups.samples
    yield from nulls.of_direction(observed, samples, lambda *each: each[::-1], sides)
    if not are_arrays(samples, ndim=1):
        return
    pooled = np.concatenate(samples)
    yield from order.of_groups(pooled, splits, order.is_timed(*groups.indexes))
    if observed.statistic.quick.of_sums is None:
        if not observed.changes_on([samples[0] + np.ptp(pooled), *samples[1:]]):
            return  # it compares spreads or shapes, and not centres
        yield from spreads.of_strata(pooled, splits)
    if observed.statistic.quick is not statistics.welch_t.quick:
        yield from spreads.of_groups(pooled, splits)
    elif min(splits.sizes) < 30:  # in larger groups, Welch's t allows for unequal spreads
        yield from (replace(f, grave=False) for f in spreads.of_groups(pooled, splits))
