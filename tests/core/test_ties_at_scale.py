"""Ties that rounding has blurred stay ties, and small real differences stay differences."""

import itertools

import numpy as np
import pandas as pd
import pytest

import resamplelib as rl
from tests.edges import quiet

pytestmark = quiet
SAMPLED = {"method": "sampled", "n_resamples": 200, "rng": 1, "alternative": "greater"}


def total(x, y=(0,)):
    return np.cumsum(x)[-1] - np.cumsum(y)[-1]  # one by one, which rounds more than np.sum


COUNTS = {
    "groups": lambda x, y: rl.permutation_test((x, y), total, **SAMPLED).n_extreme,
    "means": lambda x, y: rl.permutation_test((x, y), **SAMPLED).n_extreme,
    "strata": lambda x, y: (
        rl.permutation_test(
            (x, y), None, np.arange(2 * len(x)) % 7, **SAMPLED | {"alternative": "two-sided"}
        ).n_extreme
    ),
    "pairs": lambda x, y: rl.sign_flip_test(x, y, statistic=total, **SAMPLED).n_extreme,
    "rows": lambda x, y: (
        rl.sign_flip_test(
            np.c_[x, y], np.c_[y, x], statistic=lambda d: total(d[:, 0]), **SAMPLED
        ).n_extreme
    ),
    "columns": lambda x, y: rl.multiple_test(x, y, **SAMPLED).pvalue[0],
    "own columns": lambda x, y: rl.multiple_test(x, y, total, **SAMPLED).pvalue[0],
    "association": lambda x, y: rl.association_test(x, y, **SAMPLED).n_extreme,
    "association in strata": lambda x, y: (
        rl.association_test(x, y, None, np.arange(len(x)) % 2, **SAMPLED).n_extreme
    ),
    "slope": lambda x, y: rl.regression_test(x > x.min(), y, 0, **SAMPLED).n_extreme,
    "z0": lambda x, y: rl.bootstrap(x, np.mean, n_resamples=200, rng=1).z0,
}


@pytest.mark.parametrize("count", COUNTS.values(), ids=COUNTS)
def test_hundreds_of_rows_tie_in_any_units(count):
    x, y = np.random.default_rng(1).integers(3, size=(2, 300))
    expected = count(x, y)
    for scale, offset in (0.1, 1e7), (np.pi * 1e-9, -1), (np.e * 1e8, 1e15):
        assert count(x * scale + offset, y * scale + offset) == expected
    centred = [(s * np.pi + 3e4) - (3e4 + np.pi) for s in (x, y)]
    if count not in (COUNTS["pairs"], COUNTS["rows"]):
        assert count(*centred) == expected


def exact_count(whole, size):
    return sum(sum(c) >= sum(whole[:size]) for c in itertools.combinations(whole, size))


