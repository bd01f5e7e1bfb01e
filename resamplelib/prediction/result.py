"""The result of cross-validation."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import plots
from ..core.result import Result
from ..core.tables import Summary, rounded


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidationResult(Result):
    """The outcome of cross-validation.

    Attributes
    ----------
    predictions : ndarray
        For each row, the prediction of the model that was fitted without it: the first such, if
        the row was tested several times, and NaN if it never was. Rows omitted for missing values
        are not included.
    error : float
        The mean loss over all the predictions, which weights each fold by its size; or a metric of
        all of them together. It is a score, and no error, if `is_score`.
    fold_errors : ndarray
        The same in each fold, as ``cross_val_score`` gives it. NaN where a metric is not defined.
    fold_sizes : ndarray
        The number of rows in each fold.
    standard_error : float
        The standard deviation of `fold_errors` over the root of their number; for repeated folds,
        of their number in one pass through the rows. The folds share training rows, so this is a
        rough guide and tends to be too small. NaN for a single split, or if a fold's error is.
    is_score : bool
        Whether more is better, as for accuracy, R² and all of scikit-learn's scorers.
    loss_name : str
    """

    loss_name: str
    predictions: np.ndarray
    error: float
    fold_errors: np.ndarray
    fold_sizes: np.ndarray
    standard_error: float
    is_score: bool = False
    _by_row: bool = True  # whether `error` is a mean of the rows' own values

    @property
    def _quantity(self) -> str:
        if self.is_score:
            return f"{'mean ' * self._by_row}{self.loss_name} (higher is better)"
        return f"mean {self.loss_name} loss" if self._by_row else self.loss_name

    def _summary(self) -> Summary:
        folds, tested = len(self.fold_sizes), self.fold_sizes.sum()
        unit = "rows" if tested <= len(self.predictions) else "predictions"
        title = f"Cross-validation: {folds:,} fold{'s' * (folds > 1)}, {tested:,} {unit}"
        spread = rounded(self.standard_error)
        if math.isnan(self.standard_error):
            spread = "none: one split" if folds == 1 else "none: not defined in every fold"
        rows = [(self._quantity, rounded(self.error)), ("standard error", spread)]
        if not self._by_row and math.isfinite(self.standard_error):
            rows.insert(1, ("mean of the folds", rounded(self.fold_errors.mean())))
        return Summary(title, rows)

    def _draw(self, ax: Any, component: int | None) -> None:
        plots.dots(ax, self.fold_errors, 1, self.error, "all rows")
        title = f"Held-out {'score' if self.is_score else 'error'}"
        plots.label(ax, xlabel="fold", ylabel=self._quantity, title=title)
