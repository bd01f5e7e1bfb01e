"""Cross-validation: predict each row with a model that has not seen it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import is_pandas
from ..core.doubt import blame, warn
from ..core.loop import Loop, Seed
from .folds import Fold, check_folds
from .losses import Loss
from .result import CrossValidationResult
from .task import Task, check_predictions


def cross_validate(
    model: Any,
    X: Any,
    y: Any,
    folds: Any,
    loss: Callable[..., Any] | str | None = None,
    groups: Any = None,
    response: str | None = None,
    *,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> CrossValidationResult:
    """Estimate a model's error on new rows, by holding each fold out in turn.

    Everything that is learned from the data, such as scaling or the choice of predictors, must
    happen inside `model`, or the held-out rows leak into the fit. Given the same folds and scorer,
    ``fold_errors`` is what scikit-learn's ``cross_val_score`` returns.

    Parameters
    ----------
    model : estimator or callable
        An object with ``fit(X, y)`` and ``predict(X)``, of which each fold gets a fresh copy; or
        a function ``fit(X, y)`` that returns a function ``predict(X)``.
    X : array_like, DataFrame or sparse matrix
        One row an observation. An estimator is given a single numeric predictor as a one-column
        matrix. It is given text, a precomputed kernel and missing values to deal with itself,
        unless ``nan_policy="omit"``.
    y : array_like
        Numbers, or labels if the loss can compare them. With None, the model's ``score`` judges.
    folds : int, list of (train, test), or splitter
        A number of shuffled folds, the result of `kfold`, or a scikit-learn splitter. There may be
        a single split, and rows may be tested more than once.
    loss : callable, scorer or str, optional
        "squared" (the default), "absolute" or "zero-one". Or ``loss(y, predicted)``, which returns
        each row's loss, or one number such as an RMSE or an AUC; that is then computed on all the
        folds' predictions together, which makes an AUC too low if the folds are tiny or the model
        is weak. Or a scikit-learn scorer, or its name, which keeps its sign.
        A function ``scorer(fitted, X, y)`` can only be averaged over the folds.
    groups : array_like or str, optional
        A label for each row, or a column's name. A number of `folds` then keeps each group whole,
        and a splitter is given the labels.
    response : str, optional
        The estimator's method to call, such as "predict_proba". The default is the one that the
        loss or scorer needs. Of two classes, the loss gets the probability of the second alone.
    rng : int or Generator, optional
        Seeds the shuffle when `folds` is a number.
    nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    CrossValidationResult

    Examples
    --------
    >>> import resamplelib as rl
    >>> def mean_only(X, y):
    ...     return lambda new: np.full(len(new), y.mean())
    >>> folds = rl.kfold(5, 2, shuffle=False)
    >>> cross_validate(mean_only, range(5), [0, 0, 0, 0, 10], folds).error
    35.0
    """
    loop = Loop.checked(1, 0, n_jobs, progress)
    task, supervised = Task.checked(model, X, y, loss, response, nan_policy), y is not None
    learner, judge, rows, y, truth = task.learner, task.judge, task.rows, task.y, task.truth
    if isinstance(groups, str) and is_pandas(X, "DataFrame") and groups in X:
        groups = X[groups]
    splits = check_folds(folds, task.data, (learner.rows(rows, rows), y), groups, rng)

    def held_out(number: int) -> np.ndarray:
        train, test = splits[number]
        y_train, y_test = (y[train], truth.take(test, axis=0)) if supervised else (None, None)
        with blame("model", f"fold {number}{learner.hint}"):
            fitted, new = learner.fit(rows[train], y_train, rows[test])
            predicted = learner.predict(fitted, new, judge, y)
            score = np.nan if judge.scorer is None else float(judge.scorer(fitted, new, y_test))
        if judge.scorer is None:
            predicted = check_predictions(predicted, y[test], f"fold {number}")
        return np.array([{"predicted": predicted, "score": score}])

    outcomes = replace(loop, count=len(splits)).run(held_out, range(len(splits)), "folds")
    return _summarize(judge, truth, splits, outcomes)


def _summarize(judge: Loss, y: Any, splits: list[Fold], outcomes: Any) -> CrossValidationResult:
    """Pool the folds' predictions, and judge them."""
    tests, pieces = [test for _, test in splits], [outcome["predicted"] for outcome in outcomes]
    sizes, tested = np.array([len(test) for test in tests]), np.concatenate(tests)
    stacked, by_row = np.concatenate(pieces), False
    if judge.scorer is not None:
        errors = np.array([outcome["score"] for outcome in outcomes])
        if not np.isfinite(errors).all():
            raise ValueError(f"loss gave NaN or infinity on fold {np.isfinite(errors).argmin()}.")
        error = float(errors @ sizes / sizes.sum())
    else:
        losses = judge.of(y.take(tested, axis=0), stacked)
        error, by_row = float(losses.mean()), losses.ndim > 0
        truths = (y.take(test, axis=0) for test in tests)
        errors = np.array(list(map(judge.mean_if_defined, truths, pieces)))
    rows, first = np.unique(tested, return_index=True)
    if len(rows) == len(tested) < len(y) and len(splits) > 1:
        warn(f"folds never test {len(y) - len(rows)} of the rows; their predictions are NaN.")
    kind = float if stacked.dtype.kind in "biuf" else object
    predictions = np.full((len(y), *stacked.shape[1:]), np.nan, dtype=kind)
    predictions[rows] = stacked[first]
    in_one_pass = len(splits) * len(rows) / len(tested)
    spread = float(errors.std(ddof=1)) if len(splits) > 1 else np.nan
    standard_error, usual = spread / math.sqrt(in_one_pass), errors @ sizes / sizes.sum()
    if judge.responses != ("predict",) and abs(error - usual) > max(3 * standard_error, 0.15):
        warn(
            f"The pooled {judge.name}, {error:.3g}, is far from the folds' mean, {usual:.3g}, "
            "because it ranks predictions from different fits against each other. Use "
            "fold_errors.mean(), or stratified folds."
        )
    return CrossValidationResult(
        loss_name=judge.name,
        predictions=predictions,
        error=error,
        fold_errors=errors,
        fold_sizes=sizes,
        standard_error=standard_error,
        is_score=judge.more_is_better(y, error),
        _by_row=by_row,
    )
