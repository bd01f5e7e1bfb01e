"""Spreads that differ where a shuffle takes them to be alike."""

import math
from collections.abc import Iterator

import numpy as np
import scipy

from ..core.arithmetic import relative
from ..core.arrangements import Splits
from ..core.doubt import Finding

# By how many times the statistic's variance may exceed the null's. At these two, a test at the 5%
# level rejects 8% and 17% of true null hypotheses.
NOTABLE = 1.25
GRAVE = 2.0
OF_MANY = (
    "Unless a treatment was assigned at random, read a rejection as a difference of some kind, and "
    "try a log scale."
)


def of_groups(pooled: np.ndarray, splits: Splits, ranks: bool = False) -> Iterator[Finding]:
    """Compare the variance that the groups' centres have with the one that shuffling assumes."""
    sizes, n, group = np.array(splits.sizes), splits.n, splits.group_of
    # With two values, equal means make equal spreads.
    if not 1 < sizes.min() < sizes.max() or np.isin(pooled, [pooled.min(), pooled.max()]).all():
        return
    groups = np.split(residuals(pooled, splits), np.cumsum(sizes)[:-1])
    values = np.concatenate([x - np.median(x) for x in groups]).round(12)
    if not np.ptp(np.abs(values)):
        return
    scores = scipy.stats.rankdata(values) if ranks else values
    variances = np.bincount(group, (scores - _means_by(group, scores)) ** 2) / (sizes - 1)
    assumed = variances @ (sizes - 1) / (n - len(sizes))
    excess = variances @ (1 - sizes / n) / (len(sizes) - 1) / assumed
    if excess < NOTABLE:
        return
    # Is it beyond chance? Ask whether the distances from the medians grow as the groups shrink.
    evidence = np.corrcoef(np.abs(values), 1 / sizes[group])[0, 1] * math.sqrt(n - 1)
    if evidence > 2:
        yield Finding(
            "unequal-spreads",
            f"A small group is the more variable, so chance moves the groups' centres "
            f"{math.sqrt(excess):.1f} times as far apart as shuffling does, and p-values are too "
            "small or intervals too short.",
            "To compare centres, bootstrap their difference and use interval('auto').",
            grave=bool(excess > GRAVE and evidence > 3.5),
        )


def of_columns(table: np.ndarray, sizes: list[int]) -> Iterator[Finding]:
    """Compare how far the two groups' rows lie from their medians, over all columns together."""
    moved = np.vstack([x - np.median(x, axis=0) for x in np.split(table, sizes[:1])])
    scale = np.abs(moved).mean(axis=0)
    varied = _varied(table) & (scale > 0)
    if min(sizes) < 4 or not varied.any():
        return
    moved = moved[:, varied] / scale[varied]
    distances = np.split(np.abs(moved).mean(axis=1), sizes[:1])
    wide, narrow = sorted(distances, key=np.mean, reverse=True)
    skewed = np.abs(moved.mean(axis=0)).mean() > 0.1 + 1 / math.sqrt(len(table))
    if wide.mean() < 1.3 * narrow.mean() or not (len(wide) < len(narrow) or skewed):
        return
    # Rows are independent, however the columns are correlated.
    if (p := scipy.stats.mannwhitneyu(wide, narrow, method="asymptotic").pvalue) < 0.01:
        yield Finding(
            "unequal-spreads",
            "One group is the more variable, and is the smaller or has skewed columns, so as "
            "comparisons of centres the adjusted p-values are likely to be too small.",
            OF_MANY,
            grave=bool(p < 0.001 and len(wide) < 100),
        )


def of_links(table: np.ndarray, sizes: list[int]) -> Iterator[Finding]:
    """Check that the columns move together as closely in the smaller group as in the larger."""
    groups = sorted(np.split(table, sizes[:1]), key=len)
    moved = relative(np.vstack([x - x.mean(axis=0) for x in groups])[:, _varied(table)])
    if not 4 <= (small := len(groups[0])) < len(groups[1]) or moved.shape[1] < 4:
        return
    moved /= np.maximum(moved.std(axis=0), 1e-9)
    # What share of each row's length lies off the line along which the columns move together.
    along = np.linalg.svd(moved, full_matrices=False)[2][0]
    off = np.sqrt(np.maximum(1 - (moved @ along) ** 2 / np.maximum((moved**2).sum(1), 1e-18), 0))
    p = scipy.stats.mannwhitneyu(off[:small], off[small:], method="asymptotic").pvalue
    if off[:small].mean() > 1.3 * off[small:].mean() and p < 0.01:
        yield Finding(
            "unequal-spreads",
            "The columns are less correlated in the smaller group, so chance has more separate "
            "tries than the shuffles show, and max-t's p-values are likely to be too small.",
            "Use adjusted('holm'), which does not rely on the correlations.",
        )


def _varied(table: np.ndarray) -> np.ndarray:
    """Mark the columns of over two values. With two, equal means make equal spreads."""
    return ((table > table.min(axis=0)) & (table < table.max(axis=0))).any(axis=0)


def of_errors(e: np.ndarray, basis: np.ndarray, say: np.ndarray) -> Iterator[Finding]:
    """Check whether the errors are larger in the rows that have most `say` in the estimate."""
    room = np.maximum(1 - (basis**2).sum(axis=1), 1e-9)
    sizes = np.abs(e) / np.sqrt(room)
    excess = (say @ sizes**2) / (sizes**2).mean()
    if excess < NOTABLE:
        return
    evidence = np.corrcoef(sizes, say)[0, 1] * math.sqrt(len(say) - 1)
    if evidence > 2:
        yield Finding(
            "unequal-spreads",
            "The errors are larger in the rows that decide the estimate, so chance moves it "
            f"{math.sqrt(excess):.1f} times as far as shuffling does, and p-values are too small.",
            "Use scheme='wild'.",
            grave=bool(excess > GRAVE and evidence > 3.5),
        )


def of_strata(pooled: np.ndarray, splits: Splits) -> Iterator[Finding]:
    """Check a statistic that is shuffled within strata, but is computed without regard to them."""
    if len(splits.strata) == 1:
        return
    values = (pooled - pooled[0]) / (np.ptp(pooled) or 1)
    within = ((values - _means_by(splits.stratum_of, values)) ** 2).sum()
    if within / (splits.n - len(splits.strata)) < values.var(ddof=1) / 2:
        yield Finding(
            "strata-differ",
            "Most of the variation lies between the strata, and this statistic pools them, so "
            "the test, though valid, can miss or reverse a clear difference within them.",
            "Subtract each stratum's mean from its values, or use the default statistic.",
        )


def residuals(pooled: np.ndarray, splits: Splits) -> np.ndarray:
    """Subtract from each value the mean of its group within its stratum."""
    return about_means(pooled, splits.stratum_of * len(splits.sizes) + splits.group_of)


def about_means(values: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Subtract the mean of the values that share a code, in units of the range of them all."""
    values = (values - values[0]) / (np.ptp(values) or 1)
    return (values - _means_by(codes, values)).round(12)  # so that rounding shows no pattern


def _means_by(codes: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(codes, values)[codes] / np.bincount(codes)[codes]
