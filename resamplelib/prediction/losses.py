"""The ways to judge predictions: losses, metrics, and scikit-learn's scorers."""

import inspect
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..core import options
from ..core.arrays import conversion_hint
from ..core.doubt import blame, warn

LOSSES: dict[str, Callable[[Any, Any], Any]] = {
    "squared": lambda y, predicted: (y - predicted) ** 2,
    "absolute": lambda y, predicted: np.abs(y - predicted),
    "zero-one": lambda y, predicted: y != predicted,
}

# A metric says what it wants by the name of its second argument, as scikit-learn's do.
_WANTS = {
    "y_prob": ("predict_proba",),
    "y_proba": ("predict_proba",),
    "y_score": ("predict_proba", "decision_function"),
    "pred_decision": ("decision_function",),
}
_OF_PROBABILITIES = {
    "log_loss",
    "d2_log_loss_score",
    "brier_score_loss",
    "roc_auc_score",
    "average_precision_score",
}


@dataclass(frozen=True)
class Loss:
    """``metric(y, predicted)`` with what it needs, or else a ``scorer(fitted, X, y)``."""

    name: str
    metric: Callable[[Any, Any], Any] | None = None
    scorer: Callable[[Any, Any, Any], Any] | None = None
    responses: tuple[str, ...] = ("predict",)  # the model's methods that will do, the best first
    positive: Any = None  # of two classes, the one whose probability is wanted; by default the last
    is_score: bool = False  # whether more is known to be better
    takes_series: bool = False  # whether a Series y reaches it as one, as it does in scikit-learn

    @classmethod
    def checked(cls, loss: Any, response: str | None, y: np.ndarray, classifies: bool) -> "Loss":
        """Make sense of the `loss` and `response` arguments."""
        if response is not None and not isinstance(response, str):
            raise TypeError(
                f"response must name a method, such as 'predict_proba'; got {response!r}."
            )
        if isinstance(loss, str) and loss in LOSSES:
            if loss != "zero-one" and y.dtype.kind not in "biuf":
                if hint := conversion_hint(y.flat[0]):
                    raise TypeError(f"y must hold real numbers, not {y.dtype}.{hint}")
                raise TypeError(f"y holds text, which has no {loss} error; pass loss='zero-one'.")
            found = cls(loss, LOSSES[loss])
        elif not callable(loss):
            found = replace(_of_scorer(_named_scorer(loss)), name=loss)
        elif hasattr(loss, "_score_func"):
            found = _of_scorer(loss)
        else:
            found = _of_function(loss, response is None and classifies)
        if response is not None:
            found = replace(found, responses=(response,))
        metric = found.metric
        if metric and found.responses != ("predict",) and "labels" in _parameters(metric):
            # A fold need not hold every class, so the metric is told what they are.
            keywords = {"labels": np.unique(y), **getattr(metric, "keywords", {})}
            found = replace(found, metric=partial(metric, **keywords))
        return found

    def of(self, y: np.ndarray, predicted: np.ndarray) -> np.ndarray:
        """Return each row's loss, or the one number that the metric gives for them all."""
        assert self.metric is not None
        if self.metric in LOSSES.values() and predicted.shape != y.shape:
            raise ValueError(f"model's predictions have shape {predicted.shape}, and y {y.shape}.")
        with blame(f"loss {self.name!r}"):
            values = np.asarray(self.metric(y.copy(), predicted.copy()), dtype=float)
        if values.shape not in ((), y.shape[:1], y.shape) or not np.isfinite(values).all():
            raise ValueError(
                "loss must return a finite number for each row, or one for them all; it gave NaN, "
                "infinity or the wrong shape."
            )
        return values

    def mean_if_defined(self, y: np.ndarray, predicted: np.ndarray) -> float:
        """Return the mean of `of`, or NaN: a single row has no R², and a single class no AUC."""
        with warnings.catch_warnings(action="ignore"), suppress(TypeError, ValueError):
            return float(self.of(y, predicted).mean())
        return np.nan

    def more_is_better(self, y: np.ndarray, found: float) -> bool:
        """Tell a score, which is greatest for perfect predictions, from a loss of this size."""
        if self.is_score:
            return True
        right = y
        if self.responses != ("predict",):  # all the probability goes to the true class
            classes = np.unique(y)
            right = (np.asarray(y).reshape(-1, 1) == classes).astype(float)
            if len(classes) == 2:
                right = right[:, 0 if classes[0] == self.positive else 1]
        perfect = self.mean_if_defined(y, right)
        return perfect > 0 and perfect >= found


def own_score(estimator: Any, X: Any, y: None) -> float:
    """Judge a model that has no y by its own measure."""
    return estimator.score(X)


def _named_scorer(name: Any) -> Any:
    with suppress(ImportError):
        from sklearn import metrics

        if isinstance(name, str) and name in metrics.get_scorer_names():
            return metrics.get_scorer(name)
    what = "loss, unless it is a function or the name of a scikit-learn scorer,"
    return options.choice(name, what, tuple(LOSSES))


def _of_scorer(scorer: Any) -> Loss:
    """Take a scikit-learn scorer apart, so that its metric can be put to pooled predictions."""
    function, sign, method = scorer._score_func, scorer._sign, scorer._response_method
    inner = _of_function(partial(function, **scorer._kwargs), guess=False)

    def metric(y: Any, predicted: Any, **labels: Any) -> Any:
        return sign * function(y, predicted, **{**labels, **scorer._kwargs})

    metric.__signature__ = inspect.signature(function)  # type: ignore[attr-defined]
    responses = (method,) if isinstance(method, str) else tuple(method)
    name = "neg_" * (sign < 0) + inner.name
    return Loss(name, metric, None, responses, inner.positive, is_score=True, takes_series=True)


def _of_function(function: Any, guess: bool) -> Loss:
    """Tell a metric from a scorer, and with `guess`, work out which predictions it needs."""
    name = getattr(getattr(function, "func", function), "__name__", "<lambda>")
    name, parameters = name.replace("<lambda>", "custom"), _parameters(function)
    required = [
        p for p in parameters.values() if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD
    ]
    first, second, *_ = *parameters, "", ""
    if len(required) == 3 or first == "estimator" or second == "X":
        return Loss(name, scorer=function, is_score=True, takes_series=True)
    wants = _WANTS.get(second, ("predict_proba",) * (name in _OF_PROBABILITIES))
    inside = _OF_PROBABILITIES & set(getattr(getattr(function, "__code__", None), "co_names", ()))
    if guess and inside and not wants:
        warn(
            f"loss calls {min(inside)}, which needs probabilities, but it is being given the "
            "predicted classes. Pass response='predict_proba'."
        )
    positive = parameters["pos_label"].default if "pos_label" in parameters else None
    responses = wants if guess and wants else ("predict",)
    return Loss(name, function, None, responses, positive, is_score=name.endswith("_score"))


def _parameters(function: Any) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return {}
