import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import resamplelib as rl
from resamplelib import schemes

NORMAL = np.random.default_rng(1).normal(size=100)


def ar1(rng, n=100):
    return signal.lfilter([1], [1, -0.6], rng.normal(size=n + 50))[50:]


def codes(data, statistic=np.mean, **keywords):
    result = rl.bootstrap(data, statistic, **{"n_resamples": 399, "rng": 1, **keywords})
    return {finding.code for finding in result.diagnostics}


@pytest.mark.parametrize(
    ("draw", "statistic", "code", "least"),
    [
        (lambda rng: rng.uniform(size=30), rl.statistics.quantile(1), "boundary", 0.95),
        (lambda rng: rng.standard_cauchy(50), np.mean, "heavy-tails", 0.85),
        (ar1, np.mean, "serial-dependence", 0.95),
    ],
)
def test_hit_rates(draw, statistic, code, least):
    rng = np.random.default_rng(2)
    assert np.mean([code in codes(draw(rng), statistic) for _ in range(200)]) >= least


@pytest.mark.parametrize(
    ("draw", "statistic"),
    [
        (lambda rng: rng.normal(size=50), np.mean),
        (lambda rng: rng.standard_cauchy(50), np.median),
        (lambda rng: rng.standard_cauchy(50), rl.statistics.trimmed_mean(0.2)),
        (lambda rng: np.sort(rng.normal(size=50)), np.mean),
        (lambda rng: rng.random(200) < 0.3, np.mean),
    ],
)
def test_false_alarms(draw, statistic):
    rng = np.random.default_rng(3)
    assert np.mean([bool(codes(draw(rng), statistic)) for _ in range(200)]) <= 0.05


def test_each_finding_alone():
    assert codes(NORMAL) == set()
    assert codes(NORMAL[:7]) == {"small-sample"}
    assert codes(NORMAL, scheme=schemes.Stratified(np.arange(100) % 50)) == {"small-sample"}
    assert codes(NORMAL, scheme=schemes.Cluster(np.arange(100) % 8)) == {"few-clusters"}
    assert codes(NORMAL, scheme=schemes.CircularBlock(25)) == {"few-blocks"}
    assert codes((3 * NORMAL).round(), np.median) == {"few-distinct"}
    assert codes(NORMAL, n_resamples=199) == {"few-resamples"}
    uniform = schemes.Parametric(stats.uniform, floc=0)
    assert codes(np.abs(NORMAL), np.max, scheme=uniform) == {"boundary"}


def test_the_remedy_silences_the_finding():
    series = ar1(np.random.default_rng(4), 400)
    assert codes(series) == {"serial-dependence"}
    assert codes(series, scheme=schemes.Stationary()) == set()
    x = np.random.default_rng(5).uniform(size=400)
    assert codes(x, np.max, scheme=schemes.MOutOfN(20, rate=1)) == set()


def test_a_column_that_the_statistic_ignores_raises_no_alarm():
    rng = np.random.default_rng(6)
    frame = pd.DataFrame({"x": NORMAL, "series": ar1(rng), "wild": rng.standard_cauchy(100) ** 3})
    assert codes(frame, lambda d: d.x.mean()) == set()
    assert codes(frame, lambda d: d.series.mean()) == {"serial-dependence"}
    assert "heavy-tails" in codes(frame, lambda d: d.wild.mean())


@pytest.mark.parametrize("scheme", ["cases", "residual", "wild"])
def test_a_regression_is_judged_by_its_residuals(scheme):
    time = np.arange(100)
    assert not rl.bootstrap_ols(time, time + NORMAL, scheme=scheme, rng=1).diagnostics
    drifting = rl.bootstrap_ols(time, time + ar1(np.random.default_rng(7)), scheme=scheme, rng=1)
    assert [finding.code for finding in drifting.diagnostics] == ["serial-dependence"]


def test_an_interval_judges_the_resamples_for_its_own_tail():
    result = rl.bootstrap(NORMAL, np.mean, n_resamples=999, rng=1)
    assert not result.interval("percentile").diagnostics
    (finding,) = result.interval("percentile", 0.99).diagnostics
    assert finding.remedy == "Raise n_resamples to about 2,000 or more."


def test_a_maximum_says_why_it_is_not_to_be_trusted_and_what_to_try():
    result = rl.bootstrap(np.random.default_rng(8).uniform(size=30), np.max, rng=1)
    with pytest.warns(rl.ResamplingWarning, match="boundary.*MOutOfN"):
        interval = result.interval("percentile")
    for shown in (repr(result), repr(interval), result._repr_html_()):
        assert "boundary" in shown
        assert "MOutOfN" in shown


def test_calibration_says_when_it_has_gone_as_far_as_it_can():
    skewed = rl.bootstrap(np.random.default_rng(2).exponential(size=20), np.var, rng=1)
    assert "calibration-limit" in [f.code for f in skewed.interval("calibrated").diagnostics]
    assert not rl.bootstrap(NORMAL[:30], np.mean, rng=1).interval("calibrated", 0.9).diagnostics


def test_failures_on_real_data_and_in_far_tails():
    engel, longley = rl.datasets.engel(), rl.datasets.longley()
    shuffled = engel.sample(frac=1, random_state=1)
    leveraged = rl.bootstrap_ols(shuffled.income, shuffled.food_spending, n_resamples=399, rng=1)
    assert [finding.code for finding in leveraged.diagnostics] == ["heavy-tails"]
    with pytest.warns(rl.ResamplingWarning, match="NaN on"):
        crowded = rl.bootstrap_ols(longley.drop(columns="employed"), longley.employed, rng=1)
    assert "wild-replicates" in [finding.code for finding in crowded.diagnostics]
    assert "extreme-quantile" in codes(NORMAL, rl.statistics.quantile(0.99))
    assert "extreme-quantile" not in codes(NORMAL, rl.statistics.quantile(0.9))
