"""Reading an interval's end from the replicates, and how far it would move with another seed."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from ..core.arithmetic import interpolate
from .bca import adjusted_level


@dataclass(frozen=True)
class Limit:
    """One end of an interval."""

    value: Any
    mc_error: Any
    tail: float = math.inf  # the least share of the resamples that lies beyond it


def quantile(values: np.ndarray, level: Any, more_variance: Any = 0.0) -> Limit:
    """Read the (B + 1) * level-th smallest of B values, interpolating between two."""
    ordered, count = np.sort(values, axis=0), len(values)
    # Its error is how far it moves when the level is off by its own standard error.
    variance = np.maximum(level * (1 - level) / count + more_variance, count**-2.0)
    spread = np.broadcast_to(np.sqrt(variance), values.shape[1:])
    levels = level + np.multiply.outer([-1, 0, 1], spread)
    places = np.clip(np.round(levels * (count + 1), 8) - 1, 0, count - 1)
    low, value, high = interpolate(lambda k: np.take_along_axis(ordered, k, axis=0), places)
    with np.errstate(invalid="ignore"):
        error = np.where(np.isfinite(value), (high - low) / 2, 0.0)
    return Limit(value, error, float(np.minimum(level, 1 - level).min()))


def wobble(replicates: np.ndarray, z: float, corrected: bool) -> np.ndarray:
    """Return the Monte Carlo error of a normal limit, in standard errors."""
    span = np.ptp(replicates, axis=0)
    moved = (replicates - replicates.mean(axis=0)) / np.where(span > 0, span, 1)
    moved /= np.where(span > 0, moved.std(axis=0), 1)
    pull = z * moved**2 / 2 - corrected * moved  # what each replicate contributes to the limit
    return pull.std(axis=0) / math.sqrt(len(replicates))


def variance_from_z0(z0: Any, a: Any, level: Any) -> np.ndarray:
    """Return B times the variance that BCa's level gains because z0 comes from the replicates."""
    adjusted, share = adjusted_level(z0, a, level), ndtr(z0)
    slope = (adjusted_level(ndtri(share + 1e-8), a, level) - adjusted) / 1e-8
    together = np.minimum(adjusted, share) - adjusted * share
    return slope**2 * share * (1 - share) - 2 * slope * together


def band_area(replicates: np.ndarray, areas: tuple[float, float]) -> float:
    """The tail area to leave at each value of a vector, for all to be covered at once.

    A resample escapes the band if any one of its values is too near an end of its column. The area
    is narrowed until only the share ``sum(areas)`` of the resamples escape.
    """
    count, table = len(replicates), replicates.reshape(len(replicates), -1)
    depth = np.full(count, count)  # each resample's least distance from an end, in places
    for column in table.T:
        for side in (side for side, area in zip((-column, column), areas, strict=True) if area):
            depth = np.minimum(depth, np.searchsorted(np.sort(side), side, side="right"))
    places = np.r_[0, np.unique(depth)]
    escaping = np.searchsorted(np.sort(depth), places, side="right") / count
    return min(float(np.interp(sum(areas), escaping, places)) / count, max(areas))
