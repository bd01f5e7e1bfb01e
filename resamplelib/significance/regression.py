"""Tests of some terms of a least-squares model, on resamples in which the null hypothesis is true.

Fit the model without the terms, and keep its fitted values. Its residuals, shuffled or given random
signs, make a new y on which the terms have no effect. The fitted values drop out of the statistic,
so only those new residuals are ever made.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..cautions import order, sizes, spreads
from ..core import options
from ..core.arrangements import Splits, every_order, every_sign
from ..core.doubt import Finding
from ..core.inputs import Data
from ..core.linear import check_regression
from ..core.loop import Loop, Seed
from ..core.statistic import Observed, Statistic
from ..core.weights import WILD_WEIGHTS, wild_weights
from ..shortcuts import Shortcut
from .evaluation import Evaluate, null_values
from .procedure import Problem, Procedure
from .regression_result import RegressionTestResult, with_any_slope
from .terms import Terms, t_or_f


def regression_test(
    X: Any,
    y: Any,
    terms: Any,
    scheme: str = "freedman-lane",
    clusters: Any = None,
    weights: str = "rademacher",
    intercept: bool = True,
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> RegressionTestResult:
    """Test whether some columns of X have coefficients of 0, given the other columns.

    The statistic is t for one column, and F for several, whose p-value is the upper tail.

    Parameters
    ----------
    X : array_like or DataFrame
        All the predictors, one row an observation, without a column of ones.
    y : array_like
    terms : str, int or list
        The columns to test, by name or by position in X.
    scheme : {"freedman-lane", "wild"}
        Both take the residuals of the fit without the terms. "freedman-lane" shuffles them, and
        so assumes a constant variance. "wild" multiplies each by a random weight, and its t or F
        uses the sandwich variance (HC1, or CR1 for clusters).
    clusters : array_like, optional
        For "wild": a label for each row. All of a cluster's residuals get one weight.
    weights : {"rademacher", "webb", "mammen"}
        For "wild": -1 or 1; Webb's six values, which give finer p-values with under ten
        clusters; or Mammen's two.
    intercept : bool
    method : {"auto", "exact", "sampled"}
        "exact" lists every order of the residuals, or every choice of Rademacher signs. That
        removes the Monte Carlo error, but the size is still approximate, since residuals only
        estimate the errors.
    alternative, two_sided, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    RegressionTestResult

    Examples
    --------
    >>> X = [[1, 0], [2, 1], [3, 0], [4, 1], [5, 0], [6, 1]]
    >>> result = regression_test(X, [1, 5, 4, 7, 5, 10], terms=1, alternative="greater")
    >>> round(result.estimate, 3), result.n_arrangements
    (2.875, 720)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    options.choice(method, "method", ("auto", "exact", "sampled"))
    procedure = Procedure.checked(alternative, two_sided, method, False, loop)
    wild = options.choice(scheme, "scheme", ("freedman-lane", "wild")) == "wild"
    signs = options.choice(weights, "weights", tuple(WILD_WEIGHTS)) == "rademacher"
    if not wild and (clusters is not None or not signs):
        raise ValueError("clusters and weights are for the wild bootstrap; add scheme='wild'.")
    if method == "exact" and not signs:
        raise ValueError("method='exact' lists signs, so it needs weights='rademacher'.")
    data, names = check_regression(X, y, intercept, nan_policy)
    model = Terms.checked(data, names, terms, intercept, clusters)
    if len(model.names) > 1:
        if alternative != "two-sided":
            raise ValueError(
                f"alternative={alternative!r} needs one term, since F has no direction."
            )
        procedure = procedure.upper_tail()

    units = model.n_units
    unchanged: np.ndarray
    if wild:
        refit, unchanged = model.reweighted, np.ones((1, units))
        every = replace(every_sign(units), draw=partial(wild_weights, weights, units))
    else:
        refit, unchanged = model.shuffled, np.arange(units)[None]
        every = every_order(unchanged[0], Splits([units]))
    cells = units * len(model.names)
    cost = 5 * cells * model.basis.shape[1] + 500 * len(model.names) ** 2

    def resample(evaluate: Evaluate) -> tuple[np.ndarray, Any, bool]:
        way = method if signs else "sampled"
        return null_values(way, every, evaluate, loop, cells, cost, Shortcut())

    under_null = refit(model.null_residuals)
    observed = model.observe(*under_null(unchanged))
    found = resample(lambda rows: t_or_f(*under_null(rows)))

    name = f"{'robust ' * wild}{'t' if len(model.names) == 1 else 'F'}"
    added = model.basis[:, : len(model.names)]
    findings: list[Finding] = []
    if clusters is None:
        timed = order.is_timed(X, y)
        findings += order.of_pairs(added[:, 0].round(12), model.residuals.round(12), timed, True)
    if wild:
        findings += sizes.of_wild_test(added, model.codes, signs, clusters is not None)
    else:
        findings += spreads.of_errors(model.residuals, model.basis, (added**2).mean(axis=1))
    problem = Problem(
        Data((), inherited=model.amplification),
        Observed(Statistic(name, t_or_f), np.array(observed)),
        findings=findings,
    )
    null = problem.null(*found)
    null = replace(null, tolerance=null.tolerance + model.precision * abs(observed))
    title = f"Wild{' cluster' * (clusters is not None)} bootstrap" if wild else "Freedman-Lane"
    result = procedure.conclude(f"{title} test of {options.listed(model.names)}", problem, null)
    return RegressionTestResult(
        **vars(result),
        terms=tuple(model.names),
        estimate=model.estimate,
        _slopes=lambda: with_any_slope(model, refit, unchanged, resample),
    )
