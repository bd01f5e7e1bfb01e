"""Many correlated columns at once: the error rates of their tests, and the bands' coverage."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import signal

import resamplelib as rl

from ..report import table
from .coverage import B
from .simulate import percent, repeat

COLUMNS, FALSE_NULLS = 50, 10
BANDS = ["normal", "percentile", "expanded", "bca", "studentized"]


def curves(rng: np.random.Generator, n: int, r: float = 0.8, skewed: bool = False) -> np.ndarray:
    """Simulate rows with mean 0 and SD 1, whose neighbouring columns have correlation r."""
    noise = rng.normal(size=(n, COLUMNS + 100))
    z = signal.lfilter([np.sqrt(1 - r * r)], [1, -r], noise)[:, 100:]
    return (np.exp(z / 2 - 1 / 8) - 1) / np.sqrt(np.exp(1 / 4) - 1) if skewed else z


SAMPLES: dict[str, Callable[[np.random.Generator], list[np.ndarray]]] = {
    "one sample of 20, independent columns": lambda g: [curves(g, 20, 0)],
    "one sample of 20": lambda g: [curves(g, 20)],
    "one sample of 20, correlation 0.98": lambda g: [curves(g, 20, 0.98)],
    "one sample of 20, skewed (**not symmetric**)": lambda g: [curves(g, 20, skewed=True)],
    "20 + 20": lambda g: [curves(g, 20), curves(g, 20)],
    "10 + 30, skewed": lambda g: [curves(g, n, skewed=True) for n in (10, 30)],
    "10 + 40, **correlation 0 against 0.98**": lambda g: [curves(g, 10, 0), curves(g, 40, 0.98)],
    "10 + 30, **SD 3 against 1**": lambda g: [3 * curves(g, 10), curves(g, 30)],
    "20 + 20, skewed, **SD 2 against 1**": lambda g: [
        k * curves(g, 20, skewed=True) for k in (2, 1)
    ],
}


def report(times: int) -> str:
    rows, real = [], np.arange(COLUMNS) < FALSE_NULLS
    for label, draw in SAMPLES.items():

        def trial(rng: np.random.Generator, draw: Any = draw) -> list[float]:
            x, *y = draw(rng)
            result = rl.multiple_test(x + real, *y, method="sampled", n_resamples=B, rng=rng)
            adjusted = map(result.adjusted, ("max-t", "step-down", "fdr"))
            rejected = np.array([result.pvalue, *adjusted]) <= 0.05
            false = rejected[:, ~real].sum(axis=1)
            share = false[3] / max(rejected[3].sum(), 1)
            power = rejected[1:, real].mean(axis=1)
            return [*(false[:3] > 0), share, bool(result.diagnostics), *power]

        found = repeat(label, trial, times).T
        power = " / ".join(f"{100 * share.mean():.0f}" for share in found[5:])
        rows.append([label, *map(percent, found[:5]), power])
    errors = [f"FWER, {name}" for name in ("unadjusted", "max-t", "step-down")]
    return table(["Data", *errors, "FDR, fdr", "Cautioned", "Power, max-t / step-down / fdr"], rows)


def bands_report(times: int) -> str:
    rows = []
    for skewed, n in itertools.product((False, True), (30, 100)):

        def trial(rng: np.random.Generator, n: int = n, skewed: bool = skewed) -> list[bool]:
            result = rl.bootstrap(
                curves(rng, n, skewed=skewed)[:, :20],
                lambda x: x.mean(axis=0),
                standard_error=lambda x: x.std(axis=0, ddof=1) / np.sqrt(len(x)),
                n_resamples=B,
                rng=rng,
            )
            found = [result.interval(), *(result.interval(m, simultaneous=True) for m in BANDS)]
            return [bool(((low <= 0) & (high >= 0)).all()) for low, high in found]

        label = f"{'skewed' if skewed else 'normal'}, n = {n}"
        rows.append([label, *map(percent, repeat(label, trial, times // 2).T)])
    return table(["Data", "pointwise bca", *BANDS], rows)
