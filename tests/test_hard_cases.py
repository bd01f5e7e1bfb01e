"""Inputs of the kinds that have broken other resampling software, with values found by hand."""

import warnings

import numpy as np
import pandas as pd
import pytest

import resamplelib as rl
from resamplelib.statistics import difference, mean

approx = pytest.approx
WARM, COOL = np.array([36.6, 36.8, 36.9, 37.3]), np.array([36.2, 36.3, 36.6, 36.8])
CHANGES = [(1, 0), (1, 1e6), (1, 1e9), (1, -1e12), (1, -36.6), (1e-9, 0), (1e-150, 0), (1e150, 0)]
CHANGES += [(1 / 3, 0), (1.8, 32), (np.pi, 1e5)]
quiet = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")


def own_difference(x, y):
    return x.mean() - y.mean()


@pytest.mark.parametrize(("scale", "offset"), CHANGES)
class TestRoundingSplitsNoTies:
    @pytest.mark.parametrize("statistic", [None, own_difference, rl.statistics.welch_t])
    def test_in_a_statistic(self, scale, offset, statistic):
        data = (WARM * scale + offset, COOL * scale + offset)
        assert rl.permutation_test(data, statistic, alternative="greater").pvalue == approx(5 / 70)
        assert rl.permutation_test(data, statistic, two_sided="absolute").pvalue == approx(10 / 70)

    def test_in_f(self, scale, offset):
        whole = [np.array(g) for g in ([366, 368, 369], [362, 363, 366], [368, 373, 362])]
        moved = [g / 10 * scale + offset for g in whole]
        assert rl.permutation_test(moved).pvalue == rl.permutation_test(whole).pvalue

    @pytest.mark.parametrize("test", [rl.sign_test, rl.signed_rank_test, rl.sign_flip_test])
    def test_in_differences(self, scale, offset, test):
        x, y = np.array([[369, 363, 371, 365, 368, 370, 366], [367, 361, 368, 365, 368, 366, 366]])
        moved = test(x / 10 * scale + offset, y / 10 * scale + offset, center=0.1 * scale)
        assert moved.pvalue == test(x, y, center=1).pvalue
        moved = test(x / 10 * scale + offset, y / 10 * scale + offset, center=0.2 * scale)
        whole = test(x, y, center=2)
        assert (moved.pvalue, moved.n_dropped) == (whole.pvalue, whole.n_dropped)

    def test_in_a_correlation(self, scale, offset):
        x, y = np.array([[1, 2, 3, 4, 5, 6], [362, 366, 363, 368, 366, 369]])
        moved = rl.association_test(x / 10, y / 10 * scale + offset)
        assert moved.pvalue == rl.association_test(x, y).pvalue

    @pytest.mark.parametrize("statistic", [np.mean, lambda x: sum(x) / len(x)])
    def test_in_z0(self, scale, offset, statistic):
        whole = rl.bootstrap([1, 2, 4, 7, 9], statistic, n_resamples=1999, rng=3)
        tenths = np.array([0.1, 0.2, 0.4, 0.7, 0.9]) * scale + offset
        assert rl.bootstrap(tenths, statistic, n_resamples=1999, rng=3).z0 == whole.z0


def test_bca_scales_with_the_data():
    tenths = rl.bootstrap([0.1, 0.2, 0.4, 0.7, 0.9], np.mean, rng=1).interval()
    whole = rl.bootstrap([1, 2, 4, 7, 9], np.mean, rng=1).interval()
    assert np.array(tenths) * 10 == approx(np.array(whole), rel=1e-12)


def test_ranks_tie_computed_decimals_but_not_small_real_differences():
    assert rl.rank_sum_test([0.1 + 0.2, 1], [0.3, 0]).statistic == 3.5
    assert rl.rank_sum_test([1 + 1e-12, 5], [1, 0]).statistic == 4
    assert rl.rank_sum_test([3e-20, 4e-20, 1], [1e-20, 2e-20]).statistic == 6
    assert rl.rank_sum_test([0.3, 0.4, 1e15], [0.1, 0.2]).statistic == 6


def test_differences_that_the_caller_took_still_tie():
    after, before = np.array([[36.9, 36.3, 37.1, 36.4, 36.9], [36.8, 36.2, 36.9, 36.5, 36.7]])
    assert (
        rl.signed_rank_test(after - before).pvalue == rl.signed_rank_test([1, 1, 2, -1, 2]).pvalue
    )


