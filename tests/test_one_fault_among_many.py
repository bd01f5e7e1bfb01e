"""One bad value, column, sample or fold is noticed, although all of the others are sound."""

import re
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import RidgeClassifier

import resamplelib as rl
from resamplelib import schemes
from tests.edges import bell, figures, finding, quiet

X, Y = bell(30), bell(30, 1)
FEW = {"n_resamples": 99, "rng": 1}
WORDS = pd.CategoricalDtype(["low", "high"], ordered=True)


def beside_a_mean(second, data=X, **keywords):
    return rl.bootstrap(data, lambda x: [x.mean(), second(x)], **FEW, **keywords)


def infinite_at_times(x):
    return np.inf if x[0] > 1 and not np.array_equal(x, X) else x.std()


def flat_in_the_middle(x):
    return np.sign(x.mean()) * max(abs(x.mean()) - 0.15, 0)


def needs_the_largest(x):
    return x.std() if len(x) == 30 or X.max() in x else np.nan


def mean_only(X, y):
    return lambda new: np.full(len(new), y.mean())


def folded(folds, model=mean_only, y=Y, **keywords):
    return rl.cross_validate(model, X, y, folds, **keywords)


HALVES = [(np.arange(15), np.arange(15, 30)), (np.arange(15, 30), np.arange(15))]
REFUSED = {
    "infinite on the data": lambda: beside_a_mean(lambda x: np.inf),
    "NaN on the data": lambda: beside_a_mean(lambda x: np.nan),
    "no standard error for a normal": lambda: beside_a_mean(infinite_at_times).interval("normal"),
    r"positive standard error.*got 0\.0\. ": lambda: beside_a_mean(lambda x: 1).interval(
        "studentized"
    ),
    "needs a positive standard error": lambda: beside_a_mean(
        np.std, standard_error=lambda x: [1, np.inf]
    ).interval("studentized"),
    "negative number": lambda: beside_a_mean(
        np.std, standard_error=lambda x: [1, 1 if np.array_equal(x, X) else -1]
    ).interval("studentized"),
    "one value for each": lambda: beside_a_mean(np.std, standard_error=np.std),
    "no jackknife": lambda: rl.jackknife(
        (Y, X), lambda y, x: [y.mean(), x.std() if X.max() in x else np.nan]
    ),
    "whole sample in one cluster": lambda: rl.jackknife(
        (X, Y), lambda x, y: x.mean() - y.mean(), clusters=(np.arange(30), np.full(30, 99))
    ),
    "more than one sample": lambda: rl.jackknife(
        (X, Y), lambda x, y: x.mean() - y.mean(), clusters=(np.arange(30), np.arange(29, 59))
    ),
    "Balanced needs": lambda: rl.bootstrap(
        (X, bell(1000)),
        lambda x, y: 1 / 0 if x[0] != X[0] else 0,
        False,
        schemes.Balanced(),
        n_resamples=10**6,
        rng=1,
    ),
    "must return one number: the": lambda: rl.monte_carlo_test(
        1, lambda rng: None if rng.random() < 0.03 else 1, n_resamples=2000, rng=1
    ),
    "return one number: the statistic": lambda: rl.monte_carlo_test(1, lambda rng: [1, 2], rng=1),
    "must return a real number": lambda: beside_a_mean(lambda x: None),
    "names a column": lambda: rl.permutation_test(
        (pd.DataFrame({"g": X}), pd.DataFrame({"g": Y})), lambda a, b: 0, "h"
    ),
    "'mid', which is not among": lambda: rl.rank_sum_test(
        pd.Series(["low", "high"], dtype=WORDS), ["low", "mid"]
    ),
    "once missing values are omitted": lambda: rl.jackknife(
        [1, np.nan], np.mean, nan_policy="omit"
    ),
    "holds text": lambda: rl.jackknife(np.array([[1, 2], [3, "four"]], dtype=object), np.size),
    "two strata": lambda: rl.kfold(6, 2, groups=[0, 0, 1, 1, 2, 2], strata=[0, 0, 0, 1, 1, 1]),
    "each of the 6 rows; got 5": lambda: rl.kfold(6, 2, strata=[0, 0, 1, 1, 1]),
    "NaN or infinity on fold 1": lambda: folded(
        HALVES, loss=lambda fitted, new, y: np.inf if y[0] == Y[0] else 1.0
    ),
    "finite number for each row": lambda: folded(
        HALVES, loss=lambda y, predicted: np.where(y > 2, np.inf, 1)
    ),
    "predicted NaN": lambda: folded(HALVES, lambda X, y: lambda new: np.where(new > 2, np.nan, 0)),
    "lack a class": lambda: folded(
        HALVES,
        RidgeClassifier(),
        np.r_[2, np.arange(29) % 2],
        response="decision_function",
        loss=lambda y, predicted: 0.0,
    ),
    "needs pairs": lambda: rl.statistics.correlation(X, Y[:1]),
}


