"""The interval that inverts a rank test.

Take a shift d from x. The rank-sum statistic is then the number of differences x[i] - y[j] that
exceed d, and the signed-rank statistic the number of averages (x[i] + x[j]) / 2 that do. So the
estimate is the median of those values, and the interval's ends are the k-th from each end, where k
comes from the test's critical value.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy

from ..core.arrangements import Splits
from ..core.ties import grid_units
from .null import end_and_error
from .permutation import shuffle_groups
from .procedure import Procedure
from .ranks import rank_sum, signed_ranks
from .signs import flip_signs

#: The estimate, the two ends, their Monte Carlo error, and whether the null was exact.
Ends = tuple[float, float, float, float, bool]


def of_ranks(samples: list[np.ndarray], areas: tuple[float, float], procedure: Procedure) -> Ends:
    """Invert the signed-rank test of one sample, or the rank-sum test of two.

    The null is that of untied data of the same sizes. Ties can then only raise the coverage.
    """
    sizes, pooled = [len(sample) for sample in samples], np.concatenate(samples)
    values = np.r_[0.0, pooled] if len(samples) == 1 else pooled
    units, step = grid_units(values) or (values, 1.0)
    if len(samples) == 1:
        halves, n = np.sort(units[1:]) / 2, len(pooled)
        smallest, pairs = partial(smallest_sum, halves, halves, np.arange(n)), n * (n + 1) // 2
        untied = np.arange(1, n + 1) * (-1) ** np.arange(n)
        test = flip_signs("", signed_ranks(untied), procedure)
    else:
        x, y, splits = np.sort(units[: sizes[0]]), np.sort(-units[sizes[0] :]), Splits(sizes)
        smallest, pairs = partial(smallest_sum, x, y, np.zeros(len(x), int)), math.prod(sizes)
        interleaved = np.concatenate([(np.arange(n) + 0.5) / n for n in sizes])
        untied = scipy.stats.rankdata(interleaved, "ordinal")
        test = shuffle_groups("", rank_sum(untied, splits), splits, procedure)

    def end(read: Callable[[int], float], area: float) -> float:
        critical = test.critical_values(area)[0] if 0 < area < 1 else -math.inf
        return step * read(min(round(critical) + 1, pairs)) if critical > -math.inf else -math.inf

    draws = procedure.loop.count if test.method == "sampled" else math.inf
    low, low_error = end_and_error(partial(end, smallest), areas[0], draws)
    high, high_error = end_and_error(
        partial(end, lambda k: -smallest(pairs + 1 - k)), areas[1], draws
    )
    median = (smallest((pairs + 1) // 2) + smallest(pairs // 2 + 1)) / 2
    return median * step, low, -high, max(low_error, high_error), test.method == "exact"


def smallest_sum(a: np.ndarray, b: np.ndarray, first: np.ndarray, k: int) -> float:
    """Return the k-th smallest of the sums a[i] + b[j] with j >= first[i]; a and b are sorted.

    There may be billions, so they are not listed. Each step counts those below the middle of a
    range, and keeps the half that holds the k-th.
    """
    low, high = a[0] + b[0], a[-1] + b[-1]
    while low < high:
        middle = min(low / 2 + high / 2, np.nextafter(high, low))
        cut = np.maximum(np.searchsorted(b, middle - a, side="right"), first)
        below, above = cut > first, cut < len(b)
        if (cut - first).sum() >= k:
            high = min(middle, (a[below] + b[cut[below] - 1]).max())
        else:
            low = max(np.nextafter(middle, high), (a[above] + b[cut[above]]).min())
    return float(high)
