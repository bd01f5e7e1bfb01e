"""The equally likely ways to rearrange data under a null hypothesis: counted, listed or drawn."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .loop import MOST_RESAMPLES, Draw

Values = tuple[np.ndarray, np.ndarray | None]  # null values, and their weights if they have any


@dataclass(frozen=True)
class Exact:
    """One way to get an exact null, and its cost in rough nanoseconds; infinite if it cannot fit.

    A cost is worked out from the data and never timed, so that every machine chooses alike.
    """

    cost: float
    run: Callable[[], Values]


@dataclass(eq=False)
class Arrangements:
    """A set of arrangements, each one a row of n integers. Counting or listing them may be slow."""

    n: int
    log_count: float
    count: Callable[[], int]
    listed: Callable[[], Iterable[Sequence[int]]]
    draw: Draw

    def cost(self, each: float) -> float:
        """Price a pass over them all; infinite if there are too many to keep."""
        return math.inf if self.log_count > math.log(MOST_RESAMPLES) else each * self.count()


def every_sign(n: int) -> Arrangements:
    """Return the ways to give n values a sign each."""

    def draw(count: int, rng: np.random.Generator) -> np.ndarray:
        tosses = rng.integers(256, size=(count, (n + 7) // 8), dtype=np.uint8)  # eight to a byte
        return 1 - 2 * np.unpackbits(tosses, axis=1, count=n).view(np.int8)

    listed = partial(itertools.product, (1, -1), repeat=n)
    return Arrangements(n, n * math.log(2), lambda: 2**n, listed, draw)


def every_order(codes: np.ndarray, within: "Splits") -> Arrangements:
    """Return the distinct orders of a sequence, in which equal items have equal `codes`.

    An item moves only among the places of its own stratum.
    """
    strata = within.strata
    kinds = [np.unique(codes[rows], return_inverse=True)[1] for rows in strata]
    hands = [np.bincount(some).tolist() for some in kinds]

    def orders(rows: np.ndarray, some: np.ndarray, hand: list[int]) -> Iterable[Sequence[int]]:
        if len(hand) == len(rows):
            return itertools.permutations(rows.tolist())
        # Deal the places out among the kinds of item, and put each kind's items in its places.
        items, places = rows[np.argsort(some, kind="stable")], tuple(range(len(rows)))
        return (items[np.argsort(deal)].tolist() for deal in deals(places, hand))

    return Arrangements(
        within.n,
        sum(map(log_deals, hands)),
        lambda: math.prod(map(count_deals, hands)),
        lambda: _within(strata, list(map(orders, strata, kinds, hands))),
        within.draw,
    )


class Splits(Arrangements):
    """Ways to deal n pooled rows into groups. A row lists the first group's rows, then the next's.

    `strata` lists the sets of rows that may trade places, and `hands` how many rows of each
    stratum go to each group. Order within a group is taken not to matter.
    """

    def __init__(self, sizes: list[int], strata: list[np.ndarray] | None = None) -> None:
        groups = np.repeat(np.arange(len(sizes)), sizes)
        self.sizes, self.strata = sizes, strata or [np.arange(len(groups))]
        self.group_of, self.stratum_of = groups, np.empty_like(groups)
        for number, rows in enumerate(self.strata):
            self.stratum_of[rows] = number
        self.hands = [np.bincount(groups[r], minlength=len(sizes)).tolist() for r in self.strata]
        # Strata of one size make one matrix, so that thousands of pairs take a single shuffle.
        alike = itertools.groupby(sorted(self.strata, key=len), len)
        self.strata_by_size = [np.array(list(same)) for _, same in alike]
        log_count, counts = sum(map(log_deals, self.hands)), partial(map, count_deals, self.hands)
        super().__init__(
            len(groups), log_count, lambda: math.prod(counts()), self._listed, self._draw
        )

    def _listed(self) -> Iterable[Sequence[int]]:
        rows = (tuple(stratum.tolist()) for stratum in self.strata)
        return _within(self.strata, list(map(deals, rows, self.hands)))

    def _draw(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Shuffle the numbers of each stratum's rows among themselves, `count` times."""
        orders = np.empty((count, self.n), dtype=np.intp)
        for rows in self.strata_by_size:
            orders[:, rows] = rng.permuted(np.broadcast_to(rows, (count, *rows.shape)), axis=-1)
        return orders


def _within(strata: list[np.ndarray], each: list[Iterable[Any]]) -> Iterable[Sequence[int]]:
    """Combine every arrangement of each stratum's rows with every one of the others'."""
    if len(each) == 1:
        return each[0]
    back = np.argsort(np.concatenate(strata))
    return (np.concatenate(d).astype(int)[back].tolist() for d in itertools.product(*each))


def deals(rows: tuple[int, ...], sizes: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """List the ways to deal `rows` into groups of these sizes."""
    if len(sizes) == 1:
        yield rows
        return
    for hand in itertools.combinations(rows, sizes[0]):
        taken = set(hand)
        for rest in deals(tuple([row for row in rows if row not in taken]), sizes[1:]):
            yield hand + rest


def count_deals(sizes: Sequence[int]) -> int:
    """Count the ways to deal rows into groups of these sizes."""
    return math.prod(map(math.comb, itertools.accumulate(sizes), sizes))


def log_deals(sizes: Sequence[int]) -> float:
    """Return the log of `count_deals`, which stays quick however large the count."""
    return math.lgamma(sum(sizes) + 1) - sum(math.lgamma(size + 1) for size in sizes)
