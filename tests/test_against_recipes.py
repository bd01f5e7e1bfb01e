"""The engine agrees with the book's recipes, with which it shares no code.

Where nothing is random, or both can be given the same resamples, the answers are equal. Otherwise
the draws must have the same law. Tied data are whole numbers, whose ties the recipes can see.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import roc_auc_score

import resamplelib as rl
from resamplelib import recipes, schemes

pytestmark = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")

B = 1999


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(params=["skewed", "tied"])
def xy(request, rng):
    """Two related columns of 24 values."""
    x, noise = rng.lognormal(size=(2, 24))
    x, y = (x, x / 4 + noise) if request.param == "skewed" else np.ceil([2 * x, x / 2 + noise])
    return x, y


def assert_same_law(ours, theirs):
    assert stats.ks_2samp(ours.round(9), theirs.round(9), method="asymp").pvalue > 1e-4


def assert_same_p(ours, theirs):
    """Allow four Monte Carlo errors of a doubled p-value, on each side."""
    mean = (np.asarray(ours) + theirs) / 2
    assert np.all(np.abs(ours - theirs) <= 4 * np.sqrt(2 * mean * (2 - mean) / B) + 2 / B)


def repeats(sequence):
    return np.sum(np.abs(np.diff(sequence)) < 0.5)


def ratio(x, y):
    return np.median(x) / np.mean(y)


TESTS = {
    "means": (
        lambda x, y, **k: rl.permutation_test((x[:7], y), **k),
        lambda x, y, *a: recipes.randomization_test(x[:7], y, recipes.mean_difference, *a),
    ),
    "another statistic": (
        lambda x, y, **k: rl.permutation_test((x[:7], y), ratio, **k),
        lambda x, y, *a: recipes.randomization_test(x[:7], y, ratio, *a),
    ),
    "flips": (rl.sign_flip_test, lambda x, y, *a: recipes.sign_flip_test(x - y, np.mean, *a)),
    "order": (
        lambda x, y, **k: rl.order_test(x, repeats, **k),
        lambda x, y, *a: recipes.order_test(x, repeats, *a),
    ),
    "association": (
        rl.association_test,
        lambda x, y, *a: recipes.association_test(x, y, recipes.correlation, *a),
    ),
    "runs": (
        lambda x, y, **k: rl.runs_test(x, 2, **k),
        lambda x, y, *a: recipes.runs_test(x, 2, *a),
    ),
    "rank sum": (
        lambda x, y, **k: rl.rank_sum_test(x[:7], y, **k),
        lambda x, y, *a: recipes.rank_sum_test(x[:7], y, *a),
    ),
    "signed ranks": (rl.signed_rank_test, lambda x, y, *a: recipes.signed_rank_test(x - y, *a)),
    "Freedman-Lane": (
        lambda x, y, **k: rl.regression_test(np.c_[x, np.arange(24) % 3], y, "x2", **k),
        lambda x, y, *a: recipes.freedman_lane_test(
            np.c_[np.ones(24), x, np.arange(24) % 3], y, *a
        ),
    ),
}


@pytest.mark.parametrize(("engine", "recipe"), TESTS.values(), ids=TESTS)
def test_tests(xy, rng, engine, recipe):
    observed, null = recipe(*xy, B, rng)
    observed, null = np.round(observed, 9), null.round(9)  # which brings a mean's ties together
    result = engine(*xy, n_resamples=B, rng=2)
    assert result.statistic == pytest.approx(observed)
    assert_same_p(result.pvalue, recipes.two_sided_p(observed, null))
    assert_same_law(engine(*xy, method="sampled", n_resamples=B, rng=2).null_distribution, null)


@pytest.mark.parametrize("observed", [-1, 2, 3, 5, 99])
def test_p_values(rng, observed):
    null = rng.poisson(3, 199)
    rules = {"greater": recipes.upper_p, "less": recipes.lower_p, "two-sided": recipes.two_sided_p}
    for alternative, rule in rules.items():
        assert rl.p_value(observed, null, alternative=alternative) == rule(observed, null)


def test_a_monte_carlo_test(rng):
    def simulate(rng):
        return rng.exponential(size=5).max()

    ours = rl.monte_carlo_test(3, simulate, n_resamples=B, rng=2).null_distribution
    assert_same_law(ours, recipes.monte_carlo_null(simulate, B, rng))


def test_exact_counts(xy):
    x, y = xy
    assert rl.sign_test(x, y).pvalue == pytest.approx(recipes.sign_test(x - y))

    above = x > 1.5
    n1, runs = int(above.sum()), recipes.count_runs(above)
    as_few = sum(recipes.orders_with(r, n1, 24 - n1) for r in range(2, runs + 1))
    assert rl.runs_test(above, alternative="less").n_extreme == as_few

    doubled = (2 * stats.rankdata(np.r_[x[:7], y])).astype(int)  # so that midranks are whole
    as_high = recipes.count_sums(doubled, 7)[7, doubled[:7].sum() :].sum()
    assert rl.rank_sum_test(x[:7], y, alternative="greater").n_extreme == as_high


def test_an_interval_for_a_shift(xy):
    x, y = xy[0][:10], xy[1][:14]
    low, high = rl.shift_interval(x, y)
    step = (high - low) / 8
    shifts = [low - step, low + step, high - step, high + step]
    assert recipes.shift_interval(x, y, shifts, B, 1) == (shifts[1], shifts[2])


def test_shuffles_within_blocks(xy, rng):
    x, y = xy
    in_x, in_y = np.arange(24) % 3, np.arange(24) // 10
    blocks = [(x[in_x == block], y[in_y == block]) for block in range(3)]
    observed, null = recipes.block_test(blocks, lambda first, _: first.sum(), B, rng)
    ours = rl.permutation_test((x, y), strata=(in_x, in_y), n_resamples=B, rng=2)
    assert_same_p(ours.pvalue, recipes.two_sided_p(observed, null))


def test_many_columns(rng):
    table = rng.lognormal(size=(30, 1)) + rng.normal(size=(30, 8))
    x, y = table[:12] + np.linspace(0, 3, 8), table[12:]
    observed, null = recipes.randomization_test(x, y, recipes.absolute_t, B, rng)
    result = rl.multiple_test(x, y, n_resamples=B, rng=2)
    assert np.abs(result.statistic) == pytest.approx(observed)
    assert_same_p(result.adjusted("max-t"), recipes.max_t(observed, null))
    assert_same_p(result.adjusted("step-down"), recipes.step_down(observed, null))


each_statistic = pytest.mark.parametrize("statistic", [np.mean, np.std, stats.gmean])


@each_statistic
def test_the_jackknife(xy, statistic):
    x = xy[0]
    result, values = rl.jackknife(x, statistic), recipes.jackknife(x, statistic)
    assert result.replicates == pytest.approx(values)
    assert result.standard_error == pytest.approx(recipes.jackknife_se(values))
    assert result.bias == pytest.approx(recipes.jackknife_bias(statistic(x), values), abs=1e-12)
    assert tuple(result.interval()) == pytest.approx(recipes.jackknife_interval(x, statistic))


@pytest.mark.parametrize("statistic", [np.mean, np.std, np.median])
def test_intervals_from_the_same_replicates(xy, statistic):
    x = xy[0]
    result = rl.bootstrap(x, statistic, n_resamples=B, rng=2)
    estimate, replicates = result.estimate, result.replicates
    replicates = np.where(np.isclose(replicates, estimate, 1e-12), statistic(x), replicates)
    expected = {
        "percentile": recipes.percentile_interval(replicates),
        "basic": recipes.basic_interval(estimate, replicates),
        "normal": recipes.normal_interval(estimate, replicates),
    }
    if statistic is not np.median:  # whose jackknife values may all be equal
        expected["bca"] = recipes.bca_interval(x, statistic, replicates)
    for method, ends in expected.items():
        assert tuple(result.interval(method)) == pytest.approx(ends, rel=1e-4), method


def test_the_studentized_interval_from_the_same_resamples(xy):
    x, seen = xy[0], []

    def mean(sample):
        seen.append(sample.copy())
        return sample.mean()

    rl.bootstrap(x, mean, n_resamples=B, rng=2)
    resamples = iter(seen[-B:])
    replay = SimpleNamespace(choice=lambda *_, **__: next(resamples))
    ours = rl.bootstrap(x, np.mean, n_resamples=B, rng=2).interval("studentized")
    theirs = recipes.studentized_interval(x, np.mean, recipes.mean_se, B, replay)
    assert tuple(ours) == pytest.approx(theirs)


def test_the_calibrated_interval(xy, rng):
    result = rl.bootstrap(xy[0], np.mean, rng=2)
    ours = result.interval("calibrated", 0.8, n_outer=999, n_inner=99)
    levels = np.quantile(recipes.double_bootstrap(xy[0], np.mean, 999, 99, rng), [0.1, 0.9])
    theirs = np.quantile(result.replicates, levels)
    assert tuple(ours) == pytest.approx(theirs, abs=6 * ours.mc_error)


def exponential(sample, rng):
    return rng.exponential(sample.mean(), len(sample))


LABELS = np.sqrt(np.arange(24)).astype(int)
SCHEMES = {
    "ordinary": (None, recipes.bootstrap),
    "smoothed": (schemes.Smoothed(2), lambda x, f, *a: recipes.smoothed_bootstrap(x, f, 2, *a)),
    "parametric": (
        schemes.Parametric(stats.expon, floc=0),
        lambda x, *a: recipes.parametric_bootstrap(x, exponential, *a),
    ),
    "clusters": (schemes.Cluster(LABELS), lambda x, *a: recipes.cluster_bootstrap(x, LABELS, *a)),
    "blocks": (schemes.CircularBlock(5), lambda x, *a: recipes.block_bootstrap(x, 5, *a)),
}


@pytest.mark.parametrize("statistic", [np.mean, np.std])
@pytest.mark.parametrize(("scheme", "recipe"), SCHEMES.values(), ids=SCHEMES)
def test_schemes(xy, rng, scheme, recipe, statistic):
    x = np.sort(xy[0])  # so that it matters which rows are drawn together
    ours = rl.bootstrap(x, statistic, scheme=scheme, n_resamples=B, rng=2)
    assert_same_law(ours.replicates, recipe(x, statistic, B, rng))


def test_m_out_of_n(xy, rng):
    x = xy[0]
    ours = rl.bootstrap(x, np.mean, scheme=schemes.MOutOfN(6), n_resamples=B, rng=2).interval()
    theirs = recipes.basic_interval(x.mean(), recipes.m_out_of_n(x, np.mean, 6, 0.5, B, rng))
    assert tuple(ours) == pytest.approx(theirs, abs=6 * ours.mc_error)


def test_slopes(xy, rng):
    three = recipes.bootstrap_slope(*xy, B, rng)
    for scheme, slopes in zip(["residual", "wild", "cases"], three, strict=True):
        ours = rl.bootstrap_ols(*xy, scheme=scheme, n_resamples=B, rng=2)
        assert ours.estimate[1] == pytest.approx(recipes.slope(*xy))
        assert_same_law(ours.replicates[:, 1], slopes)


def line(x, y):
    return np.polynomial.Polynomial.fit(x, y, 1)


def test_cross_validation_with_the_same_seed(xy):
    x, y = xy
    predicted = recipes.cross_validate(line, x, y, recipes.kfold(24, 5, np.random.default_rng(3)))
    ours = rl.cross_validate(line, x, y, 5, rng=3)
    assert ours.predictions == pytest.approx(predicted)
    assert ours.error == pytest.approx(recipes.mse(y, predicted))


def test_the_hat_matrix(xy):
    x, y = xy
    ours = rl.loo_ols(x, y)
    assert ours.leverage == pytest.approx(recipes.leverages(x))
    assert ours.loo_residuals == pytest.approx(recipes.loo_residuals(x, y))
    X = np.c_[np.ones(24), x, np.log(x)]
    assert rl.loo_ols(X[:, 1:], y).press == pytest.approx(recipes.press(X, y))


def test_optimism_and_the_out_of_bag_error(rng):
    X, y = rng.normal(size=(30, 4)), rng.normal(size=30)

    def fit(X, y):
        coefficients = recipes.least_squares(X, y)[0]
        return lambda new: new @ coefficients

    ours = rl.bootstrap_error(fit, X, y, n_resamples=B, rng=2)
    excess = recipes.optimism(fit, lambda f, X, y: recipes.mse(y, f(X)), X, y, B, rng)
    misses = (y - recipes.out_of_bag(fit, X, y, B, rng)) ** 2
    assert ours.apparent - ours.corrected == pytest.approx(excess, rel=0.12)
    assert ours.out_of_bag == pytest.approx(np.nanmean(misses, axis=0).mean(), rel=0.03)


def test_the_recipe_for_the_auc_is_scikit_learns(xy):
    ill = (xy[1] > 1.5).astype(int)
    assert recipes.auc(ill, xy[0]) == pytest.approx(roc_auc_score(ill, xy[0]))
