"""The jackknife: bias and standard error from leaving observations out."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from .. import shortcuts
from ..cautions import order, shapes
from ..cautions.sizes import few_units
from ..core import options
from ..core.arithmetic import deviations, root_sum_of_squares
from ..core.doubt import Finding, announce, warn
from ..core.influence import Influence, degrees_of_freedom
from ..core.inputs import Data, Stratum
from ..core.loop import Loop, Seed, batch_rows
from ..core.result import plain
from ..core.statistic import Observed
from ..core.ties import EPS
from .clusters import by_cluster
from .jackknife_result import JackknifeResult
from .setup import Setup


def jackknife(
    data: Any,
    statistic: Callable[..., Any],
    paired: bool = False,
    clusters: Any = None,
    delete: int = 1,
    *,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> JackknifeResult:
    """Estimate a statistic's bias and standard error by leaving out one observation at a time.

    The bias is n - 1 times the replicates' mean minus the estimate, and the variance is
    (n - 1) / n times their sum of squared deviations. Independent samples are jackknifed in turn,
    and their biases and variances add. The statistic must be smooth: for a median or another
    quantile use ``delete`` between sqrt(n) and n / 2, or the bootstrap.

    Parameters
    ----------
    data : sample or tuple of samples
        Rows are observations.
    statistic : callable
        A function of the samples that returns a number or a vector.
    paired : bool
        Whether the samples' rows belong together, and so are left out together.
    clusters : array_like or str, optional
        A label for each row, or a column's name. Whole clusters are then left out.
    delete : int
        How many to leave out at a time. Every subset is used if there are at most `n_resamples`
        of them; otherwise that many are drawn at random.
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    JackknifeResult

    Examples
    --------
    The jackknife turns the variance with divisor n into the one with divisor n - 1.

    >>> result = jackknife([1, 2, 6], np.var)
    >>> round(result.estimate, 4), round(result.corrected, 4)
    (4.6667, 7.0)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress, least=2)
    setup = Setup.checked(data, statistic, paired, nan_policy)
    if clusters is not None:
        setup = by_cluster(setup, clusters, "clusters")
    units = setup.units
    d = options.count(delete, "delete", 1, min(units.sizes) - 1)
    if d == 1:
        replicates, sampled = leave_one_out(units, setup.observed, units.strata, loop), False
    else:
        replicates, sampled = _leave_many_out(units, setup.observed, d, loop)
    return _summarize(setup, Influence(replicates), d, sampled)


def leave_one_out(
    data: Data, observed: Observed, strata: list[Stratum], loop: Loop | None = None
) -> list[np.ndarray]:
    """Return, for each sample or stratum, the statistic without each of its rows in turn."""
    if closed_form := shortcuts.for_jackknife(observed.statistic, data):
        return [closed_form[part][rows] for part, rows in strata]
    return [leave_out(data, observed, part, rows[:, None], loop) for part, rows in strata]


def leave_out(
    data: Data,
    observed: Observed,
    part: int,
    removed: Any,
    loop: Loop | None = None,
    keep: bool = False,
) -> np.ndarray:
    """Compute the statistic once for each set of rows in `removed`, with those rows left out.

    With `keep`, it is all the other rows that are left out.
    """

    def replicate(some: Any) -> np.ndarray:
        values, step = [], batch_rows(data.cells)
        for start in range(0, len(some), step):
            sets = some[start : start + step]
            kept = sets if keep else _other_rows(data.sizes[part], sets)
            rows = [np.broadcast_to(np.arange(n), (len(kept), n)) for n in data.sizes]
            rows[part] = kept  # any other sample stays whole
            try:
                values.append(observed.of_each(data.select(rows), "a jackknife sample"))
            except (TypeError, ValueError) as error:
                cause = "A statistic that fails with a row left out has often lost its match."
                raise type(error)(f"{error} ({cause} {order.PAIRING}.)") from error
        return np.concatenate(values)

    if loop is None:  # we are already inside another loop
        return replicate(removed)
    loop = replace(loop, count=len(removed))
    loop.refuse_excess(data.cells, observed.value.size, "jackknife samples")
    shares = [removed[block.start : block.stop] for block in loop.blocks(data.cells)]
    return loop.run(replicate, shares, "jackknife samples")


def _other_rows(n: int, removed: Any) -> Any:
    """Return the rows that each set leaves: a matrix for a matrix, and a list for a list."""
    if isinstance(removed, list):
        return [np.delete(np.arange(n), rows) for rows in removed]
    kept = np.ones((len(removed), n), dtype=bool)
    np.put_along_axis(kept, removed, False, axis=1)
    return np.broadcast_to(np.arange(n), kept.shape)[kept].reshape(len(removed), -1)


