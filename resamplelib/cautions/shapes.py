"""Data, or a statistic, of a shape that does not suit the method."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..core import options
from ..core.arithmetic import interpolate
from ..core.arrangements import Splits
from ..core.arrays import is_pandas
from ..core.doubt import Finding
from ..core.influence import Influence, Jackknife
from ..core.inputs import Data
from ..core.statistic import Observed
from . import order, spreads


def of_signs(differences: np.ndarray, mean: bool, timed: bool) -> Iterator[Finding]:
    """Check differences whose signs are flipped. Skewness matters less to a `mean` as n grows."""
    yield from order.of_series([differences], timed)
    n = len(differences)
    if n < 8 or not np.ptp(differences):
        return
    # Hosking's L-skewness, which one far value sways less than it does the usual skewness.
    ordered = np.sort(differences - np.median(differences)) / np.ptp(differences)
    below, above = np.arange(n), np.arange(n)[::-1]
    spread = (ordered * (below - above)).sum()
    weights = below * (below - 1.0) - 4.0 * below * above + above * (above - 1.0)
    skewness = (ordered * weights).sum() / (n - 2) / spread
    by_chance = math.sqrt(0.1866 / n + 0.8 / n**2)  # its standard error in normal samples
    if abs(skewness) > max(2.3 * by_chance, 0.025 * math.sqrt(n) if mean else 0.05):
        yield Finding(
            "asymmetry",
            f"The values are skewed to the {'right' if skewness > 0 else 'left'}, but flipping "
            "signs assumes symmetry, so it may reject a centre that is true.",
            "Unless a treatment was assigned at random within pairs, use sign_test for a median, "
            "or the bootstrap's interval('auto') for a mean.",
        )


def of_columns(table: np.ndarray, splits: Splits, timed: bool) -> Iterator[Finding]:
    """Check up to 16 columns. One may fail by chance, so report what over a quarter show."""
    one = len(splits.sizes) == 1
    columns, seen = table.T[:: -(-table.shape[1] // 16)], defaultdict(list)
    for column in columns:
        found = of_signs(column, False, timed) if one else order.of_groups(column, splits, timed)
        for finding in found:
            seen[finding.code].append(finding)
    for first, *others in seen.values():
        if (share := (1 + len(others)) / len(columns)) > 1 / 4:
            grave, remedy = first.grave, first.remedy
            if first.code == "asymmetry":
                grave, remedy = share > 1 / 2 and len(columns) >= 8, spreads.OF_MANY
            message = f"In many columns, {first.message[0].lower()}{first.message[1:]}"
            yield replace(first, message=message, remedy=remedy, grave=grave)
    if not one:
        some = table[:, :: -(-table.shape[1] // 256)]
        yield from [*spreads.of_columns(some, splits.sizes)] or spreads.of_links(some, splits.sizes)


def constant_columns(constant: np.ndarray, x: Any) -> Iterator[Finding]:
    if constant.any():
        labels = x.columns[constant] if is_pandas(x, "DataFrame") else np.flatnonzero(constant)
        yield Finding(
            "constant-column",
            f"{constant.sum():,} of the {len(constant):,} columns never vary: "
            f"{options.listed(labels.tolist())}, so their t is 0, or infinite for one sample that "
            "is not at 0.",
            "Check that they are measurements, and drop them if not.",
            grave=True,
        )


def totals_included(table: np.ndarray) -> Iterator[Finding]:
    totals = [len(t) > 2 and (t[:-1].sum(axis=0) == t[-1]).all() for t in (table, table.T)]
    if any(totals):
        yield Finding(
            "totals-included",
            f"The last {'row' if totals[0] else 'column'} is the sum of the others, and is being "
            "tested as one more category.",
            "If it holds their totals, leave it out.",
            grave=all(totals),
        )


def heavy_tails(
    data: Data, observed: Observed, jackknife: Jackknife, clustered: bool
) -> Iterator[Finding]:
    """Check that no one unit supplies much of the estimate's variance.

    Far values are cheap to find. The jackknife then says whether the statistic feels them.
    """
    far = any(_has_far_values(column) for _, column in data.columns())
    # A jackknife in closed form costs nothing, and can show a row with great leverage.
    if not (far or observed.statistic.quick.leave_one_out) or (influence := jackknife()) is None:
        return
    shares = np.concatenate(influence.shares()).reshape(-1, observed.value.size)
    largest = largest_share(shares)
    if largest > (max(0.2, 4 / len(shares)) if far else max(0.6, 40 / len(shares))):
        unit = "group of rows" if influence.grouped else "observation"
        yield Finding(
            "heavy-tails",
            f"The tails look too heavy: one {'cluster' if clustered else unit} supplies "
            f"{largest:.0%} of the estimate's variance, so another sample could give a very "
            "different answer, and no interval here can be trusted to allow for it.",
            "Check that value; then consider a median, a trimmed mean or a log scale.",
            grave=True,
        )


def largest_share(values: np.ndarray) -> float:
    """Return the largest share of a column's sum of squares that is due to one row."""
    scale = np.abs(values).max(axis=0)
    return float((1 / ((values[:, scale > 0] / scale[scale > 0]) ** 2).sum(axis=0)).max(initial=0))


def _has_far_values(column: np.ndarray) -> bool:
    """Say whether the standard deviation is far above what the quartiles suggest."""
    distinct = np.unique(column)  # so that a pile of zeros does not pass for a narrow middle
    n = len(distinct)
    if n < 8:
        return False
    scaled = (distinct - distinct[0]) / (distinct[-1] - distinct[0])
    low, high = interpolate(scaled.take, np.array([0.25, 0.75]) * (n - 1))
    return bool(scaled.std(ddof=1) > (1.6 + 3 / math.sqrt(n)) * (high - low) / 1.349)


def extreme_quantile(q: float | None, n: int) -> Iterator[Finding]:
    if q is not None and 0 < min(q, 1 - q) <= 0.25 and (short := max(q, 1 - q) ** n) > 0.025:
        yield Finding(
            "extreme-quantile",
            f"With chance {short:.0%}, a sample of {n} does not reach the population's {q:g} "
            "quantile at all, and then no resample does.",
            "Use interval('auto'), which gives only the limits that these data can set.",
            grave=True,
        )


def no_limit(q: Any, ends: list[float]) -> Iterator[Finding]:
    """Explain an end of the order-statistic interval that is infinite."""
    if sides := ["upper" if end > 0 else "lower" for end in ends if math.isinf(end)]:
        yield Finding(
            "extreme-quantile",
            f"These data give no {' or '.join(sides)} limit, since a sample of this size too often "
            f"does not reach the population's {q:g} quantile.",
            "Ask for a less extreme quantile, collect more data, or fit a model of the tail.",
        )


def not_smooth(influence: Influence, data: Data, quantile: bool) -> Iterator[Finding]:
    """Check that the jackknife's replicates take as many values as the data would allow."""
    values = np.concatenate(influence.values)
    columns = values.reshape(len(values), -1).T
    steps = min(len(np.unique(column)) for column in columns)
    varied = min((len(np.unique(column)) for _, column in data.columns()), default=0)
    if quantile or steps <= min(3 * len(data.sizes), varied - 2):
        yield Finding(
            "not-smooth",
            f"The jackknife replicates take only {steps} values, as they do for a median or "
            "another statistic that is not smooth, so the standard error is erratic however "
            "large the sample.",
            "Use the bootstrap, or delete= between sqrt(n) and n / 2.",
            grave=True,
        )
