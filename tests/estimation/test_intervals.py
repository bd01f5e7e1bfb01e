import itertools

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib.estimation import nested
from resamplelib.estimation.methods import METHODS

HOURS = [3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487]
X, Y = np.random.default_rng(1).gamma(3, size=(2, 25))
FAST = {"n_outer": 199, "n_inner": 99}
GENERAL = [name for name, method in METHODS.items() if not method.suits]


def test_against_rs_boot():
    """The values are those of R's boot package with 400,000 resamples."""
    result = rl.bootstrap(HOURS, np.mean, n_resamples=199_999, rng=1)
    for method, expected in {
        "normal": (34.3, 181.9),
        "basic": (24.9, 169.3),
        "percentile": (46.8, 191.2),
        "bca": (57.0, 225.6),
        "studentized": (47.1, 292.4),
    }.items():
        interval = result.interval(method)
        assert tuple(interval) == pytest.approx(expected, abs=5 * interval.mc_error + 0.05)


@pytest.mark.parametrize("method", ["percentile", "basic", "BCa"])
@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("paired", [False, True])
def test_against_scipy_on_the_same_replicates(method, alternative, paired):
    data = (X, Y if paired else Y[:11])
    ours = rl.bootstrap(data, rl.statistics.ratio(np.mean), paired, rng=1)

    class Replicates:
        bootstrap_distribution = ours.replicates

    theirs = stats.bootstrap(
        data,
        lambda x, y, axis: x.mean(axis) / y.mean(axis),
        paired=paired,
        method=method,
        alternative=alternative,
        n_resamples=0,
        bootstrap_result=Replicates,
    )
    assert ours.standard_error == pytest.approx(theirs.standard_error)
    interval = ours.interval(method, alternative=alternative)
    assert np.array(interval) == pytest.approx(np.array(theirs.confidence_interval), rel=2e-3)


def test_formulas_from_the_replicates():
    result = rl.bootstrap(X, np.var, n_resamples=999, rng=1)
    replicates, z = np.sort(result.replicates), stats.norm.ppf([0.025, 0.975])
    assert tuple(result.interval("percentile")) == (replicates[24], replicates[974])
    corrected = 2 * X.var() - replicates.mean() + z * replicates.std(ddof=1)
    assert np.array(result.interval("normal-corrected")) == pytest.approx(corrected)
    for method, levels in {
        "bc": stats.norm.cdf(2 * stats.norm.ppf((replicates < X.var()).mean()) + z),
        "expanded": stats.norm.cdf(np.sqrt(25 / 24) * stats.t.ppf([0.025, 0.975], 24)),
    }.items():
        expected = np.quantile(replicates, levels, method="weibull")
        assert np.array(result.interval(method)) == pytest.approx(expected)


def test_expanded_follows_welch_for_two_normal_samples():
    x, y = (stats.norm.ppf((np.arange(n) + 0.5) / n) for n in (14, 30))
    result = rl.bootstrap((3 * x, y), rl.statistics.difference(np.mean), n_resamples=99_999, rng=1)
    welch = stats.ttest_ind(3 * x, y, equal_var=False).confidence_interval()
    assert tuple(result.interval("expanded")) == pytest.approx(tuple(welch), rel=0.025)


def test_calibration_against_the_enumerated_double_bootstrap():
    x = np.array([0.0, 1.1, 2.7, 7.9])
    rows = np.array(list(itertools.product(range(4), repeat=4)))
    gaps = x[rows][:, rows].mean(axis=2) - x.mean()
    reached = (gaps < -1e-9).mean(axis=1) / 2 + (gaps <= 1e-9).mean(axis=1) / 2
    found = nested.calibrate(rl.bootstrap(x, np.mean, rng=1)._run, 3999, 999)
    assert (found.mean(), found.std()) == pytest.approx((reached.mean(), reached.std()), abs=0.02)


def test_calibration_stretches_the_long_side_of_a_skewed_mean():
    result = rl.bootstrap(np.random.default_rng(5).exponential(size=20), np.mean, rng=1)
    levels = np.quantile(nested.calibrate(result._run, 1999, 499), [0.025, 0.975], method="weibull")
    expected = np.quantile(result.replicates, levels, method="weibull")
    assert np.array(result.interval("calibrated")) == pytest.approx(expected)
    assert expected[1] > result.interval("percentile").high


@pytest.mark.parametrize("method", GENERAL)
def test_a_vector_is_its_components_side_by_side(method):
    both = rl.bootstrap(X, lambda x: [x.mean(), -2 * x.mean()], n_resamples=399, rng=1)
    low, high = rl.bootstrap(X, np.mean, n_resamples=399, rng=1).interval(method, 0.8, **FAST)
    interval = both.interval(method, 0.8, **FAST)
    assert np.array(interval) == pytest.approx(np.array([[low, -2 * high], [high, -2 * low]]))


