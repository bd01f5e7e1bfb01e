"""The shortcuts of the jackknife and the bootstrap, most of which a statistic brings with it."""

import numpy as np

from ..core.inputs import Data
from ..core.loop import Sampler
from ..core.statistic import Statistic


def for_bootstrap(statistic: Statistic, data: Data) -> Sampler | None:
    """Offer the replicates of the ordinary bootstrap, with no resample built."""
    sampler = statistic.quick.sampler
    return sampler(sum(data.sizes), *data.samples) if sampler else None


def for_jackknife(statistic: Statistic, data: Data) -> list[np.ndarray] | None:
    """Offer each part's jackknife values in closed form."""
    with np.errstate(all="ignore"):
        return formula(*data.samples) if (formula := statistic.quick.leave_one_out) else None


def for_clusters(statistic: Statistic, data: Data, clusters: list[np.ndarray]) -> Statistic | None:
    """Offer a mean as a statistic of cluster numbers, for it needs only their sizes and totals."""
    if not (statistic.linear and statistic.arity == 1):
        return None
    x = data.samples[0]
    center = x.mean()
    totals = np.array([(x[rows] - center).sum() for rows in clusters])
    sizes = np.array([len(rows) for rows in clusters])

    def batch(chosen: np.ndarray) -> np.ndarray:
        total, size = totals.take(chosen.astype(int)), sizes.take(chosen.astype(int))
        return center + total.sum(axis=-1) / size.sum(axis=-1)

    def leave_one_out(chosen: np.ndarray) -> list[np.ndarray]:
        total, size = totals.take(chosen.astype(int)), sizes.take(chosen.astype(int))
        return [center + (total.sum() - total) / (size.sum() - size)]

    return Statistic.of_batches(statistic.name, batch, leave_one_out=leave_one_out)
