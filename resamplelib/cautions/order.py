"""Rows that are taken to be independent, but whose order matters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..core.arrangements import Splits
from ..core.arrays import take
from ..core.doubt import Finding
from ..core.influence import Jackknife
from ..core.inputs import Data, Stratum
from ..core.statistic import Observed, are_arrays
from .spreads import GRAVE, NOTABLE, residuals

FEWEST_FOR_LAGS = 15
BEYOND_DOUBT = 4.0  # standard errors; a simulation of sound data should not be full of warnings
PAIRING = (
    "If the samples' rows belong together, pass paired=True. Put weights, or any other column "
    "that the statistic reads, into data."
)


def of_groups(pooled: np.ndarray, splits: Splits) -> Iterator[Finding]:
    """Check the order of the rows in each group, unless it was sorted, whole or within strata."""
    cuts, series = np.cumsum(splits.sizes)[:-1], []
    each = (np.split(a, cuts) for a in (pooled, splits.stratum_of, residuals(pooled, splits)))
    for values, strata, left in zip(*each, strict=True):
        order = np.argsort(strata, kind="stable")
        steps = np.diff(values[order])[np.diff(strata[order]) == 0]
        if (steps > 0).any() and (steps < 0).any():
            series.append(left)
    yield from of_series(series)


def of_series(series: Sequence[np.ndarray]) -> Iterator[Finding]:
    """Check that the values of each series are independent of their neighbours."""
    series = [x for x in series if not is_monotone(x)]
    r, n = lag_one(*series), sum(map(len, series))
    if r > least_lag_one(n, z=2.2):
        yield _serial(
            f"Neighbouring rows are alike (lag-1 correlation {r:.2f}), as in a series that drifts "
            "or trends, but the test treats them as independent",
            "Work with the means of long stretches or of clusters, or bootstrap with "
            "schemes.Stationary().",
            grave=r > least_lag_one(n, BEYOND_DOUBT) and _inflation(r) > GRAVE,
        )


def of_pairs(x: Any, y: Any, regression: bool = False) -> Iterator[Finding]:
    """Check that two variables do not both follow the order of the rows."""
    if not are_arrays((x, y), ndim=1) or len(x) < FEWEST_FOR_LAGS:
        return
    if (was_sorted(x) and not is_monotone(y)) or (was_sorted(y) and not is_monotone(x)):
        return  # rows that were filed by one variable have no order of their own
    # Against time itself a trend is the very thing tested, so it is what remains that counts.
    x, y = (_detrended(b, a) if counts_time(a) else b for a, b in ((y, x), (x, y)))
    first, second = lag_one(x), lag_one(y)
    each = min(abs(first), abs(second)) > 2 / math.sqrt(len(x))
    if each and _inflation(first * second) > NOTABLE:
        finding = _serial(
            f"Both variables follow the order of the rows (lag-1 correlations {first:.2f} and "
            f"{second:.2f}), and two such series often correlate by chance",
            "Test the changes from row to row, or bootstrap the pairs with schemes.Stationary(). "
            "If the rows come in kinds, test each kind by itself.",
            grave=_inflation(first * second) > GRAVE,
        )
        remedy = "Use scheme='wild', with long stretches of rows as its clusters."
        yield replace(finding, remedy=remedy) if regression else finding


def of_estimate(
    data: Data, strata: list[Stratum], jackknife: Jackknife, grave_from: float = 0.0
) -> Iterator[Finding]:
    """Check that rows which are taken to be independent do not resemble their neighbours.

    If they do, the jackknife says whether the statistic feels it, as a slope does not feel a trend
    in its predictor. The finding is grave from `grave_from` standard errors.
    """
    for part, n in enumerate(data.sizes):
        columns = [column for owner, column in data.columns() if owner == part]
        if any(was_sorted(column) for column in columns):
            continue
        found = _strongest([column for column in columns if not counts_time(column)])
        # The strongest of many columns is strong by chance, so its chance is shared among them.
        least = least_lag_one(n, -special.ndtri(special.ndtr(-2.8) / max(len(columns) / 4, 1)))
        if abs(found) > least and (influence := jackknife()) and not influence.grouped:
            felt = np.zeros((n, influence.values[0][0].size))
            for (owner, rows), shares in zip(strata, influence.shares(), strict=True):
                if owner == part:
                    felt[rows] = shares.reshape(len(rows), -1)
            found = _strongest(list(felt.T))
        if abs(found) > least:
            yield Finding(
                "serial-dependence",
                f"Neighbouring rows are not independent (lag-1 correlation {found:.2f}), but this "
                f"scheme treats them so: the interval is likely to be too "
                f"{'narrow' if found > 0 else 'wide'}.",
                "Resample a series in blocks, with bootstrap and schemes.Stationary(), and groups "
                "as clusters. If the rows were merely filed by kind, ignore this.",
                grave=abs(found) > least_lag_one(n, grave_from),
            )
            return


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
                "by position with another sample, with something outside the data, or with their "
                "neighbours. The resamples break that match, and say little about the estimate.",
                f"{PAIRING} Resample a series in blocks.",
                grave=True,
            )
            return


def _serial(seen: str, remedy: str, grave: bool) -> Finding:
    return Finding(
        "serial-dependence",
        f"{seen}: p-values are too small, and intervals too short.",
        f"{remedy} If a treatment was allotted to each row at random, ignore this.",
        grave=grave,
    )


def _detrended(values: np.ndarray, time: np.ndarray) -> np.ndarray:
    if counts_time(values) or not np.ptp(time):
        return np.zeros(len(values))
    time = (time - time.mean()) / np.ptp(time)
    return values - time * ((time * values).sum() / (time * time).sum())


def _inflation(r: float) -> float:
    """Return the factor by which a lag-1 correlation that dies away enlarges a mean's variance."""
    return (1 + r) / (1 - r)


def _strongest(columns: list[np.ndarray]) -> float:
    return max(map(lag_one, columns), key=abs, default=0.0)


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
