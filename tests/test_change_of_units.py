"""Measuring in other units, from another origin or the other way round changes only the numbers."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import signal

import resamplelib as rl
from resamplelib import schemes, statistics
from tests.edges import bell, finding, quiet

pytestmark = quiet
FEW = {"n_resamples": 60, "rng": 1}
SAMPLED = {"method": "sampled", **FEW}
# Skewed, drifting and with one far value, so that many findings speak.
DRIFT = signal.lfilter([1], [1, -0.8], bell(48))
X = np.r_[np.exp(DRIFT[:-1] / 2), 60]
Y, LABELS = np.sort(bell(48, 1)) + bell(48, 2) / 3, np.arange(48) % 12
CHANGES = pytest.mark.parametrize(("scale", "shift"), [(1e-170, 0), (1e170, -3e3), (-7, 2e3)])


def words(result):
    return [
        (found.code, found.grave, found.message.replace("left,", "right,"))
        for found in result.diagnostics
    ]


TESTS = {
    "means": lambda x: rl.permutation_test((x[36:], x[:36]), **SAMPLED),
    "strata": lambda x: rl.permutation_test((x[:24], x[24:]), None, LABELS, **SAMPLED),
    "pooled strata": lambda x: rl.permutation_test(
        (x[::2], x[1::2]), statistics.difference(np.median), (np.arange(24) // 2,) * 2, **SAMPLED
    ),
    "F": lambda x: rl.permutation_test((x[:20], x[20:40], x[40:]), **SAMPLED),
    "ranks": lambda x: rl.rank_sum_test(x[36:], x[:36], **SAMPLED),
    "association": lambda x: rl.association_test(np.arange(48), x, **SAMPLED),
    "association in strata": lambda x: rl.association_test(x, Y, None, LABELS, method="normal"),
    "outcome": lambda x: rl.regression_test(Y, x, 0, **SAMPLED),
    "predictor": lambda x: rl.regression_test(np.c_[x, DRIFT], Y, 0, "wild", LABELS, **SAMPLED),
    "columns": lambda x: rl.multiple_test(np.c_[x, Y][36:], np.c_[x, Y][:36], **SAMPLED),
}


@CHANGES
@pytest.mark.parametrize("test", TESTS.values(), ids=TESTS)
def test_a_test_and_its_findings(test, scale, shift):
    plain, changed = test(X), test((X + shift) * scale)
    assert changed.pvalue == pytest.approx(plain.pvalue)
    assert words(changed) == words(plain)


def boot(x, method, scheme=None, statistic=np.mean):
    return rl.bootstrap(x, statistic, scheme=scheme, **FEW).interval(method, 0.8)


INTERVALS = {
    "shift": lambda x: rl.shift_interval(x, **SAMPLED),
    "jackknife": lambda x: rl.jackknife(x, np.mean, delete=5, **FEW).interval(),
    "clusters": lambda x: rl.jackknife(x, np.mean, clusters=LABELS).interval(),
    "normal": lambda x: boot(x, "normal-corrected"),
    "bca": lambda x: boot(x, "bca"),
    "studentized": lambda x: boot(x, "studentized"),
    "by the jackknife": lambda x: boot(x, "studentized", None, statistics.trimmed_mean(0.1)),
    "expanded": lambda x: boot(x, "expanded", schemes.Stratified(LABELS)),
    "blocks": lambda x: boot(x, "basic", schemes.Stationary()),
    "m out of n": lambda x: boot(x, "basic", schemes.MOutOfN()),
}


@CHANGES
@pytest.mark.parametrize("interval", INTERVALS.values(), ids=INTERVALS)
def test_an_interval_its_error_and_its_findings(interval, scale, shift):
    plain, changed = interval(X), interval((X + shift) * scale)
    assert sorted(np.array(changed) / scale - shift) == pytest.approx(list(plain))
    assert changed.estimate / scale - shift == pytest.approx(plain.estimate)
    assert changed.mc_error / abs(scale) == pytest.approx(plain.mc_error, rel=1e-4)
    assert words(changed) == words(plain)


@pytest.mark.parametrize("scheme", ["cases", "residual", "wild"])
def test_a_regressions_coefficients(scheme):
    def slope(x, y):
        result = rl.bootstrap_ols(x, y, scheme=scheme, **FEW)
        return np.array(result.interval("studentized", 0.8))[:, 1]

    assert slope(1e-9 * (X - 1e5), 1e7 * (Y - 1e5)) == pytest.approx(1e16 * slope(X, Y), rel=1e-5)


def test_a_slopes_interval():
    plain, changed = (rl.regression_test(a * X, b * Y, 0, **FEW) for a, b in ((1, 1), (1e-9, 1e20)))
    assert np.array(changed.interval()) == pytest.approx(1e29 * np.array(plain.interval()))


@pytest.mark.parametrize("level", [0, 1e6, -1e-9])
def test_a_perfect_fit_is_perfect_at_any_level(level):
    x = np.r_[0.0, X]
    with pytest.raises(ValueError, match="perfectly"):
        rl.regression_test(x, level + np.pi * x, 0)
    assert not rl.bootstrap_ols(x, level + np.pi * x, scheme="wild", **FEW).standard_error.any()
    assert rl.bootstrap_ols(x, level + x + 1e-6 * bell(49), **FEW).standard_error.all()


def test_a_fit_is_perfect_beside_its_largest_values_and_not_its_smallest():
    x = np.linspace(-1, 1, 21)
    with pytest.raises(ValueError, match="perfectly"):
        rl.regression_test(x, x + 1e-12 * bell(21), 0)
    balanced = rl.regression_test([-1, 0, 1, -1, 0, 1], [-1, 0, 2, -2, 0, 1], 0)
    assert (balanced.estimate, balanced.statistic) == pytest.approx((1.5, 6))


@pytest.mark.parametrize("level", [0.3, -0.3, 3e20, -3e-20])
def test_a_column_that_varies_only_by_rounding_is_constant(level):
    column = np.where(Y > 0, level, np.nextafter(level, 0))
    with pytest.raises(ValueError, match=r"rank deficient.*: 'x2' is"):
        rl.bootstrap_ols(np.c_[X, column], Y)
    with pytest.raises(ValueError, match=r"rank deficient.*: 'x1', 'x3' is"):
        rl.bootstrap_ols(np.c_[X, DRIFT, (X + 1e9) * level], Y)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_of_one_sign_needs_no_intercept(sign):
    x = sign * 1e-30 * np.r_[0, X[1:]]
    found = rl.bootstrap_ols(np.c_[x, DRIFT], Y, intercept=False, **FEW).estimate
    assert found * [1e-30, 1] == pytest.approx(np.linalg.lstsq(np.c_[1e30 * x, DRIFT], Y)[0])


def test_one_value_of_a_vector_may_be_tiny_and_another_huge():
    scales = np.array([1e-200, 1, 1e200])
    result = rl.jackknife(X, lambda x: x.mean() * scales)
    assert result.standard_error / scales == pytest.approx([X.std(ddof=1) / 48**0.5] * 3)


@pytest.mark.parametrize("scheme", ["freedman-lane", "wild"])
def test_without_an_intercept_the_origin_matters(scheme):
    result = rl.regression_test(X, Y + 5, 0, scheme, intercept=False, **FEW)
    fit = sm.OLS(Y + 5, X).fit(cov_type="HC1" if scheme == "wild" else "nonrobust")
    assert (result.estimate, result.statistic) == pytest.approx((fit.params[0], fit.tvalues[0]))


@pytest.mark.parametrize("name", ["means", "strata", "pooled strata"])
def test_findings_at_a_huge_offset(name):
    test, whole = TESTS[name], np.rint(8 * X)
    assert words(test(whole + 2.0**52)) == words(test(whole))


def test_ready_made_statistics_lose_no_digits_to_a_huge_offset():
    x, y, offset = np.rint(8 * X), np.rint(8 * Y), 2.0**52
    for statistic in statistics.correlation, statistics.welch_t, statistics.f_ratio:
        assert statistic(x + offset, y + offset) == pytest.approx(statistic(x, y), rel=1e-12)


def test_a_correlations_jackknife_survives_one_enormous_value_in_either_variable():
    far = np.r_[X[:-1], 1e12]
    for pair in (far, Y), (Y, far):
        last = rl.jackknife(pair, statistics.correlation, paired=True).replicates[-1]
        assert last == pytest.approx(np.corrcoef(X[:-1], Y[:-1])[0, 1])


@pytest.mark.parametrize("scale", [1e-100, 1e100])
def test_few_treated_clusters_are_few_in_any_units(scale):
    plain, changed = (
        rl.bootstrap_ols(s * (LABELS == 0), Y, scheme="wild", clusters=LABELS, **FEW)
        for s in (1, scale)
    )
    assert words(changed) == words(plain)
    assert finding(changed, "few-treated")


@pytest.mark.parametrize("scale", [1e-170, 1e170])
def test_strata_differ_in_any_units(scale):
    values, medians = scale * (Y + 9 * LABELS), statistics.difference(np.median)
    result = rl.permutation_test(np.split(values, 2), medians, LABELS, **SAMPLED)
    assert finding(result, "strata-differ")
