"""Telling a tie from a difference, when floating-point rounding has blurred the two.

36.6 has no exact binary form, so two sums that are equal on paper can differ in their last bits.
A test that then counts ``>=`` loses part of its tail. There are two defences. Data that lie on an
evenly spaced grid are turned into whole numbers, whose sums are exact. Anything else is compared
within a tolerance worked out from the data's own offset and scale.
"""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

EPS = float(np.finfo(float).eps)
LARGEST_EXACT_INTEGER = 2.0**53
# Numbers whose history we cannot see are taken to carry rounding error in the tenth digit of their
# spread, as they would if they had been worked out from data of about six digits.
HIDDEN_OFFSET = 1e5


def decimal_units(values: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, float] | None:
    """Write `values` as whole multiples of a power of ten, if they are that up to rounding.

    `size` is the magnitude of the numbers that each value was computed from, which sets its
    rounding error. Returns the multiples and the power of ten.
    """
    largest = float(np.abs(values).max())
    if largest <= LARGEST_EXACT_INTEGER and (values == np.rint(values)).all():
        return values, 1.0
    first = -math.floor(math.log10(largest))
    for places in range(first, min(first + 15, 300)):
        scale = 10.0**places
        if 2 * EPS * size.max() * scale > 0.05:  # any number at all would fit so fine a grid
            break
        # The slack admits differences that the caller took between decimals of four digits.
        # It never applies to a number that is simply tiny.
        slack = 2e-12 if places > 0 else 0.0
        for part in (slice(8), slice(None)):  # a few values are enough to rule most grids out
            scaled = values[part] * scale
            units = np.rint(scaled)
            allowed = 2 * EPS * size[part] * scale + slack * (size[part] * scale > 0.5)
            if (np.abs(scaled - units) > allowed).any():
                break
        else:
            return units, 10.0**-places
    return None


def grid_units(
    values: np.ndarray, size: np.ndarray | None = None
) -> tuple[np.ndarray, float] | None:
    """Write `values` as ``values[0] + step * units``, with whole units and the largest step.

    Returns the units and the step, or None if there is no such grid on which sums stay exact.
    """
    size = np.abs(values) if size is None else size
    found = decimal_units(values, size) or rescaled_units(values, size)
    if found is None:
        return None
    units = (found[0] - found[0][0]).astype(np.int64)
    divisor = max(1, int(np.gcd.reduce(units)))
    units //= divisor
    if float(np.ptp(units)) * len(units) ** 2 > LARGEST_EXACT_INTEGER:
        return rescaled_units(values, size)
    return units.astype(float), found[1] * divisor


def rescaled_units(values: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, float] | None:
    """Find a grid that is not decimal, such as thirds, by dividing up the smallest gap."""
    noise = 4 * EPS * float(size.max())
    gaps = np.diff(np.sort(values))
    if not (gaps > noise).any():
        return np.zeros(len(values)), 1.0
    if ((gaps > 2 * EPS * np.sort(size)[1:]) & (gaps <= noise)).any():
        return None  # small values that really differ, beside a huge one
    span, offsets = float(np.ptp(values)), values - values[0]
    gap = gaps[gaps > noise].min()
    for parts in range(1, 21):
        step = span / round(span / gap * parts)
        if step < max(100 * noise, span * 1e-6):
            break
        units = np.rint(offsets / step)
        if np.abs(offsets - units * step).max() <= noise:
            return units, step
    return None


def merge_ties(values: np.ndarray, size: np.ndarray | None = None) -> np.ndarray:
    """Make values that differ by rounding alone exactly equal, ready for ranking or counting."""
    size = np.abs(values) if size is None else size
    if not (finite := np.isfinite(values)).all():
        merged = values.copy()
        merged[finite] = merge_ties(values[finite], size[finite]) if finite.any() else []
        return merged
    if (decimal := decimal_units(values, size)) is not None:
        return decimal[0] * decimal[1]
    order = np.argsort(values, kind="stable")
    ordered, sizes = values[order], size[order]
    starts = np.r_[True, np.diff(ordered) > 2 * EPS * np.maximum(sizes[1:], sizes[:-1])]
    merged = np.empty_like(values)
    merged[order] = ordered[starts][np.cumsum(starts) - 1]
    return merged


