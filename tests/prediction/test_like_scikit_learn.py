"""`cross_validate` takes what `cross_val_score` takes, and agrees with it."""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import metrics
from sklearn import model_selection as ms
from sklearn.feature_extraction import DictVectorizer
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.impute import SimpleImputer
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.svm import SVC

import resamplelib as rl

RNG = np.random.default_rng(1)
X = RNG.normal(size=(62, 3))
Y = X @ [1, 2, 0] + 2 * RNG.normal(size=62)
BINARY, WORDS = (Y > 0).astype(int), np.where(Y > 0, "up", "down")
THREE, GROUPS = np.digitize(Y, [-1, 1]), np.arange(62) % 9
TEXT = [" ".join(RNG.choice(["good", "bad", "so"], 5)) + " fine" * b for b in BINARY]
GAPPY = np.where(RNG.random(X.shape) < 0.1, np.nan, X)
FOLDS = ms.StratifiedKFold(4)


def agree(model, X, y, cv, scoring, **keywords):
    theirs = ms.cross_val_score(model, X, y, cv=cv, scoring=scoring, **keywords)
    ours = rl.cross_validate(model, X, y, cv, scoring, **keywords)
    assert ours.fold_errors == pytest.approx(theirs)
    assert "higher is better" in repr(ours)
    return ours


@pytest.mark.parametrize(
    ("model", "y", "scoring"),
    [
        (Ridge(), Y, "r2"),
        (Ridge(), Y, "neg_root_mean_squared_error"),
        (Ridge(), np.c_[Y, Y**2], "neg_mean_absolute_error"),
        (Ridge(), Y, metrics.make_scorer(metrics.mean_pinball_loss, alpha=0.2)),
        (Ridge(), Y, lambda fitted, X, y: fitted.score(X, y)),
        (Ridge(), Y, metrics.check_scoring(Ridge())),
        (LogisticRegression(), BINARY, "neg_brier_score"),
        (LogisticRegression(), BINARY, "average_precision"),
        (LogisticRegression(), WORDS, "neg_log_loss"),
        (LogisticRegression(), WORDS, "accuracy"),
        (LogisticRegression(), THREE, "roc_auc_ovr"),
        (LogisticRegression(), THREE, metrics.get_scorer("f1_macro")),
        (SVC(), WORDS, "roc_auc"),
        *(
            (
                model,
                WORDS,
                metrics.make_scorer(
                    metrics.average_precision_score, response_method=method, pos_label="down"
                ),
            )
            for model, method in [
                (SVC(), "decision_function"),
                (LogisticRegression(), "predict_proba"),
            ]
        ),
    ],
)
def test_scorers(model, y, scoring):
    theirs = ms.cross_val_score(model, X, y, cv=ms.KFold(4), scoring=scoring)
    ours = rl.cross_validate(model, X, y, ms.KFold(4), scoring)
    assert ours.fold_errors == pytest.approx(theirs)
    assert "higher is better" in repr(ours)


@pytest.mark.parametrize(
    ("model", "X"),
    [
        (make_pipeline(CountVectorizer(), LogisticRegression()), TEXT),
        (make_pipeline(CountVectorizer(), LogisticRegression()), pd.Series(TEXT, range(62, 0, -1))),
        (
            make_pipeline(DictVectorizer(), LogisticRegression()),
            [{"a": a, "b": b} for a, b, _ in X],
        ),
        (LogisticRegression(), sparse.coo_matrix(X * (X > 0))),
        (make_pipeline(SimpleImputer(), LogisticRegression()), GAPPY),
        (make_pipeline(SimpleImputer(), LogisticRegression()), pd.DataFrame(GAPPY)),
        (SVC(kernel="precomputed"), X @ X.T),
        (make_pipeline(SVC(kernel="precomputed")), X @ X.T),
    ],
)
def test_forms_of_x(model, X):
    agree(model, X, BINARY, FOLDS, "roc_auc")


@pytest.mark.parametrize(
    ("cv", "groups"),
    [
        (ms.GroupKFold(3), GROUPS),
        (ms.LeaveOneGroupOut(), GROUPS.astype(str)),
        (ms.RepeatedKFold(n_splits=4, n_repeats=3, random_state=1), None),
        (ms.ShuffleSplit(6, test_size=0.3, random_state=1), None),
        ([(np.arange(40), np.arange(40, 62))], None),
        ([(Y > 0, Y <= 0)], None),
    ],
)
def test_splitters(cv, groups):
    ours = agree(Ridge(), X, Y, cv, "neg_mean_squared_error", groups=groups)
    assert ours.error == pytest.approx(np.average(ours.fold_errors, weights=ours.fold_sizes))


def test_repeating_the_folds_does_not_shrink_the_standard_error():
    folds = rl.kfold(62, 5, rng=1)
    once, often = (rl.cross_validate(Ridge(), X, Y, folds * k) for k in (1, 20))
    assert often.standard_error == pytest.approx(once.standard_error * (80 / 99) ** 0.5)
    assert often.predictions.tolist() == once.predictions.tolist()


@pytest.mark.parametrize(
    "metric", [metrics.log_loss, metrics.roc_auc_score, metrics.brier_score_loss]
)
@pytest.mark.parametrize("cv", [FOLDS, ms.LeaveOneOut()])
def test_a_metric_of_probabilities_is_fed_them(metric, cv):
    x, binary = X[:20], BINARY[:20]
    chances = ms.cross_val_predict(LogisticRegression(), x, binary, cv=cv, method="predict_proba")
    for loss, response in [(metric, None), (lambda y, p: metric(y, p), "predict_proba")]:
        result = rl.cross_validate(LogisticRegression(), x, binary, cv, loss, response=response)
        assert result.error == pytest.approx(metric(binary, chances[:, 1]))


