"""What jackknife values say about a statistic: each unit's share of its error."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arithmetic import deviations, root_sum_of_squares
from .ties import tie_tolerance


@dataclass(frozen=True, eq=False)
class Influence:
    """Jackknife values: for each stratum, one row for each unit or group that was left out."""

    values: list[np.ndarray]
    grouped: bool = False

    def without_noise(self, amplification: float) -> "Influence":
        """Make values that differ by rounding alone equal, so that no skewness is read in them."""
        cleaned = [values.copy() for values in self.values]
        for values in cleaned:
            for column in np.atleast_2d(values.T):
                tolerance = tie_tolerance(column[0], column, amplification)
                if np.isfinite(column).all() and np.ptp(column) <= tolerance:
                    column[:] = column[0]
        return Influence(cleaned, self.grouped)

    @property
    def defined(self) -> bool:
        return all(np.isfinite(values).all() for values in self.values)

    def shares(self) -> list[np.ndarray]:
        """Return each unit's share of the statistic's error; for a mean, (x - mean) / n."""
        return [-deviations(values, 0) * (len(values) - 1) / len(values) for values in self.values]

    def errors(self) -> np.ndarray:
        """Return each stratum's contribution to the standard error, along the last axis."""
        each = [
            root_sum_of_squares(np.moveaxis(s, 0, -1)) * math.sqrt(len(s) / (len(s) - 1))
            for s in self.shares()
        ]
        return np.stack(each, axis=-1)

    def variance_weights(self) -> np.ndarray:
        """Return each stratum's share of the variance, along the last axis."""
        errors = self.errors()
        errors = np.where(errors.any(axis=-1, keepdims=True), errors, 1.0)  # all 0: equal shares
        return (errors / root_sum_of_squares(errors)[..., None]) ** 2


#: Runs the jackknife when it is first needed; None if the statistic has none.
Jackknife = Callable[[], Influence | None]


def degrees_of_freedom(weights: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Combine the strata's degrees of freedom by Welch and Satterthwaite's rule."""
    return 1 / (weights**2 / (sizes - 1)).sum(axis=-1)
