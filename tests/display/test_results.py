"""Every result is frozen, prints, shows as a table and plots."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from sklearn.linear_model import LinearRegression

import resamplelib as rl
from resamplelib.core.tables import rounded

X, Y = np.random.default_rng(1).normal(size=(2, 30))
HOSTILE = "<b>$\\oops$</b>"
RESULTS = {
    "counted": lambda: rl.rank_sum_test(X, Y),
    "sampled": lambda: rl.permutation_test((X, Y), rng=1),
    "normal": lambda: rl.sign_test(X, method="normal"),
    "chi-squared": lambda: rl.kruskal_wallis_test(X, Y, method="normal"),
    "infinite": lambda: rl.permutation_test(([1, 1], [2, 2]), rl.statistics.welch_t),
    "one-sided": lambda: rl.shift_interval(X, alternative="less", rng=1),
    "jackknife": lambda: rl.jackknife(X, np.std),
    "bootstrap": lambda: rl.bootstrap(X, np.median, rng=1),
    "vector": lambda: rl.bootstrap_ols(pd.DataFrame({HOSTILE: X}), Y, rng=1),
    "intervals": lambda: rl.bootstrap_ols(pd.DataFrame({HOSTILE: X}), Y, rng=1).interval(),
    "folds": lambda: rl.cross_validate(LinearRegression(), X, Y, 5, rng=1),
    "table": lambda: rl.table_test([[3, 1, 4], [1, 5, 9]], "fisher"),
    "columns": lambda: rl.multiple_test(pd.DataFrame({HOSTILE: X + 1, "y": Y}), rng=1),
    "two tails": lambda: rl.multiple_test(X[:5], Y[:4], two_sided="doubled"),
    "term": lambda: rl.regression_test(pd.DataFrame({HOSTILE: X}), Y, 0, "wild", rng=1),
    "terms": lambda: rl.regression_test(np.c_[X, X**2], Y, [0, 1], rng=1),
    "optimism": lambda: rl.bootstrap_error(LinearRegression(), X, Y, n_resamples=9, rng=1),
    "hat": lambda: rl.loo_ols(X, Y),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_every_result(make):
    result = make()
    assert repr(result) == repr(make())
    assert 3 <= len(repr(result).partition("\n  ! ")[0].splitlines()) <= 8
    assert "<table" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    ax = Figure().subplots()
    assert result.plot(ax) is ax
    ax.figure.draw_without_rendering()
    assert ax.has_data()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.method = "other"
    arrays = [value for value in vars(result).values() if isinstance(value, np.ndarray)]
    assert not any(array.flags.writeable for array in arrays)


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_results_can_be_pickled(make):
    assert repr(pickle.loads(pickle.dumps(make()))) == repr(make())


def test_the_hatched_bars_are_the_p_value():
    result = rl.rank_sum_test(X, Y, two_sided="absolute")
    bars = result.plot(Figure().subplots()).patches
    hatched = sum(bar.get_height() for bar in bars if bar.get_hatch())
    assert hatched == pytest.approx(result.pvalue, abs=1e-4)


def test_a_summary_shows_the_digits_that_matter():
    result = rl.jackknife(np.array([36.2, 36.6, 36.8, 37.3]) + 1e9, np.mean)
    assert repr(result).splitlines()[1:4] == [
        "  estimate        1000000036.725",
        "  bias            0.000",
        "  standard error  0.229",
    ]
    lopsided = rl.Interval(0.25, 516.7, 0.563, "percentile", 0.95, "two-sided", 0.0)
    assert repr(lopsided).split()[3:] == ["estimate", "0.56", "low", "0.25", "high", "516.70"]
    assert [rounded(-1e-17, 0.5), rounded(1.23456e-12, 2e-14), rounded(123456.7)] == [
        "0.000",
        "1.2346e-12",
        "123457",
    ]


def test_a_long_vector_of_intervals_is_drawn_as_a_band():
    curves = np.add.outer(X, np.arange(25))
    band = rl.bootstrap(curves, lambda x: x.mean(axis=0), rng=1).interval(simultaneous=True)
    heights = band.plot(Figure().subplots()).collections[0].get_paths()[0].vertices[:, 1]
    assert set(heights) == {*band.low, *band.high}
