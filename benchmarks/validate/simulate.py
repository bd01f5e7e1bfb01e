"""Repeating a trial on many simulated samples, and the populations that the trials draw from."""

import math
import warnings
import zlib
from collections.abc import Callable
from typing import Any

import joblib
import numpy as np
from scipy import signal, stats

import resamplelib as rl

SEED = 2026
CHUNK = 100
POPULATIONS = {"normal": stats.norm(), "exponential": stats.expon(), "lognormal": stats.lognorm(1)}

Trial = Callable[[np.random.Generator], Any]


def repeat(name: str, trial: Trial, times: int, seed: int = SEED, n_jobs: int = -1) -> np.ndarray:
    """Run `trial` many times. Its seeds depend on `name`, so rows do not disturb each other."""

    def chunk(start: int) -> list[Any]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rl.ResamplingWarning)
            numbers = range(start, min(start + CHUNK, times))
            keys = ([seed, zlib.crc32(name.encode()), number] for number in numbers)
            return [trial(np.random.default_rng(key)) for key in keys]

    chunks = joblib.Parallel(n_jobs)(map(joblib.delayed(chunk), range(0, times, CHUNK)))
    return np.array([outcome for outcomes in chunks for outcome in outcomes])


def share_error(hits: np.ndarray) -> float:
    """Return the Monte Carlo standard error of a share, in percentage points."""
    return 100 * float(hits.std()) / math.sqrt(len(hits))


def percent(hits: np.ndarray) -> str:
    """Write a share as a percentage with its Monte Carlo standard error."""
    return f"{100 * hits.mean():.1f} ± {share_error(hits):.1f}"


def median_with_error(values: np.ndarray) -> tuple[float, float]:
    """Return the median, and its standard error from the order statistics around it."""
    wobble = 0.5 / math.sqrt(len(values))
    low, middle, high = np.quantile(values, [0.5 - wobble, 0.5, 0.5 + wobble], method="nearest")
    return float(middle), float(high - low) / 2


def ar1(rng: np.random.Generator, n: int, coefficient: float) -> np.ndarray:
    """Simulate a stationary AR(1) series with mean 0."""
    return signal.lfilter([1], [1, -coefficient], rng.normal(size=n + 100))[100:]


def judge(call: Callable[[np.random.Generator], Any], truth: float = 0.0) -> Trial:
    """Make the trial that says whether a test or an interval is wrong, and if it has a caution."""

    def trial(rng: np.random.Generator) -> list[bool]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", rl.ResamplingWarning)
            answer = call(rng)
        warned = any(issubclass(w.category, rl.ResamplingWarning) for w in caught)
        if isinstance(answer, rl.Interval):
            wrong = not np.ravel(answer.low)[-1] <= truth <= np.ravel(answer.high)[-1]
        else:
            wrong = answer.pvalue <= 0.05 + 1e-12
        return [wrong, warned or bool(answer.diagnostics)]

    return trial
