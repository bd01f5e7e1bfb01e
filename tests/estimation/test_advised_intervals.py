"""The intervals that "auto" chooses, against statsmodels, SciPy and counting."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal, stats
from statsmodels.stats import proportion

import resamplelib as rl
from resamplelib import schemes
from resamplelib.statistics import correlation, difference, quantile, ratio

pytestmark = pytest.mark.filterwarnings("ignore:The tails look too heavy")

X = np.random.default_rng(1).lognormal(size=(2, 40))


def events(k, n):
    return np.arange(n) * 37 % n < k  # scattered, since n is never a multiple of 37


def auto(data, statistic, *how, **keywords):
    keywords = {"n_resamples": 999, "rng": 1, **keywords}
    return rl.bootstrap(data, statistic, **keywords).interval("auto", *how)


@pytest.mark.parametrize(
    ("data", "statistic", "method", "ends"),
    [
        (events(3, 62), np.mean, "exact-binomial", (0.0101, 0.1350)),
        (events(0, 40), np.mean, "exact-binomial", (0, 1 - 0.025 ** (1 / 40))),
        ((events(0, 40), events(5, 40)), ratio(np.mean), "score", (0, 0.7364)),
        ((events(0, 40), events(5, 40)), difference(np.mean), "newcombe", (-0.2611, -0.0127)),
        (np.repeat([3, 4, 5], [3, 6, 11]), np.median, "order-statistic", (4, 5)),
        (np.repeat([3, 4, 5], [3, 6, 11]), lambda v: np.median(v), "order-statistic", (4, 5)),
        (np.repeat([3, 4, 5], [30, 600, 110]), np.median, "order-statistic", (4, 4)),
    ],
)
def test_few_events_and_ratings_get_a_sound_interval_and_no_caution(data, statistic, method, ends):
    interval = auto(data, statistic)
    assert (interval.method, interval.diagnostics) == (method, ())
    assert tuple(interval) == pytest.approx(ends, abs=5e-4)


counts = st.integers(2, 30).flatmap(lambda n: st.tuples(st.integers(0, n), st.just(n)))
quickly = settings(max_examples=40, derandomize=True, deadline=None)


@quickly
@given(counts, counts, st.sampled_from([0.8, 0.95, 0.999]))
@pytest.mark.filterwarnings("ignore:(divide|invalid).*:RuntimeWarning")
def test_proportions_match_statsmodels(first, second, level):
    x, y = (np.arange(n) < k for k, n in (first, second))
    exact = proportion.proportion_confint(*first, 1 - level, "beta")
    assert tuple(auto(x, np.mean, level)) == pytest.approx(exact, abs=1e-9)
    newcombe = proportion.confint_proportions_2indep(*first, *second, "newcomb", alpha=1 - level)
    assert tuple(auto((x, y), difference(np.mean), level)) == pytest.approx(newcombe, abs=1e-9)
    if y.any():
        low, high = auto((x, y), ratio(np.mean), level)
        assert low <= x.mean() / y.mean() < high < np.inf
        assert (low == 0) == (not x.any())
        for end in filter(None, (low, high)):
            test = proportion.score_test_proportions_2indep(*first, *second, end, "ratio")
            assert test.pvalue == pytest.approx(1 - level, rel=1e-5)


@pytest.mark.parametrize("chances", [[0.3, 0.15, 0.05, 0.5], [0.8, 0.1, 0.02, 0.08]])
def test_paired_proportions_cover(chances):
    """Add up the chances of every table of 12 pairs whose interval covers."""
    tables = [t for t in np.ndindex(13, 13, 13) if sum(t) <= 12]
    tables = np.array([[*t, 12 - sum(t)] for t in tables])
    weights, covered = stats.multinomial.pmf(tables, 12, chances), 0.0
    for table, weight in zip(tables[weights > 5e-4], weights[weights > 5e-4], strict=True):
        pairs = np.repeat([1, 1, 0, 0], table), np.repeat([1, 0, 1, 0], table)
        low, high = auto(pairs, difference(np.mean), paired=True, n_resamples=2)
        covered += weight * (low <= chances[1] - chances[2] <= high)
    assert 0.94 < covered / weights[weights > 5e-4].sum() < 0.999


@quickly
@given(st.integers(2, 60), st.sampled_from([0.05, 0.25, 0.5, 0.9]), st.sampled_from([0.8, 0.95]))
def test_a_quantiles_ends_are_the_innermost_order_statistics_that_hold_the_level(n, q, level):
    interval = auto(np.arange(n) + 1.0, quantile(q), level, n_resamples=20)
    low, high = np.clip(tuple(interval), 0, n + 1)  # the values are their own places
    below, tail = stats.binom(n, q), (1 - level) / 2
    assert below.cdf(low - 1) <= tail < below.cdf(low)
    assert below.sf(high - 1) <= tail < below.sf(high - 2)
    assert bool(interval.diagnostics) == (low == 0 or high == n + 1)


def test_an_outer_quantile_says_that_it_has_no_upper_limit():
    x = np.random.default_rng(1).lognormal(size=100)
    for statistic in (quantile(0.99), lambda v: np.percentile(v, 99)):
        interval = auto(x, statistic)
        assert tuple(interval) == (np.sort(x)[96], np.inf)
        assert "no upper limit" in str(interval)


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("data", [(X[0],), (X[0], X[1, :10]), (np.arange(40) % 5,)])
def test_means_get_the_further_of_the_studentized_and_the_t_limits(data, alternative):
    result = rl.bootstrap(data, np.mean if len(data) == 1 else difference(np.mean), rng=1)
    test = stats.ttest_1samp(*data, 0, alternative=alternative) if len(data) == 1 else None
    test = test or stats.ttest_ind(*data, equal_var=False, alternative=alternative)
    both = np.array(
        [test.confidence_interval(0.9), tuple(result.interval("studentized", 0.9, alternative))]
    )
    assert tuple(result.interval("auto", 0.9, alternative)) == pytest.approx(
        (both[:, 0].min(), both[:, 1].max())
    )


def test_students_limit_stands_in_for_an_infinite_one():
    x = events(3, 62) * np.arange(62)
    assert auto(x, np.mean).high == pytest.approx(
        stats.ttest_1samp(x, 0).confidence_interval().high
    )


def test_a_clustered_proportion_stays_one():
    scheme = schemes.Cluster(np.arange(60) // 10)
    low, high = auto(
        np.isin(np.arange(60), [0, 1, 2, 11, 23, 24, 35]), np.mean, 0.99, scheme=scheme
    )
    assert 0 == low < 7 / 60 < high <= 1


def test_a_correlation_has_the_larger_of_two_standard_errors():
    y = np.random.default_rng(2).permutation(np.linspace(0, 1, 40))
    x = y + 0.1 * np.sin(40 * y)  # bounded noise, for which Fisher's error is the larger
    theirs = stats.pearsonr(x, y).confidence_interval()
    assert tuple(auto((x, y), correlation, paired=True)) == pytest.approx(theirs)

    x, y = X[0], X[0] * X[1] ** 0.3
    z = rl.jackknife((x, y), lambda a, b: np.arctanh(correlation(a, b)), paired=True)
    assert z.standard_error > 37**-0.5
    wider = np.tanh(z.estimate + stats.norm.ppf([0.025, 0.975]) * z.standard_error)
    assert tuple(auto(np.c_[x, y], correlation)) == pytest.approx(wider)


@pytest.mark.parametrize(("n", "batches"), [(96, 6), (600, 12), (6000, 30)])
def test_a_series_gets_t_on_its_batch_means(n, batches):
    x = signal.lfilter([1], [1, -0.6], np.random.default_rng(1).normal(size=n))
    theirs = stats.ttest_1samp(x.reshape(batches, -1).mean(axis=1), 0).confidence_interval()
    assert tuple(auto(x, np.mean, scheme=schemes.MovingBlock(5))) == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("data", "own", "ready"),
    [
        (X[0], lambda v: v.sum() / len(v), np.mean),
        (events(3, 62), lambda v: v.mean(), np.mean),
        (X[0], lambda v: v.std(ddof=1), rl.statistics.sd),
        (X[0], lambda v: np.percentile(v, 25), quantile(0.25)),
        (tuple(X), lambda a, b: a.mean() - b.mean(), difference(np.mean)),
        ((events(1, 40), events(5, 40)), lambda a, b: a.mean() / b.mean(), ratio(np.mean)),
    ],
)
def test_a_statistic_written_by_hand_gets_the_same_interval(data, own, ready):
    ours, theirs = auto(data, own), auto(data, ready)
    assert (ours.method, *ours) == (theirs.method, *map(pytest.approx, theirs))
    assert ours.reason.startswith("Your statistic is the same as")
    assert ours.reason.endswith(theirs.reason)


@pytest.mark.parametrize(
    "lookalike",
    [
        lambda v: np.abs(v).mean(),  # the mean of these data, which are positive
        lambda v: np.minimum(v, 1e6).mean() + (v < 0).any(),
        lambda v: stats.trim_mean(v, 0.1),
        lambda v: (v.min() + v.max()) / 2,  # one half, as a median is, on evenly spaced values
    ],
)
@pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")
def test_one_that_only_looks_like_it_does_not(lookalike):
    assert auto(X[0], lookalike).method == "expanded-bca"


def test_expanded_bca_reads_bcas_levels_at_students_quantile():
    result = rl.bootstrap(X[0, :12], stats.gmean, rng=1)
    reach = stats.t.ppf(0.975, 11) * (12 / 11) ** 0.5
    levels = rl.bca_levels(result.z0, result.acceleration, 2 * stats.norm.cdf(reach) - 1)
    expected = np.quantile(result.replicates, levels, method="weibull")
    assert tuple(result.interval("auto")) == pytest.approx(expected)


def test_the_reason_is_given_only_for_auto_and_is_printed():
    result = rl.bootstrap(events(20, 50), np.mean, rng=1)
    chosen, named = result.interval("auto"), result.interval("exact-binomial")
    assert tuple(chosen) == tuple(named)
    assert (named.reason, result.interval().method) == (None, "bca")
    assert "inverts the binomial test" in " ".join(str(chosen).split())
    assert "inverts the binomial test" in chosen._repr_html_()


@pytest.mark.parametrize("method", ["exact-binomial", "newcombe", "order-statistic", "batch-means"])
def test_an_interval_for_another_problem_is_refused(method):
    with pytest.raises(ValueError, match=f"'{method}' is for .* Use 'auto'"):
        rl.bootstrap(X[0], np.mean, n_resamples=9).interval(method)


def test_a_formula_for_independent_rows_is_not_used_under_another_scheme():
    for scheme in (schemes.Stratified(np.arange(60) % 2), schemes.Cluster(np.arange(60) // 2)):
        assert auto(events(25, 60), np.mean, scheme=scheme).method == "studentized+t"
        assert auto(np.arange(60) * 37 % 60, np.median, scheme=scheme).method == "percentile"


def test_the_cluster_jackknife_is_centred_on_the_estimate():
    labels = np.sqrt(np.arange(40)).astype(int)
    result = rl.jackknife(X[0], np.mean, clusters=labels)
    assert result.corrected != pytest.approx(result.estimate)
    assert np.mean(tuple(result.interval())) == pytest.approx(X[0].mean())
