"""The bootstrap: draw resamples, and recompute the statistic on each."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..core.loop import Loop, Seed
from ..core.result import plain
from ..core.statistic import Statistic, defined_rows
from .diagnostics import of_moments
from .plan import Plan
from .result import BootstrapResult
from .run import Run
from .schemes.base import Ordinary, Scheme
from .setup import Setup


def bootstrap(
    data: Any,
    statistic: Callable[..., Any],
    paired: bool = False,
    scheme: Scheme | None = None,
    standard_error: Callable[..., Any] | None = None,
    *,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> BootstrapResult:
    """Estimate how a statistic varies from sample to sample, by resampling the data.

    One run serves every kind of interval: call ``.interval()`` on the result.

    Parameters
    ----------
    data : sample or tuple of samples
        A list, array, Series or DataFrame whose rows are observations, or a tuple of them.
    statistic : callable
        A function of the samples that returns a number or a vector. It is given float arrays, or
        DataFrames where the data were DataFrames, and is called on one resample at a time.
    paired : bool
        Whether the samples' rows belong together, and so are drawn together. If not, each sample
        is resampled by itself.
    scheme : Scheme, optional
        How to draw; see `resamplelib.schemes`. The default is n rows with replacement.
    standard_error : callable, optional
        For the studentized interval: a function of the same samples that returns the statistic's
        standard error.
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    BootstrapResult

    Examples
    --------
    >>> import numpy as np
    >>> hours = [3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487]
    >>> result = bootstrap(hours, np.mean, rng=1)
    >>> low, high = result.interval()
    >>> round(result.estimate, 1), 50 < low < 65, 210 < high < 245
    (108.1, True, True)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress, least=2)
    setup = Setup.checked(data, statistic, paired, nan_policy)
    if scheme is not None and not isinstance(scheme, Scheme):
        raise TypeError(
            f"scheme must be an object from rl.schemes, such as rl.schemes.Balanced(); "
            f"got {scheme!r}."
        )
    if standard_error is not None:
        setup = _with_error(setup, standard_error)
    return carry_out((scheme or Ordinary())._plan(setup), loop, setup)


def carry_out(plan: Plan, loop: Loop, asked: Setup | None = None) -> BootstrapResult:
    """Draw the resamples, compute the statistic of each, and summarize them."""
    setup, sampler, name = plan.setup, plan.sampler, plan.setup.statistic.name
    loop.refuse_excess(sampler.steps if sampler else setup.cells, setup.estimate.size)
    if sampler:
        replicates = loop.draw(sampler.draw, sampler.cells)
    else:
        replicates = plan.map(setup.observed.of_each, loop)
    lost: list[str] = []
    replicates = defined_rows(replicates, f"statistic {name!r}", setup.observed.names, lost.append)
    run = Run(plan, loop, replicates, plan.center(loop, replicates), asked)
    of_moments(run, lost)
    bias, spread = run.moments
    return BootstrapResult(
        statistic_name=name,
        estimate=plain(setup.estimate),
        replicates=replicates,
        bias=plain(bias),
        corrected=plain(setup.estimate - bias),
        standard_error=plain(spread),
        scheme=plan.scheme,
        names=setup.observed.names,
        _run=run,
    )


def _with_error(setup: Setup, given: Any) -> Setup:
    """Check the caller's function for the standard error."""
    if not callable(given):
        raise TypeError(f"standard_error must be a function of the samples; got {given!r}.")
    error = Statistic("standard_error", given).observe(setup.source.samples)
    if error.value.shape != setup.estimate.shape:
        raise ValueError(
            f"standard_error must return one value for each of the statistic's: its shape is "
            f"{error.value.shape}, and the statistic's is {setup.estimate.shape}."
        )
    # The caller's errors are used on the caller's scale, within its bounds.
    scale = setup.statistic.scale and setup.statistic.scale.bounds_only()
    observed = replace(setup.observed, statistic=replace(setup.statistic, scale=scale))
    return replace(setup, observed=observed, error=replace(error, index=observed.index))
