"""What the jackknife and the bootstrap work on: the units, and the statistic of those units."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import statistics
from ..core.doubt import Finding
from ..core.inputs import Data, check_data, name_samples
from ..core.statistic import Observed, Statistic


@dataclass(frozen=True, eq=False)
class Setup:
    """`units` are what is drawn or left out. Usually they are `source`, the data, itself.

    They can also be the numbers of clusters or of a regression's cases, which the statistic then
    looks up. The diagnostics always look at `source`.
    """

    source: Data
    units: Data
    observed: Observed
    cells: int  # the values that one resample involves
    error: Observed | None = None  # the caller's standard error, if one was given
    clusters: int = 0  # how many the smallest sample has, if rows are clustered
    findings: tuple[Finding, ...] = ()  # what is doubtful about those clusters

    @classmethod
    def checked(cls, data: Any, statistic: Any, paired: bool, nan_policy: str) -> "Setup":
        """Check the data, and compute the estimate."""
        convert = statistics.converter(statistic)
        source = check_data(name_samples(data), nan_policy, paired=paired, least=2, convert=convert)
        observed = statistics.suited_to(statistic, source).observe(source.samples)
        if np.isinf(observed.value).any():  # only a test can make use of that
            raise ValueError(
                f"statistic {observed.statistic.name!r} is infinite on the data. Check for a "
                "division by zero."
            )
        source = observed.blurred(source)
        return cls(source, source, observed, source.cells)

    @property
    def statistic(self) -> Statistic:
        return self.observed.statistic

    @property
    def studentizes(self) -> bool:
        """Whether a resample's standard error is to be had, and to be trusted."""
        return bool(self.error) or self.statistic.advice == "studentized"

    @property
    def estimate(self) -> np.ndarray:
        return self.observed.value
