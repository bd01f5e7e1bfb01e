"""What a scheme or an interval works out for itself, against the published rule."""

import itertools
import math

import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.nonparametric.bandwidths import bw_silverman
from statsmodels.tsa.stattools import acf

import resamplelib as rl
from resamplelib import schemes
from tests.edges import bell, finding, quiet

pytestmark = quiet
approx = pytest.approx


def fitted(scheme, x, statistic=np.mean):
    return rl.bootstrap(x, statistic, scheme=scheme, n_resamples=2, rng=1).scheme


def politis_white(x, constant):
    n = len(x)
    most = min(math.ceil(n**0.5) + 5, n - 1)
    rho = acf(x, nlags=most)
    felt = "".join(str(int(abs(r) >= 2 * math.sqrt(math.log10(n) / n))) for r in rho[1:])
    window = min(2 * max(felt.find("00000"), 1), most) if "00000" in felt else most
    lags = np.abs(np.arange(-window, window + 1))
    terms = np.interp(lags / window, [0.5, 1], [1, 0]) * rho[lags]
    best = np.cbrt(2 * n * (lags @ terms) ** 2 / (constant * terms.sum() ** 2))
    return min(max(best, 1), math.ceil(min(3 * n**0.5, n / 3)))


@pytest.mark.parametrize("n", [7, 30, 150, 400])
def test_the_automatic_block_length_is_politis_and_whites(n):
    noise = bell(n + 30, n)
    series = [signal.lfilter([1], [1, -rho], noise) for rho in (-0.8, 0, 0.4, 0.7, 0.97)]
    series += [noise + np.roll(noise, lag) + np.roll(noise, 2 * lag) for lag in (3, 5, 6, 8)]
    series += [np.diff(noise), np.sin(np.arange(n + 30))]
    for x in (9 + 4 * x[-n:] for x in series):
        assert fitted(schemes.Stationary(), x).mean_length == approx(politis_white(x, 2))
        assert fitted(schemes.MovingBlock(), x).length == math.ceil(politis_white(x, 4 / 3))
    table = np.column_stack([x[-n:] for x in series])
    longest = max(politis_white(x, 2) for x in table.T)
    assert fitted(schemes.NonOverlappingBlock(), table).length == math.ceil(longest)


@pytest.mark.parametrize(
    "x", [9 + np.linspace(0, 5, 30), 9 + bell(30) ** 3, np.r_[np.ones(20), 0, 5, 9]]
)
def test_the_automatic_bandwidth_is_silvermans(x):
    assert fitted(schemes.Smoothed(), x).bandwidth == approx([bw_silverman(x)], rel=0.01)


def test_automatic_noise_has_the_columns_correlation_and_shrinking_keeps_mean_and_variance():
    table = np.c_[5 + bell(20), 3 * bell(20) + 3 * bell(20, 1) - 7]

    def pooled(scheme):
        result = rl.bootstrap(table, np.ravel, scheme=scheme, n_resamples=500, rng=1)
        return result.replicates.reshape(-1, 2), result.scheme.bandwidth

    rows, widths = pooled(schemes.Smoothed())
    expected = np.cov(table.T, ddof=0) + np.corrcoef(table.T) * np.outer(widths, widths)
    assert np.cov(rows.T) == approx(expected, rel=0.06)
    rows, _ = pooled(schemes.Smoothed([2, 3], shrink=True))
    assert rows.mean(axis=0) == approx(table.mean(axis=0), rel=0.03)
    assert rows.var(axis=0) == approx(table.var(axis=0), rel=0.06)


def test_shrinking_leaves_a_constant_column_alone():
    scheme = schemes.Smoothed(shrink=True)
    result = rl.bootstrap(np.c_[bell(9), np.ones(9)], np.ravel, scheme=scheme, n_resamples=5)
    assert (result.replicates[:, 1::2] == 1).all()


def test_a_discrete_family_is_given_the_datas_mean():
    for family, x in (stats.geom, [1, 2, 2, 9]), (stats.bernoulli, [0, 0, 0, 1]):
        assert fitted(schemes.Parametric(family), x).models[0].mean() == approx(np.mean(x))


@pytest.mark.parametrize("n", [20, 600, 1000])
def test_a_bias_of_order_one_over_n_is_measured_from_the_models_own_value(n):
    scheme, x = schemes.Parametric(stats.norm(5, 3 * n**0.5)), 5 + bell(n)
    result = rl.bootstrap(
        x, lambda s: s.mean() + 4 * n / len(s), False, scheme, n_resamples=400, rng=1
    )
    assert result.estimate == approx(9)
    assert result.bias == approx(4, abs=1.2)


def test_a_model_that_agrees_with_the_estimate_adds_no_noise_of_its_own():
    x = 5 + 30 * bell(40)
    result = rl.bootstrap(x, np.mean, False, schemes.Parametric(stats.norm), n_resamples=500, rng=1)
    assert result.bias == approx(result.replicates.mean() - 5)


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


def test_a_family_whose_support_ends_at_the_data_takes_them():
    for x in np.pi * bell(9), 1e-12 * np.exp(bell(9)), 1e12 * np.exp(bell(9)):
        (model,) = fitted(schemes.Parametric(stats.uniform), x).models
        assert model.support() == approx((x.min(), x.max()), rel=1e-9, abs=0)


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


def test_a_family_takes_independent_samples_and_a_simulation_may_return_a_list():
    gap, normal = rl.statistics.difference(np.mean), schemes.Parametric(stats.norm)
    models = fitted(normal, (bell(9), 5 + bell(9)), gap).models
    assert [model.mean() for model in models] == approx([0, 5])
    assert rl.bootstrap(bell(9), np.mean, True, normal, n_resamples=2).scheme.models
    listed = schemes.Parametric(lambda x, rng: list(x + 9))
    assert rl.bootstrap(bell(9), np.mean, False, listed, n_resamples=9).bias == approx(9)


def test_a_simulation_of_your_own_is_measured_from_the_estimate():
    shifted = schemes.Parametric(lambda x, rng: x + rng.normal(2, 0.1, len(x)))
    assert rl.bootstrap(bell(9), np.mean, False, shifted, n_resamples=99, rng=1).bias == approx(
        2, abs=0.1
    )


def test_shrinking_pulls_each_row_towards_the_mean_and_does_not_reflect_it():
    x = np.exp(bell(20))
    scheme = schemes.Smoothed(1e-9, shrink=True)
    drawn = rl.bootstrap(x, np.sort, scheme=scheme, n_resamples=5, rng=1).replicates
    assert np.abs(np.subtract.outer(drawn, x)).min(axis=-1).max() < 1e-7
