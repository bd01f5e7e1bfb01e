"""The fast paths have the law of the plain one, on tied data too."""

import itertools
from functools import partial

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib.shortcuts import counts, samplers


@pytest.mark.parametrize("x", [[1, 2, 2, 5, 9], [0, 0, 1, 3, 3, 7]])
@pytest.mark.parametrize("q", [0, 0.3, 0.5, 1, None])
def test_against_every_resample(x, q):
    x, n = np.array(x, dtype=float), len(x)
    every = x[np.indices([n] * n).reshape(n, -1)]
    exact = every.mean(axis=0) if q is None else np.quantile(every, q, axis=0)
    sampler = samplers.mean_sampler(x) if q is None else samplers.quantile_sampler(x, q)
    drawn = np.sort(sampler.draw(200_000, np.random.default_rng(1)).round(9))
    values, ways = np.unique(exact.round(9), return_counts=True)
    assert set(drawn) <= set(values)
    found = np.searchsorted(drawn, values, side="right") / len(drawn)
    assert found == pytest.approx(np.cumsum(ways) / n**n, abs=0.005)  # Kolmogorov's 1e-4 point


@pytest.mark.parametrize("decimals", [1, 17], ids=["tied", "continuous"])
@pytest.mark.parametrize(
    "statistic",
    [
        rl.statistics.mean,
        rl.statistics.quantile(0.9),
        rl.statistics.difference(np.median),
        rl.statistics.ratio(np.mean),
    ],
    ids=repr,
)
def test_against_the_plain_path_at_full_size(statistic, decimals):
    rng = np.random.default_rng(2)
    data = tuple(rng.exponential(size=n).round(decimals) for n in (3001, 400)[: statistic.arity])
    fast = rl.bootstrap(data, statistic, n_resamples=1500, rng=1)
    plain = rl.bootstrap(data, statistic.function, n_resamples=1500, rng=2)
    assert statistic.quick.sampler(sum(map(len, data)), *data) is not None
    assert stats.ks_2samp(fast.replicates.round(9), plain.replicates.round(9)).pvalue > 1e-4


def test_every_piece_of_a_long_sample_is_reached():
    x = np.arange(40_003.0)
    drawn = samplers.mean_sampler(x).draw(400, np.random.default_rng(3))
    assert stats.kstest(drawn, stats.norm(x.mean(), stats.sem(x)).cdf).pvalue > 1e-4


@pytest.mark.parametrize("function", [np.mean, np.median, np.var, np.std])
def test_numpys_functions_keep_their_meaning(function):
    for shape in (15, (15, 2)):
        x = np.random.default_rng(4).normal(size=shape)
        fast = rl.bootstrap(x, function, n_resamples=99, rng=1)
        plain = rl.bootstrap(x, lambda x: function(x), n_resamples=99, rng=1)
        assert fast.replicates == pytest.approx(plain.replicates)
        assert fast.acceleration == pytest.approx(plain.acceleration)


@pytest.mark.parametrize("make", [rl.statistics.difference, rl.statistics.ratio])
@pytest.mark.parametrize("inner", [np.mean, np.std])
def test_paired_shortcuts_keep_the_pairs(make, inner):
    x, noise = np.random.default_rng(5).gamma(4, size=(2, 15))
    fast, plain = (
        rl.bootstrap((x, x + noise / 4), statistic, paired=True, n_resamples=199, rng=1)
        for statistic in (make(inner), make(inner).function)
    )
    for method in ("bca", "studentized"):
        assert tuple(fast.interval(method, 0.8)) == pytest.approx(
            tuple(plain.interval(method, 0.8))
        )


@pytest.mark.parametrize(
    ("statistic", "formula"),
    [
        (rl.statistics.mean, counts.mean_of_counts),
        (rl.statistics.variance, partial(counts.spread_of_counts, 1, 1)),
        (rl.statistics.recognize(np.std), partial(counts.spread_of_counts, 0, 0.5)),
    ],
)
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (0.1, 1e6), (1e-100, 0)])
def test_counts_give_what_the_rows_give(statistic, formula, scale, offset):
    values = np.array([0.0, 1, 5]) * scale + offset
    every = np.array([c for c in itertools.product(range(7), repeat=3) if sum(c) == 6])
    rows = np.array([np.repeat(values, c) for c in every])
    found, errors = formula(values, every)
    unit = statistic(values - offset)
    assert found == pytest.approx(statistic.quick.batch(rows), rel=1e-7, abs=1e-12 * unit)
    plain = statistic.standard_error((rows - offset) / scale) * unit / statistic([0, 1, 5])
    assert errors == pytest.approx(plain, rel=1e-6, abs=1e-7 * unit)


def test_millions_of_clicks_have_the_binomial_law_and_its_interval():
    n, hits = 2_000_000, 700
    result = rl.bootstrap(np.random.default_rng(1).permutation(n) < hits, np.mean, rng=1)
    assert result.standard_error == pytest.approx(np.sqrt(hits * (1 - hits / n)) / n, rel=0.03)
    exact = tuple(stats.binomtest(hits, n).proportion_ci())
    for method in ("bca", "auto"):
        assert tuple(result.interval(method)) == pytest.approx(exact, rel=0.01)
