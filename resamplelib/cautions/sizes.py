"""Too few rows, clusters or blocks, in all or of the kind on which the answer rests."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from ..core import options
from ..core.arithmetic import relative
from ..core.arrays import is_pandas
from ..core.doubt import Finding
from ..core.influence import Influence, degrees_of_freedom
from ..core.inputs import Data, Stratum
from ..core.linear import Design, effective_units
from ..core.statistic import Observed
from .replicates import AUTO

#: Below these, a sample of such units is too small for most intervals.
FEWEST = {"rows": 10, "clusters": 20, "blocks": 8, "rows to a stratum": 5}
MOST_HOLDERS = 4  # a level that five units hold is missing from under 1% of resamples


def few_units(sizes: list[int], n_strata: int, clusters: int) -> Iterator[Finding]:
    """Check the number of rows, or of clusters."""
    if 0 < clusters < FEWEST["clusters"]:
        remedy = (
            "For a slope, use regression_test with clusters=; otherwise the bootstrap's "
            "interval('auto') allows for that."
        )
        yield Finding("few-clusters", _small(clusters, "clusters"), remedy)
    for unit, count in {"rows": min(sizes), "rows to a stratum": sum(sizes) / n_strata}.items():
        if count < FEWEST[unit] and not clusters:
            yield Finding("small-sample", _small(count, unit), AUTO)
            return


def few_blocks(blocks: float) -> Iterator[Finding]:
    if blocks < FEWEST["blocks"]:
        remedy = "For a mean, use interval('auto'), which allows for that."
        yield Finding("few-blocks", _small(blocks, "blocks"), remedy)


def _small(count: float, unit: str) -> str:
    return (
        f"With only {round(count, 1):g} {unit}, the resamples are too much alike, so they are "
        "likely to understate the error."
    )


def too_short(influence: Influence, reach: Any, tail: float) -> Iterator[Finding]:
    """Check an interval that goes `reach` jackknife standard errors out, to leave this `tail`.

    A standard error that rests on few rows is itself unsteady, and Student's t says how often the
    interval then misses. The rows count for fewer when a handful of them supply most of it.
    """
    sizes, weights = np.array([len(v) for v in influence.values]), influence.variance_weights()
    # A variance from n values with kurtosis k is as steady as a chi-square on 2 n / (k - 1) df.
    squares = [relative(shares) ** 2 for shares in influence.shares()]
    kurtosis = np.array([len(s) * (s**2).sum(0) / np.maximum(s.sum(0), 1) ** 2 for s in squares]).T
    counted = 1 + (sizes - 1) * 2 / np.maximum(kurtosis - 1, 2)
    df = degrees_of_freedom(weights, counted)
    if np.max(special.stdtr(df, -reach)) > 1.25 * tail:
        yield Finding(
            "too-short",
            f"The standard error rests in effect on only {np.min(df) + 1:.0f} values, so this "
            "interval is likely to be too short.",
            AUTO,
        )


def of_wild_test(
    added: np.ndarray, codes: np.ndarray, signs: bool, clustered: bool
) -> Iterator[Finding]:
    """Check the units of a wild test, whose tested terms are the columns `added`."""
    units = codes.max() + 1
    kind = "clusters" if clustered else "rows"
    if (effective := effective_units(added, codes).min()) < min(6, units / 4):
        seen = f"The estimate rests in effect on {effective:.0f} of the {units} {kind}"
        yield replace(_few_treated(seen), grave=clustered)
    elif units < 10:
        finer = f"; for a two-sided p-value under {2 / 2**units:.2g}, use weights='webb'"
        remedy = f"Distrust a borderline result{finer * signs}."
        yield Finding("few-clusters", _small(units, kind), remedy)


def thin_coefficients(design: Design, codes: np.ndarray, names: list[str]) -> Iterator[Finding]:
    """Check for a coefficient whose error comes from a handful of the clusters."""
    effective = effective_units(design.basis @ design.to_coefficients.T, codes)
    units = codes.max() + 1
    if (thin := np.flatnonzero(effective < min(6, units / 4))).size:
        which = options.listed([names[j] for j in thin])
        yield _few_treated(
            f"For {which} the fit rests in effect on {effective[thin].max():.0f} of the "
            f"{units} clusters"
        )


def treated_clusters(data: Data, observed: Observed, units: list[np.ndarray]) -> Iterator[Finding]:
    """Check the same for whole clusters, and for numbers that take two values too."""
    for part, where, level, holders in _scarce(data, observed, units, numbers=True):
        if len(holders) < (count := units[part].max() + 1) / 3:
            yield _few_treated(f"Only {len(holders)} of the {count} clusters have {level!r}{where}")
            return


def _few_treated(seen: str) -> Finding:
    """Word the finding that a comparison rests on a few of the clusters."""
    return Finding(
        "few-treated",
        f"{seen}, as when few are treated, so an interval can be much too short, and a test far "
        "off its level, however many others there are.",
        "If the treatment was assigned at random, compare the clusters' means with "
        "permutation_test or shift_interval.",
        grave=True,
    )


def rare_levels(data: Data, observed: Observed, strata: list[Stratum]) -> Iterator[Finding]:
    """Check the columns of labels that the statistic reads."""
    for part, where, level, rows in _scarce(data, observed, [np.arange(n) for n in data.sizes]):
        pools = [pool for owner, pool in strata if owner == part]
        chance = math.prod((1 - np.isin(pool, rows).mean()) ** len(pool) for pool in pools)
        if chance > 0.01:
            yield Finding(
                "rare-level",
                f"The level {level!r}{where} has only {len(rows)} row{'s' * (len(rows) > 1)}, so "
                f"{chance:.0%} of resamples lack it, and there the statistic may mean something "
                "else: a model, for one, drops a term or changes its baseline.",
                "Keep each level's rows in every resample with schemes.Stratified, unless the "
                "level's share is what you are estimating; or merge rare levels.",
            )
            return


def _scarce(
    data: Data, observed: Observed, units: list[np.ndarray], numbers: bool = False
) -> Iterator[tuple[int, str, Any, np.ndarray]]:
    """Yield the part, column, name and holders of each column's few rarest levels."""
    for position, (part, sample) in enumerate(data.parts()):
        frame = is_pandas(sample, "DataFrame")
        if not frame and (sample.ndim > 1 or sample.dtype.kind != "O"):
            continue
        import pandas as pd

        for name, column in sample.items() if frame else [(None, sample)]:
            labels = column.dtype.kind in "Ob"
            if not (labels or numbers):
                continue
            try:
                codes, levels = pd.factorize(column)
            except TypeError:  # cells that hold lists or the like are no categories
                continue
            if len(levels) > (max(2, (units[part].max() + 1) / 2) if labels else 2):
                continue  # names or measurements
            held = np.unique(np.column_stack([codes, units[part]]), axis=0)
            counts = np.bincount(held[:, 0])
            rare = [j for j in np.argsort(counts, kind="stable")[:10] if counts[j] <= MOST_HOLDERS]
            if rare and frame:
                without = list(data.samples)
                without[position] = sample.drop(columns=name)
                if not observed.changes_on(without):
                    continue
            for j in rare:
                where = f" in column {name!r}" if frame else ""
                yield part, where, levels.tolist()[j], held[held[:, 0] == j, 1]
