"""Rows that are taken to be independent, but whose order matters.

Their order cannot tell a series from a sorted file, so as a rule it earns only a note.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import special

from ..core.arrangements import Splits
from ..core.arrays import take
from ..core.doubt import Finding
from ..core.influence import Jackknife
from ..core.inputs import Data, Stratum
from ..core.statistic import Observed, are_arrays
from .spreads import GRAVE, NOTABLE, about_means, residuals

FEWEST_FOR_LAGS = 15
PAIRING = (
    "If the samples' rows belong together pass paired=True, and put weights or any other column "
    "that the statistic reads into data"
)


def is_timed(*samples: Any) -> bool:
    """Say whether one of the caller's samples, or of their pandas indexes, is indexed by time."""
    kinds = {type(getattr(sample, "index", sample)).__name__ for sample in samples}
    return bool(kinds & {"DatetimeIndex", "PeriodIndex", "TimedeltaIndex"})


def of_groups(pooled: np.ndarray, splits: Splits, timed: bool) -> Iterator[Finding]:
    """Check the order of the rows in each group, unless it was sorted, whole or within strata."""
    cuts, series = np.cumsum(splits.sizes)[:-1], []
    each = (np.split(a, cuts) for a in (pooled, splits.stratum_of, residuals(pooled, splits)))
    for values, strata, left in zip(*each, strict=True):
        if timed or not _in_order(values, strata):
            series.append(left)
    yield from of_series(series, timed)


def of_series(series: Sequence[np.ndarray], timed: bool) -> Iterator[Finding]:
    """Check that the values of each series are independent of their neighbours."""
    series = [x for x in series if timed or not is_monotone(x)]
    if (r := lag_one(*series)) > least_lag_one(sum(map(len, series)), z=2.2):
        yield _alike(r, timed)


def of_estimate(data: Data, strata: list[Stratum], jackknife: Jackknife) -> Iterator[Finding]:
    """Check the rows of an estimate. If they are alike, ask whether the statistic feels it.

    A slope, for one, does not feel a trend in its predictor.
    """
    timed = is_timed(*data.indexes)
    for part, n in enumerate(data.sizes):
        codes = np.arange(n)  # a row that is in none of the strata is one by itself
        for owner, rows in strata:
            codes[rows if owner == part else []] = rows[0]
        columns = [column for owner, column in data.columns() if owner == part]
        if not timed and any(_in_order(x, codes) and not counts_time(x) for x in columns):
            continue
        moved = [about_means(x, codes) for x in columns if not counts_time(x)]
        found = max(map(lag_one, moved), default=0.0)
        # The strongest of many columns is strong by chance, so its chance is shared among them.
        least = least_lag_one(n, -special.ndtri(special.ndtr(-2.8) / max(len(columns) / 4, 1)))
        if found > least and (influence := jackknife()) and not influence.grouped:
            felt = np.zeros((n, influence.values[0][0].size))
            for (owner, rows), shares in zip(strata, influence.shares(), strict=True):
                if owner == part:
                    felt[rows] = shares.reshape(len(rows), -1)
            found = max(map(lag_one, felt.T))
        if found > least:
            yield _alike(found, timed)
            return


def _alike(r: float, timed: bool) -> Finding:
    if timed:
        remedy = "The index is a time, so resample the series in blocks, with schemes.Stationary()."
    else:
        remedy = (
            "If the file is only sorted, ignore this or name its groups with strata=; "
            "if whole groups were sampled, use clusters; for a series, schemes.Stationary()."
        )
    seen = f"Neighbouring rows are alike (lag-1 correlation {r:.2f}), but are taken as independent."
    return Finding("serial-dependence", seen, remedy, grave=timed)


