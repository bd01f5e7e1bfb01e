"""Leave-one-out cross-validation of least squares, from a single fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import shortcuts
from ..core import options, plots
from ..core.doubt import warn
from ..core.linear import Design, check_regression, factor
from ..core.result import Result
from ..core.tables import Summary, rounded

# Dividing by a smaller 1 - h than this would lose half of the digits, so such a row is refitted.
# The leverages add up to the number of coefficients, so there are never more such rows than that.
LEAST_ROOM = 1e-7


@dataclass(frozen=True, eq=False, repr=False)
class LeaveOneOutResult(Result):
    """The outcome of `loo_ols`. Rows omitted for missing values are not included.

    Attributes
    ----------
    residuals : ndarray
        y minus the fit to all rows.
    loo_residuals : ndarray
        y minus the fit to all other rows; NaN where those cannot predict it.
    leverage : ndarray
        The diagonal of the hat matrix.
    rss : float
        The sum of squares of `residuals`.
    press : float
        The sum of squares of `loo_residuals`.
    predicted_r2 : float
        1 - PRESS / TSS, where TSS is taken about the mean, or about 0 if there is no intercept.
    """

    residuals: np.ndarray
    loo_residuals: np.ndarray
    leverage: np.ndarray
    rss: float
    press: float
    predicted_r2: float

    def _summary(self) -> Summary:
        rows = [
            ("RSS", rounded(self.rss)),
            ("PRESS", rounded(self.press)),
            ("predicted R²", rounded(self.predicted_r2)),
            ("largest leverage", rounded(float(self.leverage.max()))),
        ]
        return Summary(f"Leave-one-out least squares: {len(self.residuals):,} rows", rows)

    def _draw(self, ax: Any, component: int | None) -> None:
        plots.moved_residuals(ax, self.leverage, self.residuals, self.loo_residuals)


def loo_ols(
    X: Any, y: Any, intercept: bool = True, ridge: float = 0, *, nan_policy: str = "raise"
) -> LeaveOneOutResult:
    """Find every leave-one-out residual of a linear fit as e / (1 - h), with no refitting.

    Time grows as n p**2 and memory as n p: the n by n hat matrix is never formed.

    Parameters
    ----------
    X : array_like or DataFrame
        The predictors, one row an observation, without a column of ones.
    y : array_like
    intercept : bool
    ridge : float
        Adds ``ridge`` times the sum of the squared slopes to what is minimised, as scikit-learn's
        ``alpha`` does. The intercept is not penalised, and X is not rescaled for you.
    nan_policy : {"raise", "omit"}

    Returns
    -------
    LeaveOneOutResult

    Examples
    --------
    >>> loo_ols([0, 1, 2, 3], [1, 2, 6, 7]).loo_residuals.round(4).tolist()
    [1.0, -1.2857, 1.2857, -1.0]
    """
    ridge = options.number(ridge, "ridge", least=0)
    data, names = check_regression(X, y, intercept, nan_policy)
    X, y = data.samples
    design = factor(X, intercept, ridge, shortcuts.for_design)
    if involved := design.redundant_names(names):
        warn(
            f"X is rank deficient (see {involved}): a column is constant or repeats others, or "
            "there are too few rows. The fit uses the space that the columns span."
        )
    centered = y - y.mean() * intercept
    residuals = centered - design.basis @ (design.basis.T @ centered)
    leverage = np.minimum(design.leverage, 1)
    loo = residuals / np.maximum(1 - leverage, LEAST_ROOM)
    saturated = design.basis.shape[1] == len(y) and not ridge
    for row in np.flatnonzero(1 - leverage < LEAST_ROOM).tolist():
        loo[row] = np.nan if saturated else _refit(X, centered, row, design, intercept, ridge)
    if (stranded := np.flatnonzero(data.kept[0])[np.isnan(loo)]).size:
        rows = options.listed(stranded.tolist(), 10)
        warn(
            f"Leverage is 1 at row{'s' * (len(stranded) > 1)} {rows} (counting from 0): the other "
            "rows cannot predict it, so its leave-one-out residual and PRESS are NaN. Simplify the "
            "model, or pass a ridge penalty."
        )
    press, total = float(loo @ loo), float(centered @ centered)
    if not total or (intercept and y.min() == y.max()):
        warn("y is constant, so there is nothing to predict and predicted_r2 is NaN.")
        total = np.nan
    return LeaveOneOutResult(
        residuals, loo, leverage, float(residuals @ residuals), press, 1 - press / total
    )


def _refit(
    X: np.ndarray, y: np.ndarray, row: int, full: Design, intercept: bool, ridge: float
) -> float:
    """Leave one row out in earnest. If the fit loses a dimension, it cannot predict that row."""
    others = factor(np.delete(X, row, axis=0), intercept, ridge)
    if others.basis.shape[1] < full.basis.shape[1] and not ridge:
        return np.nan
    coefficients = others.to_coefficients @ (others.basis.T @ np.delete(y, row))
    return float(y[row] - np.r_[[1.0] * intercept, X[row]] @ coefficients)