def test_whole_numbers_at_a_huge_offset():
    x, y = np.array([[6, 8, 9, 13], [2, 3, 6, 8]]) + 4 * 10**15
    assert rl.permutation_test((x, y), alternative="greater").pvalue == approx(5 / 70)


def test_the_observed_arrangement_counts():
    assert rl.permutation_test(([4, 5, 6], [1, 2, 3]), alternative="greater").pvalue == 1 / 20
    far = (np.arange(30) + 100, np.arange(30))
    assert rl.permutation_test(far, alternative="greater").pvalue == approx(1 / 118264581564861424)
    assert rl.permutation_test(far, alternative="greater", method="sampled").pvalue == 1e-4


@pytest.mark.parametrize("statistic", [rl.statistics.welch_t, rl.statistics.f_ratio])
def test_an_infinite_statistic_keeps_its_p(statistic):
    result = rl.permutation_test(([0.7] * 3, [0.1] * 3), statistic, alternative="greater")
    assert result.statistic == np.inf
    assert result.pvalue == (2 if statistic is rl.statistics.f_ratio else 1) / 20


def test_a_tail_beyond_floating_point_is_not_zero():
    with pytest.warns(rl.ResamplingWarning, match="upper bound"):
        assert rl.sign_test(np.ones(5000)).pvalue > 0


def test_two_sided_rules_differ():
    data = ([7, 12], [0, 1, 2, 3, 4])
    assert rl.permutation_test(data).pvalue == approx(2 / 21)
    assert rl.permutation_test(data, two_sided="absolute").pvalue == approx(1 / 21)


def test_exact_given_the_ties():
    assert rl.signed_rank_test([1, 1, 1, 1, -1, -1], alternative="greater").pvalue == 11 / 32


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint8, np.float16, np.float32])
def test_narrow_types_in_kruskal_wallis(dtype):
    x, y = (np.repeat([0, 1], counts).astype(dtype) for counts in ([700, 300], [650, 350]))
    assert rl.kruskal_wallis_test(x, y).statistic == approx(1999 / 351, rel=1e-12)


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
def test_narrow_decimals_keep_their_ties(dtype):
    data = (WARM.astype(dtype), COOL.astype(dtype))
    assert rl.permutation_test(data, own_difference, alternative="greater").pvalue == approx(5 / 70)


def test_small_integers_do_not_wrap():
    x, y = np.array([[200, 10, 250, 3], [100, 240, 5, 1]], dtype=np.uint8)
    assert rl.sign_flip_test(x, y).statistic == (100 - 230 + 245 + 2) / 4
    frame = pd.DataFrame({"x": x, "y": y})
    assert rl.jackknife(frame, lambda d: (d.x * d.y).sum()).estimate == 23653


@quiet
def test_percentile_interval_of_an_integer_minimum():
    result = rl.bootstrap(np.array([2, 5, 6, 9], dtype=np.int8), np.min, rng=1)
    assert tuple(result.interval("percentile")) == (2, 6)


@pytest.mark.parametrize(
    "x",
    [
        [2, 5, 7, np.nan],
        [2, 5, 7, None],
        [2, 5, 7, pd.NA],
        pd.Series([2, 5, 7, None], dtype="Int64"),
        pd.array([2.0, 5.0, 7.0, None]),
        np.ma.array([2, 5, 7, 99], mask=[0, 0, 0, 1]),
    ],
)
@pytest.mark.parametrize("test", [lambda *s, **k: rl.permutation_test(s, **k), rl.rank_sum_test])
def test_a_missing_value_is_never_evidence(x, test):
    with pytest.raises(ValueError, match=r"missing.*nan_policy='omit'"):
        test(x, [3, 4, 8])
    assert test(x, [3, 4, 8], nan_policy="omit").pvalue == 1


def test_pairs_are_dropped_whole():
    x, y = [11, np.nan, 32, 43, 54, 65], [10, 20, 30, 40, 50, np.nan]
    assert rl.sign_flip_test(x, y, nan_policy="omit").statistic == 2.5
    assert rl.signed_rank_test(x, y, nan_policy="omit").pvalue == 1 / 8
    assert rl.bootstrap((x, y), difference(mean), True, nan_policy="omit").estimate == 2.5
    assert rl.jackknife((x, y), difference(mean), True, nan_policy="omit").estimate == 2.5


