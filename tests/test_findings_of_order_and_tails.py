"""What the reference promises of `serial-dependence`, `heavy-tails` and `too-short`."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats
from statsmodels.tsa.stattools import acf

import resamplelib as rl
from tests.edges import around, bell, figures, finding, quiet, verdict

pytestmark = quiet
FEW = {"n_resamples": 20, "rng": 1}
SERIAL = "serial-dependence"


def series(rho, n=400, seed=0):
    return 50 + 9 * signal.lfilter([1], [1, -rho], bell(n, seed))


def lag_one(x):
    return round(acf(x, nlags=1)[1], 2)


def test_serial_dependence_reports_the_lag_one_correlations():
    x, y, jagged = series(0.7), series(0.8, seed=1), series(-0.6)
    assert figures(rl.sign_flip_test(x, **FEW), SERIAL) == [lag_one(x)]
    assert figures(rl.permutation_test((x, x + 90), **FEW), SERIAL) == [lag_one(x)]
    assert figures(rl.association_test(x, y, **FEW), SERIAL) == [lag_one(x), lag_one(y)]
    alike, unlike = (
        rl.jackknife((bell(30), values), rl.statistics.difference(np.mean))
        for values in (x, jagged)
    )
    assert figures(alike, SERIAL) == [lag_one(x)]
    assert not finding(unlike, SERIAL)


def timed(x):
    return pd.Series(x, pd.date_range("2000", periods=len(x)))


@pytest.mark.parametrize(("given", "found"), [(np.asarray, "noted"), (timed, "grave")])
def test_serial_dependence_is_found_when_large_and_grave_only_in_time(given, found):
    for rho, expected in (0.05, None), (0.25, found), (0.5, found):
        x, y = (given(series(rho**0.5, 4000, seed)) for seed in (1, 2))
        assert verdict(rl.sign_flip_test(given(series(rho, 4000)), **FEW), SERIAL) == expected
        assert verdict(rl.association_test(x, y, **FEW), SERIAL) == expected
    wave = given(np.sin(np.arange(15) / 2))
    assert verdict(rl.sign_flip_test(wave, **FEW), SERIAL) == found
    assert verdict(rl.jackknife(wave, np.mean), SERIAL) == found
    assert verdict(rl.bootstrap(wave, np.mean, **FEW), SERIAL) == found
    assert finding(rl.association_test(wave, wave**3, **FEW), SERIAL)


def test_an_association_is_grave_without_a_time_only_if_both_variables_wander():
    x, y = (series(0.98, 4000, seed) for seed in (1, 2))
    kinds = np.arange(4000) // 1000 * 3 + bell(4000)
    assert verdict(rl.association_test(x, y, **FEW), SERIAL) == "grave"
    assert verdict(rl.association_test(x, kinds, **FEW), SERIAL) == "noted"
    assert verdict(rl.association_test(kinds, y, **FEW), SERIAL) == "noted"


def test_sorted_rows_are_exempt_even_with_ties_but_time_is_no_measurement():
    tied, x = np.sort(np.exp(bell(400)).round(1)), series(0.7)
    for order in tied, tied[::-1]:
        assert not finding(rl.sign_flip_test(order, **FEW), SERIAL)
        assert not finding(rl.permutation_test((order, order + 1), **FEW), SERIAL)
        assert not finding(rl.association_test(order, x, **FEW), SERIAL)
        assert not finding(rl.association_test(x, order, **FEW), SERIAL)
        assert not finding(rl.jackknife(np.c_[order, x], lambda t: t[:, 1].mean()), SERIAL)
    months = np.cumsum(np.resize([31, 28, 31, 30], 400))
    assert finding(rl.association_test(months, x + months, **FEW), SERIAL)
    assert not finding(rl.association_test(months, bell(400) + months, **FEW), SERIAL)


@pytest.mark.parametrize(
    ("rest", "threshold"),
    [(bell(200).clip(-2, 2) ** 3, 0.2), (bell(2000), 0.6)],
    ids=["far values", "a formula"],
)
def test_heavy_tails_begin_at_one_rows_share_of_the_variance(rest, threshold):
    def share(far):
        squares = stats.zscore(np.r_[rest, far]) ** 2
        return squares.max() / squares.sum()

    fars = around(threshold, share, (0, 1e4))
    under, over = (rl.bootstrap(np.r_[rest, far], np.mean, **FEW) for far in fars)
    assert not finding(under, "heavy-tails")
    assert figures(over, "heavy-tails") == [100 * threshold]


@pytest.mark.parametrize("power", [1, 2])
def test_too_short_is_students_verdict_on_the_values_that_count(power):
    def sample(n):
        return np.sort(np.sign(bell(n)) * np.abs(bell(n)) ** power)

    def df(n):
        return (n - 1) * min(1, 2 / (stats.kurtosis(sample(n)) + 2))

    def misses(n):
        return 2 * stats.t.sf(stats.norm.isf(0.025) * np.sqrt(1 - 1 / n), df(n))

    enough = next(n for n in range(20, 300) if misses(n) <= 1.25 * 0.05)
    short, sound = (rl.bootstrap(sample(n), np.mean, **FEW) for n in (enough - 1, enough))
    assert figures(short.interval("normal"), "too-short") == [round(df(enough - 1) + 1)]
    assert not finding(short.interval("expanded"), "too-short")
    assert not finding(sound.interval("normal"), "too-short")


def test_too_short_checks_only_bca_for_a_statistic_of_your_own_on_over_100_rows():
    for n, method, checked in (100, "normal", True), (101, "normal", False), (101, "bca", True):
        result = rl.bootstrap(np.sort(bell(n) ** 2), lambda x: x.var(), **FEW)
        assert bool(finding(result.interval(method, 0.99), "too-short")) == checked


def test_serial_dependence_allows_for_the_number_of_columns_and_for_a_constant_group():
    x = series(optimize.brentq(lambda rho: acf(series(rho, 100))[1] - 0.34, -0.5, 0.9), 100)
    assert finding(rl.jackknife(np.tile(x[:, None], 4), np.mean), SERIAL)
    assert not finding(rl.jackknife(np.tile(x[:, None], 800), np.mean, delete=2, **FEW), SERIAL)
    tenths = np.arange(400) // 40
    steps = rl.permutation_test((series(0.7), tenths), None, (tenths, tenths), **FEW)
    assert finding(steps, SERIAL)


def test_heavy_tails_of_a_statistic_of_your_own_need_an_sd_far_above_the_quartiles():
    def found(far, n=100):
        return finding(
            rl.jackknife(50 + np.r_[bell(n - 1), far], lambda x: x.mean()), "heavy-tails"
        )

    assert not found(14)
    assert found(19)
    assert found(-19)
    assert found(300, n=8)
    assert not found(300, n=7)


def test_too_short_gives_way_to_a_finding_that_says_more():
    for data in bell(9), series(0.9, 60) ** 3:
        for interval in (
            rl.bootstrap(data, np.mean, **FEW).interval("normal"),
            rl.jackknife(data, np.mean).interval(),
        ):
            assert interval.diagnostics
            assert not finding(interval, "too-short")


def test_one_column_is_enough_to_find_a_series_or_a_heavy_tail():
    x = series(0.7)
    result = rl.jackknife(np.c_[bell(400), x], lambda t: t.mean(axis=0))
    assert figures(result, SERIAL) == [lag_one(x)]
    wild = np.c_[bell(50), np.r_[bell(49), 99]]
    assert finding(rl.jackknife(wild, lambda t: t.mean(axis=0)), "heavy-tails")


def test_groups_that_were_sorted_within_their_strata_are_exempt():
    x = np.tile(np.sort(np.exp(bell(50))), 2)
    strata = np.arange(100) // 50
    for values in x, -x:
        assert not finding(
            rl.permutation_test((values, values), None, (strata, strata), **FEW), SERIAL
        )


def test_too_short_judges_one_side_by_its_own_tail_and_advises_auto():
    x = np.sort(np.exp(bell(30) / 2))
    mean, own = (rl.bootstrap(x, f, **FEW) for f in (np.mean, lambda x: x.mean()))
    for ask in (
        lambda *a: mean.interval("normal", *a),
        rl.jackknife(x, np.mean).interval,
    ):
        assert finding(ask(0.999, "less"), "too-short")
        assert not finding(ask(0.7, "less"), "too-short")
    for result in mean, own:
        assert "interval('auto')" in finding(result.interval("normal"), "too-short").remedy
        assert not finding(result.interval("auto"), "too-short")
    z = np.sort(bell(90))
    mixed = rl.bootstrap(np.c_[z, z * np.abs(z)], lambda t: t.mean(axis=0), **FEW)
    assert not finding(rl.bootstrap(z, np.mean, **FEW).interval("normal", 0.99), "too-short")
    assert finding(mixed.interval("normal", 0.99), "too-short")