@pytest.mark.parametrize("method", ["studentized+t", "expanded-bca"])
def test_so_is_a_vector_with_an_interval_for_certain_problems(method):
    def interval(factors):
        def error(x):
            return np.abs(factors) * x.std() / 5

        keywords = {"standard_error": error} if method == "studentized+t" else {}
        result = rl.bootstrap(
            X, lambda x: factors * np.log(x).mean(), n_resamples=399, rng=1, **keywords
        )
        return result.interval(method, 0.8)

    low, high = interval(1)
    both = np.array(interval(np.array([1, -2])))
    assert both == pytest.approx(np.array([[low, -2 * high], [high, -2 * low]]))


@pytest.mark.parametrize(
    ("method", "statistic"),
    [
        *((name, np.mean) for name in GENERAL if name != "calibrated"),
        ("studentized+t", np.mean),
        ("expanded-bca", rl.statistics.trimmed_mean(0.1)),
    ],
)
def test_mc_error_is_the_spread_over_seeds(method, statistic):
    runs = [
        rl.bootstrap(X, statistic, n_resamples=1999, rng=s).interval(method) for s in range(100)
    ]
    claimed = np.mean([run.mc_error for run in runs])
    assert np.std(runs, axis=0).max() == pytest.approx(claimed, rel=0.3)


@pytest.mark.parametrize(
    ("method", "data", "statistic", "keywords"),
    [
        ("exact-binomial", X > 3, np.mean, {}),
        ("newcombe", (X > 3, Y > 3), rl.statistics.difference(np.mean), {}),
        ("score", (X > 3, Y > 3), rl.statistics.ratio(np.mean), {}),
        ("order-statistic", X, np.median, {}),
        ("fisher-z", (X, Y), rl.statistics.correlation, {"paired": True}),
        ("batch-means", X, np.mean, {"scheme": rl.schemes.MovingBlock(2)}),
    ],
)
def test_an_interval_from_a_formula_has_no_mc_error(method, data, statistic, keywords):
    first, second = (
        rl.bootstrap(data, statistic, n_resamples=19, rng=s, **keywords).interval(method)
        for s in (1, 2)
    )
    assert (*first, first.mc_error) == (*second, 0)


def test_the_two_bca_steps():
    assert rl.bca_levels(0, 0) == pytest.approx((0.025, 0.975))
    assert rl.acceleration([1, 3, 5, 7, 9]) == 0
    assert rl.acceleration([1, 1, 1, 1, 9]) == pytest.approx(-0.111803, abs=1e-6)
    result = rl.bootstrap(X, np.mean, rng=1)
    assert result.acceleration == pytest.approx(stats.skew(X) / 30)
    levels = rl.bca_levels(result.z0, result.acceleration)
    expected = np.quantile(result.replicates, levels, method="weibull")
    assert np.array(result.interval()) == pytest.approx(expected)


def test_a_large_sample_uses_the_grouped_jackknife_and_says_so():
    x = np.random.default_rng(2).lognormal(size=5000)
    grouped = rl.bootstrap(np.sort(x), lambda x: x.mean(), n_resamples=9, rng=1)
    whole = rl.bootstrap(x, np.mean, n_resamples=9, rng=1)
    assert (grouped.acceleration_method, whole.acceleration_method) == (
        "grouped jackknife",
        "jackknife",
    )
    assert grouped.acceleration == pytest.approx(whole.acceleration, abs=0.004)


@pytest.mark.parametrize(
    ("scheme", "default"),
    [
        (rl.schemes.MovingBlock(3), "percentile"),
        (rl.schemes.Stationary(), "percentile"),
        (rl.schemes.MOutOfN(8), "basic"),
        (rl.schemes.Parametric(stats.norm), "percentile"),
        (rl.schemes.Smoothed(), "percentile"),
    ],
)
def test_an_invalid_interval_is_refused_with_the_name_of_a_valid_one(scheme, default):
    result = rl.bootstrap(X, np.mean, scheme=scheme, n_resamples=999, rng=1)
    assert (result.interval().method, result.acceleration) == (default, None)
    for method in ("bca", "expanded", "calibrated"):
        with pytest.raises(ValueError, match=f"not valid.*Use '{default}'"):
            result.interval(method)


def test_blocks_are_studentized_only_by_the_callers_own_error():
    keywords = {"scheme": rl.schemes.CircularBlock(3), "n_resamples": 999, "rng": 1}
    with pytest.raises(ValueError, match="standard_error="):
        rl.bootstrap(X, np.mean, **keywords).interval("studentized")
    result = rl.bootstrap(X, np.mean, standard_error=lambda x: 1, **keywords)
    assert tuple(result.interval("studentized")) == pytest.approx(tuple(result.interval("basic")))
