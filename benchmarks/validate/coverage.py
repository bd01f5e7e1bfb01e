"""How often each interval of the ordinary bootstrap covers the truth, and how wide it is."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

import resamplelib as rl

from ..report import table
from .simulate import POPULATIONS, Trial, median_with_error, percent, repeat, share_error

B = 1999
STATISTICS: dict[str, Any] = {"mean": np.mean, "median": np.median, "std": rl.statistics.sd}
METHODS = ["normal", "normal-corrected", "basic", "percentile", "expanded", "bc", "bca"]


def outcome(interval: rl.Interval, truth: float) -> list[float]:
    """For the interval's last component: too low, too high, its width, and its upper end."""
    low, high = (np.ravel(end)[-1] for end in interval)
    return [high < truth, low > truth, high - low, high]


def describe(outcomes: np.ndarray) -> list[str]:
    """Summarize many outcomes under `COLUMNS`."""
    low, high, width, _ = outcomes.T
    return [
        percent(1 - low - high),
        f"{100 * low.mean():.1f} / {100 * high.mean():.1f}",
        "{:.3f} ± {:.3f}".format(*median_with_error(width)),
    ]


COLUMNS = ["Covered, %", "Too low / too high, %", "Median width"]


def make_trial(
    population: str, name: str, n: int, methods: Sequence[str], resamples: int = B, **how: Any
) -> Trial:
    """Make the trial that bootstraps one sample, and gives each method's `outcome`.

    `how` is passed on to `interval`.
    """
    law = POPULATIONS[population]
    truth = getattr(law, name)()

    def trial(rng: np.random.Generator) -> list[Any]:
        x = law.rvs(n, random_state=rng)
        result = rl.bootstrap(x, STATISTICS[name], n_resamples=resamples, rng=rng)
        return [outcome(result.interval(method, **how), truth) for method in methods]

    return trial


def _study(population: str, name: str, n: int, methods: Sequence[str], times: int) -> np.ndarray:
    return repeat(f"{population} {name} {n}", make_trial(population, name, n, methods), times)


def report(times: int) -> str:
    rows = []
    for name, population, n in itertools.product(STATISTICS, POPULATIONS, (10, 30, 100)):
        methods = METHODS + ["studentized"] * (name != "median")
        found = _study(population, name, n, methods, times)
        covered = (1 - found[..., 0] - found[..., 1]).T
        widths = [median_with_error(width) for width in found[..., 2].T]
        cells = [
            f"{100 * c.mean():.1f} ({w:.2f})" for c, (w, _) in zip(covered, widths, strict=True)
        ]
        errors = f"{max(map(share_error, covered)):.1f} ({max(e for _, e in widths):.2f})"
        label = f"{name.replace('std', 'SD')}, {population}, {n}"
        rows.append([label, *cells, *[""] * (name == "median"), errors])
    return table(["Statistic, population, n", *METHODS, "studentized", "largest MC error"], rows)


def calibrated_report(times: int) -> str:
    methods, rows = ["bca", "studentized", "calibrated"], []
    for name, population, share in [
        ("mean", "exponential", 2),
        ("mean", "normal", 0.25),
        ("mean", "lognormal", 0.25),
        ("std", "exponential", 0.25),
    ]:
        found = _study(population, name, 20, methods, count := int(times * share))
        label = f"{name.replace('std', 'SD')}, {population}"
        rows += [[label, f"{count:,}", m, *describe(found[:, j])] for j, m in enumerate(methods)]
    return table(["Statistic, population", "Samples", "Interval", *COLUMNS], rows)
