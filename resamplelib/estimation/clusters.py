"""Making whole clusters the unit of resampling.

A clustered problem is recast as an ordinary one. The sample becomes the clusters' numbers, and the
statistic becomes "gather those clusters' rows, then apply the caller's statistic". The jackknife,
BCa, studentizing and calibration then treat a cluster as they would a row, and a cluster that is
drawn twice counts twice.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import shortcuts
from ..cautions.sizes import treated_clusters
from ..core.arrays import is_pandas, label_codes, members, take
from ..core.inputs import Data, numbered
from ..core.statistic import Observed, Statistic
from .setup import Setup


def by_cluster(setup: Setup, labels: Any, name: str) -> Setup:
    """Recast a problem about rows as one about the numbers of their clusters."""
    data, pieces = setup.source, setup.source.labels(labels, name)
    codes = [label_codes(piece, name) for piece in pieces]
    clusters = [members(part) for part in codes]
    if min(map(len, clusters)) < 2:
        raise ValueError(f"{name} puts a whole sample in one cluster; at least 2 are needed.")
    if len(pieces) > 1 and data.codes(labels, name).max() + 1 < sum(map(len, clusters)):
        raise ValueError(
            f"{name} has a cluster with rows in more than one sample, so the samples are not "
            "independent. Pass one table with a group column, or, if the clusters really "
            "differ, give them different labels."
        )
    identifiers = _identifiers(data, pieces[0], setup.observed)

    def gather(sample: Any, rows: list[np.ndarray], chosen: np.ndarray) -> Any:
        rows = [rows[number] for number in chosen.astype(int).tolist()]
        drawn = take(sample, np.concatenate(rows))
        for column in set(identifiers) & set(getattr(drawn, "columns", ())):
            # New numbers keep a groupby from merging two copies of one cluster.
            drawn[column] = np.repeat(np.arange(len(rows)), [len(r) for r in rows])
        return drawn

    def recast(observed: Observed) -> Observed:
        old = observed.statistic

        def function(*chosen: np.ndarray) -> Any:
            return old(*(gather(s, clusters[part], chosen[part]) for part, s in data.parts()))

        known = {name: getattr(old, name) for name in ("linear", "scale", "advice")}
        new = shortcuts.for_clusters(old, data, clusters[0]) or Statistic(old.name, function)
        return replace(observed, statistic=replace(new, **known))

    return replace(
        setup,
        units=numbered([len(part) for part in clusters]),
        observed=recast(setup.observed),
        error=setup.error and recast(setup.error),
        clusters=min(map(len, clusters)),
        findings=tuple(treated_clusters(data, setup.observed, codes)),
    )


def _identifiers(data: Data, labels: np.ndarray, observed: Observed) -> tuple[Any, ...]:
    """Find the columns that hold the labels, and whose values the statistic does not care about."""
    frame = data.samples[0]
    if not is_pandas(frame, "DataFrame"):
        return ()
    codes = label_codes(labels, "labels")
    # Neither in order nor evenly spaced, so a statistic that uses them as numbers will notice.
    scrambled = (np.random.default_rng(0).permutation(codes.max() + 1) ** 2 + 7)[codes]
    found = []
    for name, column in frame.items():
        if column.tolist() == labels.tolist():
            renamed = frame.copy()
            renamed[name] = scrambled
            if not observed.changes_on((renamed, *data.samples[1:])):
                found.append(name)
    return tuple(found)


def numbers_in(rows: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """Return the numbers of the clusters that these rows make up, which must be whole."""
    clusters = members(codes)
    chosen = codes[rows[np.isin(rows, [cluster[0] for cluster in clusters])]]
    joined = [row for number in chosen for row in clusters[number]]
    if len(chosen) != len(clusters) or not np.array_equal(joined, rows):
        raise ValueError("indices must draw whole clusters, as many as there are, always or never.")
    return chosen