def test_a_wrapped_metric_of_probabilities_that_gets_classes_is_announced():
    with pytest.warns(rl.ResamplingWarning, match="response='predict_proba'"):
        rl.cross_validate(
            LogisticRegression(), X, BINARY, FOLDS, lambda y, p: metrics.log_loss(y, p)
        )


def test_a_class_that_a_training_set_lacks_has_probability_zero():
    y = np.r_[-1, THREE[1:]]
    result = rl.cross_validate(LogisticRegression(), X, y, ms.KFold(4), metrics.log_loss)
    with pytest.warns(RuntimeWarning, match="Number of classes"):
        theirs = ms.cross_val_predict(
            LogisticRegression(), X, y, cv=ms.KFold(4), method="predict_proba"
        )
    assert result.predictions == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("metric", "is_score"),
    [
        (metrics.root_mean_squared_error, False),
        (metrics.median_absolute_error, False),
        (partial(metrics.mean_pinball_loss, alpha=0.9), False),
        (metrics.r2_score, True),
        (lambda y, p: np.corrcoef(y, p)[0, 1], True),
        (lambda y, p: np.mean(np.sign(y) == np.sign(p)), True),
    ],
)
def test_a_metric_is_of_the_pooled_predictions(metric, is_score):
    result = rl.cross_validate(LinearRegression(), X, Y, 62, metric)
    assert result.error == pytest.approx(metric(Y, Y - rl.loo_ols(X, Y).loo_residuals))
    assert result.is_score == is_score == ("higher is better" in repr(result))
    assert "nan" not in repr(result)


def test_a_number_of_folds_keeps_groups_whole_and_other_folds_say_if_they_do_not():
    frame = pd.DataFrame({"x": X[:, 0], "g": GROUPS})
    expected = rl.cross_validate(Ridge(), frame, Y, rl.kfold(62, 3, groups=GROUPS, rng=1)).error
    for groups in (GROUPS, "g"):
        assert rl.cross_validate(Ridge(), frame, Y, 3, groups=groups, rng=1).error == expected
    with pytest.warns(rl.ResamplingWarning, match="both sides"):
        rl.cross_validate(Ridge(), X, Y, rl.kfold(62, 3), groups=GROUPS)


def test_omitted_rows_leave_a_kernel_and_its_groups_in_step():
    y, kernel = np.r_[np.nan, Y[1:]], KernelRidge(kernel="precomputed")
    ours = rl.cross_validate(kernel, X @ X.T, y, ms.GroupKFold(3), groups=GROUPS, nan_policy="omit")
    theirs = ms.cross_val_predict(
        KernelRidge(), X[1:], Y[1:], groups=GROUPS[1:], cv=ms.GroupKFold(3)
    )
    assert ours.predictions == pytest.approx(theirs)


def test_missing_predictors_are_omitted_or_named_when_the_model_cannot_take_them():
    whole = ~np.isnan(GAPPY).any(axis=1)
    omitted = rl.cross_validate(Ridge(), GAPPY, Y, 3, rng=1, nan_policy="omit")
    assert omitted.error == rl.cross_validate(Ridge(), X[whole], Y[whole], 3, rng=1).error
    for model in (Ridge(), lambda X, y: np.sum):
        with pytest.raises(ValueError, match=r"missing values.*nan_policy='omit'"):
            rl.cross_validate(model, GAPPY, Y, 3)


def test_one_column_of_words_reaches_an_encoder_as_a_matrix():
    model = make_pipeline(OneHotEncoder(), Ridge())
    flat, column = (rl.cross_validate(model, x, Y, 3, rng=1) for x in (WORDS, WORDS[:, None]))
    assert flat.error == column.error


def test_a_model_with_no_y():
    for scoring in (None, lambda fitted, X, y=None: fitted.score(X)):
        agree(KernelDensity(), X, None, ms.KFold(3), scoring)


@pytest.mark.parametrize(
    ("model", "keywords", "cause"),
    [
        (Ridge(), {"loss": "rmse"}, "name of a scikit-learn scorer"),
        (SVC(), {"loss": metrics.log_loss}, "no predict_proba"),
        (Ridge(), {"response": "predict_proba"}, "no predict_proba"),
        (Ridge(), {"groups": [1, 2]}, "one label for each row"),
        (SVC(kernel="precomputed"), {}, "must be square"),
        (lambda X, y: np.sum, {"response": "predict_proba"}, "estimator's method"),
    ],
)
def test_mistakes(model, keywords, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        rl.cross_validate(model, X, BINARY, 3, **keywords)


def test_scikit_learn_is_not_needed():
    program = (
        "import sys; sys.modules['sklearn'] = None; import resamplelib as rl;"
        "print(rl.cross_validate(lambda X, y: lambda new: 0, range(4), [2] * 4, 2).error)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "4.0"


def test_a_scorer_gets_a_series_as_a_series():
    y, weights = pd.Series(Y, range(100, 162)), pd.Series(np.exp(X[:, 2]), range(100, 162))
    scorer = metrics.make_scorer(lambda y, p: (weights.loc[y.index] * (y - p).abs()).std())
    agree(Ridge(), X, y, ms.KFold(3), scorer)


def test_a_pooled_auc_that_is_far_from_the_folds_is_announced():
    with pytest.warns(rl.ResamplingWarning, match=r"fold_errors\.mean"):
        result = agree(LogisticRegression(C=1e-4), X, BINARY, ms.KFold(6), "roc_auc")
    assert f"{result.fold_errors.mean():.4g}" in repr(result)
