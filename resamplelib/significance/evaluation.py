"""Going through every arrangement if that can be done, and through a random sample if not."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..core import options
from ..core.arrangements import Arrangements, Exact, Values
from ..core.loop import Loop, batch_rows
from ..shortcuts import Shortcut

# Costs, in rough nanoseconds.
CHEAP = 1e9
FEASIBLE = 2e11
BATCH_COST = 2000  # one arrangement's share of a ready-made statistic
CALL_COST = 25_000  # a call of the caller's own statistic

#: Maps arrangements, one to a row, to the statistic of each.
Evaluate = Callable[[np.ndarray], np.ndarray]


def null_values(
    method: str,
    every: Arrangements,
    evaluate: Evaluate,
    loop: Loop,
    cells: int,
    cost: float,
    shortcut: Shortcut,
) -> tuple[np.ndarray, np.ndarray | None, bool]:
    """Evaluate every arrangement, at this `cost` each, or else a random sample of them.

    Returns the values, their weights if they have any, and whether they are exact.
    """

    def listed() -> Values:
        batches = in_batches(every, cells)
        return replace(loop, count=every.count()).run(evaluate, batches, "arrangements"), None

    plain = Exact(every.cost(250 * every.n + cost), listed)
    best = min([*shortcut.exact, plain], key=lambda way: way.cost)
    if is_affordable(method, every, best.cost):
        return *best.run(), True
    if quick := shortcut.sampler:
        return loop.draw(quick.draw, quick.cells), None, False
    return loop.draw(lambda count, rng: evaluate(every.draw(count, rng)), cells), None, False


def in_batches(every: Arrangements, cells: int) -> Iterator[np.ndarray]:
    """List the arrangements as the rows of small matrices."""
    rows, size = iter(every.listed()), min(batch_rows(cells), 1024)
    return map(np.array, iter(lambda: list(itertools.islice(rows, size)), []))


def is_affordable(method: str, every: Arrangements, cost: float) -> bool:
    """Say whether `method` takes an exact null at this cost, and refuse if it must and cannot."""
    if method == "exact" and cost > FEASIBLE:
        digits = every.log_count / math.log(10)
        size = options.big(every.count()) if digits < 304 else f"about 1e{digits:.0f}"
        raise ValueError(
            f"method='exact' would have to go through {size} arrangements, and these data allow "
            "no quick way to count them. Use method='sampled'."
        )
    return method == "exact" or (method == "auto" and cost <= CHEAP)
