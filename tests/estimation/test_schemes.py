"""Each scheme against theory or arch."""

import numpy as np
import pandas as pd
import pytest
from arch import bootstrap as arch
from scipy import signal, stats

import resamplelib as rl
from resamplelib import schemes

X = np.random.default_rng(1).gamma(2, size=24)


def ar1(n, coefficient, seed):
    return signal.lfilter([1], [1, -coefficient], np.random.default_rng(seed).normal(size=n))


def resamples(scheme, n, count):
    result = rl.bootstrap(np.arange(n), lambda x: x, scheme=scheme, n_resamples=count, rng=1)
    return result.replicates.astype(int)


def error(data, scheme, statistic=np.mean, **keywords):
    result = rl.bootstrap(data, statistic, scheme=scheme, n_resamples=19_999, rng=1, **keywords)
    return pytest.approx(result.standard_error, rel=0.025)


@pytest.mark.parametrize(("n", "count"), [(5, 37), (7, 2600), (3000, 400)])
@pytest.mark.filterwarnings("ignore:Every replicate")
def test_balanced_uses_each_row_equally_often(n, count):
    assert np.bincount(resamples(schemes.Balanced(), n, count).ravel()).tolist() == [count] * n


def test_balanced_keeps_the_variance_when_a_batch_is_one_resample():
    x = np.random.default_rng(2).normal(size=40_000)
    result = rl.bootstrap(x, np.mean, scheme=schemes.Balanced(), n_resamples=80, rng=1)
    assert result.bias == pytest.approx(0, abs=1e-12)
    assert result.standard_error == pytest.approx(stats.sem(x), rel=0.3)


def test_stratified():
    labels = np.arange(24) % 3
    x = X + 50 * labels
    assert (resamples(schemes.Stratified(labels), 24, 50) % 3 == labels).all()
    assert np.sqrt(sum(8 * x[labels == k].var() for k in range(3))) / 24 == error(
        x, schemes.Stratified(labels)
    )
    result = rl.bootstrap(x, np.mean, scheme=schemes.Stratified(labels), n_resamples=999, rng=1)
    within = x - np.array([x[labels == k].mean() for k in labels])
    assert result.acceleration == pytest.approx(stats.skew(within) / 6 / 24**0.5)

    def formula(x):
        return np.sqrt(sum(8 * x[labels == k].var(ddof=1) for k in range(3))) / 24

    told = rl.bootstrap(x, np.mean, False, result.scheme, formula, n_resamples=999, rng=1)
    assert tuple(result.interval("studentized")) == pytest.approx(
        tuple(told.interval("studentized"))
    )


@pytest.mark.parametrize("method", ["bca", "studentized", "expanded", "calibrated"])
@pytest.mark.parametrize("statistic", [np.mean, lambda x: x.mean()])
def test_equal_clusters_are_the_bootstrap_of_their_means(method, statistic):
    keywords, nested = {"n_resamples": 299, "rng": 1}, {"n_outer": 60, "n_inner": 40}
    clusters = rl.bootstrap(X, statistic, scheme=schemes.Cluster(np.arange(24) // 2), **keywords)
    means = rl.bootstrap(X.reshape(12, 2).mean(axis=1), np.mean, **keywords)
    assert clusters.acceleration_method == "cluster jackknife"
    assert tuple(clusters.interval(method, 0.6, **nested)) == pytest.approx(
        tuple(means.interval(method, 0.6, **nested))
    )


def test_unequal_clusters_fast_path_is_the_plain_one():
    scheme = schemes.Cluster(np.sqrt(np.arange(24)).astype(int))
    fast, plain = (
        rl.bootstrap(X, f, scheme=scheme, n_resamples=99, rng=1) for f in (np.mean, np.average)
    )
    assert fast.replicates == pytest.approx(plain.replicates)
    assert fast.acceleration == pytest.approx(plain.acceleration)


def test_labels_follow_omitted_rows():
    x, labels = [0, 2, np.nan, 3, 5, 9, 11], ["a", "a", None, "b", "b", "c", "c"]
    assert error(x, schemes.Cluster(labels), nan_policy="omit") == (14 / 3) ** 0.5


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (schemes.MovingBlock(7), arch.MovingBlockBootstrap),
        (schemes.CircularBlock(7), arch.CircularBlockBootstrap),
        (schemes.Stationary(7), arch.StationaryBootstrap),
    ],
)
def test_blocks_against_arch(ours, theirs):
    x = ar1(60, 0.7, 3) + np.linspace(0, 3, 60)
    result = rl.bootstrap(x, np.mean, scheme=ours, n_resamples=5000, rng=1)
    reference = theirs(7, x, seed=1).apply(np.mean, 5000).ravel()
    assert stats.ks_2samp(result.replicates, reference).pvalue > 1e-4


