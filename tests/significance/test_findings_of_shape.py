"""Where the findings about skewness, tails, curves and totals begin, and what they report."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import resamplelib as rl
from tests.edges import around, bell, figures, finding, quiet, verdict

pytestmark = quiet
FEW = {"method": "sampled", "n_resamples": 1, "rng": 1}


def beyond_chance(n):
    """2.3 standard errors of the L-skewness of a normal sample, by Hosking's approximation."""
    return 2.3 * np.sqrt(0.1866 / n + 0.8 / n**2)


@pytest.mark.parametrize(
    ("n", "statistic", "threshold"),
    [
        (8, np.mean, beyond_chance(8)),
        (30, np.mean, beyond_chance(30)),
        (100, np.median, beyond_chance(100)),
        (100, np.mean, 0.25),  # a mean of many values is near enough symmetric
        (900, np.median, 0.05),
    ],
)
def test_asymmetry_is_judged_by_the_l_skewness(n, statistic, threshold):
    z = bell(n)
    powers = around(threshold, lambda power: stats.lmoment(np.exp(power * z), 3), (0.01, 3))
    for sign, side in (1, "right"), (-1, "left"):
        under, over = (
            rl.sign_flip_test(sign * np.exp(power * z), statistic=statistic, **FEW)
            for power in powers
        )
        assert not finding(under, "asymmetry")
        assert f"to the {side}," in finding(over, "asymmetry").message


def test_seven_values_are_too_few_to_call_skewed():
    assert not rl.sign_flip_test(np.exp(3 * bell(7)), **FEW).diagnostics


def test_ranks_do_not_feel_how_far_out_a_value_is():
    z = bell(40)
    for far in (1e6, -1e6, np.inf):
        assert not finding(rl.signed_rank_test(np.r_[z, far], **FEW), "asymmetry")
    assert finding(rl.sign_flip_test(np.r_[z, 1e6], **FEW), "asymmetry")
    for sign in (1, -1):  # but values within Tukey's outer fences are left as they are
        x = 100 + sign * np.r_[z, 4, 4.1, 4.2, 4.3, 4.4, 4.5, 4.6]
        assert abs(stats.lmoment(x, 3)) > beyond_chance(len(x))
        assert finding(rl.signed_rank_test(x, **FEW), "asymmetry")


@pytest.mark.parametrize(
    ("skewed", "columns", "expected"),
    [
        (2, 8, None),
        (3, 8, "noted"),
        (4, 8, "noted"),
        (5, 8, "grave"),
        (7, 7, "noted"),
        (4, 16, None),
        (5, 16, "noted"),
        (16, 160, None),
        (64, 160, "noted"),
        (128, 160, "grave"),
    ],
)
def test_a_table_reports_what_over_a_quarter_of_its_columns_show(skewed, columns, expected):
    table = np.tile(bell(30)[:, None], columns)
    table[:, :skewed] = np.exp(2 * table[:, :skewed])
    result = rl.multiple_test(table, **FEW)
    assert verdict(result, "asymmetry") == expected
    assert expected is None or "log scale" in finding(result, "asymmetry").remedy


def test_constant_columns_are_counted_and_named():
    rounded = np.where(bell(12) > 0, 0.1 + 0.2, 0.3) * 2**20
    frame = pd.DataFrame({"a": bell(12), "b": 0.0, "c": rounded, "d": 1e9 + bell(12) / 1e3})
    message = finding(rl.multiple_test(frame, **FEW), "constant-column").message
    assert message.startswith("2 of the 4 columns never vary: 'b', 'c', so")


@pytest.mark.parametrize("n", [4, 9, 25, 99])
def test_a_rough_curve_reports_the_size_that_half_a_step_can_add(n):
    size = 2 * stats.norm.sf(1.96 - 0.5 / stats.binom(n, 0.5).std())
    result = rl.sign_test(bell(n) + 0.001, method="normal")
    assert figures(result, "rough-approximation") == [5, round(100 * size)]


def test_a_curve_is_not_rough_once_a_step_is_a_fifth_of_its_sd_or_it_has_no_width():
    assert not finding(rl.sign_test(bell(100), method="normal"), "rough-approximation")
    assert not rl.rank_sum_test([1, 1], [1, 1], method="normal").diagnostics


@pytest.mark.parametrize("table", [[[4, 6], [6, 4]], [[4, 6], [6, 5]], [[1, 9, 30], [4, 20, 50]]])
def test_a_table_is_rough_with_an_expected_count_under_five(table):
    least, result = (
        stats.contingency.expected_freq(table).min(),
        rl.table_test(table, method="normal"),
    )
    assert bool(result.diagnostics) == (least < 5)
    assert least >= 5 or figures(result, "rough-approximation") == [round(least, 1)]
    assert not rl.table_test(table).diagnostics