@pytest.mark.parametrize(
    "call",
    [
        rl.sign_test,
        rl.sign_flip_test,
        rl.signed_rank_test,
        rl.association_test,
        rl.loo_ols,
        rl.bootstrap_ols,
        lambda x, y: rl.shift_interval(x, y, paired=True),
        lambda x, y: rl.bootstrap((x, y), own_difference, paired=True),
        lambda x, y: rl.bootstrap(x, np.mean, scheme=rl.schemes.Cluster(y)),
        lambda x, y: rl.jackknife((x, y), own_difference, paired=True),
        lambda x, y: rl.cross_validate(lambda X, y: np.zeros_like, x, y, 2),
    ],
)
def test_paired_series_with_different_indexes_are_refused(call):
    with pytest.raises(ValueError, match="index"):
        call(pd.Series([11, 22, 33, 44]), pd.Series([10, 20, 30, 40])[::-1])


def test_rows_are_drawn_by_position():
    values = [3.0, 1.0, 4.0, 1.5, 9.0]
    frame = pd.DataFrame({"v": values}, index=[7, 7, 2, 100, 0])
    expected = rl.bootstrap(values, np.mean, n_resamples=99, rng=1).replicates
    assert rl.bootstrap(frame.v, np.mean, n_resamples=99, rng=1).replicates == approx(expected)
    by_frame = rl.bootstrap(frame, lambda d: d.v.mean(), n_resamples=99, rng=1)
    assert by_frame.replicates == approx(expected)


def test_pairs_are_resampled_together():
    data = ([11, 22, 33, 44], [10, 20, 30, 40])
    result = rl.bootstrap(data, difference(mean), paired=True, n_resamples=99_999, rng=1)
    assert result.standard_error**2 == approx(5 / 16, rel=0.02)


@pytest.mark.parametrize("statistic", [np.mean, lambda x: x.mean()])
def test_a_cluster_drawn_twice_counts_twice(statistic):
    scheme = rl.schemes.Cluster(list("aabbcc"))
    result = rl.bootstrap([0, 2, 3, 5, 9, 11], statistic, scheme=scheme, rng=1)
    assert result.standard_error**2 == approx(14 / 3, rel=0.05)


def test_a_cluster_drawn_twice_is_two_groups_to_a_groupby():
    frame = pd.DataFrame({"v": [0, 2, 3, 5, 9, 11], "g": list("aabbcc")})
    with pytest.warns(rl.ResamplingWarning, match="Every replicate is the same"):
        result = rl.bootstrap(
            frame, lambda d: d.g.nunique(), scheme=rl.schemes.Cluster("g"), n_resamples=50
        )
    assert (result.replicates == 3).all()


def test_degenerate_bca():
    result = rl.bootstrap([1, 2, 2, 2, 3], np.median, rng=1)
    with pytest.warns(rl.ResamplingWarning, match="only 3 distinct values"):
        assert tuple(result.interval()) == (1, 3)
    assert result.acceleration == 0


def test_unequal_groups_in_the_acceleration():
    x, y = np.array([1.0, 2, 9]), np.array([0.0, 1, 1, 2, 3, 5, 8, 21])
    dx, dy = (x - x.mean()) / 3, -(y - y.mean()) / 8
    expected = ((dx**3).sum() + (dy**3).sum()) / (6 * ((dx**2).sum() + (dy**2).sum()) ** 1.5)
    for statistic in (difference(mean), own_difference):
        assert rl.bootstrap((x, y), statistic, n_resamples=99).acceleration == approx(expected)


@pytest.mark.parametrize(
    ("statistic", "error"),
    [(np.mean, None), (lambda x: x.mean(), None), (np.mean, lambda x: x.std(ddof=1) / 3**0.5)],
)
@pytest.mark.parametrize("scale", [1, 0.1])
def test_studentizing_uses_each_resamples_own_error(statistic, error, scale):
    data = np.array([0, 1, 5]) * scale
    result = rl.bootstrap(data, statistic, standard_error=error, n_resamples=4999, rng=1)
    assert np.array(result.interval("studentized", 0.8)) / scale == approx(
        [0.090593, 9.637626], abs=1e-6
    )
    with pytest.warns(rl.ResamplingWarning, match="unbounded"):
        assert tuple(result.interval("studentized")) == (-np.inf, np.inf)


