"""The intervals and jackknives at the edges of their rules, where the answer is known exactly."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib import schemes
from tests.edges import bell, finding, quiet, scripted

pytestmark = quiet
approx = pytest.approx


@pytest.mark.parametrize("n_inner", [2, 5])
def test_calibration_stops_half_an_inner_resample_from_each_end(n_inner):
    result = rl.bootstrap(np.exp(bell(20) / 3), np.mean, n_resamples=300, rng=1)
    interval = result.interval("calibrated", 0.9, n_inner=n_inner)
    assert tuple(interval) == approx(tuple(result.interval("percentile", 1 - 1 / (n_inner + 1))))
    assert finding(interval, "calibration-limit")


def test_inner_resamples_that_have_no_statistic_do_not_count_against_the_estimate():
    x = bell(20)
    result = rl.bootstrap(
        x, lambda s: s.mean() if (s[0] > s[1]) == (x[0] > x[1]) else np.nan, n_resamples=300, rng=1
    )
    high = result.interval("calibrated", 0.75, "less", n_inner=40).high
    assert np.mean(result.replicates < high) == approx(0.75, abs=0.13)


def test_the_acceleration_leaves_out_about_a_thousand_groups_above_2000_rows():
    def lengths_seen(*sizes):
        seen = []

        def statistic(*samples):
            seen.append(tuple(map(len, samples)))
            return sum(sample.sum() for sample in samples)

        result = rl.bootstrap(tuple(map(bell, sizes)), statistic, n_resamples=2, rng=1)
        method = result.acceleration_method
        return method, (np.array(seen) < sizes).sum(axis=0).tolist()

    assert lengths_seen(2000) == ("jackknife", [2000])
    assert lengths_seen(1500, 995, 5) == ("grouped jackknife", [600, 398, 5])


def test_the_expanded_interval_shares_the_variance_equally_if_the_jackknife_fails():
    def statistic(x, y):
        return x.mean() - y.mean() if len(x) == len(y) else np.nan

    result = rl.bootstrap((bell(8), 3 * bell(8)), statistic, n_resamples=200, rng=1)
    level = 1 - 2 * stats.norm.sf(stats.t.isf(0.1, 14) * (8 / 7) ** 0.5)
    assert tuple(result.interval("expanded", 0.8)) == approx(
        tuple(result.interval("percentile", level))
    )


def test_bca_levels_do_not_wrap_round_past_their_pole():
    for sign, end, level in (1, 1, 1.0), (-1, 0, 0.0):
        with pytest.warns(rl.ResamplingWarning, match="push a level"):
            assert rl.bca_levels(sign * 1.0, sign * 0.4)[end] == level


@pytest.mark.parametrize("method", ["percentile", "normal"])
def test_ends_that_mirror_each_other_are_not_taken_for_one(method):
    signs = np.resize([1.0, -1.0], 20)
    low, high = rl.bootstrap(signs, np.mean, n_resamples=999, rng=1).interval(method, 0.8)
    assert (low, high) == approx((-0.3, 0.3), abs=0.03)


def test_a_balanced_bootstrap_is_calibrated_by_ordinary_inner_resamples():
    result = rl.bootstrap(bell(30), np.mean, False, schemes.Balanced(), n_resamples=300, rng=1)
    high = result.interval("calibrated", 0.75, "less", n_inner=40).high
    assert np.mean(result.replicates < high) == approx(0.75, abs=0.13)


@pytest.mark.parametrize("delete", [1, 2, 4])
def test_the_pseudovalues_of_a_mean_are_the_means_of_what_was_left_out(delete):
    x = np.exp(bell(6))
    left_out = sorted(map(np.mean, itertools.combinations(x, delete)))
    assert sorted(rl.jackknife(x, np.mean, delete=delete).pseudovalues) == approx(left_out)


@pytest.mark.parametrize("statistic", [np.std, np.var])
def test_a_spread_of_thousands_of_ratings_is_studentized_as_its_log(statistic):
    x = 30 * np.random.default_rng(1).choice(4, 3000, p=[0.6, 0.2, 0.1, 0.1])
    result = rl.bootstrap(x, statistic, n_resamples=2000, rng=1)
    reach = stats.norm.isf(0.1) * rl.jackknife(x, statistic).standard_error / result.estimate
    found = np.log(np.array(result.interval("studentized", 0.8)) / result.estimate)
    assert found == approx([-reach, reach], rel=0.15)


def test_calibration_bootstraps_no_more_resamples_than_there_are_or_were_asked_for():
    for n_outer, used in (5, 5), (99, 20):
        calls = []
        result = rl.bootstrap(
            bell(9), lambda x, c=calls: c.append(1) or x.mean(), n_resamples=20, rng=1
        )
        calls.clear()
        result.interval("calibrated", n_outer=n_outer, n_inner=100)
        assert len(calls) // 100 == used


@pytest.mark.parametrize("delete", [2, 58])
def test_subsets_are_listed_if_few_however_many_rows_they_leave_out(delete):
    result = rl.jackknife(bell(60), np.mean, delete=delete)
    assert len(result.replicates) == math.comb(60, 2)
    assert result.standard_error == approx(stats.sem(bell(60)))


@pytest.mark.parametrize(("method", "sign"), [("percentile", 1), ("basic", -1)])
def test_a_one_sided_band_counts_the_resamples_that_escape_on_its_own_side(method, sign):
    # The two columns are high together, and low apart.
    z = np.sort(bell(1000))
    replicates = np.c_[z, np.r_[z[:500][::-1], z[500:]]]
    band = scripted([0, 0], replicates).interval(method, 0.8, "less", simultaneous=True)
    assert (sign * replicates > band.high).any(axis=1).mean() == approx(0.2, abs=0.005)


def test_a_statistic_that_moves_a_little_after_the_run_is_caught_at_any_level():
    for level, scale in (1e3, 1), (0, 1e-9):
        shift = [0.0]
        x = level + scale * bell(20)
        result = rl.bootstrap(x, lambda s, c=shift: s.mean() + c[0], n_resamples=20, rng=1)
        shift[0] = 1e-4 * scale
        with pytest.raises(ValueError, match="has changed"):
            result.interval()
