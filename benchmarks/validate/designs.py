"""Coverage under the other schemes, of regression slopes, and of the intervals from tests."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import schemes

from ..report import table
from .coverage import COLUMNS, B, describe, outcome
from .simulate import Trial, ar1, repeat

SLOPE_B = 999

#: Maps simulated data, a generator and a number of resamples to an interval.
Method = Callable[[Any, np.random.Generator, int], rl.Interval]
Case = tuple[str, Callable[[np.random.Generator], Any], float, dict[str, Method]]


def _boot(statistic: Any, scheme: Any, method: str, paired: bool = False) -> Method:
    return lambda data, rng, resamples: rl.bootstrap(
        data, statistic, paired, scheme, n_resamples=resamples, rng=rng
    ).interval(method)


def _slope(scheme: str, method: str, **keywords: Any) -> Method:
    return lambda data, rng, resamples: rl.bootstrap_ols(
        data[0], data[1], scheme=scheme, n_resamples=min(resamples, SLOPE_B), rng=rng, **keywords
    ).interval(method)


def _series(n: int) -> Case:
    each = {
        "ordinary": None,
        "moving blocks": schemes.MovingBlock(),
        "circular blocks": schemes.CircularBlock(),
        "non-overlapping blocks": schemes.NonOverlappingBlock(),
        "stationary": schemes.Stationary(),
    }
    methods = {f"{k}, percentile": _boot(np.mean, s, "percentile") for k, s in each.items()}
    return f"mean, AR(1) 0.6, n = {n}", lambda rng: ar1(rng, n, 0.6), 0, methods


def _clustered(rng: np.random.Generator, labels: np.ndarray) -> np.ndarray:
    return rng.normal(size=labels.max() + 1)[labels] + rng.normal(size=len(labels))


def _cluster_mean(count: int) -> Case:
    labels = np.repeat(np.arange(count), 5)
    methods = {"ordinary, bca": _boot(np.mean, None, "bca")}
    for method in ("bca", "expanded", "studentized"):
        methods[f"clusters, {method}"] = _boot(np.mean, schemes.Cluster(labels), method)
    return f"mean, {count} clusters of 5", lambda rng: _clustered(rng, labels), 0, methods


def _cluster_slope(count: int) -> Case:
    labels = np.repeat(np.arange(count), 5)
    methods = {
        "cases, bca": _slope("cases", "bca"),
        "cluster cases, bca": _slope("cases", "bca", clusters=labels),
        "cluster cases, studentized": _slope("cases", "studentized", clusters=labels),
        "wild cluster, studentized": _slope("wild", "studentized", clusters=labels),
    }

    def draw(rng: np.random.Generator) -> Any:
        return _clustered(rng, labels), _clustered(rng, labels)

    return f"slope, {count} clusters of 5", draw, 0, methods


def _regression(label: str, noise: Callable[[np.ndarray], Any]) -> Case:
    def draw(rng: np.random.Generator) -> Any:
        x = rng.exponential(size=40)
        return x, x + noise(x) * rng.normal(size=40)

    methods = {
        "cases, bca": _slope("cases", "bca"),
        "cases, studentized": _slope("cases", "studentized"),
        "residual, studentized": _slope("residual", "studentized"),
        "wild, percentile": _slope("wild", "percentile"),
        "wild, studentized": _slope("wild", "studentized"),
        "wild, leverage adjusted, studentized": _slope(
            "wild", "studentized", leverage_adjusted=True
        ),
        "wild Mammen, studentized": _slope("wild", "studentized", weights="mammen"),
    }
    return f"slope, skewed x, {label}, n = 40", draw, 1, methods


def cases() -> list[Case]:
    exponential = schemes.Parametric(stats.expon, floc=0)
    maximum, gap = rl.statistics.quantile(1), rl.statistics.difference(np.mean)
    return [
        (
            "mean, exponential, n = 20",
            lambda g: g.exponential(size=20),
            1,
            {
                "balanced, bca": _boot(np.mean, schemes.Balanced(), "bca"),
                "parametric, percentile": _boot(np.mean, exponential, "percentile"),
                "parametric, studentized": _boot(np.mean, exponential, "studentized"),
                "jackknife t": lambda x, g, _: rl.jackknife(x, np.mean).interval(),
                "sign flips inverted (not symmetric)": lambda x, g, b: rl.shift_interval(
                    x, method="sampled", n_resamples=b, rng=g
                ),
            },
        ),
        (
            "mean, lognormal, n = 100",
            lambda g: g.lognormal(size=100),
            np.exp(0.5),
            {
                "wrong model (exponential), percentile": _boot(np.mean, exponential, "percentile"),
            },
        ),
        (
            "shift, exponential, 8 + 16",
            lambda g: (g.exponential(size=8) + 1, g.exponential(size=16)),
            1,
            {
                "permutation test inverted": lambda d, g, b: rl.shift_interval(
                    *d, method="sampled", n_resamples=b, rng=g
                ),
                "ordinary, bca": _boot(gap, None, "bca"),
                "ordinary, studentized": _boot(gap, None, "studentized"),
            },
        ),
        (
            "correlation 0.6, normal, n = 20",
            lambda g: tuple(g.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 20).T),
            0.6,
            {
                f"pairs, {m}": _boot(rl.statistics.correlation, None, m, True)
                for m in ("basic", "percentile", "bca")
            },
        ),
        (
            "median, normal, n = 21",
            lambda g: g.normal(size=21),
            0,
            {
                "ordinary, percentile": _boot(np.median, None, "percentile"),
                "smoothed, percentile": _boot(np.median, schemes.Smoothed(), "percentile"),
                "jackknife t": lambda x, g, _: rl.jackknife(x, np.median).interval(),
            },
        ),
        (
            "maximum, uniform, n = 100",
            lambda g: g.uniform(size=100),
            1,
            {
                "ordinary, percentile": _boot(maximum, None, "percentile"),
                "ordinary, basic": _boot(maximum, None, "basic"),
                "10 out of n, basic": _boot(maximum, schemes.MOutOfN(10, rate=1), "basic"),
                "parametric, basic": _boot(
                    maximum, schemes.Parametric(stats.uniform, floc=0), "basic"
                ),
            },
        ),
        _regression("constant variance", lambda x: 1),
        _regression("SD proportional to x", lambda x: x),
        _cluster_mean(8),
        _cluster_mean(30),
        _cluster_slope(10),
        _series(100),
        _series(400),
    ]


def make_trial(case: Case, names: Sequence[str], resamples: int = B) -> Trial:
    """Make the trial that draws one sample, and gives the `outcome` of each method named."""
    _, draw, truth, methods = case

    def trial(rng: np.random.Generator) -> list[Any]:
        data = draw(rng)
        return [outcome(methods[name](data, rng, resamples), truth) for name in names]

    return trial


def report(times: int) -> str:
    rows = []
    for case in cases():
        label, *_, methods = case
        found = repeat(label, make_trial(case, list(methods)), times // 2)
        rows += [[label * (j == 0), name, *describe(found[:, j])] for j, name in enumerate(methods)]
    return table(["Target and data", "Scheme, interval", *COLUMNS], rows)
