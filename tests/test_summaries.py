"""A result prints and draws its own numbers, under the right words."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import resamplelib as rl
from tests.edges import bell, quiet

pytestmark = quiet
X, Y = bell(30) + 0.3, bell(30, 1)
FEW = {"n_resamples": 1200, "rng": 1}


def title(result):
    return repr(result).splitlines()[0]


def rows(result):
    lines = repr(result).partition("\n  ! ")[0].splitlines()[1:]
    return {label: " | ".join(rest) for label, *rest in (re.split("  +", x.strip()) for x in lines)}


def drawn(result, **keywords):
    return result.plot(Figure().subplots(), **keywords)


def mean_only(X, y):
    return lambda new: np.full(len(new), y.mean())


def test_an_exact_test():
    assert rows(rl.sign_test([0, 0, 1, 2, 3, 4, 5])) == {
        "positive signs": "5",
        "p-value": "0.0625 (two-sided, doubled)",
        "method": "exact, 32 arrangements",
        "ties dropped": "2",
    }
    assert rows(rl.sign_test([1, 2], alternative="greater"))["p-value"] == "0.25 (greater)"
    assert rows(rl.sign_test(bell(60)))["method"] == f"exact, {2**60:,} arrangements"
    assert rows(rl.sign_test(bell(100)))["method"] == "exact, about 1.27e30 arrangements"
    assert rows(rl.sign_test(bell(1000)))["method"] == "exact"


def test_a_sampled_test_and_the_curves():
    result = rl.permutation_test((X, Y), **FEW)
    assert rows(result)["method"] == "sampled, 1,200 draws"
    assert float(rows(result)["Monte Carlo error"]) == pytest.approx(result.mc_error, rel=0.05)
    signs = np.repeat([1, -1], [60, 40])
    assert rows(rl.sign_test(signs, method="normal"))["method"] == "normal approximation, z = 2.00"
    chi = rl.kruskal_wallis_test(X, Y, method="normal")
    assert rows(chi)["method"] == "chi-squared approximation"
    flat = rl.rank_sum_test([1, 1], [1, 1], method="normal")
    assert rows(flat)["method"] == "normal approximation"


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (1234.5, "1234.5"),
        (1234.25, "1234"),
        (123456789012.0, "123456789012"),
        (1e12, "1e+12"),
        (1234567890123.0, "1.235e+12"),
        (1e-9, "1e-09"),
        (1e-13, "0"),
    ],
)
def test_a_statistic_keeps_a_ranks_half_and_loses_mere_rounding(value, shown):
    result = rl.monte_carlo_test(value, lambda rng: 300 * rng.normal() / 3, n_resamples=9, rng=1)
    assert rows(result)["statistic"] == shown


def test_rounding_beside_a_curve_prints_as_zero():
    result = rl.association_test([1, 2, 3, 4], [0.3, 0.1, 0.1, 0.1 + 0.2], method="normal")
    assert rows(result)["correlation"] == "0"


def test_what_strata_add():
    strata = np.arange(30) % 2
    blocked = rl.permutation_test((X, Y), strata=(strata, strata), method="normal")
    assert float(rows(blocked)["within strata"]) == pytest.approx(0.3)
    assert "within strata" not in rows(rl.permutation_test((X, Y), method="normal"))
    assert "correlation within strata" in rows(rl.association_test(X, Y, strata=strata, **FEW))
    assert "correlation" in rows(rl.association_test(X, Y, **FEW))


def test_tables_and_regressions_name_their_test():
    table = [[3, 1], [1, 3]]
    assert title(rl.table_test(table, "fisher")) == "Fisher's exact test"
    assert title(rl.table_test(table)) == "Table test"
    assert rows(rl.table_test(table))["p-value"] == f"{34 / 70:.4g} (two-sided, upper tail)"
    assert rows(rl.table_test(table, alternative="greater"))["p-value"].endswith("(greater)")
    design, few = np.column_stack([bell(30, k) for k in range(2, 8)]), {"n_resamples": 9, "rng": 1}
    one = rl.regression_test(X, Y, 0, **few)
    assert title(one) == "Freedman-Lane test of 'x1'"
    assert list(rows(one))[:2] == ["coefficient", "t"]
    assert rows(one)["coefficient"] == f"{stats.linregress(X, Y).slope:.4g}"
    five = rl.regression_test(design, Y, range(5), "wild", **few)
    assert title(five) == "Wild bootstrap test of 'x1', 'x2', 'x3', 'x4', 'x5'"
    assert next(iter(rows(five))) == "robust F"
    six = rl.regression_test(design, Y, range(6), "wild", np.arange(30) // 2, **few)
    assert title(six) == "Wild cluster bootstrap test of 'x1', 'x2', 'x3', 'x4', 'x5', ..."


def test_many_columns_print_the_ten_most_significant_first():
    shifts = np.array([1, 12, -2, 11, 3, -10, 4, 9, 5, 8, 6, -7]) / 2
    table = bell(6)[:, None] + shifts
    result = rl.multiple_test(table)
    assert title(result) == "Tests of 12 columns (two-sided): exact, 64 arrangements"
    best = [f"[{j}]" for j in np.argsort(-np.abs(shifts))[:10]]
    assert list(rows(result)) == ["t", *best, "and 2 more"]
    t = stats.ttest_1samp(table[:, 1], 0).statistic
    assert rows(result)["[1]"] == f"{t:.4g} | 0.03125 | 0.03125"
    assert len(rows(rl.multiple_test(table[:, :10]))) == 11
    one = rl.multiple_test(pd.DataFrame({"a": X}), pd.DataFrame({"a": Y}), **FEW)
    assert title(one) == "Tests of 1 column (two-sided): sampled, 1,200 draws"
    assert list(rows(one)) == ["Welch's t", "a"]


@pytest.mark.parametrize(
    "rule", [{}, {"two_sided": "doubled"}, {"alternative": "less"}, {"alternative": "greater"}]
)
@pytest.mark.parametrize("method", ["exact", "sampled"])
def test_the_plot_of_many_columns_draws_max_ts_critical_values(rule, method):
    table = np.random.default_rng(1).normal(
        np.linspace(-3, 2, 31), size=((8 if method == "exact" else 30), 31)
    )
    result = rl.multiple_test(table, method=method, n_resamples=79, rng=1, **rule)
    lines, extra = drawn(result).lines, method == "sampled"
    tails = result.null_distribution.reshape(result.n_arrangements, -1).T
    cuts = [
        min(
            v
            for v in tail
            if (sum(tail >= v - 1e-9) + extra) / (len(tail) + extra) <= 0.05 / len(tails)
        )
        for tail in tails
    ]
    both = [cuts[0], -cuts[-1]]
    expected = {"greater": both[:1], "less": both[1:]}.get(rule.get("alternative"), both)
    assert [line.get_ydata()[0] for line in lines[2:]] == pytest.approx(expected)
    assert list(lines[1].get_xdata()) == list(np.flatnonzero(result.adjusted() <= 0.05))


def test_the_jackknife_and_the_bootstrap():
    one, two = (rl.jackknife(X, np.var, delete=d) for d in (1, 2))
    assert title(one) == "Jackknife of var: 30 replicates"
    assert title(two) == f"Delete-2 jackknife of var: {math.comb(30, 2)} replicates"
    assert rows(one)["corrected"] == f"{X.var(ddof=1):.3f}"
    assert drawn(one).get_xlabel() == "position of the one left out"
    result = rl.bootstrap(X, lambda x: x.mean(), **FEW)
    assert title(result) == "Bootstrap of statistic: 1,200 resamples"
    assert rows(result)["standard error"] == f"{result.replicates.std(ddof=1):.3f}"
    assert sum(bar.get_height() for bar in drawn(result).patches) == pytest.approx(1)


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        (rl.schemes.Balanced(), "balanced"),
        (rl.schemes.MovingBlock(3), "moving blocks of 3"),
        (rl.schemes.Stationary(2.5), "stationary, mean length 2.5"),
        (rl.schemes.MOutOfN(7), "7 out of n"),
        (rl.schemes.Smoothed(0.25), "smoothed, bandwidth 0.25"),
        (rl.schemes.Parametric(stats.norm), "parametric (norm)"),
    ],
)
def test_a_scheme_is_named(scheme, words):
    result = rl.bootstrap(X, rl.statistics.quantile(0.4), scheme=scheme, n_resamples=9, rng=1)
    assert title(result) == f"Bootstrap of quantile(0.4): {words}, 9 resamples"


def test_smoothing_with_no_one_bandwidth_and_the_median_are_named():
    assert str(rl.schemes.Smoothed()) == str(rl.schemes.Smoothed([1, 2])) == "smoothed"
    assert repr(rl.statistics.median) == "<statistic: median>"
    assert rl.statistics.median.__doc__ == "The middle value."


def test_an_interval_names_its_level_sides_and_method():
    result = rl.bootstrap_ols(X, Y, **FEW)
    assert title(result.interval(None, 0.975)) == "97.5% BCa interval"
    band = result.interval("basic", 0.9, "less", simultaneous=True)
    assert title(band) == "90% one-sided simultaneous basic interval"
    assert list(rows(band)) == ["estimate", "intercept", "x1"]
    assert rows(band)["estimate"] == "low | high | Monte Carlo error"
    assert "Monte Carlo error" not in rows(rl.jackknife(X, np.mean).interval())
    for component, name in (None, "x1"), (0, "intercept"), (-2, "intercept"), (1, "x1"):
        assert drawn(result, component=component).get_xlabel() == name
    with pytest.raises(ValueError, match="component must be at most 1"):
        drawn(result, component=2)


@pytest.mark.parametrize(
    ("ends", "shown"),
    [
        ((998.5, 1000.123456, 1001.5), "1000.123"),  # to the third digit of the standard error
        ((999.9, 1000.123456, 3000), "1000.12"),  # the near end is not blurred
        ((1000.123456 - 1e-8, 1000.123456, 1050), "1000.1"),  # unless it is the estimate itself
        ((1000.1234, 1000.123456, 1050), "1000.123456"),
        ((-np.inf, 1000.123456, 1050), "1000.1"),
    ],
)
def test_an_interval_shows_the_digits_that_its_width_supports(ends, shown):
    low, estimate, high = ends
    assert rows(rl.Interval(low, high, estimate, "basic", 0.9, "less", 0.0))["estimate"] == shown


def test_over_twenty_intervals_are_drawn_as_a_band():
    for count in 20, 21:
        interval = rl.jackknife(np.tile(X[:, None], count), lambda t: t.mean(axis=0)).interval()
        assert bool(drawn(interval).collections) == (count > 20)


def test_cross_validation():
    def worst(y, predicted):
        return np.abs(y - predicted).max()

    folds = rl.kfold(30, 3, rng=1)
    plain = rl.cross_validate(mean_only, X, Y, folds)
    assert title(plain) == "Cross-validation: 3 folds, 30 rows"
    assert rows(plain) == {
        "mean squared loss": f"{plain.error:.4g}",
        "standard error": f"{stats.sem(plain.fold_errors):.4g}",
    }
    twice = rl.cross_validate(mean_only, X, Y, 2 * folds, worst)
    assert title(twice) == "Cross-validation: 6 folds, 60 predictions"
    assert list(rows(twice)) == ["worst", "mean of the folds", "standard error"]
    once = rl.cross_validate(mean_only, X, Y, folds[:1], "r2")
    assert title(once) == "Cross-validation: 1 fold, 10 rows"
    assert rows(once) == {
        "r2 (higher is better)": f"{once.error:.4g}",
        "standard error": "none: one split",
    }
    singly = rl.cross_validate(mean_only, X[:4], Y[:4], 4, "r2")
    assert rows(singly)["standard error"] == "none: not defined in every fold"


def test_rows_of_leverage_one_are_listed_up_to_ten():
    for count, listed in (1, "row 0 "), (10, "rows 0, .*, 9 "), (11, r"rows 0, .*, 9, \.\.\. "):
        with pytest.warns(rl.ResamplingWarning, match=rf"Leverage is 1 at {listed}\("):
            rl.loo_ols(np.eye(30)[:, :count], Y)


def test_the_plot_of_a_test_shows_its_null():
    exact, curve = (rl.sign_test(X, method=method) for method in ("exact", "normal"))
    assert sum(bar.get_height() for bar in drawn(exact).patches) == pytest.approx(1, abs=1e-4)
    grid, heights = drawn(curve).lines[0].get_data()
    assert heights == pytest.approx(stats.norm.pdf(grid, 15, 7.5**0.5))
    assert curve.null_weights is None


def test_leaving_one_out():
    result = rl.loo_ols([0, 1, 2, 7], [1, 2, 6, 7])
    assert rows(result)["largest leverage"] == f"{1 / 4 + 4.5**2 / 29:.4g}"