@pytest.mark.parametrize("scale", [1e-9 / 3, 1e-8, np.pi, 1e20])
@pytest.mark.parametrize("offset", [0, 10**11])
def test_a_difference_in_the_eighth_digit_of_the_spread_is_no_tie(scale, offset):
    whole = [int(k) * 10**7 + j * j for j, k in enumerate([3, 1, 2, 3, 0, 1, 2, 3, 0, 2])][::-1]
    x, y = np.split((np.array(whole) + offset) * scale, 2)
    expected, greater = exact_count(whole, 5), {"alternative": "greater"}
    assert expected < exact_count([w // 10**7 for w in whole], 5)
    for statistic in None, total, rl.statistics.welch_t:
        assert rl.permutation_test((x, y), statistic, **greater).n_extreme == expected
    for statistic in None, total:
        assert rl.multiple_test(x, y, statistic, **greater).pvalue == pytest.approx(
            [expected / 252]
        )
    null = [sum(c) for c in itertools.combinations(np.r_[x, y], 5)]
    assert rl.p_value(sum(x), null, False, **greater) == pytest.approx(expected / 252)
    differences = np.subtract(whole[:5], whole[5:])
    flips = sum(differences @ s >= differences.sum() for s in itertools.product((1, -1), repeat=5))
    for statistic in None, total:
        assert rl.sign_flip_test(x, y, statistic=statistic, **greater).n_extreme == flips


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_null_values_that_were_worked_out_elsewhere_tie_to_ten_digits(scale):
    null = scale * np.r_[np.arange(1.0, 11), 5 - 1e-11, 5 + 1e-11, 5 - 1e-7]
    assert rl.p_value(5 * scale, null, False, alternative="greater") == pytest.approx(8 / 13)
    assert rl.p_value(5 * scale, null, False, alternative="less") == pytest.approx(8 / 13)
    assert rl.p_value(-5 * scale, null, False, two_sided="absolute") == pytest.approx(8 / 13)


@pytest.mark.parametrize("step", [0.001, 100, 1 / 3, np.pi, np.pi * 1e-12, 1e30 / 7])
@pytest.mark.parametrize("origin", [0, -5000])
def test_a_grid_is_found_whatever_its_step_so_that_a_large_test_is_exact(step, origin):
    x, y = np.random.default_rng(1).choice([0, 2, 5, 9, 14], size=(2, 25))
    whole, result = (
        rl.permutation_test(((x + o) * s, (y + o) * s), n_resamples=1, rng=1)
        for s, o in ((1, 0), (step, origin))
    )
    assert (result.method, result.n_extreme) == ("exact", whole.n_extreme)
    assert result.statistic == pytest.approx(step * (x.mean() - y.mean()), rel=1e-9, abs=0)


def test_ranks_tie_neighbouring_floats_at_any_size_but_nothing_further_apart():
    values = np.pi * 10.0 ** np.array([-20, -3, 0, 9, 30])
    next_door, apart = np.nextafter(values, np.inf), values * (1 + 1e-13)
    assert rl.rank_sum_test(next_door, values, method="normal").statistic == 12.5
    assert rl.rank_sum_test(apart, values, method="normal").statistic == 15
    assert rl.sign_test([*next_door, 1e30], [*values, 0]).n_dropped == 5
    assert rl.sign_test(apart, values).n_dropped == 0
    assert rl.sign_test([1e6 * np.pi + np.e, 9e9], [np.e, 0], center=1e6 * np.pi).n_dropped == 1


def test_a_statistic_that_varies_only_by_rounding_does_not_vary():
    x = np.random.default_rng(1).normal(1e3, 1, size=12)
    for statistic in (lambda s: total(s), lambda s: 1e-30 * total(s)):
        with pytest.warns(rl.ResamplingWarning, match="same value"):
            assert rl.order_test(x, statistic, **SAMPLED).pvalue == 1
    with pytest.warns(rl.ResamplingWarning, match="Every replicate is the same"):
        result = rl.bootstrap(x, lambda s: np.sum(s / s.sum()), n_resamples=50, rng=1)
    assert (result.standard_error, result.bias) == (0, 0)


def as_seen(values):
    """The float64 values that a statistic is given."""
    return rl.bootstrap(values, lambda x: x, n_resamples=2, rng=1).estimate


@pytest.mark.parametrize(
    ("dtype", "meant"),
    [
        (np.float32, [0.1, -36.6, 999.999]),
        (np.float32, [1.23456e-9, 7e-14]),
        (np.float32, [16777216, 3]),
        (np.float16, [0.1, 36.6, -99.9]),
        (np.float16, [2047, 3]),
    ],
)
def test_narrow_floats_are_read_as_the_decimals_that_they_stand_for(dtype, meant):
    assert as_seen(np.array(meant, dtype)) == pytest.approx(meant, rel=1e-14, abs=0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_narrow_floats_that_are_no_short_decimals_keep_their_digits():
    mixed = np.array([np.pi, np.e, 0, 0.001234, -567.8, 0.12345], np.float32)
    assert as_seen(mixed).tolist() == [*mixed[:2].tolist(), 0, 0.001234, -567.8, float(mixed[5])]
    half = np.array([np.pi, 0.012, 123.4], np.float16)
    assert as_seen(half).tolist() == [float(half[0]), 0.012, float(half[2])]
    six_digits = np.nextafter(np.array([1234.56, 6543.21], np.float32), np.float32(0))
    assert as_seen(six_digits).tolist() == six_digits.tolist()
    thirds = np.array([1, 2, 4, 5, 7], np.float32) / 3
    assert as_seen(thirds) / as_seen(thirds)[0] == pytest.approx([1, 2, 4, 5, 7], rel=1e-14)
    assert as_seen(thirds[:4]).tolist() == thirds[:4].tolist()


def nudged_count(values, nudge, statistic=np.sum):
    """How many splits reach the observed one, once that alone has been raised by `nudge`."""
    x, y = np.split(values, 2)

    def raised(a, b):
        return statistic(a) - statistic(b) + nudge * np.array_equal(a, x)

    return rl.permutation_test((x, y), raised, alternative="greater").n_extreme


TIED = np.array([3.0, 1, 2, 4, 0, 1, 2, 3])


@pytest.mark.parametrize("scale", [1e-12 * np.pi, np.e, 1e12 * np.pi])
@pytest.mark.parametrize("offset", [0, 1e3, 1e8, -1e8])
def test_the_margin_of_a_tie_is_the_rounding_of_the_data_or_of_six_hidden_digits(scale, offset):
    values, rounding = (TIED + offset) * scale, max(abs(offset), 1e5) * np.finfo(float).eps * scale
    with_ties, without = exact_count(TIED, 4), exact_count(TIED + (np.arange(8) < 4) / 99, 4)
    assert nudged_count(values, 4 * rounding) == with_ties
    assert nudged_count(values, 3000 * rounding) == without < with_ties


@pytest.mark.parametrize("far", [1e9, -1e9])
@pytest.mark.parametrize("offset", [1e4, -1e4])
def test_one_far_value_changes_the_margin_only_for_a_statistic_that_follows_it(far, offset):
    values = np.r_[TIED[:-1], far] * np.pi + offset
    for statistic in np.sum, np.median:
        whole = np.r_[TIED[:-1], far]
        tied, apart = nudged_count(whole, 0, statistic), nudged_count(whole, 0.1, statistic)
        slight = 1e-6 if statistic is np.sum else 1e-11
        assert nudged_count(values, slight, statistic) == tied
        assert nudged_count(values, slight * 1e4, statistic) == apart < tied


@pytest.mark.parametrize("offset", [0, 1e3, -1e3])
@pytest.mark.parametrize("far", [1e12, -1e12])
def test_far_null_values_do_not_blur_the_others(offset, far):
    null = offset + np.r_[np.arange(10.0), far * np.arange(1, 9)]
    expected = np.mean(null >= offset + 6)
    assert rl.p_value(offset + 5.1, null, False, alternative="greater") == pytest.approx(expected)


@pytest.mark.parametrize("level", [1e-20, 1, -1e20])
def test_null_values_that_differ_only_in_their_last_bits_all_tie(level):
    null = level * (1 + np.arange(-20, 21) * np.finfo(float).eps)
    assert rl.p_value(null[3], null) == 1
    apart = level * (1 + np.arange(-20, 21) * 1e-12)
    assert rl.p_value(apart[3], apart, False) == pytest.approx(8 / 41)


def step_of(values):
    """The grid that the test finds, read from its continuity correction."""
    keywords = {"data": (values[:1], values[1:]), "method": "normal"}
    plain, corrected = (
        rl.permutation_test(**keywords, continuity=c).critical_values()[1] for c in (False, True)
    )
    return 2 * (corrected - plain) * (1 - 1 / len(values))


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([0, 1e7, 1, 5e6], 1),
        (np.array([0, 10**7, 1, 37]) * 1e-30, 1e-30),
        (np.array([0, 10**7, 1, 37]) * 1e30, 1e30),
        (np.array([987.6, 987.7, 988.4]) - 987.3, 0.1),
        (np.array([0, 19, 60, 100]) * np.pi, np.pi),
        (np.array([-7, 0, 1, 900_000]) * np.pi / 1e9, np.pi / 1e9),
        (np.array([0, 1, 3_000_000]) * np.pi, 0),
        ([*range(8), np.pi], 0),
        ([1, 2, 3 + 1e-10 * np.pi], 0),
        (1e12 + np.array([0, 1, np.pi, np.e]) / 10, 0),
    ],
)
def test_the_grid_is_the_coarsest_that_fits_and_none_is_made_up(values, step):
    assert step_of(np.array(values, dtype=float)) == pytest.approx(step, rel=1e-6, abs=0)


def test_one_groups_offset_is_not_forgotten_when_the_groups_are_pooled():
    x, y = TIED[:4] * 0.1 + 1e9, TIED[4:] * 0.1

    def tenths(a, b):
        return (a % 1e9).sum()

    result = rl.permutation_test((x, y), tenths, alternative="greater")
    assert result.n_extreme == exact_count(TIED, 4)


def test_one_statistic_of_several_columns_allows_for_the_largest_offset():
    table = np.c_[TIED * np.pi, TIED * np.pi + 1e9]
    result = rl.multiple_test(
        table[:4], table[4:], lambda a, b: a[:, 1:].sum(axis=0), alternative="greater"
    )
    assert result.pvalue == pytest.approx([exact_count(TIED, 4) / 70])


def test_groups_that_do_not_vary_inside_have_an_infinite_f_whatever_the_rounding():
    for levels in np.random.default_rng(1).normal(size=(8, 3)):
        result = rl.permutation_test(
            [[level] * n for level, n in zip(levels, (2, 3, 2), strict=True)]
        )
        assert (result.statistic, result.n_extreme) == (np.inf, 2)


def test_a_wide_sample_keeps_its_digits_beside_a_narrow_one():
    x, y = np.array([0.1, 0.2], np.float32), np.array([np.pi, np.e])
    result = rl.bootstrap((x, y), lambda *s: np.concatenate(s), n_resamples=2, rng=1)
    assert result.estimate.tolist() == [0.1, 0.2, np.pi, np.e]


def test_a_column_of_large_whole_numbers_stays_whole():
    frame = pd.DataFrame({"id": [10**17 + 1, 10**17 + 2, 10**17 + 4]})
    assert rl.jackknife(frame, lambda d: (d.id % 10).sum()).estimate == 7


@pytest.mark.parametrize("apart", [1, 10])
def test_a_large_f_keeps_the_ties_of_groups_that_trade_places(apart):
    for noise in np.random.default_rng(1).normal(size=(4, 3, 2)):
        groups = noise + 10 * apart * np.arange(3)[:, None]
        assert rl.permutation_test(tuple(groups)).n_extreme == 6
        assert rl.permutation_test(tuple(groups), strata=[0, 1] * 3).n_extreme == 6


def test_narrow_thirds_are_thirds():
    whole = np.array([1, 2, 4, 5, 7])
    assert as_seen(whole.astype(np.float32) / 3) == pytest.approx(whole / 3, rel=1e-7)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_small_values_that_differ_are_not_flattened_beside_a_huge_one(scale):
    values = np.array([3, 1, 2, 2, 3e17, 0, 1, 1]) * np.pi * scale
    assert step_of(values) == 0
    assert step_of(np.array([1, np.nextafter(1, 2), 2, 4]) * np.pi * scale) == pytest.approx(
        np.pi * scale, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("offset", [0, 1e9])
def test_the_margin_of_differences_grows_with_their_number_and_their_worst_column(offset):
    x, y = np.random.default_rng(1).integers(3, size=(2, 400))
    near, far = np.pi * (x - y), np.pi * x + offset

    def count(first, second, nudge):
        seen = first - second

        def statistic(d):
            return d[:, 1].sum() + nudge * np.allclose(d, seen, atol=0.1)

        return rl.sign_flip_test(first, second, statistic=statistic, **SAMPLED).n_extreme

    expected = count(np.c_[x - y, x], np.c_[0 * y, y], 0)
    nudge = 200 * max(offset, 1e3) * np.finfo(float).eps
    assert count(np.c_[near, far], np.c_[0 * y, np.pi * y + offset], nudge) == expected


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_null_values_keep_their_ties_when_most_gaps_are_only_rounding(scale):
    blur = 1 + np.random.default_rng(1).uniform(-1e-11, 1e-11, 400)
    null = scale * np.repeat([1.0, 2, 3, 4], 100) * blur
    assert rl.p_value(3 * scale, null, False, alternative="greater") == 0.5
    fine = scale * np.r_[np.linspace(1, 2, 5000), 1.5 - 1e-11]
    assert rl.p_value(1.5 * scale, fine, False, alternative="greater") == 2501 / 5001


def test_strata_at_very_different_levels_keep_their_small_differences():
    strata = np.arange(8) % 2
    values = np.array([5, 1, 2, 7, 4, 3, 0, 6]) ** 0.5
    for statistic in None, rl.statistics.f_ratio:
        plain, apart = (
            rl.permutation_test(np.split(values + level * strata, 2), statistic, strata)
            for level in (0, 1e9)
        )
        assert apart.n_extreme == plain.n_extreme
        assert apart.statistic == pytest.approx(plain.statistic, rel=1e-4)


def test_whole_numbers_are_no_grid_once_their_sums_could_be_rounded():
    assert step_of(np.r_[np.arange(9.0), 3e14]) == 0
    assert step_of(np.r_[np.arange(9.0), 3e12]) == pytest.approx(1, rel=0.01)
