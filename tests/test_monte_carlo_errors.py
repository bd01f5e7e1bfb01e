"""Every `mc_error` is the spread over other seeds, and is 0 when nothing was left to chance."""

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from tests.edges import bell, quiet, scripted

pytestmark = quiet
approx = pytest.approx


def assert_as_claimed(intervals, rel):
    ends = np.array([[end for end in interval if np.isfinite(end)] for interval in intervals])
    claimed = np.sqrt(np.mean([interval.mc_error**2 for interval in intervals]))
    assert claimed == approx(ends.std(axis=0, ddof=1).max(), rel=rel)


@pytest.mark.parametrize(("delete", "level"), [(4, 0.95), (20, 0.2), (32, 0.999)])
def test_the_delete_d_jackknife(delete, level):
    x = 30 * bell(40)
    runs = [rl.jackknife(x, np.mean, delete=delete, n_resamples=50, rng=s) for s in range(120)]
    assert_as_claimed([run.interval(level) for run in runs], rel=0.22)


@pytest.mark.parametrize("delete", [3, 10, 30])
def test_the_delete_d_jackknife_has_the_errors_of_a_normal_mean_and_sd(delete):
    result = rl.jackknife(30 * bell(40), np.mean, delete=delete, n_resamples=2000, rng=1)
    of_bias = stats.sem(result.pseudovalues)
    of_error = result.standard_error * stats.chi(1999).std() / 1999**0.5
    for level in 0.01, 0.999:
        expected = np.hypot(of_bias, stats.t.isf((1 - level) / 2, 39) * of_error)
        assert result.interval(level).mc_error == approx(expected, rel=0.002)


def test_a_jackknife_that_lists_every_subset_leaves_nothing_to_chance():
    listed, drawn = (
        rl.jackknife(bell(10), np.std, delete=3, n_resamples=b, rng=1) for b in (120, 119)
    )
    assert listed.interval().mc_error == 0 < drawn.interval().mc_error
    assert rl.jackknife(bell(10), np.std).interval().mc_error == 0


@pytest.mark.parametrize("method", ["normal", "normal-corrected"])
@pytest.mark.parametrize(("alternative", "z"), [("greater", -2), ("less", 2)])
def test_a_normal_limit_has_the_jackknife_error_of_its_skewed_replicates(method, alternative, z):
    result = rl.bootstrap(7 * np.exp(bell(12)), np.var, n_resamples=400, rng=1)
    others = np.broadcast_to(result.replicates, (400, 400))[~np.eye(400, dtype=bool)]
    others = others.reshape(400, -1)
    limits = z * others.std(axis=1) - (method == "normal-corrected") * others.mean(axis=1)
    found = result.interval(method, stats.norm.cdf(2), alternative).mc_error
    assert found == approx(limits.std() * 399**0.5, rel=0.04)


@pytest.mark.parametrize(
    ("data", "statistic"),
    [
        ((50 * bell(30),), rl.statistics.sd),
        ((bell(30), bell(30) + bell(30, 1) / 3), rl.statistics.correlation),
    ],
)
def test_a_studentized_limit_has_its_error_on_the_statistics_own_scale(data, statistic):
    result, wobble = rl.bootstrap(data, statistic, True, n_resamples=400, rng=1), 0.02
    less, end, more = (result.interval("studentized", 0.8 + k * wobble, "less") for k in (-1, 0, 1))
    assert end.mc_error == approx((more.high - less.high) / 2, rel=0.05)


SAMPLES = 40 * np.exp(bell(25) / 2), 40 * bell(30, 1)
INVERTED = {
    "one mean": lambda level, side, **k: rl.shift_interval(
        SAMPLES[0], confidence_level=level, alternative=side, **k
    ),
    "two means": lambda level, side, **k: rl.shift_interval(
        *SAMPLES, confidence_level=level, alternative=side, **k
    ),
    "ranks": lambda level, side, **k: rl.shift_interval(
        *np.round([SAMPLES[0], SAMPLES[1][:25]], 2),
        ranks=True,
        confidence_level=level,
        alternative=side,
        **k,
    ),
    "slope": lambda level, side, **k: rl.regression_test(bell(30), SAMPLES[1], 0, **k).interval(
        level, side
    ),
}


@pytest.mark.parametrize("invert", INVERTED.values(), ids=INVERTED)
def test_an_inverted_test_moves_as_far_as_a_binomial_error_in_its_level_moves_it(invert):
    # A share of 0.2 among 400 draws has a standard error of 0.02, on one side or in one of two.
    keywords = {"method": "sampled", "n_resamples": 400, "rng": 1}
    wide, narrow = (np.array(invert(0.6 + k, "two-sided", **keywords)) for k in (0.04, -0.04))
    moves = np.abs(wide - narrow) / 2
    assert invert(0.6, "two-sided", **keywords).mc_error == approx(moves.max(), rel=0.1)
    assert invert(0.8, "greater", **keywords).mc_error == approx(moves[0], rel=0.1)
    assert invert(0.8, "less", **keywords).mc_error == approx(moves[1], rel=0.1)


