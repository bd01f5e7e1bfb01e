"""What the replicates themselves show to be wrong. A `table` has a column for each value."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..core.arithmetic import relative
from ..core.doubt import Finding
from ..core.ties import count_distinct, share_below
from .order import PAIRING
from .shapes import largest_share

AUTO = "Use the bootstrap's interval('auto'), which allows for that."
FEWEST_DISTINCT = 15
FEWEST_IN_TAIL = 10


def far_estimate(table: np.ndarray, center: Any, tolerance: Any) -> Iterator[Finding]:
    if len(table) < 50 or not np.isfinite(table).all():
        return
    share = share_below(table, center, tolerance)
    gaps, rare = relative(table - center), np.minimum(share, 1 - share) < 0.005
    if np.any(rare & (np.abs(gaps.mean(axis=0)) > 2 * gaps.std(axis=0))):
        yield Finding(
            "far-estimate",
            "The estimate lies far outside its own replicates, so the resamples are not like the "
            "data and no interval from them can be trusted.",
            f"{PAIRING}; if repeated rows upset the statistic, use schemes.Smoothed().",
            grave=True,
        )


def boundary(table: np.ndarray, center: Any, tolerance: Any, model: bool) -> Iterator[Finding]:
    if len(table) < 50:
        return
    gaps = table - center
    above, below = ((side * gaps > tolerance).any(axis=0) for side in (1, -1))
    if not (lopsided := above != below).any():
        return
    yield Finding(
        "boundary",
        f"The estimate is on a boundary: no replicate lies "
        f"{'below' if above[lopsided.argmax()] else 'above'} it, as for a maximum or a minimum, "
        "so no percentile of the replicates can reach that side of it.",
        "Use interval('auto') if the estimate is an edge of the model; if not, check the model."
        if model
        else "Use schemes.MOutOfN(m, rate) or a parametric model, and then interval('auto').",
        grave=True,
    )


def off_center(table: np.ndarray, center: Any, estimate: Any, smoothed: bool) -> Iterator[Finding]:
    if (center == estimate).all():
        return
    moved = np.abs(center - estimate)
    gap = np.divide(moved, table.std(axis=0), out=moved.copy(), where=moved > 0).max()
    if gap > (0.8 if smoothed else 2.5):
        yield Finding(
            "off-center",
            f"The statistic's value in the {'smoothed' if smoothed else 'fitted'} population is "
            f"{gap:.1f} standard errors from the estimate, so the replicates describe a population "
            "that is unlike the data.",
            "Use a smaller bandwidth, or shrink=True." if smoothed else "Check the model's fit.",
            grave=True,
        )


def wild_replicates(table: np.ndarray) -> Iterator[Finding]:
    if np.isfinite(table).all():
        share = largest_share(table - np.median(table, axis=0))
        if share > max(0.1, 100 / len(table)):
            yield Finding(
                "wild-replicates",
                f"One resample supplies {share:.0%} of the replicates' variance, as when a "
                "denominator can come near 0, so the standard error and bias will change with "
                "the seed.",
                "Rely on an interval made from quantiles, or simplify the model.",
            )


def is_scarce(samples: Any) -> bool:
    """Say whether a sample of 0s and 1s has too few of either for resampling to go by."""
    return any(min(x.sum(), len(x) - x.sum()) < FEWEST_IN_TAIL for x in samples)


def few_distinct(table: np.ndarray, tolerance: Any, n: int, scarce: bool) -> Iterator[Finding]:
    """Check for ties, which leave fewer distinct replicates than even a median of n would have."""
    fewest = min(map(count_distinct, table.T, tolerance))
    few = fewest < min(FEWEST_DISTINCT, len(table) / 4, max(n / 3, 4))
    if few or scarce:
        seen = f"The replicates take only {fewest} distinct value{'s' * (fewest > 1)}"
        yield Finding(
            "few-distinct",
            f"{'A sample has under 10 of one outcome' if scarce else seen}, so the "
            "standard error and any interval that is read from the replicates are rough.",
            "For proportions or a quantile of independent rows, interval('auto') inverts a test.",
            grave=few and fewest <= 3,
        )


def few_resamples(count: int, beyond: float) -> tuple[Finding, ...]:
    """Check that enough of `count` resamples lie beyond a limit to fix it."""
    if beyond >= FEWEST_IN_TAIL - 1e-6:
        return ()
    needed = (count + 1) * FEWEST_IN_TAIL / max(beyond, 1e-9)
    remedy = "Lower confidence_level."
    if needed < 1e6:
        digits = -int(math.log10(needed)) + 1
        remedy = f"Raise n_resamples to about {round(needed, digits):,.0f} or more."
    message = (
        f"With {count:,} resamples, fewer than {FEWEST_IN_TAIL} lie beyond an end of the "
        "interval, so that end will move from one seed to the next"
        + (", and is cut short at the most extreme of them." if beyond < 1 - 1e-6 else ".")
    )
    return (Finding("few-resamples", message, remedy, grave=bool(beyond < 1 - 1e-6)),)


def saturated(tail: float, n_inner: int) -> Iterator[Finding]:
    """Check that calibration has not asked for a level beyond what its inner resamples express."""
    if tail < 0.75 / (n_inner + 1):
        yield Finding(
            "calibration-limit",
            "In too many resamples no inner replicate reached the estimate, so calibration would "
            "move an end further out if it could, and the interval is likely to be too short on "
            "that side.",
            "Compare interval('auto'), or lower confidence_level.",
        )


def memorized(apparent: float, out_of_bag: float, is_score: bool) -> Iterator[Finding]:
    perfect = float(is_score and apparent > 0)  # a score is at best 1, or 0 if it is minus a loss
    if apparent <= 1 or not is_score:
        left, lost = abs(apparent - perfect), abs(out_of_bag - perfect)
        if 5 * left < lost > 1e-20:
            yield Finding(
                "memorized",
                "The model fits its own rows far better than others, and most rows of the data are "
                "in each resample, so the corrected and .632 estimates are likely to flatter it.",
                "Rely on .632+, or on cross_validate.",
                grave=10 * left < lost,
            )


def tuned(model: Any) -> Iterator[Finding]:
    """Check for an estimator, or a step of one, that cross-validates inside its own fit."""
    steps = [model, *getattr(model, "get_params", dict)().values()]
    if inner := [type(step).__name__ for step in steps if hasattr(step, "cv")]:
        yield Finding(
            "memorized",
            f"{inner[0]} tunes itself by cross-validation, and in a resample copies of one row "
            "land on both sides of its folds, so the refits favour settings that memorize.",
            "Use cross_validate, or fix the settings first.",
            grave=True,
        )
