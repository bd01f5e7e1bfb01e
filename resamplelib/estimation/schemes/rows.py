"""Schemes that draw independent rows, or independent clusters of rows."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...core import options
from ...core.arrays import as_array, label_codes, members
from ...core.inputs import Data, holds_samples
from ...core.loop import Block, Sampler, Stream
from ..clusters import by_cluster, numbers_in
from ..methods import allowed
from ..plan import Plan, Resample
from ..setup import Setup
from .base import Scheme, single_part, with_replacement


@dataclass(frozen=True)
class Balanced(Scheme):
    """Use every observation exactly B times over the B resamples.

    This removes the Monte Carlo error from a mean's bias, and most of it from the bias of other
    smooth statistics. It does little for the ends of an interval. The resamples are those of
    shuffling B copies of the sample together, but the copies are never built. n B must be
    below 1e9.
    """

    _label = "balanced"
    intervals = allowed("rows")
    independent = True

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        return _deal(np.full(n, count), rng)

    def _plan(self, setup: Setup) -> Plan:
        if type(self).indices is not Balanced.indices:
            return Plan(self, setup, self._rows, "rows")
        # The inner resamples of a double bootstrap come in batches too small to balance.
        deck = partial(_deck, setup.units.sizes)
        return Plan(self, setup, with_replacement, "rows", deck=deck, plain=True)


def _deck(sizes: list[int], block: Block) -> Resample:
    """Balance the whole run and not each batch, by dealing from the block's share of it."""
    if max(sizes) * block.loop.count >= 1e9:
        raise ValueError("scheme Balanced needs n * n_resamples < 1e9; lower n_resamples.")
    stocks = [_allot(n, part, block) for part, n in enumerate(sizes)]

    def resample(data: Data, count: int, rng: np.random.Generator) -> tuple[Any, ...]:
        rows = []
        for stock in stocks:
            taken = rng.multivariate_hypergeometric(stock, count * len(stock))
            stock -= taken
            rows.append(_deal(taken, rng))
        return data.select(rows)

    return resample


def _allot(n: int, part: int, block: Block) -> np.ndarray:
    """Find how many copies of each row fall to this block, by halving the deck repeatedly.

    Each halving has its own seed, so all blocks agree on it without hearing from each other.
    """
    loop, length = block.loop, block.loop.block_length
    start, stop, stock = 0, loop.count, np.full(n, loop.count)
    while stop - start > length:
        middle = start + math.ceil((stop - start) / length) // 2 * length
        rng = loop.stream(Stream.BALANCED_DECK, part, start, stop)
        first = rng.multivariate_hypergeometric(stock, (middle - start) * n)
        if block.start < middle:
            stop, stock = middle, first
        else:
            start, stock = middle, stock - first
    return stock


