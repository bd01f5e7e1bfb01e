"""Tests that shuffle an order: of one sequence, or of one variable against another."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import statistics
from ..cautions import nulls, order, spreads
from ..core.arrangements import Splits, every_order
from ..core.arrays import label_codes, members, take_each
from ..core.doubt import Finding
from ..core.inputs import Data, as_sample_or_labels, as_vector, check_data
from ..core.loop import Loop, Seed
from ..core.statistic import are_arrays
from ..core.ties import difference_amplification
from ..shortcuts import Shortcut
from .null import LargeSample
from .procedure import Problem, Procedure
from .result import SignificanceResult
from .sums import about_strata, in_strata, within_squares


def association_test(
    x: Any,
    y: Any,
    statistic: Callable[[Any, Any], Any] | None = None,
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
    """Test whether two variables are independent, by shuffling y against x.

    Parameters
    ----------
    x, y : samples
        Paired row by row. With a statistic of your own, they may hold labels.
    statistic : callable, optional
        A function of x and y that returns a number. The default is Pearson's correlation.
    strata : array_like, optional
        A label for each pair; y is shuffled only within a stratum. The correlation is then that of
        x and y about their strata's means.
    method : {"auto", "exact", "sampled", "normal"}
        "normal" exists for the correlation, whose null variance without strata is 1 / (n - 1).
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = association_test([1, 2, 3, 4], [2, 3, 5, 9], alternative="greater")
    >>> result.n_extreme, result.n_arrangements
    (1, 24)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    convert = as_vector if statistic is None else as_sample_or_labels
    data = check_data({"x": x, "y": y}, nan_policy, paired=True, least=2, convert=convert)
    statistic = statistics.correlation if statistic is None else statistic
    statistic, curve = statistics.suited_to(statistic, data), None
    splits = Splits(data.sizes, None if strata is None else members(data.codes(strata, "strata")))
    if len(splits.strata) == splits.n:
        raise ValueError("Each row has a stratum of its own in strata, so nothing can be shuffled.")
    if statistic is statistics.correlation:
        data, curve = _for_correlation(data, splits)
        if len(splits.strata) > 1:
            statistic = replace(statistic, name="correlation within strata")
    observed = statistic.observe(data.samples)
    findings: list[Finding] = []
    within = list(data.samples)
    if strata is not None and are_arrays(within[1:], ndim=1):
        findings += spreads.of_strata(within[1], splits)
        within = [about_strata(s, splits) if are_arrays([s], ndim=1) else s for s in within]
    findings += order.of_pairs(within[0], within[1], order.is_timed(x, y))
    findings += nulls.of_direction(observed, data.samples, _turned, procedure.rule.sides)
    problem = Problem(in_strata(observed.blurred(data), splits), observed, curve, findings=findings)
    return shuffle_order("Association test", problem, procedure, Shortcut(), splits)


def _for_correlation(data: Data, splits: Splits) -> tuple[Data, LargeSample]:
    """Take the strata's means out of x and y, and work out the correlation's null variance."""
    moved = [about_strata(sample, splits) for sample in data.samples]
    within = len(splits.strata) > 1
    for name, sample in zip("xy", moved, strict=True):
        if not sample.any():
            where = " within every stratum" * within
            raise ValueError(f"{name} is constant{where}, so it has no correlation with anything.")
    if not within:
        return data, LargeSample(0.0, 1 / math.sqrt(splits.n - 1))
    xx, yy = (within_squares(sample / np.abs(sample).max(), splits) for sample in moved)
    free = np.maximum(np.bincount(splits.stratum_of) - 1, 1)
    rounding = max(map(difference_amplification, moved, map(np.abs, data.samples)))
    curve = LargeSample(0.0, math.sqrt((xx * yy / free).sum() / (xx.sum() * yy.sum())))
    return replace(data, samples=tuple(moved), inherited=rounding), curve


def order_test(
    sequence: Any,
    statistic: Callable[[Any], Any],
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether a sequence is in random order, by shuffling it.

    Parameters
    ----------
    sequence : str or sample
        Characters, numbers, labels or rows. A string reaches the statistic as a string.
    statistic : callable
        A function of the sequence that returns a number.
    method : {"auto", "exact", "sampled"}
    alternative, two_sided, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> order_test("AAABBB", lambda s: s.count("AAA"), alternative="greater").pvalue
    0.2
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, False, loop)
    data = check_sequence(sequence, nan_policy)
    known = statistics.suited_to(statistic, data)
    observed = known.observe([sequence] if isinstance(sequence, str) else data.samples)
    if isinstance(sequence, str):
        known = replace(known, function=lambda letters: statistic("".join(letters.tolist())))
        observed = replace(observed, statistic=known)
    problem = Problem(observed.blurred(data), observed)
    return shuffle_order("Order test", problem, procedure, Shortcut(), Splits(data.sizes))


def shuffle_order(
    test: str, problem: Problem, procedure: Procedure, shortcut: Shortcut, within: Splits
) -> SignificanceResult:
    """Carry out a test that shuffles the last sample, and leaves any other as it is."""
    *fixed, moved = problem.data.samples
    rows = np.arange(len(moved))

    def reordered(orders: np.ndarray) -> list[Any]:
        copies = [take_each(sample, np.broadcast_to(rows, orders.shape)) for sample in fixed]
        return [*copies, take_each(moved, orders)]

    # Swapping two equal items makes no new order.
    codes = label_codes(moved, "the sequence") if moved.ndim == 1 else rows
    return procedure.run(test, problem, every_order(codes, within), reordered, shortcut)


def check_sequence(sequence: Any, nan_policy: str) -> Data:
    """Check a sequence of numbers or labels; a string is the sequence of its characters."""
    items = list(sequence) if isinstance(sequence, str) else sequence
    return check_data({"sequence": items}, nan_policy, least=2, convert=as_sample_or_labels)


def _turned(x: Any, y: Any) -> list[Any]:
    """Reverse an association: reflect y's numbers, or rename its labels."""
    if y.ndim > 1:
        return [x, y[:0]]  # on which the statistic fails, as there is no telling how to turn it
    if y.dtype == float:
        return [x, y.min() + y.max() - y]
    codes = label_codes(y, "y")
    return [x, y[np.unique(codes, return_index=True)[1][::-1][codes]]]
