"""Exact tests against SciPy, worked examples and their own plain paths."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import resamplelib as rl

RULES = [
    {"alternative": "greater"},
    {"alternative": "less"},
    {"two_sided": "doubled"},
    {"two_sided": "absolute"},
]


@pytest.mark.parametrize("sizes", [(4, 5), (2, 3, 3), (2, 2, 2, 2)])
def test_data_on_no_grid_match_scipy(sizes):
    rng = np.random.default_rng(1)
    groups = [rng.normal(size=n) for n in sizes]
    statistic = rl.statistics.f_ratio
    theirs = stats.permutation_test(groups, statistic, vectorized=False, alternative="greater")
    ours = rl.permutation_test(groups, statistic)
    assert (ours.statistic, ours.pvalue) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert ours.statistic == pytest.approx(stats.f_oneway(*groups).statistic)


def test_association_matches_scipy():
    x, y = np.random.default_rng(2).normal(size=(2, 6))
    theirs = stats.pearsonr(x, y, method=stats.PermutationMethod())
    ours = rl.association_test(x, y)
    assert (ours.statistic, ours.pvalue) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert ours.null_variance == pytest.approx(ours.null_distribution.var())


def test_association_of_labels_is_fishers_exact_test():
    x, y = list("aaaaabbbb"), list("yyyynnnny")
    ours = rl.association_test(
        x, y, lambda x, y: np.sum((x == "a") & (y == "y")), alternative="greater"
    )
    assert ours.pvalue == pytest.approx(stats.fisher_exact([[4, 1], [1, 3]], "greater").pvalue)


def test_groups_of_dataframe_rows():
    x, y = pd.DataFrame({"v": [4, 5, 6], "w": list("abc")}), pd.DataFrame({"v": [1, 2], "w": "z"})
    result = rl.permutation_test((x, y), lambda a, b: a.v.sum(), alternative="greater")
    assert result.pvalue == 1 / 10


def test_worked_examples():
    control = [22, 35, 18, 42, 28, 15, 31, 55, 20, 25, 33, 19, 27, 38, 24]
    treated = [30, 45, 25, 48, 38, 22, 42, 65, 35, 32, 50, 28, 40, 55, 29]
    watch = rl.permutation_test((treated, control), alternative="greater")
    assert (watch.n_extreme, watch.n_arrangements) == (1_703_868, 155_117_520)
    maize = [49, -67, 8, 16, 6, 23, 28, 41, 14, 29, 56, 24, 75, 60, -48]
    assert rl.sign_flip_test(maize, alternative="greater").pvalue == 863 / 32768
    null = np.repeat([-11, 0, 11], [17, 1971, 12])
    assert rl.p_value(10.2, null, add_one=False, two_sided="absolute") == 0.0145
    assert rl.p_value(10.2, null, two_sided="absolute") == 30 / 2001


def test_large_counts_match_scipy():
    rng = np.random.default_rng(3)
    x, y = rng.normal(size=(2, 45))
    ours = [
        rl.rank_sum_test(x, y),
        rl.signed_rank_test(x, y),
        rl.sign_test(rng.random(10**5) - 0.5),
    ]
    assert [result.method for result in ours] == ["exact"] * 3
    assert [result.pvalue for result in ours] == pytest.approx(
        [
            stats.mannwhitneyu(x, y, method="exact").pvalue,
            stats.wilcoxon(x, y, method="exact").pvalue,
            stats.binomtest(int(ours[2].statistic), 10**5).pvalue,
        ]
    )
    table = [[300, 700], [350, 650]]
    binary = rl.permutation_test([np.repeat([1, 0], row) for row in table], alternative="less")
    assert binary.pvalue == pytest.approx(stats.fisher_exact(table, "less").pvalue)


def test_thirty_against_thirty_decimals_are_counted():
    x, y = np.random.default_rng(4).normal(170, 10, (2, 30)).round(1)
    result = rl.permutation_test((x, y))
    assert (result.method, result.n_arrangements) == ("exact", math.comb(60, 30))
    variance = result.null_weights @ result.null_distribution**2
    assert variance == pytest.approx(np.var([x, y], ddof=1) * 2 / 30)


@pytest.mark.parametrize(
    "test", [lambda x: rl.runs_test(x > 0), lambda x: rl.sign_flip_test(x.round(), method="exact")]
)
def test_counts_too_large_for_a_float_keep_their_moments(test):
    result = test(np.random.default_rng(5).normal(size=3000))
    mean = result.null_weights @ result.null_distribution
    variance = result.null_weights @ (result.null_distribution - mean) ** 2
    assert (mean, variance) == pytest.approx((result.null_mean, result.null_variance), abs=1e-6)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_critical_values_bound_the_rejected_values(rule, method):
    data = ([7, 12, 3, 9, 30], [0, 1, 2, 3, 4, 8])
    result = rl.permutation_test(data, method=method, n_resamples=299, rng=1, **rule)
    lower, upper = result.critical_values(0.1)
    for value in np.unique(result.null_distribution):
        p = rl.p_value(value, result.null_distribution, add_one=method == "sampled", **rule)
        assert (p <= 0.1) == (value <= lower or value >= upper)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("offset", [0, 1e6])
def test_sums_of_data_on_no_grid_are_listed_as_the_plain_path_lists_them(rule, offset):
    x, y = np.sqrt([2, 3, 3, 5, 7, 11, 2]) + offset, np.sqrt([2, 3, 13, 5]) + offset
    gap = rl.statistics.difference(np.mean)
    pairs = [
        [rl.permutation_test(data, statistic, **rule) for statistic in (gap, gap.function)]
        for data in ((x, y), (y, x), (x[:4], y))
    ]
    d = np.sqrt([2, 3, 3, 5, 7, 11, 2]) * [1, 1, -1, 1, -1, 1, -1] + offset
    pairs.append([rl.sign_flip_test(d, None, offset, f, **rule) for f in (np.mean, np.average)])
    for fast, plain in pairs:
        assert fast.pvalue == plain.pvalue
        assert np.sort(fast.null_distribution) == pytest.approx(
            np.sort(plain.null_distribution), abs=1e-8
        )
