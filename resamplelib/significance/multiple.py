"""Many tests at once: every column is tested, on the same flips or shuffles of whole rows."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import shortcuts, statistics
from ..cautions.nulls import one_sided_null
from ..cautions.order import is_timed
from ..cautions.shapes import constant_columns, of_columns
from ..core import options
from ..core.arithmetic import mean_error, welch
from ..core.arrangements import Arrangements, Splits, every_sign
from ..core.arrays import is_pandas, join
from ..core.doubt import announce
from ..core.inputs import Data, check_tables
from ..core.loop import Loop, Seed
from ..core.statistic import Observed, Statistic, defined_rows
from ..core.ties import EPS, amplification, tie_tolerance
from .evaluation import CALL_COST, in_batches, is_affordable
from .multiple_result import MultipleTestResult
from .null import Rule
from .permutation import dealt
from .signs import flipped

#: For each rule, the ways to turn a statistic so that large values are the extreme ones.
TURNS: dict[str, list[Callable[[np.ndarray], np.ndarray]]] = {
    "greater": [np.positive],
    "less": [np.negative],
    "absolute": [np.abs],
    "doubled": [np.positive, np.negative],
}


def multiple_test(
    x: Any,
    y: Any = None,
    statistic: Callable[..., Any] | None = None,
    *,
    alternative: str = "two-sided",
    two_sided: str = "absolute",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> MultipleTestResult:
    """Test every column of a table, with p-values that can be adjusted for their number.

    Whole rows are flipped or shuffled, which keeps the correlations between the columns.

    Parameters
    ----------
    x : array_like or DataFrame
        One row an observation, and one column a hypothesis. Alone, each column is tested for
        symmetry about 0, as by `sign_flip_test`. For pairs, pass their differences.
    y : array_like or DataFrame, optional
        An independent sample of the same columns, to compare with x as by `permutation_test`.
    statistic : callable, optional
        The default is Student's t for one sample, and Welch's for two. Your own is given the
        tables, and returns a value for each column; if it cannot, it is given a column at a time.
        The adjustments compare its values across columns, so they should be on one scale.
    two_sided : {"absolute", "doubled"}
        Here the default is "absolute". "doubled" adjusts each tail by itself, and doubles it.
    method : {"auto", "exact", "sampled"}
    alternative, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    MultipleTestResult

    Examples
    --------
    >>> result = multiple_test([[5, 1], [6, -2], [7, 3], [5, 2], [8, -1]])
    >>> result.pvalue.tolist(), result.adjusted("max-t").tolist()
    ([0.0625, 0.6875], [0.0625, 0.8125])
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    rule = Rule.checked(alternative, two_sided)
    options.choice(method, "method", ("auto", "exact", "sampled"))
    samples = check_tables(x, y, nan_policy, least=2)
    pooled, splits = join(samples), Splits([len(sample) for sample in samples])
    table, cuts = np.array(pooled, dtype=float), splits.sizes[:-1]
    constant = np.ptp(table, axis=0) <= 4 * EPS * np.abs(table).max(axis=0)
    table[:, constant] = table[0, constant]
    if statistic is None:
        pooled, samples = table, tuple(np.split(table, cuts))
    chosen = _of_columns(statistic, samples)
    names = chosen.names
    if names is None and is_pandas(x, "DataFrame") and len(chosen.value) == x.shape[1]:
        names = tuple(map(str, x.columns))

    every: Arrangements = every_sign(splits.n) if y is None else splits

    def evaluate(rows: np.ndarray) -> np.ndarray:
        return chosen.of_each(flipped(pooled, rows) if y is None else dealt(pooled, splits, rows))

    findings = [*constant_columns(constant, x), *of_columns(table, splits, is_timed(x, y))]
    # The t statistics of all the columns come more quickly from a product of two matrices.
    way = shortcuts.for_columns(table, splits.sizes) if statistic is None else None
    if way is None:
        trials = evaluate(every.draw(64, np.random.default_rng(0)))
        tolerance = _tolerances(chosen.value, trials, table)
        if statistic is not None and rule.sides == "absolute":
            low, high = np.fmin.reduce(trials), np.fmax.reduce(trials)
            findings += one_sided_null(low, high, 0, chosen.statistic.name)
        cost = CALL_COST + 20 * table.size
        way = shortcuts.Columns(evaluate, chosen.value, tolerance, table.size, cost)
    turns, totals = TURNS[rule.sides], np.zeros((2, len(TURNS[rule.sides]), len(way.observed)))
    # Both sides of a comparison may have been rounded, so each gives way by its own tolerance.
    bars = np.array([turn(way.observed) - way.tolerance for turn in turns])
    orders = np.argsort(bars, axis=1, kind="stable")

    def tally(batches: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        maxima, counts = [], np.zeros_like(totals)
        for rows in batches:
            values = way.evaluate(rows)
            maxima.append(np.empty((len(rows), len(turns))))
            for side, (turn, bar, order) in enumerate(zip(turns, bars, orders, strict=True)):
                turned = (turn(values) + way.tolerance).take(order, axis=1)
                maxima[-1][:, side], counts_now = _count(turned, bar[order])
                counts[:, side, order] += counts_now
        return np.concatenate(maxima), counts

    def keep(outcome: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        totals[:] += outcome[1]  # the resamples' own statistics would not fit in memory
        return outcome[0]

    few = method == "auto" and every.cost(1) <= loop.count
    if exact := few or is_affordable(method, every, every.cost(250 * every.n + way.cost)):
        listed = ([batch] for batch in in_batches(every, way.cells))
        maxima = replace(loop, count=every.count()).run(tally, listed, "arrangements", keep)
    else:
        loop.refuse_excess(table.size)
        maxima = loop.run(
            lambda block: tally(every.draw(count, rng) for count, rng in block.batches()),
            loop.blocks(way.cells),
            keep=keep,
        )
    maxima = defined_rows(maxima, f"statistic {chosen.statistic.name!r}")
    total, tails, extra = len(maxima), _tails(bars, maxima, *totals), not exact
    own, max_t, step_down = np.minimum(1, rule.factor * (tails + extra) / (total + extra))
    share = (tails[0] + 1) / (total + 2)
    return MultipleTestResult(
        statistic_name=chosen.statistic.name,
        statistic=chosen.value,
        pvalue=own,
        method="exact" if exact else "sampled",
        alternative=rule.alternative,
        two_sided=rule.two_sided,
        mc_error=rule.factor * np.sqrt(share * (1 - share) / total) * extra,
        n_arrangements=total,
        null_distribution=way.back(maxima if len(bars) > 1 else maxima[:, 0]),
        diagnostics=announce(findings),
        names=names,
        _max_t=max_t,
        _step_down=step_down,
    )


def _tails(bars: np.ndarray, maxima: np.ndarray, own: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Count each column's smaller tail: by itself, among the maxima, and stepping down."""
    beyond = np.empty_like(own)
    for side, bar in enumerate(bars):
        beyond[side] = len(maxima) - np.searchsorted(np.sort(maxima[:, side]), bar)
        # No column may come out more significant than one that has a larger statistic.
        order = np.argsort(bar, kind="stable")[::-1]
        steps[side, order] = np.maximum.accumulate(steps[side, order])
    return np.min([own, beyond, steps], axis=1)


def _count(values: np.ndarray, bars: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Compare resamples, one to a row, with the observed `bars`, which run from least to greatest.

    Returns each resample's largest value, and two counts for each column: the resamples in which
    it reaches its bar, and those in which it or any column with a lower bar does.
    """
    running = np.maximum.accumulate(values, axis=1)
    maxima = running[:, -1]
    if (undefined := np.isnan(maxima)).any():
        values, running = values[~undefined], running[~undefined]
    return maxima, np.array([(v >= bars).sum(axis=0, dtype=np.int16) for v in (values, running)])


def _t(x: np.ndarray, y: np.ndarray | None = None) -> np.ndarray:
    """Return t for each column of a table, or of a stack of tables; 0 where it would be 0 / 0."""
    x = x.swapaxes(-1, -2)
    with np.errstate(all="ignore"):
        t = x.mean(axis=-1) / mean_error(x) if y is None else welch(x, y.swapaxes(-1, -2))
    return np.where(np.isnan(t), 0.0, t)


def _of_columns(statistic: Any, samples: tuple[Any, ...]) -> Observed:
    """Make a statistic that gives a vector, and observe it."""
    if statistic is None:
        return Statistic("t" if len(samples) == 1 else "Welch's t", _t).observe(samples)
    given = statistics.recognize(statistic)
    if (tried := given.tried_on(samples)) is not None and tried.value.ndim:
        return tried

    def by_column(*tables: Any) -> np.ndarray:
        return one.of_each([np.array(table, dtype=float).T for table in tables], "a column")

    firsts = Data(tuple(np.asarray(sample)[:, 0] for sample in samples))
    one = Observed(statistics.suited_to(given, firsts), np.array(0.0))
    return Statistic(given.name, by_column).observe(samples)


def _tolerances(observed: np.ndarray, trials: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Say how far rounding can move each value of a statistic, whose spread the `trials` show."""
    amplified = [amplification([column]) for column in table.T]
    if len(amplified) != len(observed):
        amplified = [max(amplified)] * len(observed)
    return np.array(list(map(tie_tolerance, observed, trials.T, amplified)))
