"""Where each finding of the bootstrap and the jackknife begins to speak, and what it reports."""

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib import schemes
from tests.edges import around, bell, figures, finding, quiet, scripted, verdict

FEW = {"n_resamples": 20, "rng": 1}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_far_estimate_is_outside_the_middle_99_percent(sign):
    replicates = 7 + sign * 30 * np.sort(bell(1000))
    found = [scripted(replicates[k : k + 2].mean(), replicates) for k in (3, 5)]
    assert [verdict(result, "far-estimate") for result in found] == ["grave", None]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_far_estimate_is_two_standard_errors_out_and_a_nearer_one_is_on_a_boundary(sign):
    replicates = np.linspace(6, 8, 50)
    near, far = (scripted(7 + sign * k * replicates.std(), replicates) for k in (1.97, 2.05))
    assert [verdict(near, "far-estimate"), verdict(far, "far-estimate")] == [None, "grave"]
    side = "above" if sign > 0 else "below"
    assert f"no replicate lies {side} it" in finding(near, "boundary").message
    assert not finding(far, "boundary")
    too_few = scripted(7 + sign * 9, replicates[:49])
    assert [found.code for found in too_few.diagnostics] == ["few-resamples"]


def test_one_value_of_a_vector_is_enough_for_a_finding():
    z = bell(60)
    assert finding(scripted([0, 9], np.c_[z, z]), "far-estimate")
    assert "lies below" in finding(scripted([0, 0], np.c_[z, z**2]), "boundary").message
    assert figures(scripted([0, 0], np.c_[z, np.sign(z)]), "few-distinct") == [2]


@pytest.mark.parametrize(("count", "threshold"), [(2000, 0.1), (400, 0.25)])
def test_one_wild_replicate(count, threshold):
    def replicates(far):
        return 50 + 3 * np.r_[bell(count - 1), far]

    def share(far):
        squares = (replicates(far) - np.median(replicates(far))) ** 2
        return squares.max() / squares.sum()

    under, over = (scripted(50, replicates(far)) for far in around(threshold, share, (4, 99)))
    assert not finding(under, "wild-replicates")
    assert figures(over, "wild-replicates")[0] == 100 * threshold


@pytest.mark.parametrize(
    ("distinct", "count", "told"),
    [
        (15, 100, None),
        (14, 100, "only 14 distinct values,"),
        (5, 20, None),
        (4, 20, "only 4 distinct values,"),
        (1, 20, "only 1 distinct value,"),
    ],
)
@quiet
def test_few_distinct_replicates(distinct, count, told):
    found = finding(scripted(0.5, np.arange(count) % distinct), "few-distinct")
    assert told in found.message if told else not found


def test_ten_resamples_must_lie_beyond_each_end():
    enough, short = scripted(0, bell(399)), scripted(0, bell(398))
    assert not enough.diagnostics
    assert not enough.interval().diagnostics
    assert not short.interval(alternative="less").diagnostics
    for result in short, short.interval():
        assert "about 400 or more" in finding(result, "few-resamples").remedy
    with pytest.warns(rl.ResamplingWarning, match="With 399 resamples.*cut short"):
        remedies = [enough.interval(None, 1 - a).diagnostics[0].remedy for a in (3e-4, 1e-5)]
    assert "about 67,000 or more" in remedies[0]
    assert remedies[1] == "Lower confidence_level."


def test_an_end_may_be_the_most_extreme_replicate_but_no_further():
    assert tuple(scripted(0, bell(39)).interval()) == (bell(39).min(), bell(39).max())
    with pytest.warns(rl.ResamplingWarning, match="With 38 resamples.*cut short"):
        assert verdict(scripted(0, bell(38)).interval(), "few-resamples") == "grave"


@pytest.mark.parametrize("sign", [1, -1])
def test_an_infinite_z0_is_capped_at_half_a_replicate(sign):
    result = scripted(9 * sign, bell(60))
    assert result.z0 == pytest.approx(sign * stats.norm.isf(0.5 / 60))
    with pytest.warns(rl.ResamplingWarning, match="far outside its own replicates") as caught:
        result.interval("bc", 0.9)
    assert len(caught) == 1


def test_a_small_sample_has_under_ten_rows_or_strata_of_under_five():
    difference = rl.statistics.difference(np.mean)
    for method in rl.jackknife, rl.bootstrap:
        assert figures(method((bell(30), bell(9)), difference, **FEW), "small-sample") == [9]
        assert not finding(method((bell(30), bell(10)), difference, **FEW), "small-sample")
    normal = schemes.Parametric(stats.norm)
    assert not finding(rl.bootstrap(bell(9), np.mean, scheme=normal, **FEW), "small-sample")
    short, enough = (
        rl.bootstrap(bell(n), np.mean, scheme=schemes.Stratified(np.arange(n) % 10), **FEW)
        for n in (49, 50)
    )
    assert figures(short, "small-sample")[0] == 4.9
    assert not finding(enough, "small-sample")


@pytest.mark.parametrize("scheme", [schemes.MovingBlock(10), schemes.Stationary(10)], ids=str)
def test_a_series_should_be_eight_blocks_long(scheme):
    short, enough = (rl.bootstrap(bell(n), np.mean, scheme=scheme, **FEW) for n in (79, 80))
    assert figures(short, "few-blocks") == [7.9]
    assert not finding(enough, "few-blocks")


@pytest.mark.parametrize(
    ("q", "n", "extreme"),
    [(0.75, 12, True), (0.75, 13, False), (0.25, 12, True), (0.3, 5, False), (0.01, 99, True)],
)
def test_a_quantile_that_a_sample_may_not_reach(q, n, extreme):
    result = rl.bootstrap(bell(n), rl.statistics.quantile(q), **FEW)
    assert bool(finding(result, "extreme-quantile")) == extreme
    if extreme:
        missed = stats.binom.pmf(0, n, min(q, 1 - q))
        assert figures(result, "extreme-quantile") == [round(100 * missed), n, q]


