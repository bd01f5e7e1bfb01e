"""The record of one bootstrap. It keeps the seed, not the resamples, which can be drawn again."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from .. import statistics
from ..core.arithmetic import deviations, root_sum_of_squares
from ..core.doubt import warn
from ..core.influence import Influence
from ..core.inputs import Stratum
from ..core.loop import Loop, Stream
from ..core.statistic import Observed, Statistic
from ..core.ties import share_below, tie_tolerance
from .bca import skewness_correction
from .jackknife import leave_one_out, leave_out
from .plan import Plan
from .setup import Setup

MOST_DELETIONS = 2000  # past this many rows, the acceleration leaves out groups of them


@dataclass(frozen=True, eq=False)
class Run:
    """A finished bootstrap, as the intervals and the diagnostics need it."""

    plan: Plan
    loop: Loop
    replicates: np.ndarray
    center: np.ndarray  # the truth in the bootstrap's world: the estimate, except under a model
    asked: Setup | None = None  # the problem as the caller put it, before the scheme recast it
    memo: dict[str, Any] = field(default_factory=dict)  # keeps what took a second pass to make

    @property
    def setup(self) -> Setup:
        return self.plan.setup

    @property
    def table(self) -> np.ndarray:
        """The replicates with one column for each value of the statistic, even if there is one."""
        return self.replicates.reshape(len(self.replicates), -1)

    @cached_property
    def known(self) -> Statistic | None:
        """The ready-made statistic that the caller's own is the same as, if there is one."""
        return statistics.identify(self.asked.observed, self.asked.source) if self.asked else None

    @cached_property
    def twin(self) -> "Run | None":
        """This run with that statistic, of which more is known."""
        if not (self.asked and self.known):
            return None
        observed = Observed(self.known, self.asked.estimate)
        if self.asked.error and self.known.scale:  # the caller's errors are on the caller's scale
            observed = replace(observed, statistic=replace(self.known, scale=None))
        plan = self.plan.scheme._plan(replace(self.asked, observed=observed))
        return Run(replace(plan, sampler=None), self.loop, self.replicates, self.center)

    @cached_property
    def tolerance(self) -> np.ndarray:
        """How near the estimate a replicate must be to tie with it."""
        estimate, amplification = self.setup.estimate, self.setup.source.amplification
        pairs = zip(estimate.flat, self.table.T, strict=True)
        return np.reshape([tie_tolerance(*pair, amplification) for pair in pairs], estimate.shape)

    @cached_property
    def strata(self) -> list[Stratum]:
        """The sets of rows that are resampled apart, other than single rows, which cannot vary."""
        return [(part, r) for part, r in self.plan.strata or self.setup.units.strata if len(r) > 1]

    @cached_property
    def moments(self) -> tuple[np.ndarray, np.ndarray]:
        """The bias and the standard error: the mean and the SD of the replicates' errors."""
        errors = self.replicates - self.center
        errors = np.where((np.abs(errors) <= self.tolerance).all(axis=0), 0.0, errors)  # rounding
        errors *= self.plan.shrinkage
        with np.errstate(invalid="ignore"):
            spread = root_sum_of_squares(deviations(errors.T)) / math.sqrt(len(errors) - 1)
            return errors.mean(axis=0), np.where(np.isnan(spread), np.inf, spread)

    @cached_property
    def z0(self) -> np.ndarray:
        """BCa's bias correction, which is capped if every replicate is on one side."""
        share = share_below(self.replicates, self.center, self.tolerance)
        least = 0.5 / len(self.replicates)
        return special.ndtri(np.clip(share, least, 1 - least))

    @cached_property
    def acceleration(self) -> np.ndarray:
        try:
            defined = self.influence.defined
        except (TypeError, ValueError) as error:
            raise type(error)(
                f"{error} (BCa's acceleration leaves rows out. If the statistic merely needs all "
                "n of them, the 'bc' interval leaves none out.)"
            ) from error
        if not defined:
            warn(
                f"statistic {self.setup.statistic.name!r} is NaN or infinite when an observation "
                "is left out, so the acceleration cannot be estimated and is taken as 0."
            )
            return np.zeros(self.setup.estimate.shape)
        return skewness_correction(self.influence)

    @cached_property
    def influence(self) -> Influence:
        """The jackknife. With many rows and no formula, it leaves out random groups."""
        self.require_same_statistic()
        units, observed = self.setup.units, self.setup.observed
        total = sum(len(rows) for _, rows in self.strata)
        if total <= MOST_DELETIONS or observed.statistic.quick.leave_one_out:
            found = Influence(leave_one_out(units, observed, self.strata, self.loop))
        else:
            found = Influence([], grouped=True)
            for part, rows in self.strata:
                count = min(len(rows), max(10, int(MOST_DELETIONS / 2 * len(rows) / total)))
                order = self.loop.stream(Stream.JACKKNIFE_GROUPS, part, rows[0]).permutation(rows)
                groups = np.array_split(order, count)
                found.values.append(leave_out(units, observed, part, groups, self.loop))
        return found.without_noise(self.setup.source.amplification)

    def require_same_statistic(self) -> None:
        """Catch a statistic that has changed since the run, as a lambda made in a loop does."""
        statistic, then = self.setup.statistic, self.setup.estimate
        slack = np.nan_to_num(1e-6 * np.abs(self.replicates[0] - then))
        samples = self.setup.units.samples
        if statistic.quick.batch is None and self.setup.observed.changes_on(samples, slack):
            now = statistic.observe(samples).value
            raise ValueError(
                f"statistic {statistic.name!r} gave {then} when the bootstrap ran "
                f"and gives {now} now, so a variable that it reads has changed. Fix the value when "
                "you define it (lambda x, q=q: ...), or ask for the interval at once."
            )
