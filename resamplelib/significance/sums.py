"""Statistics that are functions of sums, with their large-sample curves.

A difference of means, F, a rank sum and Kruskal and Wallis's H are all functions of the groups'
sums of some score, and the sign-flip, sign and signed-rank statistics are functions of one signed
sum. When the scores lie on a grid they are turned into whole numbers, so the sums are exact and
rounding cannot split a tie.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..core.arithmetic import deviations, sum_of_squares
from ..core.arrangements import Splits
from ..core.inputs import Data
from ..core.statistic import Observed, Statistic
from ..core.ties import EPS, amplification, difference_amplification, grid_units
from .null import LargeSample
from .procedure import Problem

Formula = Callable[[np.ndarray], np.ndarray]  # of sums that lie along the last axis
ROUNDED = 16.0  # the amplification of a statistic that rounds only after its sums are made


@dataclass(frozen=True, eq=False)
class Scores:
    """Values as ``origin + step * units``. `amplification` is 0 if the units are whole."""

    units: np.ndarray
    step: float
    amplification: float = 0.0

    @classmethod
    def of(cls, values: np.ndarray) -> "Scores":
        """Score values whose origin does not matter."""
        if (grid := grid_units(values)) is not None:
            return cls(*grid)
        moved = values - np.median(values)
        step = float(np.abs(moved).max())
        return cls(moved / step, step, amplification([values], robust=False))

    @classmethod
    def about_zero(cls, values: np.ndarray, size: np.ndarray) -> "Scores":
        """Score values whose signs matter. `size` is that of the numbers they were taken from."""
        if (grid := grid_units(np.r_[0.0, values], np.r_[0.0, size])) is not None:
            return cls(grid[0][1:], grid[1])
        step = float(np.abs(values).max())
        return cls(values / step, step, difference_amplification(values, size))


def of_sums(name: str, formula: Formula, units: np.ndarray, sizes: list[int]) -> Observed:
    """Make the statistic that adds each sample up and applies `formula`, and observe it."""

    def batch(*samples: np.ndarray) -> np.ndarray:
        return formula(np.stack([sample.sum(axis=-1) for sample in samples], axis=-1))

    statistic = Statistic.of_batches(name, batch, of_sums=formula)
    return statistic.observe(np.split(units, np.cumsum(sizes)[:-1]))


def first_sum(
    name: str, scores: Scores, splits: Splits, scale: float, center: float, step: float = 0
) -> Problem:
    """Set up ``center + scale * (first group's sum - its share of the total)``."""
    units, (n1, n2) = scores.units, splits.sizes
    n, total, slope = n1 + n2, units.sum(), scale * scores.step

    mean, variance = Fraction(0), 0.0
    # The moments of a sum drawn without replacement, stratum by stratum.
    for rows, (first, second) in zip(splits.strata, splits.hands, strict=True):
        mean += first * Fraction(units[rows].sum()) / len(rows)
        variance += first * second * units[rows].var() / max(len(rows) - 1, 1)
    # Splits are compared by n times the bracket, a whole number, before anything rounds it.
    # Two can be mirror images only about a whole number or a half, which a float holds exactly.
    observed = of_sums(name, lambda sums: n * sums[..., 0] - n1 * total, units, [n1, n2])
    middle, back = float(n * mean - n1 * Fraction(total)), partial(_line, center, slope, n)
    null_mean, sd = float(back(middle)), slope * math.sqrt(variance)
    if scores.amplification and abs(null_mean - center) <= 1e-9 * sd:
        null_mean = center
    curve = LargeSample(null_mean, sd, step or (0.0 if scores.amplification else slope))
    data = Data((units,), inherited=scores.amplification)
    return Problem(data, observed, curve, middle, back=back)


def _line(center: float, slope: float, n: int, values: Any) -> Any:
    return center + values * slope / n


def difference_of_means(name: str, pooled: np.ndarray, splits: Splits) -> Problem:
    """Set up mean(x) - mean(y), which is (1 / n1 + 1 / n2) * (sum(x) - n1 * the pooled mean)."""
    (n1, n2), (scores, levels) = splits.sizes, _within_strata(pooled, splits)
    scale = 1 / n1 + 1 / n2
    problem = first_sum(name, scores, splits, scale, levels[:n1].mean() - levels[n1:].mean())
    if len(splits.strata) == 1:
        return problem
    weight = sum(first * second / (first + second) for first, second in splits.hands)
    within = (float(problem.observed.value) - problem.center) * scores.step / splits.n / weight
    return replace(problem, within_strata=within)


def _within_strata(pooled: np.ndarray, splits: Splits) -> tuple[Scores, np.ndarray]:
    """Score each value's distance from the first of its stratum, and return those levels too."""
    if len(splits.strata) == 1:
        return Scores.of(pooled), np.zeros(splits.n)
    levels = pooled[[rows[0] for rows in splits.strata]][splits.stratum_of]
    return Scores.about_zero(pooled - levels, np.maximum(abs(pooled), abs(levels))), levels


def signed_sum(name: str, scores: Scores, scale: float, center: float, step: float = 0) -> Problem:
    """Set up ``center + scale * (sum of the values)``, for signs that are left to chance."""
    units, slope = scores.units, scale * scores.step
    observed = of_sums(name, lambda sums: center + slope * sums[..., 0], units, [len(units)])
    sd = slope * math.sqrt((units**2).sum())
    curve = LargeSample(center, sd, step or (0.0 if scores.amplification else 2 * slope))
    return Problem(Data((units,), inherited=scores.amplification), observed, curve, center)


def between_share(scores: Scores, splits: Splits) -> Formula:
    """Make the map from group sums to the share of the variation that lies between groups."""
    sizes, n, total = np.array(splits.sizes), splits.n, scores.units.sum()
    variation = n**3 * float(scores.units.var())

    def share(sums: np.ndarray) -> np.ndarray:
        between = ((n * sums - sizes * total) ** 2 / sizes).sum(axis=-1)
        return between / variation if variation else between

    return share


def distance(units: np.ndarray, splits: Splits, variances: np.ndarray) -> tuple[Formula, int]:
    """Make the map from group sums to their squared distance from what the strata would give.

    The distance is in standard deviations, if each stratum's values have these `variances`. Its
    degrees of freedom are returned too.
    """
    hands = np.array(splits.hands)
    means = np.bincount(splits.stratum_of, units) / hands.sum(axis=1)
    weighted = hands * variances[:, None]
    covariance = np.diag(weighted.sum(axis=0)) - weighted.T @ (hands / hands.sum(axis=1)[:, None])
    values, vectors = np.linalg.eigh(covariance)
    real = values > 1e-9 * weighted.sum(axis=0).max()
    contrasts, expected = vectors[:, real] / np.sqrt(values[real]), means @ hands
    return lambda sums: sum_of_squares((sums - expected) @ contrasts).round(13), int(real.sum())


def within_squares(units: np.ndarray, splits: Splits) -> np.ndarray:
    """Return each stratum's sum of squares about its own mean."""
    return np.bincount(splits.stratum_of, about_strata(units, splits) ** 2)


def about_strata(values: np.ndarray, splits: Splits) -> np.ndarray:
    """Subtract each stratum's mean. A stratum that is constant is left exactly 0."""
    moved = np.empty(splits.n)
    for rows in splits.strata_by_size:
        moved[rows] = deviations(values[rows])
    return moved


def in_strata(data: Data, splits: Splits) -> Data:
    """Allow for the strata's levels: they add rounding error as an offset does, and no spread."""
    worst = data.amplification
    for _, column in data.columns() if len(splits.strata) > 1 else ():
        moved, size = about_strata(column, splits), np.abs(column)
        if np.ptp(moved) > 16 * EPS * size.max():  # or else it varies by rounding alone
            worst = max(worst, difference_amplification(moved, size))
    return replace(data, inherited=worst)


def f_ratio(name: str, pooled: np.ndarray, splits: Splits) -> Problem:
    """Set up the F ratio of analysis of variance, which takes out the strata if there are any."""
    scores, _ = _within_strata(pooled, splits)
    share, df, rounding = between_share(scores, splits), len(splits.sizes) - 1, ROUNDED
    if len(splits.strata) > 1:  # fit the strata first, and share out the variation within them
        variation = np.full(len(splits.strata), within_squares(scores.units, splits).sum() or 1.0)
        (share, df), rounding = distance(scores.units, splits, variation), 10 * ROUNDED * splits.n
    if (left := splits.n - len(splits.strata) - df) < 1:
        raise ValueError(
            "The F ratio needs more observations in data than there are groups and strata to fit."
        )

    def formula(sums: np.ndarray) -> np.ndarray:
        between = share(sums)
        return np.where(between < 1 - 1e-14, between, 1.0)

    # Splits are compared by that share, since dividing by 1 minus it magnifies rounding unevenly.
    data = Data((scores.units,), inherited=max(scores.amplification, rounding))
    observed = of_sums(name, formula, scores.units, splits.sizes)
    return Problem(data, observed, back=partial(_f_of_share, df, left))


def _f_of_share(df: int, left: int, between: Any) -> Any:
    with np.errstate(divide="ignore"):
        return np.divide(between, 1 - between) * left / df