def test_a_statistic_is_called_on_one_sample():
    def spread(x, axis=None):
        return ((x - x.mean()) ** 2).mean(axis)

    result = rl.bootstrap([1, 2, 4, 9], spread, rng=1)
    assert result.replicates.mean() == approx(57 / 8, abs=4.5 * result.standard_error / 100)


@pytest.mark.parametrize(
    "call",
    [
        lambda x, f: rl.bootstrap(x, f, n_resamples=99, rng=1).interval("studentized", 0.5).low,
        lambda x, f: rl.bootstrap(x, f, n_resamples=99, rng=1).interval("bca", 0.5).low,
        lambda x, f: rl.bootstrap(x, f, n_resamples=20, rng=1).interval("calibrated", 0.5).low,
        lambda x, f: rl.jackknife(x, f).replicates,
        lambda x, f: rl.sign_flip_test(x, statistic=f).null_distribution,
        lambda x, f: rl.permutation_test((x[:3], x[3:]), lambda a, b: f(a) - f(b)).pvalue,
        lambda x, f: rl.association_test(x, x**2, lambda a, b: a[0] * b[1] + f(a) + f(b)).pvalue,
    ],
)
def test_a_statistic_cannot_harm_the_data(call):
    def vandal(x):
        x.sort()
        value = x[1:].mean()
        x[:] = 0
        return value

    x = np.array([9.0, 1, 4, 2, 7, 16])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rl.ResamplingWarning)
        assert call(x, vandal) == approx(call(x, lambda x: np.sort(x)[1:].mean()))
    assert x.tolist() == [9, 1, 4, 2, 7, 16]


def test_runs():
    assert rl.runs_test("1110000011").pvalue == approx(5 / 63)
    assert rl.runs_test("1110000011", method="normal").pvalue == approx(0.0442, abs=5e-5)
    corrected = rl.runs_test("1110000011", method="normal", continuity=True)
    assert corrected.pvalue == approx(0.0935, abs=5e-5)
    with pytest.raises(ValueError, match="one kind of value is present"):
        rl.runs_test("111111")
    cut = rl.runs_test([1, 2, 1, 2, 1, 3, 2, 3, 2, 3], cutoff="median")
    assert (cut.pvalue, cut.n_dropped) == (approx(1 / 5), 4)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-9, 0), (0.1, 1e9)])
def test_leverage_one(scale, offset):
    with pytest.warns(rl.ResamplingWarning, match="row 3"):
        result = rl.loo_ols(np.array([0, 0, 0, 1]) * scale + offset, [1, 2, 6, 10])
    assert result.loo_residuals == approx([-3, -1.5, 4.5, np.nan], nan_ok=True)


def test_errors_are_pooled_over_rows():
    folds = [([3, 4], [0, 1, 2]), ([0, 1, 2], [3, 4])]
    result = rl.cross_validate(lambda X, y: lambda new: y.mean(), range(5), [0, 0, 0, 0, 10], folds)
    assert (result.error, result.fold_errors.tolist()) == (35, [25, 50])


@pytest.mark.parametrize("statistic", [None, own_difference])
@pytest.mark.parametrize("change", [lambda a: a - a.mean(), lambda a: (a - 1013) / a.std()])
def test_ties_survive_centring(statistic, change):
    pressures = change(np.array([1013.7, 1013.6, 1013.6, 1014.1, 1013.3, 1013.9, 1013.8, 1013.0]))
    result = rl.permutation_test(np.split(pressures, 2), statistic, alternative="greater")
    assert result.n_extreme == 14


def test_ties_survive_a_change_of_units_in_float32():
    data = [x.astype(np.float32) * 1.8 + 32 for x in (WARM, COOL)]
    assert rl.permutation_test(data, alternative="greater").n_extreme == 5


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_squares_neither_vanish_nor_overflow(scale):
    data = (WARM * scale, COOL * scale)
    assert rl.permutation_test(data, rl.statistics.welch_t, alternative="greater").n_extreme == 5


def test_a_mask_is_missing_wherever_it_comes_from():
    rows = list(np.ma.masked_equal([[1, 2], [3, 999], [5, 6]], 999))
    assert rl.jackknife(rows, np.mean, nan_policy="omit").estimate == 3.5
    with pytest.raises(ValueError, match="NaN on the data"):
        rl.bootstrap([1, 2, 4], lambda x: np.ma.array([x.mean(), 0], mask=[0, 1]))
