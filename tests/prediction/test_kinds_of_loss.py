"""Which predictions a loss is given, which way is better, and how the folds are put together."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import log_loss, make_scorer

import resamplelib as rl

X, Y = np.arange(8.0), np.array([0, 1, 0, 1, 1, 0, 1, 1])
FOLDS = [(np.arange(2, 8), np.arange(2)), (np.arange(2), np.arange(2, 8))]


class Guess:
    """Whatever it is shown, it says class 1, with probability 0.75 and a margin of 3."""

    def fit(self, X, y):
        self.classes_ = np.unique(y)

    def predict(self, X):
        return np.ones(len(X))

    def predict_proba(self, X):
        return np.tile([0.25, 0.75], (len(X), 1))

    def decision_function(self, X):
        return np.full(len(X), 3.0)


def judged(loss, **keywords):
    return rl.cross_validate(Guess(), X, Y, FOLDS, loss, **keywords)


@pytest.mark.parametrize(
    ("loss", "given"),
    [
        (lambda y, predicted: predicted, 1),
        (lambda y, predicted, weight=1, other=2: predicted, 1),
        (lambda y, predicted, *more: predicted, 1),
        (lambda y, y_prob: y_prob, 0.75),
        (lambda y, y_prob, pos_label=0: y_prob, 0.25),
        (lambda y, y_prob, pos_label=1: y_prob, 0.75),
        (lambda y, pred_decision: pred_decision, 3),
        (lambda y, pred_decision, pos_label=0: pred_decision, -3),
    ],
)
def test_a_loss_gets_what_its_arguments_ask_for(loss, given):
    assert judged(loss).error == given


@pytest.mark.parametrize(
    "scorer",
    [
        lambda model, new, y: len(y),
        lambda estimator, new, y=None: len(y),
        lambda model, X, y=None: len(y),
    ],
)
def test_a_scorers_folds_are_weighted_by_their_sizes(scorer):
    result = judged(scorer)
    assert (result.error, result.is_score) == ((2 * 2 + 6 * 6) / 8, True)


def test_a_model_with_no_probabilities_gives_its_predictions_whatever_the_loss_calls_them():
    class Plain:
        fit, predict = Guess.fit, Guess.predict

    assert rl.cross_validate(Plain(), X, Y, FOLDS, lambda y, y_prob: y_prob).error == 1
    wrapped = rl.cross_validate(
        Plain(), X, Y, FOLDS, lambda y, p: log_loss(y, p / 2, labels=[0, 1])
    )
    assert wrapped.error == pytest.approx(np.log(2))
    assert judged(lambda y, y_prob: log_loss(y, y_prob)).error == judged(log_loss).error


def test_a_response_that_is_named_needs_no_guessing():
    result = judged(lambda y, p: log_loss(y, p), response="predict_proba")
    assert result.error == pytest.approx(-(5 * np.log(0.75) + 3 * np.log(0.25)) / 8)
    assert judged(make_scorer(lambda y, y_prob: y_prob.mean())).error == 1


@pytest.mark.parametrize(
    ("loss", "is_score"),
    [
        (lambda y, p: y == p, True),
        (lambda y, p: y != p, False),
        (lambda y, p: 1 + (y != p), False),
        (lambda y, p: np.ones(len(y)), True),
        (lambda y, p: np.zeros(len(y)), False),
        (lambda y, y_prob: 1 - abs(y - y_prob), True),
        (lambda y, y_prob: abs(y - y_prob), False),
        (partial(lambda y, y_prob, pos_label: abs(1 - y - y_prob), pos_label=0), False),
    ],
)
def test_more_is_better_if_perfect_predictions_get_the_most(loss, is_score):
    assert judged(loss).is_score == is_score


@pytest.mark.parametrize(
    ("gap", "spread", "warns"),
    [(0.14, 0, False), (-0.16, 0, True), (0.5, 0.17, False), (0.5, 0.16, True)],
)
def test_a_pooled_metric_is_doubted_if_far_from_the_folds(gap, spread, warns, recwarn):
    def metric(y, y_prob):
        return 2 + {2: 1.5 * spread, 6: -0.5 * spread, 8: gap}[len(y)]

    assert judged(metric).standard_error == pytest.approx(spread)
    assert any("far from the folds' mean, 2," in str(w.message) for w in recwarn) == warns


def test_a_ragged_list_reaches_an_estimator_as_it_is_and_loses_only_its_gaps():
    ragged = [[1], [1, 2], None, {"a": 1}, [3], 4, [5], [6]]
    result = rl.cross_validate(Guess(), ragged, Y, 2, rng=1, nan_policy="omit")
    assert result.error == pytest.approx(2 / 7)
    for model, given, cause in (
        (lambda X, y: len, ragged, "different lengths"),
        (Guess(), "abcdefgh", "must be a list"),
        (Guess(), [], "empty"),
    ):
        with pytest.raises((TypeError, ValueError), match=cause):
            rl.cross_validate(model, given, Y, 2)


def test_only_one_column_of_words_is_offered_again_as_a_matrix():
    class WantsAMatrix(Guess):
        def fit(self, X, y):
            if not isinstance(X, np.ndarray):
                raise ValueError("not a matrix")

    assert rl.cross_validate(WantsAMatrix(), list("abcdefgh"), Y, FOLDS).error == 3 / 8
    for other in ["a", {}] * 4, pd.DataFrame({"word": list("abcdefgh")}):
        with pytest.raises(ValueError, match="not a matrix"):
            rl.cross_validate(WantsAMatrix(), other, Y, FOLDS)


def test_large_groups_are_placed_first_so_that_the_folds_come_out_even():
    groups = np.repeat(np.arange(7), [1, 1, 1, 6, 1, 1, 1])
    for keywords in {"shuffle": False}, *({"rng": seed} for seed in range(5)):
        assert [len(test) for _, test in rl.kfold(12, 2, groups=groups, **keywords)] == [6, 6]


def test_each_stratums_odd_group_goes_to_the_fold_that_is_smallest():
    folds = rl.kfold(24, 3, groups=np.arange(24) // 2, strata=np.arange(24) // 8, rng=1)
    assert [len(test) for _, test in folds] == [8, 8, 8]