def _deal(copies: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Shuffle so many copies of each row together, and deal them into resamples."""
    n = len(copies)
    return rng.permutation(np.repeat(np.arange(n), copies)).reshape(-1, n)


@dataclass(eq=False)
class Stratified(Scheme):
    """Resample within each stratum, so that every resample has the strata's sizes.

    Each row is replaced by one from its own stratum, so the labels still fit the resample.
    They do not fit BCa's jackknife samples: a statistic that needs them should read a column.

    Parameters
    ----------
    labels : array_like, tuple or str
        A label for each row, one array of labels for each sample, or the name of a column.
    """

    labels: Any
    _label = "stratified"
    intervals = allowed("rows")
    independent = True
    _places = None  # in the copy that draws one sample, what `_layout` gave

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        order, starts, sizes = self._places or _layout(_codes_of(self.labels, n))
        return order.take(starts + rng.integers(sizes, size=(count, n)))

    def _plan(self, setup: Setup) -> Plan:
        labels = setup.source.labels(self.labels, "labels")
        parts = [label_codes(part, "labels") for part in labels]
        if all(codes.max() + 1 == len(codes) for codes in parts):
            raise ValueError("labels puts every row in a stratum of its own, so nothing can vary.")
        each = [
            self._with(labels=a, _places=_layout(b)) for a, b in zip(labels, parts, strict=True)
        ]

        def resample(data: Data, count: int, rng: np.random.Generator) -> tuple[Any, ...]:
            return data.select([one.indices(len(one.labels), count, rng) for one in each])

        strata = [(part, rows) for part, codes in enumerate(parts) for rows in members(codes)]
        return Plan(self, setup, resample, "rows", strata)


def _layout(codes: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the rows in order of stratum, and where each row's stratum starts, and its size."""
    sizes = np.bincount(codes)
    return np.argsort(codes, kind="stable"), (np.cumsum(sizes) - sizes)[codes], sizes[codes]


def _codes_of(labels: Any, n: int) -> np.ndarray:
    """Number the labels of one sample of n rows, without the data."""
    if isinstance(labels, str) or holds_samples(labels) or len(labels) != n:
        raise ValueError(
            f"indices needs labels to be one label for each of the {n} rows, and not the name of "
            "a column or the labels of several samples."
        )
    return label_codes(as_array(labels, "labels"), "labels")


@dataclass(frozen=True, eq=False)
class Cluster(Scheme):
    """Draw whole clusters with replacement, for rows that are independent only between clusters.

    The cluster is then the unit everywhere: in BCa's acceleration, in the jackknife that
    studentizes, and in the degrees of freedom of the expanded interval.

    Parameters
    ----------
    labels : array_like, tuple or str
        A label for each row, one array of labels for each sample, or the name of a column. If
        a DataFrame holds the labels, and the statistic does not depend on their values, that
        column is renumbered in each resample. A ``groupby`` then sees a cluster drawn twice as two.
    """

    labels: Any
    _label = "clusters"
    intervals = allowed("rows")

    def indices(self, n: int, count: int, rng: np.random.Generator) -> Any:
        """Return each resample's rows: a matrix, or a list if the clusters differ in size."""
        clusters = members(_codes_of(self.labels, n))
        drawn = rng.integers(len(clusters), size=(count, len(clusters)))
        rows = [np.concatenate([clusters[number] for number in chosen]) for chosen in drawn]
        return np.array(rows) if len(set(map(len, clusters))) == 1 else rows

    def _plan(self, setup: Setup) -> Plan:
        units = by_cluster(setup, self.labels, "labels")
        if type(self).indices is Cluster.indices:
            return Plan(self, units, with_replacement, "rows")
        each = [self._with(labels=part) for part in setup.source.labels(self.labels, "labels")]
        codes = [label_codes(one.labels, "labels") for one in each]

        def rows(count: int, rng: np.random.Generator) -> list[Any]:
            return [one.indices(len(one.labels), count, rng) for one in each]

        def resample(data: Data, count: int, rng: np.random.Generator) -> tuple[Any, ...]:
            parts = zip(rows(count, rng), codes, strict=True)
            return data.select([np.array([numbers_in(r, c) for r in some]) for some, c in parts])

        with suppress(ValueError):
            resample(units.units, 8, np.random.default_rng(0))
            return Plan(self, units, resample, "rows")
        # These are other rows, so no interval can look for clusters inside a resample.
        kept = tuple(name for name in self.intervals if name not in ("studentized", "calibrated"))
        of_each, select, cells = setup.observed.of_each, setup.source.select, setup.cells
        sampler = Sampler(lambda count, rng: of_each(select(rows(count, rng))), cells, cells)
        return Plan(self._with(intervals=kept), units, resample, "rows", sampler=sampler)


@dataclass(frozen=True)
class MOutOfN(Scheme):
    """Draw only m of the n rows, with replacement, and scale the errors back to size n.

    This mends the bootstrap for a maximum or another estimate on a boundary, if m is much smaller
    than n and `rate` is right. ``replicates`` are the statistics of the small resamples as they
    are; the bias, standard error and intervals are rescaled by ``(m / n) ** rate``.

    Parameters
    ----------
    m : int, optional
        The size of a resample. The default is n ** (2/3), rounded.
    rate : float or callable
        The estimate's error shrinks as ``n ** -rate``: 0.5 for most statistics, 1 for the maximum
        of a uniform sample. A function ``rate(n)`` gives the scaling itself, such as ``np.sqrt``.
    """

    m: int | None = None
    rate: float | Callable[[int], float] = 0.5
    intervals = allowed("fewer")
    independent = True

    def __post_init__(self) -> None:
        if self.m is not None:
            options.count(self.m, "m")
        if not callable(self.rate) and options.number(self.rate, "rate") <= 0:
            raise ValueError(f"rate must be positive, such as 0.5 for root n; got {self.rate}.")

    def _plan(self, setup: Setup) -> Plan:
        n = single_part(setup.source, self)
        m, rate = self._size(n), self.rate
        shrinkage = float(rate(m) / rate(n) if callable(rate) else (m / n) ** rate)
        if not 0 < shrinkage <= 1:
            raise ValueError("rate(n) must be positive and must grow with n, as np.sqrt does.")
        fitted = self._with(m=m)
        return Plan(fitted, setup, fitted._rows, "fewer", shrinkage=shrinkage)

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.integers(n, size=(count, self._size(n)))

    def _size(self, n: int) -> int:
        return options.count(self.m or round(n ** (2 / 3)), "m", 1, n)

    def __str__(self) -> str:
        return f"{self.m or 'm'} out of n"
