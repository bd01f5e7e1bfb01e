"""The bootstrap for least-squares coefficients: by cases, by residuals, or wild."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import shortcuts
from ..cautions.sizes import thin_coefficients
from ..core import options
from ..core.doubt import warn
from ..core.inputs import Data, numbered
from ..core.linear import check_regression
from ..core.loop import Loop, Seed
from ..core.statistic import Observed, Statistic
from ..core.weights import WILD_WEIGHTS, wild_weights
from .bootstrap import carry_out
from .methods import allowed
from .plan import Plan
from .refits import SINGULAR, Fit
from .result import BootstrapResult
from .schemes.base import Ordinary, Scheme
from .setup import Setup


def bootstrap_ols(
    X: Any,
    y: Any,
    intercept: bool = True,
    scheme: str = "cases",
    weights: str = "rademacher",
    clusters: Any = None,
    leverage_adjusted: bool = False,
    *,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> BootstrapResult:
    """Bootstrap the coefficients of a least-squares fit.

    Parameters
    ----------
    X : array_like or DataFrame
        The predictors, one row an observation, without a column of ones.
    y : array_like
    intercept : bool
        Whether to fit one. It is the first coefficient.
    scheme : {"cases", "residual", "wild"}
        "cases" draws whole rows, and assumes only that they are independent; its default interval
        is BCa. The others keep X fixed and default to the studentized interval. "residual" adds
        resampled residuals to the fitted values, so it assumes a constant variance. "wild" keeps
        each residual on its own row and multiplies it by a random weight, so it does not.
    weights : {"rademacher", "mammen", "webb"}
        The wild weights: -1 or 1 with equal chances; Mammen's two values, which keep the
        residuals' skewness; or Webb's six, for few clusters.
    clusters : array_like, optional
        A label for each row. "cases" then draws whole clusters, and "wild" gives all of a
        cluster's residuals one weight. With few clusters, the interval of `regression_test`, which
        imposes the null, covers better.
    leverage_adjusted : bool
        For "residual" and "wild": divide each residual by sqrt(1 - leverage), to undo the
        shrinking that fitting causes. The wild variance is then HC2 in place of HC0 (for clusters,
        CR2 in place of CR0).
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    BootstrapResult
        Its studentized interval uses the usual standard errors under "residual", and sandwich
        ones, by cluster if there are clusters, otherwise.

    Examples
    --------
    >>> result = bootstrap_ols([1, 2, 3, 4, 5], [3, 4, 8, 9, 11], scheme="wild", rng=1)
    >>> result.names, result.estimate.round(2).tolist()
    (('intercept', 'x1'), [0.7, 2.1])
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress, least=2)
    options.choice(scheme, "scheme", ("cases", "residual", "wild"))
    options.choice(weights, "weights", tuple(WILD_WEIGHTS))
    if options.flag(leverage_adjusted, "leverage_adjusted") and scheme == "cases":
        raise ValueError("leverage_adjusted rescales residuals; use scheme='residual' or 'wild'.")
    if weights != "rademacher" and scheme != "wild":
        raise ValueError(f"weights={weights!r} is for the wild bootstrap; add scheme='wild'.")
    if clusters is not None and scheme == "residual":
        raise ValueError("scheme='residual' would break up the clusters; use 'wild' or 'cases'.")
    data, names = check_regression(X, y, intercept, nan_policy)
    fit = Fit.of(data, names, intercept, clusters)
    names = ["intercept"] * intercept + names

    if scheme == "wild" and fit.largest_leverage() > 1 - SINGULAR:
        warn(
            f"A {'row' if clusters is None else 'cluster'} has leverage 1: it alone determines a "
            "coefficient, whose error leaves no trace in the residuals. The wild bootstrap "
            "understates that coefficient's uncertainty."
        )
    pool = fit.adjusted_residuals() if leverage_adjusted else fit.residuals
    by_cluster = ", by cluster" if clusters is not None else ""
    source = units = Data((fit.residuals,), indexes=data.indexes)
    cells = fit.design.basis.size
    drawing: Scheme
    refit: Callable[[np.ndarray], np.ndarray]
    errors: Callable[[np.ndarray], np.ndarray]
    if scheme == "cases":
        drawing, units = Ordinary(f"cases{by_cluster}"), numbered([fit.n_units])
        refit, errors = fit.of_cases, fit.errors_of_cases
    elif scheme == "residual":
        drawing = NewErrors("residual", pool - pool.mean())
        refit, errors = fit.of_noise, fit.usual_errors
    else:
        codes, refit, errors = fit.codes, fit.of_noise, fit.sandwich_errors
        if sums := shortcuts.for_wild(fit.design, codes, fit.coefficients):
            pool, units, cells = sums.of(pool), Data((sums.of(fit.residuals),)), len(sums.codes)
            codes, refit, errors = sums.codes, sums.of_noise, sums.sandwich_errors
        drawing = NewErrors(f"wild ({weights.title()}){by_cluster}", pool, weights, codes)
    left_out = fit.without_each_row if clusters is None else None
    statistic = Statistic.of_batches("coefficients", refit, leave_one_out=left_out)
    statistic = replace(statistic, standard_error=errors, advice="studentized")
    setup = Setup(source, units, Observed(statistic, fit.coefficients, names), cells)
    if clusters is not None:
        findings = tuple(thin_coefficients(fit.design, fit.codes, names))
        setup = replace(setup, clusters=fit.n_units, findings=findings)
    return carry_out(drawing._plan(setup), loop)


@dataclass(frozen=True, eq=False)
class NewErrors(Scheme):
    """A scheme that keeps X, and gives the fitted values drawn or reweighted residuals."""

    _label: str = field()
    pool: np.ndarray = field(repr=False)
    weights: str = ""
    codes: Any = field(default=None, repr=False)  # residuals with one code share a weight
    intervals = tuple(sorted(allowed("errors"), key=lambda name: name != "studentized"))
    independent = True

    def _plan(self, setup: Setup) -> Plan:
        def resample(_: Data, count: int, rng: np.random.Generator) -> tuple[np.ndarray]:
            if not self.weights:
                return (rng.choice(self.pool, size=(count, len(self.pool))),)
            weights = wild_weights(self.weights, self.codes.max() + 1, count, rng)
            return (self.pool * weights[:, self.codes],)

        return Plan(self, setup, resample, "errors")
