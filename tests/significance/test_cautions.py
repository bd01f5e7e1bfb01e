"""A test's findings speak when its assumptions fail, and seldom when they hold."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import resamplelib as rl

quiet = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")
FEW = {"method": "sampled", "n_resamples": 99}
OF_GROUPS = {
    "means": lambda x, y: rl.permutation_test((x, y), **FEW),
    "own": lambda x, y: rl.permutation_test((x, y), lambda x, y: x.mean() - y.mean(), **FEW),
    "F": lambda x, y: rl.permutation_test((x, *np.array_split(y, 2)), **FEW),
    "rank sum": lambda x, y: rl.rank_sum_test(x, y, **FEW),
    "H": lambda x, y: rl.kruskal_wallis_test(x, y, **FEW),
    "shift": lambda x, y: rl.shift_interval(x, y, **FEW),
}
OF_ONE = {
    "flips": lambda x: rl.sign_flip_test(x, **FEW),
    "signed ranks": lambda x: rl.signed_rank_test(x, **FEW),
    "shift": lambda x: rl.shift_interval(x, **FEW),
}


def ar1(rng, n):
    return signal.lfilter([1], [1, -0.7], rng.normal(size=n + 50))[50:]


def rate(call, code=None, times=60):
    rng = np.random.default_rng(1)
    found = [{finding.code for finding in call(rng).diagnostics} for _ in range(times)]
    return np.mean([code in codes if code else bool(codes) for codes in found])


@quiet
@pytest.mark.parametrize("test", OF_GROUPS.values(), ids=OF_GROUPS)
def test_groups(test):
    assert rate(lambda g: test(g.normal(0, 3, 20), g.normal(size=100)), "unequal-spreads") > 0.9
    assert rate(lambda g: test(g.normal(size=20), g.normal(0, 3, 100)), "unequal-spreads") < 0.1
    assert rate(lambda g: test(ar1(g, 40), ar1(g, 40)), "serial-dependence") > 0.9
    assert rate(lambda g: test(g.normal(5, 1, 20), g.normal(size=50)), times=200) < 0.08
    assert rate(lambda g: test(*np.sort(g.normal(size=(2, 40)))), "serial-dependence") == 0


@quiet
@pytest.mark.parametrize("test", OF_ONE.values(), ids=OF_ONE)
def test_one_sample(test):
    assert rate(lambda g: test(ar1(g, 80)), "serial-dependence") > 0.9
    assert (
        rate(lambda g: test(g.normal(size=60) + np.linspace(-2, 2, 60)), "serial-dependence") > 0.9
    )
    assert rate(lambda g: test(g.exponential(size=40) - 1), "asymmetry") > 0.8
    assert rate(lambda g: test(g.normal(size=30)), times=200) < 0.08


@quiet
def test_association():
    def test(x, y):
        return rl.association_test(x, y, **FEW)

    time = np.arange(80)
    assert rate(lambda g: test(ar1(g, 80), ar1(g, 80))) > 0.9
    assert rate(lambda g: test(time, ar1(g, 80))) > 0.9
    assert rate(lambda g: test(*g.exponential(size=(2, 80)).cumsum(axis=1))) == 1
    assert rate(lambda g: test(ar1(g, 80), g.normal(size=80))) < 0.1
    assert rate(lambda g: test(time, time + g.normal(size=80))) < 0.1
    assert rate(lambda g: test(x := np.sort(g.normal(size=80)), x + g.normal(size=80))) == 0


def test_grave_findings_warn_and_all_are_shown_with_a_remedy():
    rng = np.random.default_rng(2)
    wide, narrow = rng.normal(0, 3, 50), rng.normal(size=500)
    for test in (OF_GROUPS["means"], OF_GROUPS["shift"]):
        with pytest.warns(rl.ResamplingWarning, match="more variable.*bootstrap their"):
            assert "interval('auto')" in repr(test(wide, narrow))
    for test in (rl.sign_test, *OF_ONE.values()):
        with pytest.warns(rl.ResamplingWarning, match="Neighbouring.*Stationary"):
            test(pd.Series(ar1(rng, 400), pd.date_range("2020", periods=400)))


def test_a_statistic_that_allows_for_the_spreads_or_tests_them_draws_no_finding():
    rng = np.random.default_rng(3)
    groups = rng.normal(0, 3, 50), rng.normal(size=500)
    for statistic in (rl.statistics.welch_t, rl.statistics.ratio(np.std)):
        assert not rl.permutation_test(groups, statistic, **FEW).diagnostics


def test_an_uncorrected_normal_curve_for_few_signs():
    signs = np.random.default_rng(4).normal(size=400)
    (finding,) = rl.sign_test(signs[:16], method="normal").diagnostics
    assert finding.code == "rough-approximation"
    assert not rl.sign_test(signs[:16], method="normal", continuity=True).diagnostics
    assert not rl.sign_test(signs, method="normal").diagnostics