def test_the_shape_of_blocks():
    moving = resamples(schemes.MovingBlock(4), 10, 500)
    assert (np.diff(moving[:, :4]) == 1).all()
    assert set(moving[:, 4]) == set(range(7))
    assert set(resamples(schemes.CircularBlock(4), 10, 500)[:, 4]) == set(range(10))
    separate = resamples(schemes.NonOverlappingBlock(4), 10, 500)
    assert (set(separate[:, 4]), set(separate.ravel())) == ({0, 4, 8}, set(range(10)))
    broken = np.diff(resamples(schemes.Stationary(5), 100, 500)) % 100 != 1
    assert broken.mean() == pytest.approx(0.2 * 0.99, abs=0.008)
    assert X.reshape(6, 4).mean(axis=1).std() / 6**0.5 == error(X, schemes.NonOverlappingBlock(4))


def test_automatic_length_against_theory_and_arch():
    def length(x, scheme):
        return rl.bootstrap(x, np.mean, scheme=scheme, n_resamples=2)._run.plan.span

    series = [ar1(2000, 0.6, seed) for seed in range(30)]
    stationary = np.array([length(x, schemes.Stationary()) for x in series])
    circular = np.array([length(x, schemes.CircularBlock()) for x in series])
    best = (2 * 0.6 / (1 - 0.6**2)) ** (2 / 3) * 2000 ** (1 / 3)
    assert np.median(stationary) == pytest.approx(best, rel=0.15)
    theirs = arch.optimal_block_length(np.array(series).T)
    assert np.median(stationary / theirs.stationary) == pytest.approx(1, abs=0.1)
    assert np.median(circular / theirs.circular) == pytest.approx(1, abs=0.1)
    frame = pd.DataFrame({"year": np.arange(2000), "x": series[0]})
    timed = rl.bootstrap(frame, lambda d: d.x.mean(), scheme=schemes.Stationary(), n_resamples=2)
    assert timed.scheme.mean_length == stationary[0]


def test_parametric_exponential_mean_has_a_gamma_law_and_an_exact_interval():
    result = rl.bootstrap(X, np.mean, scheme=schemes.Parametric(stats.expon, floc=0), rng=1)
    assert stats.kstest(result.replicates, stats.gamma(24, scale=X.mean() / 24).cdf).pvalue > 1e-4
    result = rl.bootstrap(X, np.mean, scheme=schemes.Parametric(stats.norm), rng=1)
    interval = result.interval("studentized")
    students = tuple(stats.ttest_1samp(X, 0).confidence_interval())
    assert tuple(interval) == pytest.approx(students, abs=4 * interval.mc_error)


def test_other_parametric_forms():
    counts = X.round()
    assert np.sqrt(counts.mean() / 24) == error(counts, schemes.Parametric(stats.poisson))
    assert error(X, schemes.Parametric(stats.norm(X.mean(), 2))) == 2 / 24**0.5

    def simulate(data, rng):
        noise = rng.normal(size=(2, 24))
        return data[0] + noise[0], data[1] + noise[1]

    gap = rl.statistics.difference(np.mean)
    assert error((X, X), schemes.Parametric(simulate), gap, paired=True) == (2 / 24) ** 0.5


def test_smoothing_adds_the_bandwidth_unless_shrunk():
    assert np.sqrt((X.var() + 4) / 24) == error(X, schemes.Smoothed(2))
    assert np.sqrt(X.var() / 24) == error(X, schemes.Smoothed(2, shrink=True))
    gap = rl.statistics.difference(np.mean)
    assert error((X, X), schemes.Smoothed([1, 2]), gap, paired=True) == (5 / 24) ** 0.5
    frame = pd.DataFrame({"a": X, "b": X})
    result = rl.bootstrap(frame, lambda d: d.b.median(), scheme=schemes.Smoothed(), n_resamples=50)
    assert len(set(result.replicates)) == 50


