"""Where `unequal-spreads` and `strata-differ` begin to speak, and what they report."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import resamplelib as rl
from tests.edges import around, bell, figures, quiet, verdict

pytestmark = quiet
CODE = "unequal-spreads"
FEW = {"method": "sampled", "n_resamples": 1, "rng": 1}


def shuffled(groups, *more):
    return rl.permutation_test(groups, *more, **FEW)


def two_groups(small, large):
    x, y = bell(small), bell(large, 1)
    return lambda spread: (3 + spread * x, y - 2)


def excess(x, y):
    """The variance of the difference of means, over what pooling takes it to be."""
    moved = x + 1e3
    return (stats.ttest_ind(moved, y)[0] / stats.ttest_ind(moved, y, equal_var=False)[0]) ** 2


def evidence(x, y):
    """Brown and Forsythe's comparison of the spreads, in standard errors of a permutation test."""
    f, n = stats.levene(x, y).statistic, len(x) + len(y)
    return np.sqrt((n - 1) * f / (f + n - 2))


@pytest.mark.parametrize(
    ("sizes", "measure", "threshold", "expected"),
    [
        ((300, 1500), excess, 1.25, [None, "noted"]),
        ((30, 100), excess, 2, ["noted", "grave"]),
        ((5, 16), evidence, 2, [None, "noted"]),
        ((6, 24), evidence, 3.5, ["noted", "grave"]),
    ],
)
def test_a_small_wide_group_must_both_matter_and_be_beyond_chance(
    sizes, measure, threshold, expected
):
    groups = two_groups(*sizes)
    spreads = around(threshold, lambda s: measure(*groups(s)), (1.1, 30))
    assert [verdict(shuffled(groups(s)), CODE) for s in spreads] == expected
    assert [verdict(shuffled(groups(s)[::-1]), CODE) for s in spreads] == expected


@pytest.mark.parametrize("sizes", [(2, 20), (3, 12), (5, 9), (10, 200)])
def test_the_factor_is_that_between_students_error_and_welchs(sizes):
    x, y = two_groups(*sizes)(12)
    assert figures(shuffled((x, y)), CODE) == [round(excess(x, y) ** 0.5, 1)]
    assert figures(rl.shift_interval(x, y, **FEW), CODE) == [round(excess(x, y) ** 0.5, 1)]


def test_the_factor_of_three_groups_is_the_root_of_the_f_ratio_to_be_expected():
    groups = 9 * bell(4), 2 * bell(10), bell(20)
    sizes, variances = np.array([[len(g), g.var(ddof=1)] for g in groups]).T
    between = (variances.sum() - sizes @ variances / sizes.sum()) / 2
    within = np.average(variances, weights=sizes - 1)
    assert figures(shuffled(groups), CODE) == [round((between / within) ** 0.5, 1)]


def test_the_factor_of_a_rank_test_is_that_of_the_ranks():
    x, y = 3 * bell(20), bell(100)
    ranks = np.split(stats.rankdata(np.r_[x, y]), [20])
    for result in rl.rank_sum_test(x + 1, y, **FEW), rl.shift_interval(x, y, ranks=True, **FEW):
        assert figures(result, CODE) == [round(excess(*ranks) ** 0.5, 1)]


def test_the_levels_of_strata_are_no_part_of_a_groups_spread():
    x, y = 4 * bell(6), bell(30)
    groups = [np.r_[g + step, g + 50 * step, g - 70] for g, step in ((x, 1), (y, 2))]
    strata = tuple(np.repeat([0, 1, 2], len(g)) for g in (x, y))
    expected = excess(np.tile(x, 3), np.tile(y, 3)) ** 0.5
    assert figures(shuffled(groups, None, strata), CODE) == [round(expected, 1)]


def test_welchs_t_is_doubted_only_with_a_group_under_30():
    found = [shuffled(two_groups(n, 200)(5), rl.statistics.welch_t) for n in (29, 30)]
    assert [verdict(result, CODE) for result in found] == ["noted", None]


@pytest.mark.parametrize(
    "groups",
    [
        two_groups(40, 40)(9),
        (9 * bell(20), bell(20), bell(20, 1)),
        ([50.0], bell(40)),
        (bell(20) > 0, bell(400) > 2),
    ],
    ids=["equal sizes", "three equal sizes", "one row", "two values"],
)
def test_spreads_that_do_no_harm_or_cannot_be_told(groups):
    assert not verdict(shuffled(groups), CODE)


def fan(n):
    """Regressions whose errors grow with the size of the tested predictor, by a power of it."""
    x, z = np.sort(bell(n)), np.cos(2 * np.arange(n))
    X, noise = np.c_[x + z / 2, z], np.resize([2, -2.5, 1.5, -1.5], n)
    return lambda power: (X, z + noise * np.abs(x) ** power)


