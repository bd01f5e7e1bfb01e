"""The advised interval beside the formula of an introductory book, on the same samples."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import optimize, special, stats
from statsmodels.stats import proportion

import resamplelib as rl

from ..report import table
from .simulate import POPULATIONS, Trial, ar1, repeat

RESAMPLES = 999
RATINGS = stats.rv_discrete(values=(range(1, 6), [0.03, 0.05, 0.12, 0.25, 0.55]))
LAWS = {
    **POPULATIONS,
    "t on 3 df": stats.t(3),
    "ratings": RATINGS,
    "Poisson(0.7)": stats.poisson(0.7),
}
DIFFERENCE, RATIO = rl.statistics.difference(np.mean), rl.statistics.ratio(np.mean)


@dataclass(frozen=True)
class Row:
    """One problem. `draw` gives its samples, and `formula` their textbook interval."""

    estimand: str
    data: str
    draw: Callable[[np.random.Generator], tuple[np.ndarray, ...]]
    statistic: Any
    truth: float
    name: str
    formula: Callable[..., Any]
    bounds: tuple[float, float] = (-np.inf, np.inf)
    keywords: Any = None


def student(x: np.ndarray) -> Any:
    return x.mean() + stats.t.ppf([0.025, 0.975], len(x) - 1) * x.std(ddof=1) / np.sqrt(len(x))


def welch(x: np.ndarray, y: np.ndarray) -> Any:
    a, b = x.var(ddof=1) / len(x), y.var(ddof=1) / len(y)
    df = (a + b) ** 2 / (a**2 / (len(x) - 1) + b**2 / (len(y) - 1))
    return x.mean() - y.mean() + special.stdtrit(df, [0.025, 0.975]) * np.sqrt(a + b)


def wilson(x: np.ndarray) -> Any:
    return proportion.proportion_confint(x.sum(), len(x), method="wilson")


def newcombe(x: np.ndarray, y: np.ndarray) -> Any:
    return proportion.confint_proportions_2indep(x.sum(), len(x), y.sum(), len(y), "newcomb")


def score(x: np.ndarray, y: np.ndarray) -> Any:
    return _score(int(x.sum()), len(x), int(y.sum()), len(y))


@cache
def _score(*counts: int) -> tuple[float, float]:
    """Search for the ratios at which statsmodels' score test begins to reject."""

    def excess(log_ratio: float, z: float) -> float:
        test = proportion.score_test_proportions_2indep(*counts, np.exp(log_ratio), "ratio")
        return test.statistic - z

    low = np.exp(optimize.brentq(excess, -9, 9, (1.959964,))) if counts[0] else 0.0
    return low, np.exp(optimize.brentq(excess, -9, 9, (-1.959964,)))


def order_statistics(q: float, x: np.ndarray) -> Any:
    places = stats.binom.ppf([0.025, 0.975], len(x), q).astype(int) + np.array([0, 1])
    return np.r_[-np.inf, np.sort(x), np.inf][places]


def fisher(x: np.ndarray, y: np.ndarray) -> Any:
    return np.tanh(
        np.arctanh(np.corrcoef(x, y)[0, 1]) + np.array([-1.96, 1.96]) / (len(x) - 3) ** 0.5
    )


def by_cluster(labels: np.ndarray, x: np.ndarray) -> Any:
    """Student's t with the cluster sandwich, which for equal clusters is t on their means."""
    totals = np.bincount(labels, x - x.mean())
    error = totals.std(ddof=1) * np.sqrt(len(totals)) / len(x)
    return x.mean() + special.stdtrit(len(totals) - 1, [0.025, 0.975]) * error


def batch_means(x: np.ndarray) -> Any:
    return student(np.array([batch.mean() for batch in np.array_split(x, 6)]))


def _samples(laws: list[Any], sizes: list[int], scale: float, rng: Any) -> tuple[np.ndarray, ...]:
    first, *rest = (law.rvs(size=n, random_state=rng) for law, n in zip(laws, sizes, strict=True))
    return (scale * first, *rest)


def _events(chances: list[float], sizes: list[int], rng: Any) -> tuple[np.ndarray, ...]:
    """Draw 0s and 1s, with an event in a second sample, or a ratio would not exist."""
    while True:
        drawn = tuple(1.0 * (rng.random(n) < p) for p, n in zip(chances, sizes, strict=True))
        if all(sample.any() for sample in drawn[1:]):
            return drawn


def _pairs(r: float, shape: Any, n: int, rng: Any) -> tuple[np.ndarray, ...]:
    x, noise = rng.normal(size=(2, n))
    return shape(x), shape(r * x + np.sqrt(1 - r * r) * noise)


def _clustered(labels: np.ndarray, kind: str, rng: Any) -> tuple[np.ndarray]:
    draw = rng.standard_exponential if kind == "exponential" else rng.standard_normal
    x = draw(labels.max() + 1)[labels] + draw(len(labels))
    return (1.0 * (x > 1) if kind == "yes/no" else x,)


def _series(n: int, coefficient: float, rng: Any) -> tuple[np.ndarray]:
    return (ar1(rng, n, coefficient),)


