"""Each ready-made statistic, and each of its shortcuts, against an independent definition."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from resamplelib import statistics as s
from resamplelib.core.influence import Influence
from resamplelib.core.inputs import check_data
from resamplelib.estimation.jackknife import leave_one_out

ONE = [
    (s.mean, np.mean),
    (s.median, np.median),
    (s.variance, lambda x: np.var(x, ddof=1)),
    (s.sd, lambda x: np.std(x, ddof=1)),
    (s.recognize(np.var), np.var),
    (s.recognize(np.std), np.std),
    *[(s.quantile(q), lambda x, q=q: np.quantile(x, q)) for q in (0, 0.1, 0.75, 1)],
    *[(s.trimmed_mean(p), lambda x, p=p: stats.trim_mean(x, p)) for p in (0, 0.2, 0.45)],
]
TWO = [
    (s.difference(s.mean), lambda x, y: np.mean(x) - np.mean(y)),
    (s.difference(np.median), lambda x, y: np.median(x) - np.median(y)),
    (s.ratio(s.sd), lambda x, y: np.std(x, ddof=1) / np.std(y, ddof=1)),
    (s.correlation, lambda x, y: stats.pearsonr(x, y).statistic),
    (s.welch_t, lambda x, y: stats.ttest_ind(x, y, equal_var=False).statistic),
    (s.f_ratio, lambda x, y: stats.f_oneway(x, y).statistic),
]


def check(statistic, reference, samples):
    expected = pytest.approx(reference(*samples), abs=1e-9)
    assert statistic(*samples) == expected
    assert statistic.quick.batch(*(np.array([x, x]) for x in samples))[1] == expected
    if statistic.quick.leave_one_out:
        data = check_data(dict(enumerate(samples)), "raise", paired=statistic.paired)
        slow = leave_one_out(
            data, s.recognize(lambda *x: reference(*x)).observe(samples), data.strata
        )
        for fast, plain in zip(statistic.quick.leave_one_out(*samples), slow, strict=True):
            assert fast == pytest.approx(plain, abs=1e-9)


@pytest.mark.parametrize(("statistic", "reference"), ONE, ids=[repr(pair[0]) for pair in ONE])
@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.integers(-4, 4), min_size=3, max_size=12))
def test_one_sample_statistics_on_tied_data(statistic, reference, values):
    check(statistic, reference, [np.array(values, dtype=float)])


@pytest.mark.parametrize(("statistic", "reference"), TWO, ids=[repr(pair[0]) for pair in TWO])
def test_two_sample_statistics(statistic, reference):
    check(statistic, reference, list(np.random.default_rng(1).exponential(size=(2, 9))))


def test_closed_forms_survive_one_enormous_value():
    x, y = np.array([[1, 2, 4, 7, 1e12], [3, 1, 4, 1, 5]])
    assert s.variance.quick.leave_one_out(x)[0][4] == pytest.approx(7)
    expected = np.corrcoef(x[:4], y[:4])[0, 1]
    assert s.correlation.quick.leave_one_out(x, y)[0][4] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("statistic", [s.mean, s.variance, s.sd, s.difference(s.mean)], ids=repr)
def test_standard_error_formulas_are_the_jackknifes(statistic):
    samples = list(np.random.default_rng(2).exponential(size=(statistic.arity, 11)))
    data = check_data(dict(enumerate(samples)), "raise")
    plain = Influence(
        leave_one_out(data, s.recognize(statistic.function).observe(samples), data.strata)
    )
    assert statistic.standard_error(*samples) == pytest.approx(np.linalg.norm(plain.errors()))


def test_a_ratios_standard_error_is_the_delta_methods():
    x, y = np.random.default_rng(3).exponential(size=(2, 11))
    relative = np.hypot(stats.sem(x) / x.mean(), stats.sem(y) / y.mean())
    assert s.ratio(s.mean).standard_error(x, y) == pytest.approx(relative * x.mean() / y.mean())


def test_correlation_of_one_sample_with_two_columns():
    table = np.random.default_rng(4).normal(size=(8, 2))
    assert s.correlation(table) == pytest.approx(np.corrcoef(table.T)[0, 1])
