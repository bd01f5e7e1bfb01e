"""Tests within strata and blocks, against R, its package coin, SciPy and enumeration."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import resamplelib as rl

VALUES = np.array([3, 9, 4, 12, 15, 11, 40, 1, 4, 2, 2, 10, 14, 33, 35, 31, 5, 8, 13, 13, 36.0])
BLOCKS = np.array([1, 1, 1, 2, 2, 2, 3, 1, 1, 1, 1, 2, 2, 3, 3, 3, 1, 1, 2, 2, 3])
OTHER = np.array([2, 7, 1, 8, 2, 8, 1, 8, 2, 8, 4, 5, 9, 0, 4, 5, 2, 3, 5, 3, 6.0])
RATINGS = np.array([[1, 2, 2, 4], [3, 1, 5, 5], [2, 2, 7, 3], [1, 4, 3, 9], [6, 5, 8, 8]])
CALLS = {
    "rank sum": lambda v, **k: rl.rank_sum_test(v[:7], v[7:16], BLOCKS[:16], **k),
    "H": lambda v, **k: rl.kruskal_wallis_test(*np.split(v, [7, 16]), strata=BLOCKS, **k),
    "association": lambda v, **k: rl.association_test(OTHER, v, strata=BLOCKS, **k),
}


@pytest.mark.parametrize(
    ("name", "value", "p"),
    [  # coin's independence_test, of each rank over its block's size plus 1 for the first two
        ("rank sum", 2.0425882752174, 0.04109321273989),
        ("H", 6.3565923885145, 0.041656569394102),
        ("association", -0.90035226148376, 0.36793281724061),
    ],
)
def test_against_coin(name, value, p):
    result = CALLS[name](VALUES, method="normal")
    assert (result.z or result.statistic, result.pvalue) == pytest.approx((value, p))


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_constant_added_to_a_block_changes_nothing(call):
    moved = VALUES / 10 + np.array([0, 1e6, -36.6, 0.3])[BLOCKS]
    before, after = (call(v, n_resamples=999, rng=1) for v in (VALUES, moved))
    assert after.statistic == pytest.approx(before.statistic)
    assert after.n_extreme == before.n_extreme


def test_one_stratum_is_none():
    x, y, z = VALUES[:6], OTHER[:6], OTHER[6:9]
    for call, n in [
        (lambda strata: rl.rank_sum_test(x, y, strata), 12),
        (lambda strata: rl.kruskal_wallis_test(x, y, z, strata=strata), 15),
        (lambda strata: rl.association_test(x, y, strata=strata), 6),
    ]:
        assert repr(call(["all"] * n)) == repr(call(None))


@pytest.mark.parametrize("rule", [{"alternative": "less"}, {"two_sided": "absolute"}])
def test_a_far_level_merges_no_differences_of_means(rule):
    x, y = np.random.default_rng(1).integers(0, 9, (2, 600)) / 10
    first, second = np.arange(600) < 500, np.arange(600) < 100
    near, far = (
        rl.permutation_test(
            (x + level * first, y + level * second), None, (first, second), rng=1, **rule
        )
        for level in (0, 1e13)
    )
    assert (far.n_extreme, far.within_strata) == (near.n_extreme, pytest.approx(near.within_strata))


def test_strata_of_many_sizes_need_no_common_grid():
    rng = np.random.default_rng(1)
    labels = np.repeat(np.arange(40), np.arange(40) + 1)
    x, y = rng.normal(size=(2, len(labels)))
    curve = rl.rank_sum_test(x, y, (labels, labels), method="normal")
    sampled = rl.rank_sum_test(x, y, (labels, labels), n_resamples=1999, rng=1)
    assert sampled.pvalue == pytest.approx(curve.pvalue, abs=4 * sampled.mc_error)
    assert sampled.null_distribution.var() == pytest.approx(curve.null_variance, rel=0.15)


def test_an_association_within_strata_can_reverse_the_whole_one():
    x, y = np.array([1, 2, 4, 4, 11, 12, 15]), np.array([21, 20, 23, 23, 1, 3, 2])
    result = rl.association_test(x, y, lambda x, y: x @ y, list("aaaabbb"), alternative="greater")
    assert [finding.code for finding in result.diagnostics] == ["strata-differ"]
    assert rl.association_test(x, y, strata=list("aaaabbb")).statistic > 0 > np.corrcoef(x, y)[0, 1]


def test_friedman_against_r_and_every_order():
    result = rl.friedman_test(RATINGS, method="normal")
    assert (result.statistic, result.pvalue) == pytest.approx((9.9782608695652, 0.018751832789542))
    doubled = (2 * stats.rankdata(RATINGS, axis=1)).astype(int)
    sums = np.zeros((1, 4), dtype=np.int8)
    for row in doubled[1:]:  # by symmetry, the first row may stay as it is
        sums = (sums[:, None] + list(itertools.permutations(row))).reshape(-1, 4)
    extreme = (((sums + doubled[0]) ** 2).sum(axis=1) >= (doubled.sum(axis=0) ** 2).sum()).sum()
    result = rl.friedman_test(RATINGS)
    assert (result.n_extreme, result.n_arrangements) == (24 * extreme, 24**5)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(0, 3), min_size=3, max_size=3), min_size=1, max_size=8))
def test_friedman_against_scipy(rows):
    table = np.array([[0, 1, 2], *rows])
    theirs = stats.friedmanchisquare(*table.T)
    ours = rl.friedman_test(table / 10 + 36.6, method="normal")
    assert (ours.statistic, ours.pvalue) == pytest.approx(tuple(theirs), abs=1e-9)


def test_friedman_takes_ordered_words_and_drops_blocks_whole():
    levels = pd.CategoricalDtype(["never", "seldom", "often"], ordered=True)
    codes = np.array([[0, 1, 2], [0, 2, 2], [1, 1, 2], [0, 1, 1], [2, -1, 0]])
    words = pd.DataFrame(
        {j: pd.Categorical.from_codes(c, dtype=levels) for j, c in enumerate(codes.T)}
    )
    assert repr(rl.friedman_test(words, nan_policy="omit")) == repr(rl.friedman_test(codes[:4]))


def test_friedman_of_two_treatments_is_the_sign_test():
    assert rl.friedman_test(RATINGS[:, ::3]).pvalue == rl.sign_test(*RATINGS.T[::3]).pvalue


def test_counts_unpacked_block_by_block_are_no_series():
    blocks = np.repeat([0, 1, 2], 40)
    x, y = (
        np.concatenate([np.arange(40) < k for k in counts]) for counts in ([9, 20, 30], [5, 22, 25])
    )
    assert not rl.permutation_test((x, y), strata=(blocks, blocks)).diagnostics
