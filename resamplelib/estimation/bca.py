"""The two corrections of the BCa interval, and the levels that they lead to."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..core import options
from ..core.arithmetic import relative
from ..core.doubt import warn
from ..core.influence import Influence
from ..core.inputs import as_vector, check_data


def acceleration(jackknife_values: ArrayLike) -> float:
    """Estimate how fast the standard error changes with the parameter.

    With d the mean of the jackknife values minus each one, a = sum(d**3) / (6 sum(d**2) ** 1.5):
    a sixth of the skewness of the statistic's linear approximation.

    Parameters
    ----------
    jackknife_values : array_like
        The statistic with each observation left out in turn.

    Returns
    -------
    float
        Between -1/6 and 1/6. If the values are all equal it is 0, with a warning.

    Examples
    --------
    >>> round(acceleration([1, 9, 9, 9, 9]), 6)
    0.111803
    """
    data = check_data({"jackknife_values": jackknife_values}, "raise", least=2, convert=as_vector)
    influence = Influence([data.samples[0]]).without_noise(1e6)
    if not np.ptp(influence.values[0]):
        warn(
            "The jackknife values are all equal, so the acceleration cannot be estimated and is "
            "taken as 0. The statistic is not smooth here, as with a median of tied data."
        )
    return float(skewness_correction(influence))


def skewness_correction(influence: Influence) -> np.ndarray:
    """Return the acceleration. Each stratum's influence is weighted by its own size."""
    shares = relative(np.concatenate(influence.shares()))
    squares = shares * shares
    return (squares * shares).sum(axis=0) / (6 * np.maximum(squares.sum(axis=0), 1) ** 1.5)


def adjusted_level(z0: Any, a: Any, level: Any) -> np.ndarray:
    """Return the level at which BCa reads the replicates, for a limit of nominal `level`."""
    z = z0 + special.ndtri(level)
    with np.errstate(divide="ignore", invalid="ignore"):
        adjusted = special.ndtr(z0 + z / (1 - a * z))
        # Past its pole it would wrap to the other tail.
        return np.where(np.isfinite(z) & (a * z < 1), adjusted, z > 0)


def bca_levels(z0: float, a: float, confidence_level: float = 0.95) -> tuple[float, float]:
    """Return the two levels at which the BCa interval reads the replicates.

    A nominal level with normal quantile z becomes Phi(z0 + (z0 + z) / (1 - a (z0 + z))).

    Parameters
    ----------
    z0 : float
        The bias correction: the normal quantile of the share of replicates below the estimate.
    a : float
        The acceleration.
    confidence_level : float

    Returns
    -------
    (float, float)

    Examples
    --------
    >>> [round(level, 4) for level in bca_levels(0.1, 0.05)]
    [0.0546, 0.9917]
    """
    z0, a = options.number(z0, "z0"), options.number(a, "a")
    tail, _ = options.tail_areas(confidence_level, "two-sided")
    low, high = float(adjusted_level(z0, a, tail)), float(adjusted_level(z0, a, 1 - tail))
    if math.isclose(low, high) or {low, high} & {0.0, 1.0}:
        warn(
            f"z0 = {z0:g} and a = {a:g} push a level to 0 or 1, so BCa has no limit at this "
            "confidence_level. Lower it, or use the studentized interval."
        )
    return low, high
