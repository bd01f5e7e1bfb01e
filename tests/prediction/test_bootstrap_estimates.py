"""The bootstrap's estimates of error, for a model whose every error is known beforehand."""

import numpy as np
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.metrics import make_scorer, mean_absolute_error

import resamplelib as rl
from tests.edges import quiet, verdict

pytestmark = quiet
Y = np.arange(10.0)


def off_by(seen, unseen):
    """X is y. The model adds one amount to the rows that it was fitted to, and one to the rest."""
    return lambda X, y: lambda new: new + np.where(np.isin(new, X), seen, unseen)


def accuracy_score(y, predicted):
    return 1 - np.abs(y - predicted) / 100


def minus(fitted, X, y):
    return -np.abs(y - fitted(X)).mean()


def judged(seen, unseen, loss="absolute"):
    return rl.bootstrap_error(off_by(seen, unseen), Y, Y, loss, n_resamples=8, rng=1)


@pytest.mark.parametrize("loss", ["absolute", accuracy_score, minus])
def test_a_model_has_memorized_if_its_own_error_is_under_a_fifth_of_the_others(loss):
    found = [verdict(judged(2, unseen, loss), "memorized") for unseen in (9.9, 10.1, 19.9, 20.1)]
    assert found == [None, "noted", "noted", "grave"]
    assert verdict(judged(0, 1, loss), "memorized") == "grave"
    assert not judged(0, 0, loss).diagnostics


def test_exactly_a_fifth_or_a_tenth_is_not_under_it():
    assert [verdict(judged(2, unseen), "memorized") for unseen in (10, 20)] == [None, "noted"]


def test_a_score_that_can_pass_one_has_no_perfect_fit_to_measure_from():
    assert not judged(0, 90, lambda fitted, X, y: 1.01 + minus(fitted, X, y)).diagnostics


@pytest.mark.parametrize("unseen", [0.5, 2, 9])
def test_632_plus_is_efron_and_tibshiranis_formula(unseen):
    result = judged(1, unseen)
    gamma = np.abs(np.subtract.outer(Y + 1, Y)).mean()
    capped = min(unseen, gamma)
    rate = max(capped - 1, 0) / (gamma - 1)
    plain = 0.368 + 0.632 * unseen
    plus = plain + (capped - 1) * 0.368 * 0.632 * rate / (1 - 0.368 * rate)
    found = result.no_information, result.point632, result.point632_plus
    assert found == pytest.approx((gamma, plain, plus))
    assert f"absolute loss: 8 refits\n  apparent{' ' * 11}1\n" in repr(result)


@pytest.mark.parametrize("n", [316, 1000])
def test_the_no_information_error_pairs_about_100_000_rows_in_lots_of_a_few_thousand(n):
    sizes, y = [], np.arange(n, dtype=float)

    def loss(truth, predicted):
        sizes.append(len(truth))
        return (truth - predicted) ** 2

    result = rl.bootstrap_error(lambda X, y: lambda new: new, y, y, loss, n_resamples=2, rng=1)
    assert result.no_information == pytest.approx(2 * y.var(), rel=1e-9 if n < 317 else 0.02)
    assert max(sizes) <= 6000
    assert sum(size for size in sizes if size > n) == pytest.approx(100_000, rel=0.01)


def test_a_scorer_that_turns_a_loss_round_says_so():
    for greater, name in (False, "neg_mean_absolute_error"), (True, "mean_absolute_error"):
        scorer = make_scorer(mean_absolute_error, greater_is_better=greater)
        assert rl.cross_validate(DummyRegressor(), Y, Y, 2, scorer, rng=1).loss_name == name
