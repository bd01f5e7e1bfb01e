"""A test's formulas for its null are those of the null that it counts, with strata or without."""

import math

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from tests.edges import bell, quiet

pytestmark = quiet
approx = pytest.approx
X, Y = np.array([[0.3, 1.2, 0.9, 2.4, 1.2, 3.0], [0.6, 0.0, 1.5, 0.9, 4.2, 0.3]])
STRATA = ([0, 0, 0, 1, 1, 2], [0, 1, 1, 1, 1, 3])
TESTS = {
    "means": lambda **k: rl.permutation_test((X, Y[:4]), **k),
    "means on no grid": lambda **k: rl.permutation_test((X**0.5, Y[:4]), **k),
    "means in strata": lambda **k: rl.permutation_test((X, Y), strata=STRATA, **k),
    "ranks": lambda **k: rl.rank_sum_test(X, Y[:4], **k),
    "ranks in strata": lambda **k: rl.rank_sum_test(X, Y, STRATA, **k),
    "flips": lambda **k: rl.sign_flip_test(X, Y, 0.3, **k),
    "flips on no grid": lambda **k: rl.sign_flip_test(X**0.5, Y, **k),
    "signs": lambda **k: rl.sign_test(X, center=1, **k),
    "signed ranks": lambda **k: rl.signed_rank_test(X, Y, **k),
    "runs": lambda **k: rl.runs_test("AABABBBABB", **k),
    "correlation": lambda **k: rl.association_test(X, Y, **k),
    "correlation in strata": lambda **k: rl.association_test(X, Y, strata=STRATA[0], **k),
}


@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
def test_the_curve_has_the_moments_of_the_exact_null(test):
    exact, curve = test(method="exact", two_sided="absolute"), test(method="normal")
    null = exact.null_distribution
    assert exact.null_weights == approx(np.full(len(null), 1 / exact.n_arrangements))
    assert (curve.null_mean, curve.null_variance) == approx((null.mean(), null.var()))
    assert curve.z == approx((exact.statistic - null.mean()) / null.std())
    assert curve.pvalue == approx(2 * stats.norm.sf(abs(curve.z)))
    distances = np.abs(null - null.mean())
    assert exact.n_extreme == (distances >= abs(exact.statistic - null.mean()) - 1e-9).sum()
    rare = [d for d in distances if np.mean(distances >= d - 1e-9) <= 0.25]
    assert exact.critical_values(0.25) == approx(null.mean() + np.array([-1, 1]) * min(rare))


@pytest.mark.parametrize(
    ("name", "step"),
    [
        ("means", 0.3 * (1 / 6 + 1 / 4)),
        ("means on no grid", 0),
        ("flips", 2 * 0.3 / 6),
        ("flips on no grid", 0),
        ("signs", 1),
        ("runs", 1),
    ],
)
def test_a_continuity_correction_is_half_a_step(name, step):
    def test(alternative):
        return TESTS[name](method="normal", continuity=True, alternative=alternative)

    above, below, both = map(test, ("greater", "less", "two-sided"))
    law, half = stats.norm(both.null_mean, both.null_variance**0.5), step / 2
    assert above.pvalue == approx(law.sf(both.statistic - half))
    assert below.pvalue == approx(law.cdf(both.statistic + half))
    assert above.critical_values(0.1) == approx((-np.inf, law.isf(0.1) + half))
    assert below.critical_values(0.1) == approx((law.ppf(0.1) - half, np.inf))
    assert both.critical_values(0.1) == approx((law.ppf(0.05) - half, law.isf(0.05) + half))


def test_a_tables_curves():
    result = rl.table_test([[7, 2], [4, 10]], alternative="greater", method="normal")
    assert (result.null_mean, result.null_variance) == approx(stats.hypergeom.stats(23, 9, 11))
    wide = rl.table_test(np.arange(1, 13).reshape(3, 4), method="normal")
    ranks = rl.kruskal_wallis_test(X, Y, X + 1, Y + 1, method="normal")
    for result, df in (wide, 6), (ranks, 3):
        assert (result.null_mean, result.null_variance) == approx(stats.chi2.stats(df))
        assert result.z is None


def test_a_null_that_cannot_vary_has_no_z_and_a_p_of_one():
    for test in rl.rank_sum_test, rl.kruskal_wallis_test:
        with pytest.warns(rl.ResamplingWarning, match="same value"):
            result = test([2, 2], [2, 2, 2], method="normal")
        assert (result.pvalue, result.z, result.null_variance) == (1, None, 0)


def test_the_difference_within_strata_is_weighted_by_n1_n2_over_n():
    first, second = map(np.array, STRATA)
    gaps = [X[first == k].mean() - Y[second == k].mean() for k in (0, 1)]
    result = TESTS["means in strata"]()
    assert result.statistic == approx(X.mean() - Y.mean())
    assert result.within_strata == approx(np.average(gaps, weights=[3 * 1 / 4, 2 * 4 / 6]))


