"""Intervals that say when they are short, choose their own method, and stay within range."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import resamplelib as rl
from resamplelib import schemes, statistics

X, NOISE = np.random.default_rng(1).normal(size=(2, 120))
quiet = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")


def boot(data, statistic, n_resamples=999, **keywords):
    return rl.bootstrap(data, statistic, n_resamples=n_resamples, rng=1, **keywords)


def codes(result):
    return {finding.code for finding in result.diagnostics}


@quiet
@pytest.mark.parametrize(
    ("make", "method"),
    [
        (lambda: boot(X, np.mean), "studentized+t"),
        (lambda: boot((X, NOISE), statistics.difference(np.mean)), "studentized+t"),
        (lambda: boot(X, statistics.sd), "studentized+t"),
        (lambda: boot(X, np.median), "order-statistic"),
        (lambda: boot((X, NOISE), statistics.difference(np.median)), "percentile"),
        (lambda: boot((X, NOISE), statistics.correlation, paired=True), "fisher-z"),
        (lambda: boot(X, stats.skew), "expanded-bca"),
        (lambda: boot(np.zeros(30), np.mean), "exact-binomial"),
        (lambda: boot(np.full(30, 2.5), np.mean), "bca"),
        (lambda: boot(X, np.mean, scheme=schemes.Stationary()), "batch-means"),
        (lambda: boot(X, np.median, scheme=schemes.Stationary()), "percentile"),
        (lambda: boot(X, np.average, scheme=schemes.Cluster(np.arange(120) % 8)), "studentized+t"),
        (lambda: boot(X, np.mean, scheme=schemes.MOutOfN()), "basic"),
        (lambda: boot(X**2, np.max, scheme=schemes.Parametric(stats.uniform, floc=0)), "basic"),
        (lambda: rl.bootstrap_ols(X, NOISE, n_resamples=999, rng=1), "studentized+t"),
    ],
)
def test_auto_names_the_advised_method_and_is_that_interval(make, method):
    result = make()
    assert result.interval("auto").method == method
    assert np.array_equal(result.interval("auto"), result.interval(method))


def test_the_default_says_when_it_is_short_and_its_remedy_does_not():
    small = boot(X[:20], np.mean)
    assert (small.interval().method, codes(small.interval())) == ("bca", {"too-short"})
    assert not codes(small.interval("studentized"))
    assert not codes(boot(X, np.mean).interval())
    assert "too-short" in codes(boot(np.exp(X / 2), statistics.sd).interval())
    assert codes(rl.jackknife(np.exp(X / 2), statistics.sd).interval()) == {"too-short"}


@pytest.mark.parametrize("seed", range(4))
@quiet
def test_studentized_limits_stay_in_range(seed):
    x, noise = np.random.default_rng(seed).lognormal(size=(2, 9))
    for statistic in (statistics.sd, statistics.variance, np.std):
        assert boot(x, statistic).interval("studentized").low > 0
    assert boot(x, statistics.sd, standard_error=stats.sem).interval("studentized").low >= 0
    assert boot((x, noise), statistics.ratio(statistics.sd)).interval("studentized").low >= 0
    low, high = boot((x, x + noise / 5), statistics.correlation, paired=True).interval(
        "studentized"
    )
    assert -1 <= low < high <= 1


@quiet
def test_a_correlation_is_studentized_as_fishers_z_and_an_sd_as_its_log():
    pairs = X[:25], X[:25] + NOISE[:25]
    z = boot(pairs, lambda x, y: np.arctanh(np.corrcoef(x, y)[0, 1]), 199, paired=True)
    r = boot(pairs, statistics.correlation, 199, paired=True)
    assert tuple(r.interval("studentized")) == pytest.approx(np.tanh(z.interval("studentized")))

    def relative_error(x):
        left = [np.delete(x, i).std() for i in range(len(x))]
        return np.std(left) * (len(x) - 1) ** 0.5 / x.std()

    log = boot(X[:12], lambda x: np.log(x.std()), standard_error=relative_error)
    assert tuple(boot(X[:12], np.std).interval("studentized")) == pytest.approx(
        np.exp(log.interval("studentized"))
    )


def test_the_jackknife_has_findings():
    assert not rl.jackknife(X, np.mean).diagnostics
    assert codes(rl.jackknife(X[:6], np.mean).interval()) == {"small-sample"}
    assert codes(rl.jackknife(X, np.mean, clusters=np.arange(120) % 8)) == {"few-clusters"}
    series = signal.lfilter([1], [1, -0.8], X)
    with pytest.warns(rl.ResamplingWarning, match="Neighbouring"):
        rl.jackknife(pd.Series(series, pd.date_range("2020", periods=120)), np.mean)
    result = rl.jackknife(series, np.mean)
    assert "Stationary" in repr(result)
    assert codes(result.interval()) == {"serial-dependence"}


@quiet
@pytest.mark.parametrize(("treated", "flagged"), [(2, True), (28, True), (15, False)])
def test_too_few_treated_clusters(treated, flagged):
    labels = np.arange(120) // 4
    frame = pd.DataFrame({"t": (labels < treated) * 1, "y": X, "g": labels})

    def gap(d):
        return d.y[d.t == 1].mean() - d.y[d.t == 0].mean()

    for result in (
        rl.bootstrap_ols(frame.t, X, scheme="wild", clusters=labels, n_resamples=99, rng=1),
        rl.bootstrap(frame, gap, scheme=schemes.Cluster("g"), n_resamples=20, rng=1),
        rl.jackknife(frame, gap, clusters="g"),
    ):
        assert any(f.code == "few-treated" and f.grave for f in result.diagnostics) == flagged
