"""How often each test rejects a true null hypothesis at the 5% level."""

from collections.abc import Callable
from typing import Any

import numpy as np

import resamplelib as rl

from ..report import table
from .silence import COLUMNS, describe
from .simulate import Trial, ar1, judge, repeat

B = 9999


def _shuffled(rng: np.random.Generator, resamples: int) -> dict[str, Any]:
    return {"method": "sampled", "n_resamples": resamples, "rng": rng}


def _unequal(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    return rng.normal(0, 3, 10), rng.normal(0, 1, 30)


def _blocked(rng: np.random.Generator, resamples: int) -> rl.SignificanceResult:
    blocks = np.arange(12) % 3, np.array([0] * 8 + [1, 1, 2, 2])
    data = tuple(5 * block + rng.normal(size=12) for block in blocks)
    return rl.permutation_test(data, strata=blocks, **_shuffled(rng, resamples))


def _variance_ratio(rng: np.random.Generator) -> float:
    return rng.normal(size=12).var(ddof=1) / rng.normal(size=25).var(ddof=1)


# Test, data, whether the test's assumptions hold for them, and one trial, which takes a generator
# and a number of resamples.
ROWS: list[tuple[str, str, bool, Callable[[np.random.Generator, int], rl.SignificanceResult]]] = [
    (
        "permutation, means",
        "normal, 10 + 10",
        True,
        lambda g, b: rl.permutation_test(tuple(g.normal(size=(2, 10))), **_shuffled(g, b)),
    ),
    (
        "permutation, means",
        "lognormal, 8 + 24",
        True,
        lambda g, b: rl.permutation_test(
            (g.lognormal(size=8), g.lognormal(size=24)), **_shuffled(g, b)
        ),
    ),
    (
        "permutation, means, exact",
        "Poisson(3), 12 + 12",
        True,
        lambda g, _: rl.permutation_test(tuple(g.poisson(3, (2, 12)))),
    ),
    (
        "permutation, means",
        "SD 3 (n = 10) against SD 1 (n = 30)",
        False,
        lambda g, b: rl.permutation_test(_unequal(g), **_shuffled(g, b)),
    ),
    (
        "permutation, Welch's t",
        "SD 3 (n = 10) against SD 1 (n = 30)",
        False,
        lambda g, b: rl.permutation_test(_unequal(g), rl.statistics.welch_t, **_shuffled(g, b)),
    ),
    (
        "permutation, Welch's t, absolute",
        "SD 3 (n = 10) against SD 1 (n = 30)",
        False,
        lambda g, b: rl.permutation_test(
            _unequal(g), rl.statistics.welch_t, two_sided="absolute", **_shuffled(g, b)
        ),
    ),
    (
        "permutation, F",
        "exponential, 3 × 8",
        True,
        lambda g, b: rl.permutation_test(tuple(g.exponential(size=(3, 8))), **_shuffled(g, b)),
    ),
    ("permutation, strata", "3 unbalanced blocks, 12 + 12", True, _blocked),
    (
        "association",
        "exponential, n = 15",
        True,
        lambda g, b: rl.association_test(*g.exponential(size=(2, 15)), **_shuffled(g, b)),
    ),
    (
        "association",
        "two AR(1) series, 0.6, n = 50",
        False,
        lambda g, b: rl.association_test(ar1(g, 50, 0.6), ar1(g, 50, 0.6), **_shuffled(g, b)),
    ),
    (
        "order, lag-1 products",
        "normal, n = 20",
        True,
        lambda g, b: rl.order_test(
            g.normal(size=20), lambda x: x[1:] @ x[:-1], n_resamples=b, rng=g
        ),
    ),
    (
        "sign flip",
        "t on 3 df, n = 15",
        True,
        lambda g, b: rl.sign_flip_test(g.standard_t(3, 15), **_shuffled(g, b)),
    ),
    (
        "sign flip",
        "exponential about its mean, n = 15",
        False,
        lambda g, b: rl.sign_flip_test(g.exponential(size=15), center=1, **_shuffled(g, b)),
    ),
    (
        "Monte Carlo, variance ratio",
        "normal, 12 and 25",
        True,
        lambda g, b: rl.monte_carlo_test(
            _variance_ratio(g), lambda r: r.f(11, 24), n_resamples=b, rng=g
        ),
    ),
    (
        "sign, exact",
        "exponential about its median, n = 20",
        True,
        lambda g, _: rl.sign_test(g.exponential(size=20), center=np.log(2)),
    ),
    (
        "sign, normal",
        "normal, n = 16",
        True,
        lambda g, _: rl.sign_test(g.normal(size=16), method="normal"),
    ),
    (
        "runs, exact",
        "normal cut at the median, n = 20",
        True,
        lambda g, _: rl.runs_test(g.normal(size=20), "median"),
    ),
    (
        "runs, normal",
        "normal cut at the median, n = 24",
        True,
        lambda g, _: rl.runs_test(g.normal(size=24), "median", method="normal"),
    ),
    (
        "rank sum, exact",
        "Cauchy, 10 + 12",
        True,
        lambda g, _: rl.rank_sum_test(g.standard_cauchy(10), g.standard_cauchy(12)),
    ),
    (
        "rank sum, exact",
        "five-point scale, 12 + 12",
        True,
        lambda g, _: rl.rank_sum_test(*g.integers(5, size=(2, 12))),
    ),
    (
        "rank sum, normal",
        "Cauchy, 10 + 12",
        True,
        lambda g, _: rl.rank_sum_test(
            g.standard_cauchy(10), g.standard_cauchy(12), method="normal"
        ),
    ),
    (
        "rank sum, exact",
        "SD 3 (n = 10) against SD 1 (n = 30)",
        False,
        lambda g, _: rl.rank_sum_test(*_unequal(g)),
    ),
    (
        "signed rank, exact",
        "t on 3 df, n = 15",
        True,
        lambda g, _: rl.signed_rank_test(g.standard_t(3, 15)),
    ),
    (
        "signed rank, exact",
        "exponential about its median, n = 30",
        False,
        lambda g, _: rl.signed_rank_test(g.exponential(size=30), center=np.log(2)),
    ),
    (
        "Kruskal-Wallis, exact",
        "exponential, 3 × 5",
        True,
        lambda g, _: rl.kruskal_wallis_test(*g.exponential(size=(3, 5))),
    ),
    (
        "Kruskal-Wallis, chi-squared",
        "exponential, 3 × 5",
        True,
        lambda g, _: rl.kruskal_wallis_test(*g.exponential(size=(3, 5)), method="normal"),
    ),
]


def _trial(call: Callable[[np.random.Generator, int], rl.SignificanceResult]) -> Trial:
    return judge(lambda rng: call(rng, B))


def report(times: int) -> str:
    rows = []
    for test, data, holds, call in ROWS:
        outcomes = repeat(test + data, _trial(call), 2 * times)
        rows.append([test, data, "yes" if holds else "**no**", *describe(outcomes)])
    return table(["Test", "Data", "Assumptions hold", "Rejected, %", *COLUMNS[1:]], rows)
