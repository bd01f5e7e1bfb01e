"""Each limit on an argument admits the last value that it should, and refuses the next."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import resamplelib as rl
from resamplelib import schemes, statistics
from tests.edges import bell, quiet

X, Y = bell(6), bell(6, 1) ** 3


def boot(scheme=None, data=X, statistic=np.mean):
    return rl.bootstrap(data, statistic, scheme=scheme, n_resamples=9, rng=1)


def mean_only(X, y):
    return lambda new: np.full(len(new), y.mean())


def held_out(test, train=(2, 3)):
    return rl.cross_validate(mean_only, X, Y, [(list(train), test)])


def powers(count):
    return X[:, None] ** np.arange(1, count + 1)


#: A call, the last value that it takes, the first that it does not, and what it then says.
LIMITS = [
    (statistics.quantile, 0, -0.01, "between 0 and 1"),
    (statistics.quantile, 1, 1.01, "between 0 and 1"),
    (statistics.trimmed_mean, 0, -0.01, "must be in"),
    (statistics.trimmed_mean, 0.49, 0.5, "must be in"),
    (lambda s: statistics.mean(*s), [X], [X, Y], r"got 2\. To compare two, use difference"),
    (lambda s: statistics.welch_t(*s), [X, Y], [X], r"got 1\.$"),
    (lambda s: statistics.f_ratio(*s), [X, Y], [X], "two or more"),
    (statistics.correlation, powers(2), powers(3), "two samples"),
    (statistics.mean, X[:, None], powers(2), "one column"),
    (lambda v: rl.bca_levels(0, 0, v), 0.001, 0, r"got 0\.$"),
    (lambda v: rl.bca_levels(0, 0, v), 0.999, 1, r"got 1\.$"),
    (lambda v: rl.bca_levels(0, 0, v), 0.5, 100, r"got 100\.$"),
    (lambda v: rl.bca_levels(v, 0), 1, True, "must be a number"),
    (lambda v: rl.bca_levels(v, 0), 1, "1", "must be a number"),
    (lambda v: rl.richness_from_counts(5, v, 4), 5, 6, "cannot exceed"),
    (lambda v: rl.jackknife_richness(np.eye(4), v), 3, 4, "at most 3"),
    (lambda v: rl.jackknife_richness(np.eye(12), v), 10, 11, "at most 10"),
    (lambda v: rl.jackknife_richness([[1, v], [1, 1]]), 0, -1, "negative"),
    (lambda v: rl.jackknife(X, np.mean, delete=v), 5, 6, "at most 5"),
    (lambda v: rl.jackknife((X, Y), np.dot, v, delete=2), True, False, "one sample"),
    (lambda v: rl.jackknife(X, np.mean, clusters=np.arange(6) % v), 2, 1, "one cluster"),
    (lambda v: rl.jackknife(X[:v], np.mean), 2, 1, "at least 2 observations, but has 1.$"),
    (
        lambda v: rl.sign_test([v], nan_policy="omit"),
        1,
        np.nan,
        "at least 1 observation, but has 0 once",
    ),
    (lambda v: boot(schemes.MovingBlock(v)), 5, 6, "at most 5"),
    (lambda v: schemes.MovingBlock(v).indices(6, 1, np.random.default_rng(1)), 6, 7, "at most"),
    (lambda v: boot(schemes.Stationary(v)), 5.9, 6, "less than the 6 rows"),
    (schemes.Stationary, 1, 0.99, "at least 1"),
    (lambda v: boot(schemes.MOutOfN(v)), 6, 7, "at most 6"),
    (lambda v: schemes.MOutOfN(rate=v), 0.01, 0, "positive"),
    (lambda v: boot(schemes.MOutOfN(3, lambda n: n - v)), 2, 3, "positive"),
    (lambda v: boot(schemes.MOutOfN(3, lambda n: n**v)), 0, -0.1, "grow with n"),
    (schemes.Smoothed, 0, -0.01, "negative"),
    (schemes.Smoothed, [1, 2], [1, -2], "negative"),
    (schemes.Smoothed, [1, 2], [[1, 2]], "bandwidth"),
    (lambda v: boot(schemes.Smoothed([1] * v), powers(2)), 2, 3, "each of 2 columns"),
    (lambda v: schemes.Parametric(v), lambda x, rng: x, "norm", "must be a SciPy"),
    (lambda v: schemes.Parametric(v, floc=0), stats.expon, stats.poisson, "fit to fix"),
    (lambda v: boot(schemes.Parametric(v), [1, 2, 5]), stats.geom, stats.binom, "no fit"),
    (lambda v: boot(schemes.Parametric(stats.bernoulli), [0, 0, v]), 1, 2, "cannot take"),
    (lambda v: boot(schemes.Parametric(stats.norm), v), X, powers(2), "one column"),
    (
        lambda v: boot(schemes.Stratified((range(6), v)), (X, Y), lambda x, y: y.mean()),
        [0, 1, 2, 3, 4, 4],
        range(6),
        "stratum of its own",
    ),
    (
        lambda v: rl.bootstrap_ols(powers(v), Y, scheme="wild", n_resamples=9, rng=1),
        4,
        5,
        "more rows",
    ),
    (
        lambda v: rl.bootstrap_ols(np.empty((6, 0)), Y, v, n_resamples=9, rng=1),
        True,
        False,
        "at least one",
    ),
    (
        lambda v: rl.bootstrap_ols(X, Y, True, v, "webb", n_resamples=9, rng=1),
        "wild",
        "cases",
        "add scheme",
    ),
    (lambda v: rl.regression_test(powers(v), Y, 0, n_resamples=9, rng=1), 4, 5, "more rows"),
    (lambda v: rl.regression_test(powers(2), Y, v), 1, 2, "at most 1"),
    (lambda v: rl.regression_test(powers(2), Y, v), -2, -3, "at least -2"),
    (lambda v: rl.regression_test(powers(2), Y, [0, v]), -1, -2, "once each"),
    (lambda v: rl.regression_test(X, 1e3 * X + v * Y, 0), 1e-5, 1e-9, "perfectly"),
    (lambda v: rl.regression_test(X, 1e9 + v * Y, 0), 1e-4, 1e-7, "perfectly"),
    (lambda v: rl.loo_ols(X, Y, ridge=v), 0, -1e-9, "at least 0"),
    (lambda v: rl.loo_ols(X.reshape(v), Y), (6, 1), (6, 1, 1), "one row for each"),
    (lambda v: rl.multiple_test(X.reshape(v)), (6, 1), (6, 1, 1), "rows and columns only"),
    (lambda v: rl.permutation_test(([1], [2], v)), [3, 5], [3], "more observations"),
    (lambda v: rl.permutation_test(v), ([1], [2]), ([1, 2],), "two or more"),
    (lambda v: rl.association_test(X, Y, strata=v), [0, 0, 1, 2, 3, 4], range(6), "of its own"),
    (
        lambda v: rl.association_test(X, [1, 1, 1, 2, 2, 2], strata=v),
        [0, 1] * 3,
        [0, 0, 0, 1, 1, 1],
        "y is constant within every stratum",
    ),
    (lambda v: rl.association_test(v, Y), X, [1] * 6, "x is constant, so"),
    (lambda v: rl.friedman_test(powers(v)), 2, 1, "two or more columns"),
    (lambda v: rl.runs_test(v), "ABA", "ABC", "3 kinds"),
    (lambda v: rl.table_test([[v, 2], [3, 4]]), 0, -1, "negative"),
    (lambda v: rl.table_test([[v, 2], [3, 4]]), 1 + 1e-12, 1 + 1e-6, "fractional"),
    (lambda v: rl.table_test([[v, 2], [3, 4]], method="normal"), 1e9 - 10, 1e9 - 9, "billion"),
    (lambda v: rl.p_value(1, v, nan_policy="omit"), [0, np.nan], [np.nan], "missing"),
    (lambda v: rl.p_value(v, [0, 1]), [1], [1, 2], "one number"),
    (lambda v: rl.kfold(6, 2, groups=np.arange(6) % v), 2, 1, "too few"),
    (lambda v: held_out([1, v]), 0, -1, "outside"),
    (lambda v: held_out([1, v]), 5, 6, "outside"),
    (lambda v: held_out([1, v]), 4, 3, "leaks"),
    (held_out, np.arange(6) < 2, np.arange(5) < 2, "row positions"),
    (held_out, [1], [[1]], "row positions"),
    (held_out, [1], [1.0], "row positions"),
    (lambda v: rl.cross_validate(mean_only, X, Y, v), [([0], [1])], [([0], [1]), ([0],)], "pairs"),
    (
        lambda v: rl.cross_validate(mean_only, X, [np.nan, *Y[1:]], [v], nan_policy="omit"),
        ([0, 1], [2]),
        ([1, 2], [0]),
        "empty once missing",
    ),
    (lambda v: boot(data=v), np.eye(3), sparse.csr_matrix(np.eye(3)), "sparse|must be a list"),
    (lambda v: boot(statistic=lambda x: x[:v]), 1, 0, "number or a vector"),
]


@quiet
@pytest.mark.parametrize(("call", "last", "first", "cause"), LIMITS, ids=range(len(LIMITS)))
def test_the_last_value_and_the_next(call, last, first, cause):
    call(last)
    with pytest.raises((ValueError, TypeError), match=cause):
        call(first)


class Begun(BaseException):
    """Stops a long run that was not refused."""


def stop_after(calls, values=1):
    budget = iter(range(calls))

    def statistic(x):
        if next(budget, None) is None:
            raise Begun
        return np.full(values, x.mean())

    return statistic


@pytest.mark.parametrize(
    ("rows", "values", "count", "cause"),
    [(6, 1000, 10**5, "would keep"), (10**6, 1, 10**6, "steps")],
)
def test_a_run_that_is_too_large_is_refused_before_it_begins(rows, values, count, cause):
    x = np.arange(rows) % 7
    with pytest.raises(Begun):
        rl.bootstrap(x, stop_after(1, values), n_resamples=count)
    with pytest.raises(ValueError, match=cause):
        rl.bootstrap(x, stop_after(1, values), n_resamples=count + 1)


@pytest.mark.parametrize(("rows", "inner"), [(6, 3 * 10**6), (10_000, 10**6)])
def test_so_is_a_double_bootstrap(rows, inner):
    def calibrate(n_inner):
        result = rl.bootstrap(bell(rows), stop_after(50), n_resamples=10, rng=1)
        return result.interval("calibrated", n_inner=n_inner)

    with pytest.raises(Begun):
        calibrate(inner)
    with pytest.raises(ValueError, match=f"{10 * (inner + 1):,} times"):
        calibrate(inner + 1)


def test_and_so_is_studentizing_by_too_many_jackknives():
    result = rl.bootstrap(bell(20_000), lambda x: x[0], n_resamples=1501, rng=1)
    with pytest.raises(ValueError, match="30,020,000 times"):
        result.interval("studentized")


def test_integers_are_doubted_from_the_first_that_a_float_may_confuse():
    assert rl.sign_test([1, 2**53 - 1]).statistic == 2
    with pytest.warns(rl.ResamplingWarning, match="beyond 2"):
        rl.sign_test([1, -(2**53)])
    huge = pd.DataFrame({"v": np.array([1, 2**63], dtype=np.uint64)})
    with pytest.warns(rl.ResamplingWarning, match="beyond 2"):
        assert rl.jackknife(huge, lambda d: d.v.mean()).estimate == 2.0**62
