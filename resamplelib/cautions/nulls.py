"""A null distribution that is read in the wrong tail, or from a curve that does not fit it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..core.arrays import take
from ..core.doubt import Finding
from ..core.statistic import Observed

_ONE_TAILED = Finding(
    "one-tailed",
    "The statistic looks like F or chi-square, which a difference in either direction makes "
    "larger, so a two-sided p-value doubles its tail and counts close agreement as evidence too.",
    "If only large values are evidence, pass alternative='greater'.",
    grave=True,
)


def of_direction(
    observed: Observed, samples: Sequence[Any], mirror: Callable[..., Sequence[Any]], sides: str
) -> Iterator[Finding]:
    """Check, on a few resamples, that turning an effect round changes the caller's statistic."""
    if sides != "doubled" or observed.statistic.quick.batch or observed.value < 0:
        return
    rng, seen = np.random.default_rng(0), set()
    for _ in range(4):
        trial = [take(sample, rng.integers(len(sample), size=len(sample))) for sample in samples]
        if (tried := observed.statistic.tried_on(trial)) is None:
            continue
        if np.any(tried.value < 0) or not tried.repeats_on(mirror(*trial)):
            return
        seen.add(tried.value.tobytes())
    if len(seen) > 1:
        yield _ONE_TAILED


def wrong_tail(observed: float, null: np.ndarray, doubled_p: float) -> Iterator[Finding]:
    """Catch a small p-value that comes from the foot of a null shaped like chi-square's."""
    if null.min() >= 0 and doubled_p <= 0.1 and 4 * observed < np.median(null) < null.mean():
        # A count, or a ratio of variances, can have such a null and two tails that both matter.
        counts = (null == np.rint(null)).all()
        yield replace(_ONE_TAILED, grave=bool(10 * observed < np.median(null) and not counts))


def of_curve(step: float, sd: float) -> Iterator[Finding]:
    """Check a normal curve that stands in, uncorrected, for a statistic that moves in steps."""
    if step > 0.2 * sd > 0:
        worst = 2 * special.ndtr(step / 2 / sd - 1.96)
        yield Finding(
            "rough-approximation",
            "The statistic moves in steps that are large beside its spread, so at the 5% level "
            f"the normal curve can reject {worst:.0%} of true null hypotheses.",
            "Use method='auto', or add continuity=True.",
        )


def of_expected_counts(table: np.ndarray) -> Iterator[Finding]:
    least = table.sum(axis=1).min() * table.sum(axis=0).min() / table.sum()
    if least < 5:
        yield Finding(
            "rough-approximation",
            f"An expected count is only {least:.2g}, so the curve may be far from the true null.",
            "Use method='auto'.",
        )


def one_sided_null(low: Any, high: Any, center: float, name: str) -> Iterator[Finding]:
    """Check that the absolute rule measures from a point between the null's `low` and `high`."""
    if np.any((low < high) & ((low > center) | (high < center))):
        yield Finding(
            "one-tailed",
            f"two_sided='absolute' measures distance from 0, but every null value of {name!r} is "
            "on one side of 0, so only one tail was counted.",
            "Use two_sided='doubled', or for a statistic like F, alternative='greater'.",
            grave=True,
        )