def rows() -> Iterator[Row]:
    for name, law in LAWS.items():
        for n in (10, 30):
            draw = partial(_samples, [law], [n], 1)
            yield Row("mean", f"{name}, {n}", draw, np.mean, law.mean(), "t", student)
    for name in ("normal", "exponential", "lognormal"):
        for n1, n2, scale in [(10, 10, 1), (20, 20, 1), (10, 40, 1), (10, 40, 3)]:
            law, data = LAWS[name], f"{name}, {n1} + {n2}" + ", SDs 3 to 1" * (scale > 1)
            draw, truth = partial(_samples, [law, law], [n1, n2], scale), (scale - 1) * law.mean()
            yield Row("difference of means", data, draw, DIFFERENCE, truth, "Welch", welch)
    for p, n in [(0.3, 10), (0.05, 62), (0.5, 100)]:
        events = partial(_events, [p], [n])
        yield Row("proportion", f"{p}, {n}", events, np.mean, p, "Wilson", wilson, (0, 1))
    for p1, p2, n1, n2 in [(0.5, 0.3, 10, 10), (0.03, 0.12, 40, 40), (0.4, 0.3, 65, 200)]:
        events, data = partial(_events, [p1, p2], [n1, n2]), f"{p1} and {p2}, {n1} + {n2}"
        what = "of proportions"
        yield Row(
            f"difference {what}", data, events, DIFFERENCE, p1 - p2, "Newcombe", newcombe, (-1, 1)
        )
        yield Row(f"ratio {what}", data, events, RATIO, p1 / p2, "score", score, (0, np.inf))
    quantiles = [(0.5, "normal", 12), (0.5, "lognormal", 30), (0.5, "ratings", 20)]
    quantiles += [(0.9, "lognormal", 40), (0.95, "lognormal", 40), (0.99, "lognormal", 100)]
    for q, name, n in quantiles:
        law, statistic = LAWS[name], rl.statistics.quantile(q)
        draw, formula = partial(_samples, [law], [n], 1), partial(order_statistics, q)
        bounds = (1, 5) if name == "ratings" else (-np.inf, np.inf)
        estimand = "median" if q == 0.5 else f"{q} quantile"
        yield Row(
            estimand,
            f"{name}, {n}",
            draw,
            statistic,
            law.ppf(q),
            "order statistics",
            formula,
            bounds,
        )
    for name, r, n in [
        ("normal", 0.5, 10),
        ("normal", 0.9, 30),
        ("lognormal", 0, 30),
        ("lognormal", 0.5, 30),
    ]:
        pairs = partial(_pairs, r, np.exp if name == "lognormal" else np.asarray, n)
        truth = np.expm1(r) / np.expm1(1) if name == "lognormal" else r
        data, paired = f"{name}, {truth:.2g}, {n}", {"paired": True}
        yield Row(
            "correlation",
            data,
            pairs,
            rl.statistics.correlation,
            truth,
            "Fisher's z",
            fisher,
            (-1, 1),
            paired,
        )
    for kind, truth in {"normal": 0, "exponential": 2, "yes/no": special.ndtr(-(0.5**0.5))}.items():
        for data, sizes in {"10 of 5": [5] * 10, "12 of 2 to 24": range(2, 25, 2)}.items():
            labels = np.repeat(np.arange(len(sizes)), sizes)
            yield Row(
                "mean, in clusters",
                f"{kind}, {data}",
                partial(_clustered, labels, kind),
                np.mean,
                truth,
                "cluster t",
                partial(by_cluster, labels),
                (0, 1) if kind == "yes/no" else (-np.inf, np.inf),
                {"scheme": rl.schemes.Cluster(labels)},
            )
    for coefficient, n in [(0.3, 30), (0.6, 100), (0.6, 1000), (0.9, 300)]:
        series, blocks = partial(_series, n, coefficient), {"scheme": rl.schemes.Stationary()}
        data = f"AR(1) {coefficient}, {n}"
        yield Row(
            "mean of a series",
            data,
            series,
            np.mean,
            0,
            "six batch means",
            batch_means,
            keywords=blocks,
        )


def make_trial(row: Row, resamples: int = RESAMPLES) -> Trial:
    """Make the trial that gives the advised interval's ends, the formula's, and the method."""

    def trial(rng: np.random.Generator) -> np.ndarray:
        samples = row.draw(rng)
        result = rl.bootstrap(
            samples, row.statistic, n_resamples=resamples, rng=rng, **row.keywords or {}
        )
        ours = result.interval("auto")
        return np.array([*ours, *row.formula(*samples), ours.method], dtype=object)

    return trial


def compare(row: Row, outcomes: np.ndarray) -> tuple[float, float, float, int]:
    """Return both coverages, the ratio of the median widths, and a count of unfit intervals.

    One is unfit if an end is infinite where the formula's is not, or is no possible value.
    """
    ours, theirs = np.split(outcomes[:, :4].astype(float), 2, axis=1)
    covered = [
        100 * np.mean((e[:, 0] <= row.truth) & (row.truth <= e[:, 1])) for e in (ours, theirs)
    ]
    widths = [np.median(ends[:, 1] - ends[:, 0]) for ends in (ours, theirs)]
    unfit = (np.isinf(ours) & np.isfinite(theirs)) | (ours < row.bounds[0]) | (ours > row.bounds[1])
    ratio = 1.0 if widths[0] == widths[1] else widths[0] / widths[1]
    return covered[0], covered[1], ratio, int(unfit.any(axis=1).sum())


def report(times: int) -> str:
    lines = []
    for row in rows():
        outcomes = repeat(row.estimand + row.data, make_trial(row), times)
        ours, theirs, ratio, unfit = compare(row, outcomes)
        method = max(set(outcomes[:, 4]), key=list(outcomes[:, 4]).count)
        figures = f"{ours:.1f}", row.name, f"{theirs:.1f}", f"{ratio:.2f}", unfit
        lines.append([row.estimand, row.data, f"`{method}`", *figures])
    header = ["Estimand", "Data", "Advised", "Covers, %", "Formula", "It covers, %"]
    return table([*header, "Width over the formula's", "Unfit"], lines)
