"""What a scheme has decided, once it has met the data: how to draw, and what that implies."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import join
from ..core.inputs import Data, Stratum
from ..core.loop import Block, Loop, Sampler, Stream
from ..core.statistic import Observed, Statistic
from .setup import Setup

#: ``resample(data, count, rng)`` draws `count` resamples of each sample.
Resample = Callable[[Data, int, np.random.Generator], tuple[Any, ...]]


@dataclass(frozen=True, eq=False)
class Plan:
    """All that the bootstrap, its intervals and its diagnostics know of a scheme."""

    scheme: Any  # with its automatic choices filled in
    setup: Setup
    resample: Resample
    kind: str  # one of `methods.KINDS`
    strata: list[Stratum] | None = None  # sets of rows that are drawn apart, other than the samples
    span: float | None = None  # the length, or mean length, of a block
    shrinkage: float = 1.0  # the estimate's error as a multiple of a replicate's
    deck: Callable[[Block], Resample] | None = None  # gives a block its share of a balanced run
    sampler: Sampler | None = None  # gives the replicates themselves
    plain: bool = False  # whether rows are drawn as the textbook's formulas assume

    def is_plainly(self, name: str) -> bool:
        """Say whether this is the ordinary bootstrap of the ready-made statistic of that name."""
        statistic = self.setup.statistic
        return (
            self.plain and statistic.name == name and bool(statistic.quick.batch or statistic.scale)
        )

    def batches(self, block: Block) -> Iterator[tuple[Any, ...]]:
        """Yield a block's resamples, a batch at a time."""
        resample = self.deck(block) if self.deck else self.resample
        return (resample(self.setup.units, count, rng) for count, rng in block.batches())

    def map(self, function: Callable[[tuple[Any, ...]], np.ndarray], loop: Loop) -> np.ndarray:
        """Apply a function to batch after batch of resamples. One seed gives the same ones."""
        blocks = loop.blocks(self.setup.cells)
        return loop.run(lambda block: np.concatenate([*map(function, self.batches(block))]), blocks)

    @cached_property
    def error(self) -> Observed | None:
        """What gives a resample's standard error; None leaves that to its jackknife."""
        formula = self.setup.statistic.standard_error
        # The formulas take independent rows from one population.
        if self.setup.error or not formula or self.strata or self.span:
            return self.setup.error
        return Observed(Statistic.of_batches("standard_error", formula), self.setup.estimate)

    def center(self, loop: Loop, replicates: np.ndarray) -> np.ndarray:
        """Find the statistic's true value in the population that the resamples come from.

        Under a model that need not be the estimate: a fitted normal's median is the sample's
        *mean*. So the statistic is tried on several resamples joined together, and if that is
        clearly not the estimate it takes its place.
        """
        setup = self.setup
        # Joining a simulation of the caller's may not make a larger one.
        joinable = self.kind in ("parametric", "smoothed") and self.scheme.independent
        if not joinable or not np.isfinite(replicates).all():
            return setup.estimate
        joined = min(max(2000 // max(setup.units.sizes), 2), 64)
        times, rng = max(1, min(1024, loop.count) // joined), loop.stream(Stream.MODEL_CENTER)
        batches = (self.resample(setup.units, joined, rng) for _ in range(times))
        large = ([[join(resamples)] for resamples in batch] for batch in batches)
        try:
            found = np.mean([setup.observed.of_each(one)[0] for one in large], axis=0)
        except (TypeError, ValueError):  # it is defined for samples of the data's size only
            return setup.estimate
        spread, drift = replicates.std(axis=0), found - replicates.mean(axis=0)
        found = found + drift / (joined - 1)  # extrapolates a bias of order 1/n away
        noise = spread / math.sqrt(joined * times) * joined / (joined - 1)
        differs = np.abs(found - setup.estimate) > 4 * noise
        # A statistic that grows with n, such as a total, has no value in the population.
        settles = np.abs(drift) < 2 * spread
        return np.where(differs & settles, found, setup.estimate)
