"""The tables of the simulation study, and short reruns that hold the library to them.

A rerun draws new samples, so it agrees with a table only within Monte Carlo error. Every comparison
with a table is of two counts, by Fisher's exact test, at the level `FALSE_ALARM` on each side.
STUDY_SEED chooses other samples, and STUDY_SCALE multiplies their number.
"""

import functools
import itertools
import os
import re
from dataclasses import dataclass

import numpy as np
from scipy import stats

from benchmarks.validate import coverage, designs, simulate, size
from benchmarks.validate.__main__ import SAMPLES
from tools.contents import ROOT

SEED = int(os.environ.get("STUDY_SEED", 1))
SCALE = int(os.environ.get("STUDY_SCALE", 1))
FALSE_ALARM = 1e-5
# Fewer resamples than the study's. The tails of 2.5% still fall on whole places, (B + 1) / 40.
SHUFFLES, RESAMPLES = 199, 399


@functools.cache
def table(name):
    """The rows of a table, as dicts. A blank first cell repeats the one above it."""
    page = (ROOT / "docs" / "tables" / "validation.md").read_text(encoding="utf-8")
    text = page.partition(f"<!-- {name} -->")[2].partition(f"<!-- /{name} -->")[0]
    header, _, *rows = (
        [cell.strip() for cell in line.split("|")[1:-1]] for line in text.strip().splitlines()
    )
    for above, row in itertools.pairwise(rows):
        row[0] = row[0] or above[0]
    return [dict(zip(header, row, strict=True)) for row in rows]


def figures(name, column, *labels):
    """The numbers in one column of the only row that has all these labels."""
    (row,) = (row for row in table(name) if set(labels) <= set(row.values()))
    return [float(number) for number in re.findall(r"[\d.]+", row[column])]


def repeat(name, trial, times):
    return simulate.repeat(name, trial, SCALE * times, SEED, n_jobs=1)


def assert_not_above(what, hits, share, studied):
    """Fail if `hits` are too many for a study that found `share` of them in `studied` trials."""
    count, found = int(hits.sum()), round(share * studied)
    chance = stats.hypergeom.sf(count - 1, hits.size + studied, count + found, hits.size)
    assert chance > FALSE_ALARM, f"{what}: {count} of {hits.size}, against {share:.1%} in the study"


def assert_near(what, hits, share, studied):
    assert_not_above(what, hits, share, studied)
    assert_not_above(f"not {what}", ~hits, 1 - share, studied)


def assert_within_level(what, pvalues, level):
    count = int((pvalues <= level).sum())
    chance = stats.binom.sf(count - 1, len(pvalues), level)
    assert chance > FALSE_ALARM, f"{what}: {count} of {len(pvalues)} p-values are under {level}"


def rerun_size(test, data, times):
    """The p-values of one row of the table of sizes."""
    (call,) = (call for *labels, _, call in size.ROWS if labels == [test, data])
    return repeat(test + data, lambda rng: call(rng, SHUFFLES).pvalue, times)


@dataclass(frozen=True)
class Rerun:
    """One method's intervals on new samples, beside the study's figures for it."""

    label: str
    outcomes: np.ndarray  # for each sample: too low, too high, the width and the upper end
    studied: int  # the number of samples in the study
    shares: dict  # of the study's intervals that "covered", and if given, were "too low" or high
    width: float  # the study's median
    rounding: float  # of that median

    @property
    def widths(self):
        return self.outcomes[:, 2]

    def hits(self, event):
        low, high = self.outcomes[:, :2].T.astype(bool)
        return {
            "covered": ~(low | high),
            "too low": low,
            "too high": high,
            "wider than the median": self.widths > self.width + self.rounding,
            "narrower than the median": self.widths < self.width - self.rounding,
        }[event]


def assert_as_studied(reruns):
    """Compare each rerun with its row, and then all together, which shows a smaller fault.

    They must come from different samples, and equally many.
    """
    for group in [[rerun] for rerun in reruns] + [reruns] * (len(reruns) > 1):
        label = "; ".join(rerun.label for rerun in group)
        studied = min(rerun.studied for rerun in group) * len(group)
        for event in group[0].shares:
            hits = np.array([rerun.hits(event) for rerun in group])
            share = np.mean([rerun.shares[event] for rerun in group])
            assert_near(f"{event} ({label})", hits, share, studied)
        for event in ("wider than the median", "narrower than the median"):
            hits = np.array([rerun.hits(event) for rerun in group])
            assert_not_above(f"{event} ({label})", hits, 0.5, studied)


def assert_mostly_wider(wide, narrow, factor=1):
    """Compare two methods sample by sample, which is far sharper than comparing their medians."""
    wider = [a.widths > factor * b.widths for a, b in zip(wide, narrow, strict=True)]
    assert np.mean(wider) > 0.5, f"{wide[0].label} is not wider than {narrow[0].label}"


def assert_mostly_higher(high, low):
    """Compare the upper ends, since an interval turned the wrong way round keeps its width."""
    higher = [a.outcomes[:, 3] > b.outcomes[:, 3] for a, b in zip(high, low, strict=True)]
    assert np.mean(higher) > 0.5, f"{high[0].label} does not reach above {low[0].label}"


def _detailed(name, labels, outcomes, studied):
    """A rerun of a row that gives the misses on each side."""
    covered, sides, width = (figures(name, column, *labels) for column in coverage.COLUMNS)
    shares = {"covered": covered[0] / 100, "too low": sides[0] / 100, "too high": sides[1] / 100}
    return Rerun(", ".join(labels), outcomes, studied, shares, width[0], 0.0005)


@functools.cache
def rerun_coverage(case, methods, times):
    """Rerun a row of the ordinary bootstrap, such as "mean, normal, 10", for each method."""
    name, population, n = case.replace("SD", "std").split(", ")
    found = repeat(case, coverage.make_trial(population, name, int(n), methods, RESAMPLES), times)
    reruns = {}
    for method, outcomes in zip(methods, found.swapaxes(0, 1), strict=True):
        covered, width = figures("coverage", method, case)
        shares = {"covered": covered / 100}
        reruns[method] = Rerun(f"{case}, {method}", outcomes, SAMPLES, shares, width, 0.005)
    return reruns


@functools.cache
def rerun_design(target, method, times):
    """Rerun a row of the other schemes. The methods of one target see the same samples."""
    (case,) = (case for case in designs.cases() if case[0] == target)
    found = repeat(target, designs.make_trial(case, [method], RESAMPLES), times)
    return _detailed("designs", (target, method), found[:, 0], SAMPLES // 2)


def rerun_calibrated(case, times):
    """Rerun BCa and the calibrated interval on a block of their table."""
    name, population = case.replace("SD", "std").split(", ")
    methods = ("bca", "calibrated")
    trial = coverage.make_trial(population, name, 20, methods, RESAMPLES, n_outer=119, n_inner=199)
    found = repeat(case, trial, times)
    (studied,) = {row["Samples"] for row in table("calibrated") if case in row.values()}
    return {
        method: _detailed("calibrated", (case, method), outcomes, int(studied.replace(",", "")))
        for method, outcomes in zip(methods, found.swapaxes(0, 1), strict=True)
    }
