"""What a scheme works out for itself, against the published rule."""

import math

import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.nonparametric.bandwidths import bw_silverman
from statsmodels.tsa.stattools import acf

import resamplelib as rl
from resamplelib import schemes
from tests.edges import bell, quiet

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
    result = rl.bootstrap(np.c_[bell(9), np.ones(9)], np.ravel, scheme=scheme, n_resamples=5, rng=1)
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


def test_a_family_whose_support_ends_at_the_data_takes_them():
    for x in np.pi * bell(9), 1e-12 * np.exp(bell(9)), 1e12 * np.exp(bell(9)):
        (model,) = fitted(schemes.Parametric(stats.uniform), x).models
        assert model.support() == approx((x.min(), x.max()), rel=1e-9, abs=0)


def test_a_family_takes_independent_samples_and_a_simulation_may_return_a_list():
    gap, normal = rl.statistics.difference(np.mean), schemes.Parametric(stats.norm)
    models = fitted(normal, (bell(9), 5 + bell(9)), gap).models
    assert [model.mean() for model in models] == approx([0, 5])
    assert rl.bootstrap(bell(9), np.mean, True, normal, n_resamples=2, rng=1).scheme.models
    listed = schemes.Parametric(lambda x, rng: list(x + 9))
    assert rl.bootstrap(bell(9), np.mean, False, listed, n_resamples=9, rng=1).bias == approx(9)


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


def test_m_out_of_n_scales_its_bias_and_error_back():
    result = rl.bootstrap(bell(40), np.max, False, schemes.MOutOfN(10, 1), n_resamples=50, rng=1)
    errors = (result.replicates - result.estimate) / 4
    assert (result.bias, result.standard_error) == approx((errors.mean(), errors.std(ddof=1)))


def test_mammens_weights_are_root_five_apart_and_agree_three_times_in_five():
    result = rl.bootstrap_ols(np.empty((2, 0)), [-2, 2], scheme="wild", weights="mammen", rng=1)
    gaps, counts = np.unique(result.replicates.round(9), return_counts=True)
    assert gaps == approx([-(5**0.5), 0, 5**0.5])
    assert counts / counts.sum() == approx([0.2, 0.6, 0.2], abs=0.025)


def test_two_samples_of_which_only_one_has_few_values():
    x, y = np.arange(3000) % 3, bell(200)
    result = rl.bootstrap((x, y), rl.statistics.difference(np.var), n_resamples=100, rng=1)
    assert result.standard_error == approx(np.std(y**2) / 200**0.5, rel=0.3)


def test_a_run_of_quiet_lags_must_fit_in_a_very_short_series():
    for x in np.random.default_rng(1).normal(size=(20, 4)).cumsum(axis=1):
        assert fitted(schemes.Stationary(), x).mean_length == approx(politis_white(x, 2))