@pytest.mark.parametrize("sizes", [range(3, 7), range(3, 45)], ids=["a common grid", "none"])
def test_van_elterens_statistic_weights_each_stratums_pairs(sizes):
    pieces = [np.split(bell(m, m), [m // 3]) for m in sizes]
    strata = tuple(np.repeat(sizes, [len(p[side]) for p in pieces]) for side in (0, 1))
    x, y = (np.concatenate(side) for side in zip(*pieces, strict=True))
    above = np.array(sizes) + 1
    wins = np.array([np.greater.outer(*piece).sum() for piece in pieces])
    pairs = np.array([len(a) * len(b) for a, b in pieces])
    result = rl.rank_sum_test(x, y, strata, method="normal")
    assert result.statistic == approx(pairs.sum() * (wins / above).sum() / (pairs / above).sum())
    z = ((wins - pairs / 2) / above).sum() / np.sqrt((pairs / above).sum() / 12)
    assert result.z == approx(z)
    assert rl.kruskal_wallis_test(x, y, strata=strata, method="normal").statistic == approx(z * z)


def test_a_sampled_critical_value_counts_the_data_as_one_more_draw():
    keywords = {"n_resamples": 39, "rng": 1, "alternative": "greater"}
    result = rl.monte_carlo_test(0, lambda rng: rng.normal(), **keywords)
    ordered = np.sort(result.null_distribution)
    uppers = [result.critical_values(alpha)[1] for alpha in (0.049, 0.05, 0.074, 0.075)]
    assert uppers == [np.inf, ordered[-1], ordered[-1], ordered[-2]]


def test_a_count_of_arrangements_is_given_while_it_can_be_trusted():
    whole, rough, unknown = (rl.sign_test(np.arange(n) - 20.5) for n in (52, 53, 1000))
    assert whole.n_extreme == sum(math.comb(52, k) for k in range(22))
    assert (rough.n_extreme, rough.n_arrangements, unknown.n_arrangements) == (None, 2**53, None)
    assert len(rl.sign_test(bell(16)).null_distribution) == 2**16
    merged = rl.sign_test(np.arange(17) - 3.5)
    assert merged.null_weights == approx(stats.binom.pmf(merged.null_distribution, 17, 0.5))


@pytest.mark.parametrize("n", [40, 90, 1100])
def test_counted_signs_have_the_law_of_two_binomials(n):
    x = np.resize([1, -2, 2, -1, 1], n)
    result, (ones, twos) = rl.sign_flip_test(x, alternative="greater"), np.bincount(abs(x))[1:]
    plus = np.arange(twos + 1)
    tail = stats.binom.pmf(plus, twos, 0.5) @ stats.binom.sf(
        x[x > 0].sum() - 2 * plus - 1, ones, 0.5
    )
    assert (result.method, result.pvalue) == ("exact", approx(tail))
    equal = rl.sign_flip_test(3 * np.sign(x), alternative="greater")
    assert equal.pvalue == approx(stats.binom.sf((x > 0).sum() - 1, n, 0.5))


@pytest.mark.parametrize("kinds", [(4, 4), (3, 7), (80, 80), (60, 110)])
def test_every_number_of_runs_has_its_chance(kinds):
    (n1, n2), result = kinds, rl.runs_test("A" * kinds[0] + "B" * kinds[1])
    runs, weights = result.null_distribution, result.null_weights
    assert set(runs) == set(range(2, 2 * n1 + 1 + (n1 < n2)))
    assert result.pvalue == approx(4 / math.comb(n1 + n2, n1), rel=1e-9, abs=0)
    assert runs @ weights == approx(1 + 2 * n1 * n2 / (n1 + n2))


@pytest.mark.parametrize(("ones", "sizes"), [(30, (70, 90)), (130, (90, 70)), (80, (70, 90))])
def test_two_large_groups_of_two_values_have_the_hypergeometric_law(ones, sizes):
    values = 4 + 3 * np.random.default_rng(1).permutation(np.arange(160) < ones)
    result = rl.permutation_test(np.split(values, sizes[:1]))
    law = stats.hypergeom(160, ones, sizes[0])
    taken = np.arange(law.support()[0], law.support()[1] + 1)
    assert result.null_distribution == approx(3 * (taken / sizes[0] - (ones - taken) / sizes[1]))
    assert result.null_weights == approx(law.pmf(taken), rel=1e-9, abs=0)


def test_fishers_statistic_is_minus_the_log_of_the_tables_chance():
    result = rl.table_test([[7, 2], [4, 10]], "fisher")
    assert result.statistic == approx(-stats.hypergeom.logpmf(7, 23, 9, 11))


@pytest.mark.parametrize("size", [30, 3000])
def test_tables_that_are_equally_improbable_tie_however_large(size):
    for gap in range(1, 9):
        table = size + np.array([[gap, 7 - gap], [-gap, 7 + gap]])
        assert rl.table_test(table, "fisher").pvalue == approx(stats.fisher_exact(table).pvalue)


def test_a_shift_between_whole_numbers_and_others_is_not_counted_on_a_grid():
    x, y = np.zeros(7), np.r_[-np.pi, -np.e, -1, -(2**0.5), 0.3, 3**0.5]
    low, high = rl.shift_interval(x, y, confidence_level=0.8)
    pvalues = [rl.permutation_test((x - d, y)).pvalue for d in (low - 1e-6, low, high, high + 1e-6)]
    assert [p > 0.2 for p in pvalues] == [False, True, True, False]


def test_runs_of_two_values_that_rounding_has_blurred():
    assert rl.runs_test([0.1 + 0.2, 0.3, 1, 1, 0.3]).statistic == 3
