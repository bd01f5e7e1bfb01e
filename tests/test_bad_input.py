"""Bad input gets an error that names its cause, and a doubtful answer gets a warning."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib import schemes

X = [3.0, 1.0, 4.0, 1.5, 9.0, 2.6]
Y = [2.0, 7.0, 1.0, 8.0, 2.5, 8.5]


def mean_only(X, y):
    return lambda new: np.full(len(new), y.mean())


def beside(x):
    """Make a column into a table, and leave anything else as it is."""
    return pd.DataFrame({"a": x, "b": x[::-1]}) if np.ndim(x) else x


TAKING_A_SAMPLE = {
    "permutation": lambda x, **k: rl.permutation_test((x, Y), **k),
    "association": lambda x, **k: rl.association_test(x, Y, **k),
    "sign flip": rl.sign_flip_test,
    "sign": rl.sign_test,
    "signed rank": rl.signed_rank_test,
    "rank sum": lambda x, **k: rl.rank_sum_test(x, Y, **k),
    "kruskal": lambda x, **k: rl.kruskal_wallis_test(x, Y, **k),
    "runs": lambda x, **k: rl.runs_test(x, "median", **k),
    "shift": rl.shift_interval,
    "jackknife": lambda x, **k: rl.jackknife(x, np.mean, **k),
    "bootstrap": lambda x, **k: rl.bootstrap(x, np.mean, **k),
    "regression": lambda x, **k: rl.bootstrap_ols(x, Y, **k),
    "Hodges-Lehmann": lambda x, **k: rl.shift_interval(x, Y, ranks=True, **k),
    "many": rl.multiple_test,
    "many, two samples": lambda x, **k: rl.multiple_test(x, Y, **k),
    "terms": lambda x, **k: rl.regression_test(x, Y, 0, **k),
    "terms, outcome": lambda x, **k: rl.regression_test(Y, x, 0, "wild", **k),
    "optimism": lambda x, **k: rl.bootstrap_error(mean_only, Y, x, **k),
    "table": lambda x, **k: rl.table_test(beside(x), **k),
    "friedman": lambda x, **k: rl.friedman_test(beside(x), **k),
}
TAKING_A_STATISTIC = {
    "permutation": lambda f: rl.permutation_test((X, Y), lambda x, y: f(x)),
    "order": lambda f: rl.order_test(X, f),
    "sign flip": lambda f: rl.sign_flip_test(X, statistic=f),
    "jackknife": lambda f: rl.jackknife(X, f),
    "bootstrap": lambda f: rl.bootstrap(X, f, n_resamples=99),
}


@pytest.mark.parametrize("call", TAKING_A_SAMPLE.values(), ids=TAKING_A_SAMPLE)
def test_bad_samples_and_keywords(call):
    by_order = ("sign", "signed rank", "rank sum", "kruskal", "runs", "friedman")
    ordinal = [TAKING_A_SAMPLE[k] for k in by_order]
    for sample, cause in [
        ([], "empty"),
        *[([*X[:5], np.inf], "infinite")] * (call not in ordinal),
        (pd.to_timedelta(X, "m"), r"pd\.to_timedelta\(x\) / pd\.Timedelta\(minutes=1\)"),
        ([*X[:5], None], "missing"),
        ([*X[:5], "n/a"], "text"),
        (np.array(X) * 1j, "real numbers"),
        (5, "must be a (list|tuple)"),
        (None, "must be a (list|tuple)"),
        ({1, 2}, "must be a list"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            call(sample)
    for name, values in {
        "n_resamples": [0, -5, 2.5, 10**12, "many", True, np.nan, np.inf],
        "rng": ["seed", -1, 1.5],
        "n_jobs": [0, 1.5],
        "nan_policy": ["propagate"],
        "progress": ["yes"],
    }.items():
        for value in values:
            with pytest.raises((ValueError, TypeError), match=name):
                call(X, **{name: value})


@pytest.mark.parametrize("call", TAKING_A_STATISTIC.values(), ids=TAKING_A_STATISTIC)
@pytest.mark.parametrize(
    ("statistic", "cause"),
    [
        (lambda x: 1 / 0, "failed on the data.*ZeroDivisionError"),
        (lambda x: np.nan, "NaN on the data"),
        (lambda x: None, "must return a real number.*None"),
        (lambda x: "3", "must return a real number"),
        (lambda x: np.eye(2), "number or a vector"),
        (lambda x: 0 if list(x) == X else [][0], "failed on a (resample|jackknife).*IndexError"),
        (lambda x: 0 if list(x) == X else [1, 2], "as many values"),
    ],
)
def test_bad_statistics(call, statistic, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call(statistic)


def boot(scheme, data=X, **keywords):
    return rl.bootstrap(data, lambda *s: s[0].mean(), scheme=scheme, n_resamples=99, **keywords)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rl.permutation_test(X), "two or more samples"),
        (lambda: rl.permutation_test((X, Y), np.mean), "takes one sample"),
        (lambda: rl.permutation_test((X, Y), alternative="two_sided"), "alternative"),
        (lambda: rl.permutation_test((X, Y), continuity=True), "method='normal'"),
        (lambda: rl.permutation_test((X, Y), rl.statistics.welch_t, method="normal"), "formulas"),
        (lambda: rl.permutation_test((X, Y), strata=[0] * 6 + [1] * 6), "nothing can be shuffled"),
        (lambda: rl.permutation_test((X, Y), strata=[0, 1]), "one label for each row"),
        (lambda: rl.permutation_test(np.split(np.arange(60) ** 0.5, 2), method="exact"), "118,264"),
        (lambda: rl.order_test(np.arange(10**5), np.argmax, method="exact"), "about 1e456573"),
        (lambda: rl.association_test(X, Y[:5]), "same length"),
        (lambda: rl.association_test(X, [1] * 6), "y is constant"),
        (lambda: rl.sign_test(X, X), "Every difference is zero"),
        (lambda: rl.runs_test(X), "cutoff='median'"),
        (lambda: rl.kruskal_wallis_test([X, Y]), "two or more samples"),
        (lambda: rl.monte_carlo_test(np.nan, lambda rng: 1), "observed"),
        (lambda: rl.monte_carlo_test(1, lambda: 1), r"simulate\(rng\) failed"),
        (lambda: rl.monte_carlo_test(1, lambda rng: np.nan), "NaN on 9,999"),
        (lambda: rl.p_value(1, [0, np.nan]), "missing"),
        (lambda: rl.bootstrap([1], np.mean), "at least 2"),
        (lambda: rl.bootstrap(X, "mean"), "must be a function"),
        (lambda: rl.bootstrap(X, rl.statistics.quantile), "call it first"),
        (lambda: rl.bootstrap((X, Y), rl.statistics.correlation), "paired=True"),
        (lambda: rl.bootstrap([X, Y[:3]], np.mean), "as a tuple"),
        (lambda: rl.bootstrap(np.arange(10**6), np.var, n_resamples=10**7), "Use fewer"),
        (lambda: rl.bootstrap(np.arange(1000), np.sort, n_resamples=10**6), "would keep"),
        (lambda: rl.bootstrap(pd.DataFrame({"a": X, "b": [None, *Y[1:]]}), len), "columns 'b'"),
        (lambda: boot(None).interval(confidence_level=95), "write 0.95"),
        (lambda: boot(None).interval("t"), "method must be one of"),
        (lambda: boot(None).interval("calibrated", n_inner=10**6), "double bootstrap"),
        (lambda: boot(schemes.Balanced), "scheme must be an object"),
        (lambda: boot(schemes.Cluster([1] * 6)), "one cluster"),
        (lambda: boot(schemes.Cluster([1, 1, 2, 2, None, 3])), "missing label"),
        (lambda: boot(schemes.Cluster(["a", "a", "b", "b", np.nan, "c"])), "missing label"),
        (lambda: boot(schemes.Cluster([1, 1, 1, 2, 2, 2] * 2), (X, Y)), "more than one sample"),
        (lambda: boot(schemes.Cluster("firm")), "column 'firm'"),
        (lambda: boot(schemes.Stratified(range(6))), "stratum of its own"),
        (lambda: boot(schemes.MovingBlock(6)), "length"),
        (lambda: boot(schemes.MovingBlock(2), (X, Y)), "paired=True"),
        (lambda: schemes.Stationary(0.5), "mean_length"),
        (lambda: boot(schemes.MOutOfN(7)), "m must be at most 6"),
        (lambda: schemes.Smoothed(-1), "bandwidth"),
        (lambda: boot(schemes.Parametric(stats.poisson)), "cannot take"),
        (lambda: boot(schemes.Parametric(stats.gamma, floc=5)), "could not be fitted"),
        (lambda: boot(schemes.Parametric(lambda x, rng: x[:2])), "shapes"),
        (lambda: boot(schemes.Parametric(stats.norm), (X, Y), paired=True), "break up pairs"),
        (lambda: rl.bootstrap_ols(np.c_[X, np.ones(6)], Y), "rank deficient.*'x2'"),
        (lambda: rl.bootstrap_ols(X, Y, scheme="residual", clusters=[1, 2] * 3), "break up"),
        (lambda: rl.jackknife(X, np.mean, delete=6), "delete"),
        (lambda: rl.jackknife([1, 2], rl.statistics.sd), "no jackknife"),
        (lambda: rl.richness_from_counts(25, 120, 10), "swapped"),
        (lambda: rl.jackknife_richness([1, 0, 1]), "table"),
        (lambda: rl.kfold(5, 6), "at most 5"),
        (lambda: rl.kfold(10**5, 10**5), "loo_ols"),
        (lambda: rl.kfold(6, 3, groups=[1, 2] * 3), "too few"),
        (lambda: boot(schemes.Parametric(stats.weibull_min, floc=2)), "cannot take"),
        (lambda: rl.bootstrap(X, lambda x: x @ Y).interval(), "jackknife sample.*'bc'"),
        (lambda: rl.loo_ols(X, Y, ridge=-1), "ridge"),
        (lambda: rl.table_test([[1, -2], [3, 4]]), "negative entry, -2, in row 0 and column 1"),
        (lambda: rl.table_test([[1, 2], [0.25, 4]]), "fractional entry, 0.25"),
        (lambda: rl.table_test([[1, 2], [0, 0], [3, 1]]), "empty row, 1"),
        (lambda: rl.table_test(pd.DataFrame({"a": [1, 2], "b": 0})), "empty column, 'b'"),
        (lambda: rl.table_test([1, 2, 3]), "crosstab"),
        (lambda: rl.table_test([[1, 2, 3]]), "at least 2 rows"),
        (lambda: rl.table_test([[1e9, 2], [3, 4]]), "billion"),
        (lambda: rl.table_test(np.ones((2, 3)), alternative="less"), "2 by 2"),
        (lambda: rl.table_test(np.ones((2, 2)), "G"), "statistic must be one of"),
        (lambda: rl.table_test(np.ones((2, 2)), "fisher", method="normal"), "formulas"),
        (lambda: rl.table_test(np.full((5, 5), 40), method="exact"), "method='sampled'"),
        (lambda: rl.friedman_test(X), "pivot"),
        (lambda: rl.friedman_test([X]), "at least 2"),
        (lambda: rl.rank_sum_test(X, Y, [0] * 6 + [1] * 6), "nothing can be shuffled"),
        (lambda: rl.kruskal_wallis_test(X, Y, strata=[0, 1]), "one label for each row"),
        (lambda: rl.association_test(X, Y, strata=range(6)), "nothing can be shuffled"),
        (
            lambda: rl.association_test([1, 1, 2, 2], Y[:4], strata=list("aabb")),
            "x is const.*within",
        ),
        (lambda: rl.shift_interval(X, ranks="yes"), "ranks must be True or False"),
        (lambda: rl.sign_flip_test(np.c_[X, Y]), "as x and y.*multiple_test"),
        (lambda: rl.sign_flip_test(np.c_[X, Y], X, statistic=np.mean), "same columns"),
        (lambda: rl.multiple_test(beside(X), beside(Y)[["b", "a"]]), "same columns"),
        (lambda: rl.multiple_test(np.ones((3, 3, 3))), "rows and columns only"),
        (lambda: rl.multiple_test([X]), "at least 2"),
        (lambda: rl.multiple_test(np.c_[X, Y], np.c_[Y, X], np.mean), "takes one sample"),
        (lambda: rl.multiple_test(np.c_[X, Y], statistic=lambda x: 1 / 0), "ZeroDivisionError"),
        (lambda: rl.multiple_test(np.c_[X, Y], statistic=lambda x: np.nan), "NaN on the data"),
        (lambda: rl.multiple_test(np.eye(60), method="exact"), "method='sampled'"),
        (lambda: rl.multiple_test(X).adjusted("sidak"), "method must be one of"),
        (lambda: rl.regression_test(np.c_[X, np.multiply(X, 0.1)], Y, 1), "'x2'.*explained fully"),
        (lambda: rl.regression_test(np.c_[X, np.ones(6)], Y, 1), "'x2', which is constant"),
        (lambda: rl.regression_test(beside(X), Y, "c"), "not a column of X: 'a', 'b'"),
        (lambda: rl.regression_test(beside(X), Y, 2), "position in terms must be at most 1"),
        (lambda: rl.regression_test(beside(X), Y, ["a", 0]), "once each"),
        (lambda: rl.regression_test(beside(X), Y, []), "one or more"),
        (lambda: rl.regression_test(beside(X), Y, [True, False]), "whole number"),
        (lambda: rl.regression_test(pd.DataFrame({1: X, 2: X[::-1]}), Y, 1), "more than one"),
        (lambda: rl.regression_test(beside(X), Y, [0, 1], alternative="less"), "one term"),
        (lambda: rl.regression_test(beside(X), Y, [0, 1]).interval(), "one term"),
        (lambda: rl.regression_test(X, np.multiply(X, 0.3), 0), "fits it perfectly"),
        (lambda: rl.regression_test(X, [0.1] * 6, 0), "y is constant"),
        (lambda: rl.regression_test(X[:2], Y[:2], 0), "more rows"),
        (lambda: rl.regression_test(X, Y, 0, clusters=[1, 2] * 3), "scheme='wild'"),
        (lambda: rl.regression_test(X, Y, 0, "wild", [1] * 6), "one cluster"),
        (lambda: rl.regression_test([0, 1] * 3, Y, 0, "wild", [0, 1] * 3), "singular"),
        (lambda: rl.regression_test(beside(X), Y, [0, 1], "wild", [0, 0, 1] * 2), "singular"),
        (lambda: rl.regression_test(X, Y, 0, "wild", None, "webb", method="exact"), "lists signs"),
        (lambda: rl.bootstrap_error(mean_only, X, None), "y must be"),
        (lambda: rl.bootstrap_error(lambda X, y: 1 / 0, X, Y), "model failed on the data"),
        (lambda: boot(None).interval(simultaneous="no"), "simultaneous must be True or False"),
    ],
)
def test_errors_name_their_cause(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rl.permutation_test(([0.1] * 3, [0.1] * 4)), "same value"),
        (lambda: rl.permutation_test(([2] * 3,) * 3), "same value"),
        (lambda: rl.kruskal_wallis_test([2] * 3, [2] * 3, method="normal"), "same value"),
        (lambda: rl.order_test(np.array(X) / 7, np.sum), "ignores what is shuffled"),
        (lambda: rl.order_test(X, lambda x: x[0], two_sided="absolute"), "one side of 0"),
        (lambda: rl.p_value(5, [1, 2], add_one=False, alternative="greater"), "p = 0"),
        (lambda: rl.shift_interval([1, 2, 4]), "unbounded"),
        (lambda: rl.shift_interval([3] * 8), "zero width"),
        (lambda: rl.jackknife([0.1] * 7, np.mean), "standard error is 0"),
        (lambda: rl.jackknife(X, lambda x: np.median(x)), "not smooth"),
        (lambda: rl.bootstrap([0.1] * 7, np.mean), "standard error is 0"),
        (lambda: rl.bootstrap([1, *[2] * 50, 3], np.median).interval(), "only 1 distinct value"),
        (lambda: rl.bootstrap((np.add(X, 0.1), X), lambda x, y: np.mean(x - y), True), "is 0"),
        (lambda: rl.bootstrap((X[:3], Y[:3]), rl.statistics.correlation, True), "NaN on"),
        (lambda: rl.bootstrap([0, 0, 1], lambda x: 1 / x.mean()), "infinite on some"),
        (lambda: rl.bootstrap(X, np.mean, n_resamples=19).interval(), "most extreme"),
        (lambda: rl.bootstrap(np.arange(40), lambda x: len(set(x))).interval(), "far outside"),
        (lambda: rl.bootstrap(np.array([1, 2, 900]) + 2**60, np.mean), r"2\*\*53"),
        (lambda: rl.bootstrap_ols([0, 0, 0, 1], [1, 2, 6, 10]), "NaN on"),
        (lambda: rl.bootstrap_ols([0, 0, 0, 1], [1, 2, 6, 10], scheme="wild"), "leverage 1"),
        (
            lambda: rl.bootstrap_ols([0, 0, 0, 0, 1, 1], Y, True, "wild", clusters=list("aabbcc")),
            "cluster has leverage 1",
        ),
        (lambda: rl.jackknife(np.arange(10_000) % 5 + 1e10, np.mean), "common offset"),
        (lambda: rl.bca_levels(2, 0.3), "no limit"),
        (lambda: rl.acceleration([0.3, 0.1 + 0.2, 0.3]), "all equal"),
        (lambda: rl.loo_ols(X, [0.1] * 6), "y is constant"),
        (lambda: rl.table_test([[1, 2, 3], [3, 4, 7], [4, 6, 10]]), "their totals, leave it out"),
        (lambda: rl.friedman_test([[1, 1], [2, 2]], method="normal"), "same value"),
        (lambda: rl.shift_interval([1, 2, 4], ranks=True), "unbounded"),
        (lambda: rl.multiple_test(beside(X).assign(c=0.0)), "1 of the 3 columns never vary: 'c'"),
        (lambda: rl.regression_test(X, Y, 0, "wild", [0, 1, 2] * 2).interval(), "unbounded"),
    ],
)
def test_doubtful_answers_warn_at_the_callers_line(call, cause):
    with pytest.warns(rl.ResamplingWarning) as caught:
        call()
    assert any(re.search(cause, str(warning.message)) for warning in caught)
    assert {warning.filename for warning in caught} == {__file__}


def test_a_statistic_that_changed_after_the_run_is_caught():
    results = [rl.bootstrap(X, lambda x: np.quantile(x, q), rng=1) for q in (0.3, 0.7)]  # noqa: B023
    with pytest.raises(ValueError, match="has changed"):
        results[0].interval()