def clean_differences(
    x: np.ndarray, y: np.ndarray | float, center: float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``x - y - center`` with zeros and equal magnitudes restored, and each one's size."""
    with np.errstate(invalid="ignore"):  # two infinities of one sign are a tie
        differences = np.where(np.isinf(x) & (x == y), 0.0, x - y - center)
    size = np.nan_to_num(np.abs(x) + np.abs(y) + abs(center), posinf=0.0)
    # A zero goes first, so that whatever ties with it becomes zero.
    magnitudes = merge_ties(np.r_[0.0, np.abs(differences)], np.r_[0.0, size])[1:]
    return np.sign(differences) * magnitudes, size


def amplification(columns: Iterable[np.ndarray], robust: bool = True) -> float:
    """Say how large the data's rounding error is beside a standard error, in units of `EPS`.

    A `robust` statistic may ignore far values, and then has only the spread of the middle half.
    """
    worst, hidden = 1.0, []
    for column in columns:
        ordered = np.sort(column)
        n = len(ordered)
        first, third = ordered[n // 4], ordered[3 * n // 4]
        if third > first:  # the data may have been centred, which hides the offset they had
            bulk = min(third - first, _spread_by_gaps(ordered))
            hidden.append(HIDDEN_OFFSET * (bulk / (ordered[-1] - ordered[0])))
        for low, high in [(ordered[0], ordered[-1]), (first, third)][: 1 + robust]:
            size = max(abs(low), abs(high))
            if high - low > 16 * EPS * size:
                worst = max(worst, 3 * math.sqrt(n) * (size / (high - low)))
    # A statistic that follows one column's far values is spread out by them, whatever the others.
    return max(worst, (max if robust else min)(hidden, default=1.0))


def unseen_amplification(values: np.ndarray) -> float:
    """Guess the amplification behind a statistic's `values` when its data are out of sight."""
    ordered = np.sort(values[np.isfinite(values)])
    if not ordered.size or not (span := ordered[-1] - ordered[0]):
        return HIDDEN_OFFSET
    return max(1.0, HIDDEN_OFFSET * min(1.0, 1000 * _spread_by_gaps(ordered) / span))


def _spread_by_gaps(ordered: np.ndarray) -> float:
    """Bound the spread of most values by their usual gap, which a few huge ones cannot stretch."""
    gaps = np.diff(ordered)
    gaps = gaps[gaps > 4 * EPS * HIDDEN_OFFSET * np.abs(ordered[1:])]
    return 10 * len(gaps) * float(np.quantile(gaps, 0.5, method="lower")) if gaps.size else math.inf


def difference_amplification(differences: np.ndarray, size: np.ndarray) -> float:
    """Like `amplification`, for signed differences between numbers of this `size`."""
    lost = float(size.max() / (np.abs(differences).max() or np.inf))
    return max(3 * math.sqrt(len(size)) * lost, amplification([np.r_[differences, -differences]]))


def tie_tolerance(observed: float, values: np.ndarray, amplified: float) -> float:
    """Return how far from `observed` one of the resampled `values` may lie and still equal it.

    `amplified` is the data's `amplification`, or 0 if the arithmetic is exact.
    """
    finite = values[np.isfinite(values)]
    observed = 0.0 if math.isinf(observed) else observed  # the others may still tie with each other
    if not (amplified and math.isfinite(observed) and finite.size):
        return 0.0
    reach = float(np.abs(finite - observed).max())
    if reach <= 1024 * EPS * abs(observed) and amplified < 10 * HIDDEN_OFFSET:
        return reach  # the data vary and the statistic does not: all of this is rounding
    finite = finite[:: 1 + len(finite) // 1024]
    deviations = np.abs(finite - np.partition(finite, len(finite) // 2)[len(finite) // 2])
    moved = np.sort(deviations[deviations > 0])
    spread = float(moved[3 * len(moved) // 4]) if moved.size else 0.0
    return 4 * EPS * abs(observed) + spread * min(8 * EPS * amplified, 0.01)


def count_distinct(values: np.ndarray, tolerance: float) -> int:
    """Count the values that lie more than `tolerance` apart."""
    return 1 + int((np.diff(np.unique(values)) > tolerance).sum())


def share_below(replicates: np.ndarray, estimate: Any, tolerance: Any) -> np.ndarray:
    """Return the share of the replicates that lie below the estimate, ties counting half."""
    gaps = replicates - estimate
    return (gaps < -np.asarray(tolerance)).mean(axis=0) / 2 + (gaps <= tolerance).mean(axis=0) / 2
