"""The shortcuts of the tests, for statistics that depend on the data only through sums."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..core.arrangements import Arrangements, Exact, Splits, Values
from ..core.loop import Sampler
from ..core.statistic import Statistic
from . import counting
from .subsets import random_subsets, subset_sampler

SUMMING = 1000.0  # the price of `every_sum`: so high that "auto" keeps a million values at most


@dataclass(frozen=True)
class Shortcut:
    """Ways to an exact null other than listing it, and a quicker draw of null values."""

    exact: Sequence[Exact] = ()
    sampler: Sampler | None = None


def for_groups(statistic: Statistic, units: np.ndarray, splits: Splits) -> Shortcut:
    """Work with the groups' sums of the pooled `units`, and never build the groups."""
    if (of_sums := statistic.quick.of_sums) is None:
        return Shortcut()
    sizes, total = splits.sizes, units.sum()

    def of_first(first: np.ndarray) -> np.ndarray:
        return of_sums(np.column_stack([first, total - first]))

    def counted() -> Values:
        sums, weights = counting.stratified_sums(units, splits)
        values, which = np.unique(of_sums(sums), return_inverse=True)
        return values, np.bincount(which, weights)

    def summed() -> Values:
        smaller = counting.every_sum(units, min(sizes))
        return of_first(smaller if sizes[0] <= sizes[1] else total - smaller), None

    def from_shuffles(count: int, rng: np.random.Generator) -> np.ndarray:
        starts = np.cumsum([0, *sizes[:-1]])
        return of_sums(np.add.reduceat(units.take(splits.draw(count, rng)), starts, axis=1))

    def from_subsets(count: int, rng: np.random.Generator) -> np.ndarray:
        return of_first(subsets.draw(count, rng))

    exact = [Exact(counting.stratified_cost(units, splits), counted)] if _whole(units) else []
    if len(sizes) > 2 or len(splits.strata) > 1:
        return Shortcut(exact, Sampler(from_shuffles, splits.n, splits.n))
    subsets = subset_sampler(units, sizes[0])
    return Shortcut(
        [*exact, Exact(splits.cost(SUMMING), summed)], replace(subsets, draw=from_subsets)
    )


def for_signs(statistic: Statistic, units: np.ndarray, signs: Arrangements) -> Shortcut:
    """Work with the sum of those magnitudes that get a plus sign."""
    if (of_sums := statistic.quick.of_sums) is None:
        return Shortcut()
    magnitudes = np.abs(units)

    def of_positive(positive: np.ndarray, weights: np.ndarray | None = None) -> Values:
        return of_sums(2 * positive[:, None] - magnitudes.sum()), weights

    def from_signs(count: int, rng: np.random.Generator) -> np.ndarray:
        return of_sums(np.einsum("ij,j->i", signs.draw(count, rng), units)[:, None])

    def counted() -> Values:
        return of_positive(*counting.subset_sums(magnitudes))

    n = len(units)
    exact = [Exact(counting.subset_sums_cost(magnitudes), counted)] if _whole(units) else []
    summed = Exact(signs.cost(SUMMING), lambda: of_positive(counting.every_sum(magnitudes)))
    return Shortcut([*exact, summed], Sampler(from_signs, n, n))


def for_runs(count_runs: Callable[[np.ndarray], np.ndarray], n1: int, n2: int) -> Shortcut:
    """Count the orders of two kinds of item by formula, and draw them as subsets."""
    n = n1 + n2
    return Shortcut(
        [Exact(100.0 * n, lambda: counting.run_counts(n1, n2))],
        Sampler(lambda count, rng: count_runs(random_subsets(n, n1, count, rng)), n, n),
    )


def for_shifts(groups: list[np.ndarray], arrangements: Arrangements) -> Shortcut:
    """Count the arrangements that move each number of values, with each net sum."""
    if not all(map(_whole, groups)) or arrangements.log_count > 600:
        return Shortcut()
    return Shortcut([Exact(counting.swap_sums_cost(groups), lambda: counting.swap_sums(groups))])


def _whole(units: np.ndarray) -> bool:
    return bool((units == np.rint(units)).all())