def test_a_test_that_is_inverted_exactly_leaves_nothing_to_chance():
    assert rl.shift_interval(*SAMPLES, ranks=True).mc_error == 0
    assert rl.regression_test(bell(6), bell(6, 1), 0).interval(0.8).mc_error == 0


@pytest.mark.parametrize(("two_sided", "factor"), [("absolute", 1), ("doubled", 2)])
def test_a_p_value_has_a_binomial_error_even_if_no_draw_was_as_extreme(two_sided, factor):
    table = bell(40)[:, None] + [9, 0.2, -0.2]
    keywords = {"two_sided": two_sided, "method": "sampled", "n_resamples": 19, "rng": 1}
    for result in (
        rl.multiple_test(table, **keywords),
        *(rl.sign_flip_test(column, **keywords) for column in table.T),
    ):
        extreme = result.pvalue / factor * 20 - 1
        chance = stats.beta.mean(1 + extreme, 1 + 19 - extreme)  # Laplace's rule of succession
        assert result.mc_error == approx(factor * stats.binom.std(19, chance) / 19)
    assert not rl.multiple_test(table[:6]).mc_error.any()


def test_the_bootstraps_prediction_error():
    def fit(X, y):
        return lambda new: np.full(len(new), y.mean())

    def remember(X, y):
        return lambda new: np.where(np.isin(new, X), new, 0)

    y = 3 * np.exp(bell(8) / 2)
    for model in fit, remember:
        result = rl.bootstrap_error(model, y, y, n_resamples=200, rng=1)
        own, whole, left_out = result.replicates.T
        assert result.mc_error >= stats.sem(whole - own) * (1 - 1e-9)
    # Here a refit is right on its own rows, so its error on the data is that of those left out.
    totals, counts = 8 * whole, np.nan_to_num(8 * whole / left_out)
    ratios = (totals.sum() - totals) / (counts.sum() - counts)
    assert ratios.std() * 199**0.5 > stats.sem(whole)
    assert result.mc_error == approx(ratios.std() * 199**0.5, rel=0.01)


def evenly_spread(estimate, count):
    """A bootstrap whose replicates are k / (count + 1), so that each quantile is its own level."""
    return scripted(estimate, np.arange(1, count + 1) / (count + 1))


@pytest.mark.parametrize("level", [0.05, 0.3, 0.8])
def test_a_percentile_is_as_unsure_as_a_binomial_share(level):
    found = evenly_spread(0.5, 999).interval("percentile", level, "less").mc_error
    assert found == approx(stats.binom.std(999, level) / 999)


@pytest.mark.parametrize(("level", "share"), [(0.1, 0.3), (0.9, 0.3), (0.5, 0.8), (0.02, 0.6)])
def test_bc_adds_the_error_of_z0(level, share):
    def adjusted(below):
        return stats.norm.cdf(2 * stats.norm.ppf(below) + stats.norm.ppf(level))

    # Each rerun has its own shares of replicates below the estimate, and below the limit.
    cuts, count = sorted([share, adjusted(share)]), 4000
    drawn = np.random.default_rng(1).multinomial(count, np.diff([0, *cuts, 1]), 20_000)
    shares = drawn.cumsum(axis=1)[:, :2].T / count
    below, reached = shares if share < adjusted(share) else shares[::-1]
    found = evenly_spread(share, count).interval("bc", level, "less").mc_error
    assert found == approx(np.std(adjusted(below) - reached), rel=0.03)


def test_of_two_ends_the_less_certain_is_reported():
    result = scripted(1, np.exp(bell(999)))
    lower, upper = (result.interval(None, 0.9, side).mc_error for side in ("greater", "less"))
    assert result.interval(None, 0.8).mc_error == approx(upper)
    assert upper > 5 * lower


def test_calibration_adds_the_error_of_its_level_to_that_of_a_percentile():
    result = rl.bootstrap(bell(40), np.mean, n_resamples=400, rng=1)
    # For a normal mean the levels are uniform, and as many again are read for a second quantile.
    ratios = [
        result.interval("calibrated", level, "less", n_inner=30).mc_error
        / result.interval("percentile", level, "less").mc_error
        for level in (0.3, 0.5, 0.7)
    ]
    assert np.mean(ratios) == approx(2**0.5, rel=0.35)


def test_an_end_near_the_last_shuffle_has_an_error_too():
    interval = rl.shift_interval(
        SAMPLES[0], confidence_level=0.02, alternative="less", n_resamples=9, rng=1
    )
    assert 0 <= interval.mc_error < np.ptp(SAMPLES[0])


def test_a_doubled_p_value_of_tied_columns_has_the_error_of_its_smaller_tail():
    column = np.r_[1, 1, np.zeros(20)]
    result = rl.multiple_test(column, two_sided="doubled", method="sampled", n_resamples=999, rng=1)
    assert result.mc_error == approx([2 * stats.binom.std(999, 1 / 4) / 999], rel=0.1)


def test_an_end_beyond_the_last_replicate_is_not_called_certain():
    assert evenly_spread(0.5, 50).interval("percentile", 0.99999, "less").mc_error > 0