@quiet
@pytest.mark.parametrize("cause", REFUSED)
def test_it_is_refused(cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        REFUSED[cause]()


DOUBTED = {
    "Every replicate is the same": lambda: beside_a_mean(lambda x: 1),
    "infinite on some resamples": lambda: beside_a_mean(infinite_at_times),
    "zero width": lambda: beside_a_mean(flat_in_the_middle).interval("percentile", 0.2),
    "when an observation is left out": lambda: beside_a_mean(needs_the_largest).acceleration,
    "far outside": lambda: beside_a_mean(lambda x: len(set(x))).interval(),
    "studentized interval is unbounded": lambda: rl.bootstrap([0, 1, 5], np.mean, **FEW).interval(
        "studentized"
    ),
    "NaN on .* resamples.*'b' was NaN": lambda: rl.bootstrap(
        X,
        lambda x: pd.Series({"a": x.mean(), "b": x.max() if X.max() in x else np.nan}),
        n_resamples=20,
        rng=1,
    ),
    "Every jackknife replicate": lambda: rl.jackknife(X, lambda x: [x.mean(), 1]),
    "multiplies rounding": lambda: rl.jackknife(
        (bell(400), X[:2]), lambda x, y: [x.mean(), (x + 4e11).mean()]
    ),
    "erratic for a quantile": lambda: rl.bootstrap(X, np.median, **FEW).interval("studentized"),
    "no shift can be rejected.*too few arrangements": lambda: rl.shift_interval(
        X[:3], alternative="less"
    ),
    "rejected.*too few shuffles": lambda: rl.shift_interval(
        X, alternative="greater", n_resamples=9
    ),
    "both sides of a split": lambda: folded(
        [(np.arange(2, 30), [0, 1]), (np.arange(3, 30), [0, 1, 2])], groups=np.arange(30) // 2
    ),
    "A stratum has only one row": lambda: rl.kfold(5, 2, strata=[0, 0, 1, 1, 2]),
    "never test 1 of the rows": lambda: folded([HALVES[0], (np.arange(15, 30), np.arange(14))]),
    "A row has leverage 1": lambda: rl.bootstrap_ols(X > 2, Y, scheme="wild", **FEW),
    "A cluster has leverage 1": lambda: rl.bootstrap_ols(
        np.arange(30) < 3, Y, scheme="wild", clusters=np.arange(30) // 3, **FEW
    ),
    "below the 4 species": lambda: rl.jackknife_richness(np.vstack([np.eye(4)] * 2), 2),
    "y is constant": lambda: rl.loo_ols(X, np.full(30, 0.1)),
    "nothing to predict": lambda: rl.loo_ols(X, np.zeros(30), intercept=False),
    "one side of 0": lambda: rl.sign_flip_test(X, statistic=np.ptp, two_sided="absolute", **FEW),
    "is on one side of 0": lambda: rl.sign_flip_test(
        X, statistic=lambda d: -np.ptp(d), two_sided="absolute", **FEW
    ),
    "cannot show that p = 0": lambda: rl.p_value(9, X, add_one=False),
}


@pytest.mark.parametrize("cause", DOUBTED)
def test_it_is_doubted(cause, recwarn):
    DOUBTED[cause]()
    messages = [str(w.message) for w in recwarn if w.category is rl.ResamplingWarning]
    assert any(re.search(cause, message) for message in messages), messages


def test_a_constant_or_infinite_value_is_doubted_once_and_spares_the_other():
    with pytest.warns(rl.ResamplingWarning, match="Every replicate is the same"):
        constant = beside_a_mean(lambda x: 1)
    low, high = constant.interval("normal")
    assert (low < high).tolist() == [True, False]
    assert constant.acceleration[1] == 0
    with pytest.warns(rl.ResamplingWarning, match="infinite on some resamples"):
        infinite = beside_a_mean(lambda x: np.inf if x.mean() > 0.15 else x.std())
    assert np.isinf(infinite.interval("percentile").high).tolist() == [False, True]


def test_what_only_resembles_a_fault_draws_no_warning():
    assert rl.jackknife_richness(np.ones((4, 3))) == 3
    assert rl.shift_interval(X, alternative="greater", **FEW).high == np.inf
    assert rl.regression_test(X, Y, 0, **FEW).interval(alternative="less").low == -np.inf
    assert rl.regression_test(X, Y, 0, **FEW).interval(alternative="greater").high == np.inf
    assert rl.loo_ols(X, np.ones(30), intercept=False).predicted_r2 < 0
    assert rl.bootstrap(X, np.median, standard_error=np.std, **FEW).interval("studentized").low < 0
    for null in [0, 1, 2], [-2, -1, 0]:
        drawn = rl.monte_carlo_test(
            1, lambda rng, v=null: rng.choice(v), two_sided="absolute", **FEW
        )
        assert drawn.pvalue == pytest.approx(2 / 3, abs=0.2)
    for end in 0, 1:
        assert rl.monte_carlo_test(end, lambda rng: rng.integers(2), **FEW).pvalue > 0.6
    whole = folded(HALVES, groups=np.arange(30) // 15)
    assert not np.isnan(whole.predictions).any()
    assert np.isnan(folded([HALVES[0]] * 2).predictions).sum() == 15


@quiet
def test_the_sound_value_of_a_vector_keeps_its_own_answer():
    alone = rl.bootstrap(X, lambda x: x.mean(), **FEW)
    for second in (lambda x: 1), infinite_at_times:
        both = beside_a_mean(second)
        assert both.standard_error[0] == pytest.approx(alone.standard_error)
        for method in ("percentile", "bc", "normal")[: 2 + (second is not infinite_at_times)]:
            found, expected = both.interval(method), alone.interval(method)
            assert found.mc_error[0] == pytest.approx(expected.mc_error)
            assert found.mc_error[1] >= 0
            assert "Monte Carlo error" in repr(found)
    assert beside_a_mean(lambda x: 1).interval("auto", simultaneous=True).method == "bca"
    assert not finding(beside_a_mean(infinite_at_times), "wild-replicates")
    df = rl.jackknife((X, Y[:5]), lambda x, y: [x.mean(), 1]).df
    assert df == pytest.approx([29, 4 / (1 / 29 + 1 / 4)])


@quiet
def test_a_finding_about_one_value_or_one_sample_is_not_hidden_by_the_others():
    scheme = schemes.Smoothed(2)
    assert finding(beside_a_mean(np.var, scheme=scheme), "off-center")
    rare = pd.DataFrame({"x": X, "kind": np.where(X > 2, "b", "a")})
    result = rl.bootstrap((Y, rare), lambda y, d: (d.kind == "a").mean(), n_resamples=9, rng=1)
    assert figures(result, "rare-level")[:2] == [1, round(100 * (29 / 30) ** 30)]
    by_cluster = schemes.Cluster(np.arange(30))
    words = rare.kind.to_numpy(dtype=object)
    result = rl.bootstrap(words, lambda w: np.mean(w == "a"), scheme=by_cluster, **FEW)
    assert not finding(result, "rare-level")
    spreads = rl.bootstrap(np.c_[X, np.exp(X)], lambda t: t.mean(axis=0), **FEW).interval("normal")
    alone = rl.bootstrap(np.exp(X), np.mean, **FEW).interval("normal")
    assert figures(spreads, "too-short") == figures(alone, "too-short")


def test_one_infinity_among_runs_and_one_missing_category():
    assert rl.runs_test([np.inf, 1.0, 1.0, np.inf]).statistic == 3
    words = pd.Series(["low", None, "high", "high"], dtype=WORDS)
    assert rl.rank_sum_test(words, ["low"], nan_policy="omit").statistic == 2.5
    assert rl.sign_test([np.inf, np.inf, 1, -np.inf], [np.inf, 0, np.inf, np.inf]).n_dropped == 1


def test_labels_of_two_types_stay_apart():
    strata = (np.array([2**53, 2**53 + 1]), np.array([2**53, 2**53 + 1], dtype=np.uint64))
    assert rl.permutation_test(([1, 20], [3, 40]), strata=strata).n_arrangements == 4


def test_a_floor_on_the_p_values_matters_only_if_one_is_on_it_and_none_is_discovered():
    noise = np.tile(X[:, None], 9)
    for first, count, warns in (X + 9, 99, True), (X + 9, 299, False), (X + 0.25, 99, False):
        for two_sided in ("absolute", "doubled")[: 1 + warns]:
            result = rl.multiple_test(
                np.c_[first, noise], two_sided=two_sided, n_resamples=count, rng=1
            )
            with (
                pytest.warns(rl.ResamplingWarning, match="stand out alone")
                if warns
                else nullcontext()
            ):
                assert (result.adjusted("fdr").min() > 0.05) == (count == 99)
    assert rl.multiple_test(np.c_[X + 9, noise][:5]).adjusted("fdr").min() > 0.05


def test_a_column_that_one_sample_lacks_and_a_word_among_numbers():
    frames = pd.DataFrame({"y": X, "g": np.arange(30)}), pd.DataFrame({"y": Y})
    with pytest.raises(ValueError, match="names a column 'g'"):
        rl.jackknife(frames, lambda a, b: a.y.mean() - b.y.mean(), clusters="g")
    assert rl.runs_test(np.array(["a", 1, 1, "a"], dtype=object)).statistic == 3
    with pytest.raises(ValueError, match="Only one kind"):
        rl.runs_test([-np.inf, 1, -np.inf, 2, -np.inf], "median")


def test_one_sample_whose_index_is_read_is_enough_to_refuse():
    plain, dated = pd.DataFrame({"y": X}), pd.DataFrame({"y": Y}, index=range(1900, 1930))
    with pytest.raises(ValueError, match="depends on the DataFrame's index"):
        rl.jackknife((plain, dated), lambda a, b: a.y.mean() - b.y[b.index > 1910].sum())


def test_a_statistic_that_fails_whole_is_not_told_to_mend_one_label():
    def both(x):
        return pd.Series({"a": x.mean(), "b": x.std()}) * (1 if X.max() in x else np.nan)

    with pytest.warns(rl.ResamplingWarning, match=r"where it is defined\.$"):
        rl.bootstrap(X, both, n_resamples=20, rng=1)


def test_a_fit_that_is_exact_in_one_row_is_not_perfect():
    result = rl.bootstrap_ols([-1, 0, 1, -1, 1], [-1, 0, 2, -2, 1], scheme="wild", **FEW)
    assert result.standard_error.all()


@quiet
def test_several_thin_coefficients_report_the_most_that_any_rests_on():
    labels = np.arange(120) % 40
    result = rl.bootstrap_ols(np.c_[labels < 2, labels > 35], bell(120), clusters=labels, **FEW)
    alone = rl.bootstrap_ols(labels > 35, bell(120), clusters=labels, **FEW)
    assert figures(result, "few-treated") == figures(alone, "few-treated")


@quiet
def test_replicates_that_all_equal_the_estimate_are_half_below_it():
    assert beside_a_mean(lambda x: 1).z0[1] == 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
@quiet
def test_infinite_replicates_are_passed_over_in_silence_by_the_other_checks():
    assert not finding(beside_a_mean(infinite_at_times), "far-estimate")
