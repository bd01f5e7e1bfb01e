"""A test against a null hypothesis that can be simulated."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..cautions.nulls import wrong_tail
from ..core.arrays import as_numbers, widened
from ..core.doubt import blame
from ..core.inputs import Data
from ..core.loop import Loop, Seed
from ..core.narrow import is_narrow
from ..core.statistic import Observed, Statistic
from ..core.ties import unseen_amplification
from .null import as_observed
from .procedure import Problem, Procedure
from .result import SignificanceResult


def monte_carlo_test(
    observed: float,
    simulate: Callable[[np.random.Generator], float],
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    n_resamples: int = 9999,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Compare a statistic with values simulated under the null hypothesis.

    Parameters
    ----------
    observed : float
        The statistic of the data.
    simulate : callable
        ``simulate(rng)`` makes one data set under the null hypothesis and returns its statistic.
        It must take all its randomness from that `rng`.
    alternative, two_sided, n_resamples, rng, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> heads = lambda rng: rng.binomial(100, 0.5)
    >>> monte_carlo_test(90, heads, alternative="greater", n_resamples=999, rng=1).pvalue
    0.001
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, "sampled", False, loop)
    if not callable(simulate):
        raise TypeError(f"simulate must be a function of a random generator; got {simulate!r}.")
    as_observed(observed)

    def replicate(count: int, rng: np.random.Generator) -> np.ndarray:
        with blame("simulate(rng)"):
            returned = [simulate(rng) for _ in range(count)]
        if any(value is None or np.ndim(value) for value in returned):
            raise ValueError("simulate(rng) must return one number: the statistic of one data set.")
        if is_narrow((values := np.asarray(returned)).dtype):
            return values  # to be widened with the others, and with `observed`
        return as_numbers(returned, "what simulate returned", allow_infinite=True)

    wide = widened({"observed": [observed], "null": loop.draw(replicate, cells=1)})
    value = np.array(as_observed(wide["observed"][0]))
    statistic = Observed(Statistic("statistic", simulate), value)
    problem = Problem(Data((), inherited=unseen_amplification(wide["null"])), statistic)
    null = problem.null(wide["null"], None, exact=False)
    if procedure.rule.sides == "doubled":
        findings = wrong_tail(float(value), null.values, null.pvalue(float(value), procedure.rule))
        problem = replace(problem, findings=list(findings))
    return procedure.conclude("Monte Carlo test", problem, null)
