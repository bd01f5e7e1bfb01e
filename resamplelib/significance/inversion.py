"""The confidence interval that consists of the shifts which a test does not reject.

No search is needed. Take a shift d from x, and let a shuffle swap m of the x's with m of the y's.
That shuffle's difference of means passes the observed one at a single shift, its *crossing*:
the mean of the x's that left minus the mean of the y's that came. The p-value at d is the share of
shuffles whose crossing is on one side of d, so the interval's ends are order statistics of the
crossings. For sign flips the crossing is the mean of the values that were flipped.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import shortcuts
from ..cautions import order, shapes, spreads
from ..core import options
from ..core.arrangements import Splits, every_sign
from ..core.doubt import announce, warn
from ..core.inputs import as_vector, check_data
from ..core.interval import Interval
from ..core.loop import Loop, Seed
from .evaluation import BATCH_COST, null_values
from .hodges_lehmann import Ends, of_ranks
from .null import end_and_error
from .ordinal import tamed
from .procedure import Procedure
from .signs import check_differences
from .sums import Scores


def shift_interval(
    x: Any,
    y: Any = None,
    paired: bool = False,
    ranks: bool = False,
    *,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Interval:
    """Find the shifts between x and y, or the centres of x, that a test accepts.

    For two independent samples this inverts `permutation_test`, and assumes that x is y plus a
    constant. For one sample or for pairs it inverts `sign_flip_test`, and assumes symmetry. One
    set of shuffles serves every shift, and both ends belong to the interval.

    Parameters
    ----------
    x : array_like
    y : array_like, optional
    paired : bool
        Whether x and y are paired row by row.
    ranks : bool
        Whether to invert `rank_sum_test` or `signed_rank_test` instead. The estimate is then Hodges
        and Lehmann's: the median of all the differences ``x[i] - y[j]``, or of all the averages of
        two values. The critical value is that for untied data, so ties make the interval cover
        more often than it promises.
    method : {"auto", "exact", "sampled"}
        The result's ``method`` says which of the last two was used.
    confidence_level, alternative, two_sided, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    Interval

    Examples
    --------
    >>> low, high = shift_interval([12, 15, 16, 19], [3, 4, 8, 9])
    >>> low, high
    (3.0, 16.0)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    areas = options.tail_areas(confidence_level, alternative)
    options.choice(two_sided, "two_sided", options.TWO_SIDED_RULES)
    options.choice(method, "method", ("auto", "exact", "sampled"))
    if options.flag(paired, "paired") and y is None:
        raise ValueError("paired=True needs y, the other member of each pair.")
    if y is None or paired:
        differences, size = check_differences(x, y, 0, nan_policy)
        samples, scores = [differences], Scores.about_zero(differences, size)
    else:
        samples = list(check_data({"x": x, "y": y}, nan_policy, convert=as_vector).samples)
        scores = Scores.of(np.concatenate(samples))
    splits = Splits([len(sample) for sample in samples])
    values = tamed(np.concatenate(samples)) if options.flag(ranks, "ranks") else scores.units
    if len(samples) == 1:
        findings = list(shapes.of_signs(values, not ranks, order.is_timed(x, y)))
    else:
        findings = list(order.of_groups(values, splits, order.is_timed(x, y)))
        findings += spreads.of_groups(values, splits, ranks)

    if ranks:
        ends = of_ranks(samples, areas, Procedure.checked("less", two_sided, method, False, loop))
    else:
        absolute = alternative == "two-sided" and two_sided == "absolute"
        ends = _of_means(scores, splits, areas, absolute, method, loop)
    estimate, low, high, mc_error, exact = ends
    if (areas[0] and low == -math.inf) or (areas[1] and high == math.inf):
        cause, mend = "too few shuffles tell them apart", "raise n_resamples"
        if exact:
            cause, mend = "the data allow too few arrangements", "collect more data"
        warn(
            f"The interval is unbounded: no shift can be rejected at this level, because {cause}. "
            f"Lower confidence_level, or {mend}."
        )
    elif low == high:
        warn("The interval has zero width, as the data are heavily tied; that is not certainty.")
    return Interval(
        low=low,
        high=high,
        estimate=estimate,
        method="exact" if exact else "sampled",
        confidence_level=confidence_level,
        alternative=alternative,
        mc_error=mc_error,
        diagnostics=announce(findings),
    )


def _of_means(
    scores: Scores,
    splits: Splits,
    areas: tuple[float, float],
    absolute: bool,
    method: str,
    loop: Loop,
) -> Ends:
    """Invert the sign-flip test of one sample, or the permutation test of two."""
    units, n1 = scores.units, splits.sizes[0]
    if len(splits.sizes) == 1:
        groups, every, evaluate = [units], every_sign(n1), partial(_flipped, units)
    else:
        groups, every, evaluate = [units[:n1], -units[n1:]], splits, partial(_traded, units, n1)
    quick = shortcuts.for_shifts(groups, every)
    swaps, weights, exact = null_values(method, every, evaluate, loop, every.n, BATCH_COST, quick)
    if not exact:
        swaps = np.vstack([swaps, [0, 0]])  # the data are a shuffle that moves none
    estimate = float(sum(group.mean() for group in groups))
    starts, stops = _extreme_between(swaps, estimate, splits.sizes, absolute)
    below, above = (area * (1 + absolute) for area in areas)
    draws = math.inf if exact else len(swaps)
    low, low_error = end_and_error(_first_accepted(starts, weights), below, draws)
    high, high_error = end_and_error(_first_accepted(-stops, weights), above, draws)
    error, step = max(low_error, high_error), float(scores.step)
    return estimate * step, low * step, -high * step, error * step, exact


def _flipped(units: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """Return, for each row of signs, how many values it flips and their sum."""
    return np.column_stack([(signs < 0).sum(axis=1), np.where(signs < 0, units, 0).sum(axis=1)])


def _traded(units: np.ndarray, n1: int, orders: np.ndarray) -> np.ndarray:
    """Return, for each shuffle, how many values leave x, and what x's sum loses by the trade."""
    first = orders[:, :n1]
    net = units[:n1].sum() - units.take(first).sum(axis=1)
    return np.column_stack([(first >= n1).sum(axis=1), net])


def _extreme_between(
    swaps: np.ndarray, estimate: float, sizes: list[int], absolute: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Return the shifts from which, and up to which, each arrangement counts as extreme."""
    moved, net = swaps.T
    always = moved == 0
    starts = stops = net / np.maximum(moved, 1)
    if absolute:  # a second crossing, where the shuffle's statistic is minus the observed one
        pull = (sizes[0] + sizes[-1]) / (sizes[0] * sizes[-1])
        always |= (moved == sizes[0]) & (moved == sizes[-1])
        mirror = (2 * estimate - pull * net) / np.where(always, 1, 2 - pull * moved)
        starts, stops = np.minimum(starts, mirror), np.maximum(stops, mirror)
    return np.where(always, -np.inf, starts), np.where(always, np.inf, stops)


def _first_accepted(starts: np.ndarray, weights: np.ndarray | None) -> Callable[[float], float]:
    """Make the map from a tail area to the least shift whose p-value exceeds it."""
    rising = np.argsort(starts)
    running = np.cumsum(np.ones(len(starts)) if weights is None else weights[rising])
    return lambda area: starts[rising[np.searchsorted(running[:-1], area * running[-1], "right")]]
