"""Drawing a run's resamples again, for the two intervals that need more of each than its value."""

import copy
from dataclasses import replace
from typing import Any

import numpy as np

from ..core import options
from ..core.arithmetic import root_sum_of_squares
from ..core.doubt import warn
from ..core.influence import Influence
from ..core.loop import MOST_DRAWS, Block, Stream, batch_sizes
from ..core.statistic import Scale, defined_rows
from ..core.ties import share_below
from .jackknife import leave_one_out
from .run import Run

MOST_CALLS = 3 * 10**7  # of a Python statistic


def studentize(run: Run) -> tuple[Scale, np.ndarray, np.ndarray]:
    """Return a scale, and on it the standard error and each resample's error over its own."""
    if "t" in run.memo:
        return run.memo["t"]
    run.require_same_statistic()
    units, statistic, sampler = run.setup.units, run.setup.statistic, run.plan.sampler
    if run.plan.error is None and statistic.quick.leave_one_out is None:
        what = "Studentizing by the jackknife of each resample"
        _refuse(run, run.loop.count * sum(units.sizes), what, "Pass standard_error= to bootstrap")
    if run.plan.error is None and statistic.level is not None:
        warn(
            "The jackknife's standard error is erratic for a quantile, and so is an "
            "interval studentized by it. Use 'percentile', or pass standard_error=."
        )
    whole = units.select([np.arange(n)[None] for n in units.sizes])
    (error,), (stretched_error,) = _standard_errors(run, whole, run.setup.estimate[None])
    if (bad := np.extract(~(np.isfinite(error) & (error > 0)), error)).size:
        raise ValueError(
            f"The studentized interval needs a positive standard error for the data; got "
            f"{bad[0]}. Check for constant or heavily tied data, or use method='percentile'."
        )

    scale = statistic.scale or Scale()

    def pivots(values: np.ndarray, errors: np.ndarray, stretched: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            t = (scale.stretch(values) - scale.stretch(run.center)) / stretched
            gaps, steady = values - run.center, errors <= np.maximum(run.tolerance, 1e-12 * error)
            t = np.where(steady | np.isinf(scale.slope(values)), gaps * np.inf, t)
            return np.where(np.abs(gaps) <= run.tolerance, 0.0, t)

    def of_batch(resamples: tuple[Any, ...]) -> np.ndarray:
        # The statistic is given copies, since it may disturb what the error is read from.
        values = run.setup.observed.of_each(copy.deepcopy(resamples))
        return pivots(values, *_standard_errors(run, resamples, values))

    if run.setup.error is None and sampler and sampler.with_errors:
        values, errors = run.loop.draw(sampler.with_errors, sampler.cells).T
        with np.errstate(all="ignore"):
            t = pivots(values, errors, errors * scale.slope(values))
    else:
        run.loop.refuse_excess(run.setup.cells)
        t = run.plan.map(of_batch, run.loop)
    return run.memo.setdefault("t", (scale, stretched_error, defined_rows(t, "Studentizing")))


def calibrate(run: Run, n_outer: int, n_inner: int) -> np.ndarray:
    """Bootstrap each resample in turn, and find where the estimate falls in its replicates.

    In the bootstrap's own world the estimate is the truth, so these are the levels at which
    each resample's percentile interval would just reach the truth.
    """
    n_inner = options.count(n_inner, "n_inner", 2)
    run.require_same_statistic()
    _refuse(run, n_outer * n_inner, "The double bootstrap", "Lower n_outer or n_inner")
    setup, outer = run.setup, replace(run.loop, count=n_outer)

    def level(samples: tuple[Any, ...], rng: np.random.Generator) -> np.ndarray:
        world = replace(setup.units, samples=samples)
        batches = (run.plan.resample(world, k, rng) for k in batch_sizes(n_inner, setup.cells))
        inner = np.concatenate([setup.observed.of_each(batch) for batch in batches])
        with np.errstate(all="ignore"):
            defined = 1 - np.isnan(inner).mean(axis=0)
            return share_below(inner, setup.estimate, run.tolerance) / defined

    def work(block: Block) -> np.ndarray:
        rng = outer.stream(Stream.INNER_RESAMPLES, block.start)
        batches = run.plan.batches(block)
        return np.array([level(one, rng) for batch in batches for one in zip(*batch, strict=True)])

    levels = defined_rows(outer.run(work, outer.blocks(setup.cells)), "Calibration")
    return (levels * n_inner + 0.5) / (n_inner + 1)


def _standard_errors(
    run: Run, resamples: tuple[Any, ...], values: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find the standard errors of these `values`: as they are, and on the statistic's scale."""
    scale, stretched = run.setup.statistic.scale or Scale(), np.array(np.nan)
    with np.errstate(all="ignore"):
        if run.plan.error is not None:
            errors = run.plan.error.of_each(resamples)
            if (errors < 0).any():
                raise ValueError("standard_error returned a negative number.")
        else:
            worlds = (replace(run.setup.units, samples=one) for one in zip(*resamples, strict=True))
            each = [leave_one_out(world, run.setup.observed, run.strata) for world in worlds]
            # For each stratum, one row for each unit left out and one column for each resample.
            strata = [np.stack(stratum, axis=1) for stratum in zip(*each, strict=True)]
            errors = root_sum_of_squares(Influence(strata).errors())
            stretched = root_sum_of_squares(Influence([*map(scale.stretch, strata)]).errors())
        # With no jackknife, or one that touches the edge of the range, the delta method serves.
        return errors, np.where(np.isfinite(stretched), stretched, errors * scale.slope(values))


def _refuse(run: Run, calls: int, what: str, mend: str) -> None:
    cells, own = run.setup.cells, run.setup.statistic.quick.batch is None
    if calls * cells > MOST_DRAWS / 10 or (own and calls > MOST_CALLS):
        raise ValueError(
            f"{what} would evaluate the statistic {calls:,} times on {cells:,} values. "
            f"{mend}, or use another interval."
        )