def sandwich_excess(X, y):
    fit = sm.OLS(y, sm.add_constant(X)).fit()
    level = np.mean(fit.resid**2 / (1 - fit.get_influence().hat_matrix_diag))
    return fit.cov_HC2[1, 1] / (level * fit.normalized_cov_params[1, 1])


def sandwich_evidence(X, y):
    design = sm.add_constant(X)
    sizes = np.abs(sm.OLS(y, design).fit().get_influence().resid_studentized_internal)
    return np.corrcoef(sizes, np.linalg.pinv(design)[1] ** 2)[0, 1] * np.sqrt(len(y) - 1)


@pytest.mark.parametrize(
    ("n", "measure", "threshold", "expected"),
    [
        (400, sandwich_excess, 1.25, [None, "noted"]),
        (100, sandwich_excess, 2, ["noted", "grave"]),
        (14, sandwich_evidence, 2, [None, "noted"]),
    ],
)
def test_errors_that_are_large_where_the_slope_is_decided(n, measure, threshold, expected):
    data = fan(n)
    powers = around(threshold, lambda power: measure(*data(power)), (-0.5, 2))
    results = [rl.regression_test(*data(power), 0, **FEW) for power in powers]
    assert [verdict(result, CODE) for result in results] == expected
    assert figures(results[1], CODE) == [round(sandwich_excess(*data(powers[1])) ** 0.5, 1)]
    assert not verdict(rl.regression_test(*data(2), 0, "wild", **FEW), CODE)


def test_a_large_excess_in_a_dozen_rows_is_not_grave():
    x = np.r_[-6, 6, bell(10) / 3]
    y = np.r_[9, 9, bell(10, 1)]
    assert sandwich_excess(x, y) > 2
    assert verdict(rl.regression_test(x, y, 0, **FEW), CODE) == "noted"


def tables(sizes, spread, shape=lambda z: z, columns=40):
    """Two tables with centres far apart, of which the first is `spread` times as wide."""
    x, y = (np.column_stack([shape(bell(n, j)) for j in range(columns)]) for n in sizes)
    units = np.geomspace(0.01, 100, columns)
    return (spread * x + 5) * units, (y - 7) * units


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (tables((30, 60), 1.25), None),
        (tables((30, 60), 1.35), "grave"),
        (tables((99, 120), 2), "grave"),
        (tables((100, 120), 2), "noted"),
        (tables((30, 30), 2), None),
        (tables((60, 30), 2), None),
        (tables((30, 30), 2, np.exp), "grave"),
        (tables((60, 30), 2, lambda z: -np.exp(z)), "grave"),
        (tables((3, 60), 9), None),
        (tables((4, 60), 9), "grave"),
        (tables((4, 9), 9), "noted"),
        (tables((4, 5), 9), None),
    ],
)
def test_many_columns_are_doubted_if_the_wider_group_is_smaller_or_skewed(pair, expected):
    assert verdict(rl.multiple_test(*pair, **FEW), CODE) == expected


def test_columns_of_two_values_have_no_spreads_of_their_own():
    rng = np.random.default_rng(1)
    x, y = rng.random((30, 20)) < 0.5, rng.random((90, 20)) < 0.05
    assert not verdict(rl.multiple_test(x, y, **FEW), CODE)
    assert not verdict(rl.multiple_test(np.c_[x, bell(30)], np.c_[y, bell(90)], **FEW), CODE)
    assert verdict(rl.multiple_test(np.c_[x, 9 * bell(30)], np.c_[y, bell(90)], **FEW), CODE)


def test_many_columns_count_as_skewed_when_their_means_are_off_their_medians():
    def pair(power):
        return tables((50, 50), 2, lambda z: np.exp(power * z), columns=5)

    def skewness(power):
        moved = np.concatenate([t[:, 0] - np.median(t[:, 0]) for t in pair(power)])
        return moved.mean() / np.abs(moved).mean()

    powers = around(0.1 + 100**-0.5, skewness, (0.01, 1), by=0.02)
    assert [bool(verdict(rl.multiple_test(*pair(p), **FEW), CODE)) for p in powers] == [False, True]


def test_strata_differ_once_they_hold_half_of_the_variance():
    strata, noise = np.arange(18) % 3, bell(18)

    def share_left(gap):
        values = noise + gap * strata
        return np.mean([values[strata == k].var(ddof=1) for k in range(3)]) / values.var(ddof=1)

    for gap, expected in zip(around(0.5, share_left, (0, 50)), ["noted", None], strict=True):
        values = 40 + 7 * (noise + gap * strata)
        groups, medians = (values[:9], values[9:]), rl.statistics.difference(np.median)
        assert verdict(shuffled(groups, medians, strata), "strata-differ") == expected
        assert not verdict(shuffled(groups, None, strata), "strata-differ")
        paired = rl.association_test(bell(18, 1), values, np.dot, strata, **FEW)
        assert verdict(paired, "strata-differ") == expected