def of_pairs(x: Any, y: Any, timed: bool, regression: bool = False) -> Iterator[Finding]:
    """Check that two variables do not both follow the order of the rows."""
    if not are_arrays((x, y), ndim=1) or len(x) < FEWEST_FOR_LAGS:
        return
    filed = (was_sorted(x) and not is_monotone(y)) or (was_sorted(y) and not is_monotone(x))
    if filed and not timed:
        return  # rows that were filed by one variable have no order of their own
    # Against time itself a trend is the very thing tested, so it is what remains that counts.
    x, y = (_detrended(b, a) if counts_time(a) else b for a, b in ((y, x), (x, y)))
    first, second = lag_one(x), lag_one(y)  # small strata make these negative, harmlessly
    if min(first, second) > 2 / math.sqrt(len(x)) and _inflation(first * second) > NOTABLE:
        # A series that wanders keeps each step. In a file of groups, the next row takes it back.
        wander = min(lag_one(np.diff(x)), lag_one(np.diff(y))) > -0.1 - 1.5 / math.sqrt(len(x))
        mend = "test the changes from row to row"
        if regression:
            mend = "use scheme='wild', with long stretches of rows as its clusters"
        yield Finding(
            "serial-dependence",
            f"Both variables follow the order of the rows (lag-1 correlations {first:.2f} and "
            f"{second:.2f}), and two such series often correlate by chance.",
            f"If the file is only sorted by group, allow for the groups"
            f"{' with strata=' * (not regression)}; if it is a series, {mend}.",
            grave=bool(timed or (wander and _inflation(first * second) > GRAVE)),
        )


def of_statistic(
    observed: Observed, units: Data, strata: list[Stratum], replicates: np.ndarray, tolerance: Any
) -> Iterator[Finding]:
    """Rows that are drawn independently have no order, so shuffling them should change nothing."""
    with np.errstate(all="ignore"):
        slack = np.nan_to_num(replicates.std(axis=0) / 2 + tolerance, nan=1e300)
    rng = np.random.default_rng(0)
    for _ in range(4):
        orders = [np.arange(n) for n in units.sizes]
        for part, rows in strata:
            orders[part][rows] = rng.permutation(rows)
        shuffled = [take(sample, orders[part]) for part, sample in units.parts()]
        if observed.changes_on(shuffled, slack) and observed.repeats_on(units.samples):
            yield Finding(
                "row-order",
                "The statistic changes when the rows are put in another order, so it matches them "
                "by position with something, and the resamples break that match.",
                f"{PAIRING}; resample a series in blocks.",
                grave=True,
            )
            return


def _detrended(values: np.ndarray, time: np.ndarray) -> np.ndarray:
    if counts_time(values) or not np.ptp(time):
        return np.zeros(len(values))
    time = (time - time.mean()) / np.ptp(time)
    return values - time * ((time * values).sum() / (time * time).sum())


def _inflation(r: float) -> float:
    """Return the factor by which a lag-1 correlation that dies away enlarges a mean's variance."""
    return (1 + r) / (1 - r)


def lag_one(*series: np.ndarray) -> float:
    """Return the correlation between neighbouring values, pooled over the series."""
    span = max((float(np.ptp(x)) for x in series), default=0.0)
    if not span:
        return 0.0
    moved = [(x - x.mean()) / span for x in series]
    return float(sum((x[1:] * x[:-1]).sum() for x in moved) / sum((x * x).sum() for x in moved))


def least_lag_one(n: int, z: float) -> float:
    """Return the size from which a lag-1 correlation of n values matters and is z errors out."""
    return max(0.15, z / math.sqrt(n)) if n >= FEWEST_FOR_LAGS else math.inf


def _in_order(values: np.ndarray, strata: np.ndarray) -> bool:
    """Spot values that run one way, whole or within each stratum."""
    rows = np.argsort(strata, kind="stable")
    steps = np.diff(values[rows])[np.diff(strata[rows]) == 0]
    return not ((steps > 0).any() and (steps < 0).any())


def is_monotone(column: np.ndarray) -> bool:
    """Spot rows that were sorted by this column, or numbered by it."""
    return bool((column[1:] >= column[:-1]).all() or (column[1:] <= column[:-1]).all())


def counts_time(column: np.ndarray) -> bool:
    """Spot a column that only numbers the rows or their years: it moves one way, in even steps."""
    if not is_monotone(column):
        return False
    steps = np.diff(column)
    steps = steps[steps != 0]
    # Months differ in length by a tenth.
    return not steps.size or bool(np.ptp(steps) <= 0.11 * np.abs(steps).max())


def was_sorted(column: np.ndarray) -> bool:
    """Spot rows that were put in order of a measurement, so that their order tells nothing."""
    return is_monotone(column) and not counts_time(column)