def test_m_out_of_n_is_rescaled():
    assert X.std() / 24**0.5 == error(X, schemes.MOutOfN(6))
    assert X.std() / 24**0.5 == error(X, schemes.MOutOfN(6, np.sqrt))
    x = np.random.default_rng(4).uniform(size=5000)
    result = rl.bootstrap(x, np.max, scheme=schemes.MOutOfN(30, rate=1), rng=1)
    # n (1 - maximum) is close to a standard exponential.
    assert (result.interval().high - x.max()) * 5000 == pytest.approx(-np.log(0.025), rel=0.25)


def test_errors_under_a_model_are_measured_from_the_models_own_value():
    x = np.random.default_rng(6).gamma(4, size=51)
    result = rl.bootstrap(x, np.median, scheme=schemes.Parametric(stats.norm), rng=1)
    assert abs(x.mean() - np.median(x)) > 0.5 * result.standard_error
    # A normal sample's median is unbiased and symmetric about the normal's mean.
    assert (result.bias / result.standard_error, result.z0) == pytest.approx((0, 0), abs=0.13)
    assert np.mean(result.interval("basic")) == pytest.approx(np.median(x), abs=0.06)
    total = rl.bootstrap(x, np.sum, scheme=schemes.Parametric(stats.norm), rng=1)
    assert total.bias == pytest.approx(total.replicates.mean() - x.sum())


def test_automatic_smoothing_keeps_a_correlation_and_other_smoothing_says_that_it_does_not():
    x, noise = np.random.default_rng(7).normal(size=(2, 50))
    pairs, r = (x, x + noise / 2), rl.statistics.correlation
    kept = rl.bootstrap(pairs, r, True, schemes.Smoothed(), n_resamples=999, rng=1)
    assert np.median(kept.replicates) == pytest.approx(kept.estimate, abs=0.01)
    weakened = rl.bootstrap(pairs, r, True, schemes.Smoothed(0.5), n_resamples=999, rng=1)
    with pytest.warns(rl.ResamplingWarning, match="smoothed population"):
        weakened.interval()


def indices(scheme, n, count=400):
    return scheme.indices(n, count, np.random.default_rng(1))


def test_indices_keep_each_schemes_rule():
    stratified = indices(schemes.Stratified([0, 0, 0, 1, 1, 1]), 6)
    assert (set(stratified[:, :3].flat), set(stratified[:, 3:].flat)) == ({0, 1, 2}, {3, 4, 5})
    assert np.bincount(indices(schemes.Balanced(), 6).ravel()).tolist() == [400] * 6
    pairs = indices(schemes.Cluster(list("abcabc")), 6).reshape(-1, 2)
    assert set(map(tuple, pairs)) == {(0, 3), (1, 4), (2, 5)}
    ragged = {tuple(rows) for rows in indices(schemes.Cluster(list("aab")), 3)}
    assert ragged == {(0, 1, 0, 1), (0, 1, 2), (2, 0, 1), (2, 2)}
    assert indices(schemes.MOutOfN(), 27).shape == (400, 9)


@pytest.mark.parametrize(
    ("scheme", "cause"),
    [
        (schemes.Stratified([0, 0, 1, 1]), "each of the 6 rows"),
        (schemes.Stratified(([0, 0, 1], [0, 1, 1])), "several samples"),
        (schemes.Cluster("school"), "name of a column"),
        (schemes.MovingBlock(), "automatic length"),
        (schemes.CircularBlock(7), "at most the 6 rows"),
        (schemes.Stationary(), "automatic length"),
        (schemes.MOutOfN(7), "at most 6"),
        (schemes.Smoothed(), "new values"),
        (schemes.Parametric(stats.norm), "new values"),
    ],
)
def test_indices_refuse_what_they_cannot_know(scheme, cause):
    with pytest.raises((ValueError, NotImplementedError), match=cause):
        indices(scheme, 6)
