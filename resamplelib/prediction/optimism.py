"""The bootstrap's estimates of prediction error: refit to each resample, and test on the data."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cautions.replicates import memorized, tuned
from ..core import plots
from ..core.doubt import Finding, announce, blame
from ..core.loop import Loop, Seed
from ..core.result import Result
from ..core.statistic import defined_rows
from ..core.tables import Summary, rounded
from .task import Task, check_predictions

MOST_PAIRS = 100_000  # of an outcome with a prediction, for the no-information error


def bootstrap_error(
    model: Any,
    X: Any,
    y: Any,
    loss: Callable[..., Any] | str | None = None,
    response: str | None = None,
    *,
    n_resamples: int = 200,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> "BootstrapErrorResult":
    """Estimate a model's error on new rows, by refitting it to bootstrap resamples.

    Everything that is learned from the data must happen inside `model`. The rows are taken to be
    independent; for rows in groups, use `cross_validate`.

    Parameters
    ----------
    model, X, y, loss, response
        As for `cross_validate`, except that y is required.
    n_resamples : int
        Each is a refit, and a mean needs fewer of them than a p-value does.
    rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    BootstrapErrorResult

    Examples
    --------
    >>> def mean_only(X, y):
    ...     return lambda new: np.full(len(new), y.mean())
    >>> result = bootstrap_error(mean_only, range(5), [1, 2, 3, 4, 10], rng=1)
    >>> result.apparent, result.apparent < result.point632 < result.out_of_bag
    (10.0, True)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress, least=2)
    if y is None:
        raise TypeError("y must be a list, array or Series of the outcomes to predict; got None.")
    task = Task.checked(model, X, y, loss, response, nan_policy)
    n, everyone = len(task.y), np.arange(len(task.y))
    varies = (task.y != task.y[0]).any()

    def replicate(count: int, rng: np.random.Generator) -> np.ndarray:
        errors = np.full((count, 4), np.nan)
        for b, drawn in enumerate(rng.integers(n, size=(count, n))):
            if varies and task.learner.classifies and (task.y[drawn] == task.y[drawn[0]]).all():
                continue  # no classifier can be fitted to one class
            error, left_out = _fit(task, drawn, "a resample"), np.setdiff1d(everyone, drawn)
            errors[b, 3] = len(left_out)
            for place, rows in enumerate((drawn, everyone, left_out)):
                # An AUC, for one, is not defined on rows of one class.
                with warnings.catch_warnings(action="ignore"), suppress(TypeError, ValueError):
                    errors[b, place] = error(rows, rows) if len(rows) else 0.0
        return errors

    error = _fit(task, everyone, "the data")
    apparent, pairings = error(everyone, everyone), _every_pairing(n)
    no_information = sum(error(*pairs) * len(pairs[0]) for pairs in pairings)
    no_information /= sum(len(pairs[0]) for pairs in pairings)
    replicates = defined_rows(loop.draw(replicate, n), f"loss {task.judge.name!r}")
    on_resample, on_data, on_left_out, left_out = replicates.T
    if not left_out.any():
        raise ValueError("No resample left a row out. Raise n_resamples.")
    optimism, out_of_bag = on_data - on_resample, float(np.average(on_left_out, weights=left_out))

    is_score = task.judge.more_is_better(task.truth, apparent)
    sign = -1 if is_score else 1
    point632 = 0.368 * apparent + 0.632 * out_of_bag
    # The overfitting rate: how much of the way from apparent to no-information the error goes.
    room = max(sign * (no_information - apparent), 0.0)
    gone = min(max(sign * (out_of_bag - apparent), 0.0), room)
    rate = gone / room if room else 0.0
    noise = [optimism, (on_left_out - out_of_bag) * left_out / left_out.mean()]
    return BootstrapErrorResult(
        loss_name=task.judge.name,
        apparent=apparent,
        optimism=sign * float(optimism.mean()),
        corrected=apparent + float(optimism.mean()),
        out_of_bag=out_of_bag,
        point632=point632,
        point632_plus=point632 + sign * gone * 0.368 * 0.632 * rate / (1 - 0.368 * rate),
        no_information=no_information,
        mc_error=float(np.std(noise, axis=1, ddof=1).max()) / math.sqrt(len(replicates)),
        replicates=np.c_[on_resample, on_data, np.where(left_out, on_left_out, np.nan)],
        is_score=is_score,
        diagnostics=announce([*tuned(model)] or memorized(apparent, out_of_bag, is_score)),
    )