def test_totals_are_spotted_on_either_side_and_are_grave_on_both():
    with_row = np.array([[1, 2], [3, 5], [4, 7]])
    for table, side in (with_row, "row"), (with_row.T, "column"):
        found = finding(rl.table_test(table), "totals-included")
        assert f"last {side} " in found.message
        assert not found.grave
    assert verdict(rl.table_test(np.c_[with_row, with_row.sum(1)]), "totals-included") == "grave"
    for innocent in [[2, 5], [2, 5]], [[1, 2], [3, 5], [4, 8]]:
        assert not rl.table_test(innocent).diagnostics


def simulated(observed, simulate, **keywords):
    return rl.monte_carlo_test(observed, simulate, n_resamples=399, rng=1, **keywords)


def test_the_foot_of_a_null_like_chi_square_is_doubted_the_more_the_lower_it_is():
    def draw(rng):
        return rng.chisquare(9)

    middle = np.median(simulated(1, draw).null_distribution)
    found = [verdict(simulated(middle / k, draw), "one-tailed") for k in (3.9, 4.1, 9.9, 10.1)]
    assert found == [None, "noted", "noted", "grave"]
    assert not simulated(0.1, draw, alternative="less").diagnostics


def test_the_foot_is_doubted_only_if_its_p_value_is_small():
    def draw(rng):
        return rng.chisquare(2)

    ordered = np.sort(simulated(1, draw).null_distribution)
    results = [simulated(ordered[k], draw) for k in (18, 19)]
    assert [(r.pvalue, bool(r.diagnostics)) for r in results] == [(0.1, True), (0.105, False)]


@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (lambda rng: rng.geometric(0.02) - 1, "noted"),
        (lambda rng: max(rng.exponential(50) - 1, 0), "grave"),
        (lambda rng: rng.exponential(50) - 1, None),
        (lambda rng: rng.beta(3, 1), None),
    ],
    ids=["a count", "no count", "can be negative", "skewed to the left"],
)
def test_which_nulls_are_like_chi_square(draw, expected):
    assert verdict(simulated(0, draw), "one-tailed") == expected


def test_a_statistic_that_is_blind_to_direction_is_one_tailed_even_when_it_is_zero():
    x, y = np.arange(8.0), np.array([9.0, 0, 1, 2, 3, 4, 4, 5])
    blind = [
        rl.permutation_test((x, y), lambda a, b: abs(a.sum() - b.sum()), **FEW),
        rl.association_test(x, y, lambda a, b: np.corrcoef(a, b)[0, 1] ** 2, **FEW),
        rl.sign_flip_test(x - y, statistic=lambda d: d.sum() ** 2, **FEW),
        rl.sign_flip_test(np.c_[x, y], statistic=lambda d: d.sum() ** 2, **FEW),
        rl.sign_flip_test(np.r_[1, 2, np.zeros(4)], statistic=lambda d: d.sum() ** 2, **FEW),
    ]
    assert [verdict(result, "one-tailed") for result in blind] == ["grave"] * 5
    sighted = [
        rl.permutation_test((x, y), lambda a, b: a.sum() / b.sum(), **FEW),
        rl.permutation_test((x, y), lambda a, b: 1.0, **FEW),
        rl.association_test(x, y, np.dot, **FEW),
        rl.association_test(x, np.c_[x, y], lambda a, b: a @ b[:, 0], **FEW),
        rl.sign_flip_test(x - y, statistic=lambda d: (d > 0).sum(), **FEW),
        rl.sign_flip_test(np.c_[x, y], statistic=lambda d: (d > 0).sum(), **FEW),
    ]
    assert [verdict(result, "one-tailed") for result in sighted] == [None] * 6


def test_an_association_is_turned_round_within_the_range_of_y():
    x, y = np.arange(8.0), 100 + np.array([9.0, 0, 1, 2, 3, 4, 4, 5])

    def within_range(a, b):
        if b.min() < 100 or b.max() > 109:
            raise ValueError("no such measurement")
        return np.corrcoef(a, b)[0, 1] ** 2

    assert verdict(rl.association_test(x, y, within_range, **FEW), "one-tailed") == "grave"


def test_the_order_of_a_table_is_grave_only_if_its_index_is_a_time():
    wave = np.sin(np.arange(200) / 4)
    found = [
        verdict(
            rl.multiple_test(pd.DataFrame({"a": wave, "b": -wave}, index), **FEW),
            "serial-dependence",
        )
        for index in (pd.date_range("2020", periods=200), None)
    ]
    assert found == ["grave", "noted"]


def test_the_columns_that_are_checked_begin_with_the_first():
    table = np.tile(bell(30)[:, None], 32)
    table[:, ::2] = np.exp(2 * table[:, ::2])
    assert verdict(rl.multiple_test(table, **FEW), "asymmetry") == "grave"