def _leave_many_out(
    data: Data, observed: Observed, d: int, loop: Loop
) -> tuple[list[np.ndarray], bool]:
    """Leave out subsets of d rows; also say whether they had to be sampled."""
    if len(data.sizes) > 1:
        raise ValueError("delete > 1 needs one sample, or paired ones; use the bootstrap instead.")
    n = data.sizes[0]
    loop.refuse_excess(data.cells, observed.value.size)

    def replicate(count: int, rng: np.random.Generator) -> np.ndarray:
        orders = rng.permuted(np.broadcast_to(np.arange(n), (count, n)), axis=1)
        return leave_out(data, observed, 0, orders[:, :d])

    if min(d, n - d) > 40 or math.comb(n, d) > loop.count:
        return [loop.draw(replicate, data.cells)], True
    # Whichever of the two sides is smaller is the one that is listed.
    subsets = np.array(list(itertools.combinations(range(n), min(d, n - d))))
    return [leave_out(data, observed, 0, subsets, loop, keep=d > n - d)], False


def _summarize(setup: Setup, influence: Influence, d: int, sampled: bool) -> JackknifeResult:
    """Turn the replicates into pseudovalues, a bias and a standard error."""
    estimate, sizes = setup.estimate, setup.units.sizes
    if not influence.defined:
        raise ValueError(
            f"statistic {setup.statistic.name!r} is NaN or infinite when some observations are "
            "left out, so it has no jackknife. The sample is too small or too heavily tied for it."
        )
    influence = influence.without_noise(setup.source.amplification)
    pseudovalues, bias, errors = [], np.zeros(estimate.shape), []
    for n, values in zip(sizes, influence.values, strict=True):
        inflation = (n - d) / d  # n - 1, when one is left out
        pseudovalues.append(estimate - inflation * (values - estimate))
        bias += inflation * (values - estimate).mean(axis=0)
        errors.append(root_sum_of_squares(deviations(values.T)) * (inflation / len(values)) ** 0.5)
    error = root_sum_of_squares(np.stack(errors, axis=-1))
    replicates = np.concatenate(influence.values)
    _doubt_rounding(max(sizes) / d, replicates, error)
    share = sampled / len(replicates)
    return JackknifeResult(
        statistic_name=setup.statistic.name,
        estimate=plain(estimate),
        replicates=replicates,
        pseudovalues=np.concatenate(pseudovalues),
        bias=plain(bias),
        corrected=plain(estimate - bias),
        standard_error=plain(error),
        df=plain(degrees_of_freedom(influence.variance_weights(), np.array(sizes))),
        delete=d,
        names=setup.observed.names,
        diagnostics=announce(_diagnose(setup, influence if d == 1 else None, error)),
        _clustered=setup.clusters > 0,
        _influence=influence if d == 1 else None,
        _mc_errors=(error * (share * (sizes[0] - d) / d) ** 0.5, error * (share / 2) ** 0.5),
    )


def _doubt_rounding(inflation: float, replicates: np.ndarray, error: np.ndarray) -> None:
    if np.any(error == 0):
        warn(
            "Every jackknife replicate is the same, so the standard error is 0; that is not "
            "certainty. The data are constant, too heavily tied for this statistic, or so far from "
            "0 that one row's effect is lost in rounding."
        )
    elif np.any(inflation * EPS * np.abs(replicates[0]) > error / 5):
        warn(
            "The jackknife multiplies rounding error by n, and here that is not small beside the "
            "standard error, so the bias is unreliable. Subtract a common offset from the data."
        )


def _diagnose(setup: Setup, influence: Influence | None, error: np.ndarray) -> Iterator[Finding]:
    """Look for reasons to doubt. `influence` is None if units were left out several at a time."""
    data = setup.units
    found, clustered = list(setup.findings), setup.clusters > 0
    if influence and np.all(error > 0):
        found += shapes.not_smooth(influence, data, setup.statistic.level is not None)
    if not setup.source.yes_no:
        # Showing what one value does is half of the jackknife's purpose, so that draws no warning.
        tails = shapes.heavy_tails(setup.source, setup.observed, lambda: influence, clustered)
        found += (replace(finding, grave=False) for finding in tails)
    found += few_units(data.sizes, len(data.sizes), setup.clusters)
    yield from found[:1]  # the later ones may follow from it
    if not clustered:
        yield from order.of_estimate(data, data.strata, lambda: influence)