def _fit(task: Task, train: np.ndarray, where: str) -> Callable[[np.ndarray, np.ndarray], float]:
    """Fit to the rows `train`. Return the error of predicting some outcomes from some rows of X."""
    learner, judge, rows = task.learner, task.judge, task.rows
    with blame("model", f"{where}{learner.hint}"):
        fitted, new = learner.fit(rows[train], task.y[train], rows)
        predicted = None if judge.scorer else learner.predict(fitted, new, judge, task.y)
    if predicted is not None:
        predicted = check_predictions(predicted, task.y, where)

    def error(outcomes: np.ndarray, predictors: np.ndarray) -> float:
        truth = task.truth.take(outcomes, axis=0)
        if predicted is not None:
            return float(judge.of(truth, predicted[predictors]).mean())
        assert judge.scorer is not None
        with blame(f"loss {judge.name!r}", where):
            score = float(judge.scorer(fitted, learner.rows(rows[predictors], rows[train]), truth))
        if not math.isfinite(score):
            raise ValueError(f"loss gave NaN or infinity on {where}.")
        return score

    return error


def _every_pairing(n: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Pair each outcome with each row of X; or if that makes too many, with some at random.

    They come in lots of a few thousand, since a metric's work may grow as the square of its rows.
    """
    rng, shifts = np.random.default_rng(0), np.arange(max(1, min(n, MOST_PAIRS // n)))
    outcomes, partners = rng.permutation(n), rng.permutation(n)
    lots = np.array_split(shifts, min(len(shifts), 1 + len(shifts) * n // 5000))
    return [
        (np.tile(outcomes, len(lot)), np.concatenate([np.roll(partners, shift) for shift in lot]))
        for lot in lots
    ]


@dataclass(frozen=True, eq=False, repr=False)
class BootstrapErrorResult(Result):
    """The outcome of `bootstrap_error`. If `is_score`, each "error" is a score, and more is better.

    Attributes
    ----------
    apparent : float
        The error of the fit to all the rows, on those same rows.
    optimism : float
        How much better a refit does on its own resample than on the data, on average.
    corrected : float
        `apparent`, made worse by `optimism`.
    out_of_bag : float
        The mean error of the refits on the rows that they left out, weighted by their number.
    point632 : float
        0.368 `apparent` + 0.632 `out_of_bag`.
    point632_plus : float
        The same, moved towards `out_of_bag` as that nears `no_information` (Efron and Tibshirani).
    no_information : float
        The error when the predictions are paired with the outcomes at random.
    mc_error : float
        The standard deviation of `corrected` or `out_of_bag`, whichever is larger, over reruns
        with other seeds. It does not say how near either is to the true error.
    replicates : ndarray
        For each refit, its error on its resample, on the data, and on the rows left out.
    is_score : bool
    diagnostics : tuple of Finding
    loss_name : str
    """

    loss_name: str
    apparent: float
    optimism: float
    corrected: float
    out_of_bag: float
    point632: float
    point632_plus: float
    no_information: float
    mc_error: float
    replicates: np.ndarray
    is_score: bool
    diagnostics: tuple[Finding, ...]

    @property
    def _estimates(self) -> dict[str, float]:
        return {
            "apparent": self.apparent,
            "corrected": self.corrected,
            "out of bag": self.out_of_bag,
            ".632": self.point632,
            ".632+": self.point632_plus,
        }

    @property
    def _quantity(self) -> str:
        return f"{self.loss_name} {'(higher is better)' if self.is_score else 'loss'}"

    def _summary(self) -> Summary:
        rows = [(name, rounded(value)) for name, value in self._estimates.items()]
        rows.insert(1, ("optimism", rounded(self.optimism)))
        rows.append(("Monte Carlo error", f"{self.mc_error:.2g}"))
        title = f"Bootstrap of {self._quantity}: {len(self.replicates):,} refits"
        return Summary(title, rows, self.diagnostics)

    def _draw(self, ax: Any, component: int | None) -> None:
        plots.named_dots(ax, self._estimates)
        plots.label(ax, xlabel=self._quantity, title="Estimates for new rows")