def test_the_least_value_and_schemes_that_mend_it_draw_no_extreme_quantile():
    for q, scheme in (0, None), (0.01, schemes.MOutOfN()), (0.01, schemes.Parametric(stats.norm)):
        result = rl.bootstrap(bell(30), rl.statistics.quantile(q), scheme=scheme, **FEW)
        assert not finding(result, "extreme-quantile")


def test_a_fitted_population_is_off_center_beyond_two_and_a_half_standard_errors():
    def result(errors):
        scheme = schemes.Parametric(stats.norm(7 + 4 * errors, 20))
        both = {"scheme": scheme, "n_resamples": 1000, "rng": 1}
        return rl.bootstrap(7 + bell(25), np.mean, **both)

    assert not finding(result(2.1), "off-center")
    assert figures(result(-3), "off-center") == pytest.approx([3], abs=0.35)


def test_a_smoothed_population_is_off_center_beyond_four_fifths_of_one():
    def result(added):
        scheme = schemes.Smoothed(added**0.5)
        return rl.bootstrap(bell(200), np.var, scheme=scheme, n_resamples=1000, rng=1)

    assert not finding(result(0.06), "off-center")
    far = result(0.13)
    assert figures(far, "off-center") == pytest.approx([0.13 / far.standard_error], abs=0.15)


def test_row_order_must_move_the_statistic_by_half_a_standard_error():
    x, keywords = 30 * bell(20), {"n_resamples": 50, "rng": 1}
    error = rl.bootstrap(x, np.mean, **keywords).standard_error
    for errors, expected in (0.45, None), (0.55, "grave"):

        def statistic(sample, bonus=errors * error):
            return sample.mean() + bonus * np.array_equal(sample, x)

        assert verdict(rl.bootstrap(x, statistic, **keywords), "row-order") == expected


@quiet
@pytest.mark.parametrize(
    ("data", "statistic", "steps"),
    [
        (bell(21), lambda x: np.median(x), 3),
        (bell(20), lambda x: [np.mean(x), np.median(x)], 2),
        ([1, 2, 4, 8], lambda x: np.median(x), 2),
        ([1, 2, 4], np.median, 3),
        ((np.arange(21), np.arange(21)), lambda x, y: np.median(x) - 3 * np.median(y), 5),
        (np.arange(20), lambda x: np.sum(x % 4), None),
        (np.arange(20) % 4, lambda x: np.sum(x % 3), None),
        (np.arange(20) % 2, np.mean, None),
        (np.c_[bell(20), np.arange(20) % 2], lambda x: x[:, 1].sum(), None),
    ],
)
def test_a_jackknife_of_few_values_is_not_smooth_unless_the_data_have_as_few(
    data, statistic, steps
):
    result = rl.jackknife(data, statistic)
    assert figures(result, "not-smooth") == [steps] if steps else not finding(result, "not-smooth")


@pytest.mark.parametrize("delete", [1, 10])
def test_the_jackknife_warns_once_its_rounding_is_a_fifth_of_the_standard_error(delete):
    x, n = bell(400), 400
    offset = stats.sem(x) / 5 / (n / delete * np.finfo(float).eps)
    keywords = {"delete": delete, "n_resamples": 100, "rng": 1}
    sound = rl.jackknife(x + offset / 2, np.mean, **keywords)
    assert sound.standard_error == pytest.approx(stats.sem(x), rel=0.3)
    with pytest.warns(rl.ResamplingWarning, match="multiplies rounding error"):
        rl.jackknife(x + offset * 2, np.mean, **keywords)


def test_the_side_that_is_named_is_that_of_the_value_on_a_boundary():
    z = bell(60)
    assert "lies above" in finding(scripted([0, 0, 0], np.c_[z, -(z**2), z]), "boundary").message
    assert "lies below" in finding(scripted([0, 0, 0], np.c_[z, z**2, z]), "boundary").message


@pytest.mark.parametrize("scale", [1e-170, 1e170])
def test_a_far_estimate_is_far_in_any_units(scale):
    assert finding(scripted(9 * scale, scale * np.r_[9, bell(299)]), "far-estimate")


@quiet
def test_a_vector_needs_resamples_beyond_the_most_extreme_of_its_ends():
    rows = np.c_[bell(30), np.exp(bell(30))]
    both = rl.bootstrap(rows, lambda t: t.mean(axis=0), n_resamples=999, rng=1)
    assert not finding(
        rl.bootstrap(bell(30), np.mean, n_resamples=999, rng=1).interval(), "few-resamples"
    )
    assert finding(both.interval("bca"), "few-resamples")


def test_calibration_is_at_its_limit_only_when_it_needs_the_last_level():
    result = rl.bootstrap(bell(30), np.mean, n_resamples=200, rng=1)
    found = [result.interval("calibrated", level, n_inner=3) for level in (0.2, 0.9)]
    assert [bool(finding(interval, "calibration-limit")) for interval in found] == [False, True]


@quiet
def test_a_constant_value_does_not_make_a_jackknife_look_rough():
    assert not finding(rl.jackknife(bell(20), lambda x: [x.mean(), 1]), "not-smooth")


def test_with_two_inner_resamples_the_middle_level_is_no_limit():
    result = rl.bootstrap(bell(30), np.mean, n_resamples=200, rng=1)
    assert not finding(result.interval("calibrated", 0.5, "less", n_inner=2), "calibration-limit")
