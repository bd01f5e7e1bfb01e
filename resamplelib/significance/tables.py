"""Tests of a table of counts. Shuffling its labels gives another table with the same margins."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import gammaln

from ..cautions import nulls, shapes
from ..core import options
from ..core.arrangements import count_deals, log_deals
from ..core.arrays import as_numbers, is_pandas
from ..core.inputs import Data, check_data
from ..core.loop import Loop, Seed
from ..core.statistic import Observed, Statistic
from ..core.ties import EPS
from .null import LargeSample, Null
from .procedure import Problem, Procedure
from .result import SignificanceResult

MOST_LISTED = {"auto": 4e6, "exact": 5e7}  # cells, in all the tables together


def table_test(
    counts: Any,
    statistic: str = "chi-square",
    *,
    alternative: str = "two-sided",
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether the rows and columns of a table of counts are independent, given its margins.

    Parameters
    ----------
    counts : array_like or DataFrame
        Two or more rows and columns, without totals, as from ``pd.crosstab``. Each individual is
        counted once.
    statistic : {"chi-square", "fisher"}
        Which tables are as extreme as this one: those with as large a Pearson's chi-square, or
        those that are as improbable, which is Fisher's exact test.
    alternative : {"two-sided", "greater", "less"}
        A 2 by 2 table can be tested on one side, and the statistic is then its top left count.
        "greater" means an odds ratio above 1.
    method : {"auto", "exact", "sampled", "normal"}
        "normal" is the usual chi-squared test, with no continuity correction.
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = table_test([[3, 1], [1, 3]], alternative="greater")
    >>> result.n_extreme, result.n_arrangements
    (17, 70)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, "doubled", method, False, loop).upper_tail()
    options.choice(statistic, "statistic", ("chi-square", "fisher"))
    table = _check_counts(counts, nan_policy)
    rows, columns = table.sum(axis=1), table.sum(axis=0)
    problem, tolerance = _set_up(table, statistic, alternative)
    findings = list(shapes.totals_included(table))
    findings += nulls.of_expected_counts(table) if method == "normal" else ()
    problem, of_tables = replace(problem, findings=findings), problem.statistic

    def replicate(count: int, rng: np.random.Generator) -> np.ndarray:
        return of_tables(random_tables(rows, columns, count, rng))

    null: Null | LargeSample
    if method == "normal":
        null = procedure.curve(problem)
    elif (tables := every_table(rows, columns, MOST_LISTED.get(method, 0))) is not None:
        count = count_deals(columns.tolist()) if log_deals(columns.tolist()) < 690 else None
        null = Null(of_tables(tables), _shuffles_that_give(tables, count), tolerance, 0, count)
    elif method == "exact":
        raise ValueError(
            f"method='exact' would have to go through over {MOST_LISTED[method] / table.size:,.0f} "
            "tables with these margins. Use method='sampled'."
        )
    else:
        null = Null(loop.draw(replicate, table.size), None, tolerance, 1, loop.count)
    name = "Fisher's exact test" if statistic == "fisher" else "Table test"
    result = procedure.conclude(name, problem, null)
    if alternative == "two-sided":  # an association of either kind makes the statistic larger
        return replace(result, alternative=alternative, two_sided="upper tail")
    return result


def random_tables(
    rows: np.ndarray, columns: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Deal the column labels out to the rows `count` times, a cell at a time."""
    tables = np.empty((count, len(rows), len(columns)), dtype=np.int64)
    deck = np.tile(columns, (count, 1))  # how many of each label are still to be dealt
    for i, total in enumerate(rows):
        wanted, later = np.full(count, total), deck.sum(axis=1)
        for j in range(len(columns)):
            later -= deck[:, j]
            tables[:, i, j] = rng.hypergeometric(deck[:, j], later, wanted)
            wanted -= tables[:, i, j]
        deck -= tables[:, i]
    return tables


def every_table(rows: np.ndarray, columns: np.ndarray, most: float) -> np.ndarray | None:
    """List the tables that have these margins; None if that takes over `most` cells."""
    tables = np.zeros((1, len(rows), len(columns)), dtype=np.int32)
    tables[:, -1] = columns  # the last row is the deck, and keeps what is never dealt
    for i, j in np.ndindex(len(rows) - 1, len(columns)):
        wanted, deck = rows[i] - tables[:, i].sum(axis=1), tables[:, -1]
        fewest = np.maximum(wanted - deck[:, j + 1 :].sum(axis=1), 0)
        choices = np.minimum(wanted, deck[:, j]) - fewest + 1
        if choices.sum() * tables[0].size > most:
            return None
        tables, starts = tables.repeat(choices, axis=0), np.cumsum(choices) - choices
        tables[:, i, j] = np.arange(len(tables)) + (fewest - starts).repeat(choices)
        tables[:, -1, j] -= tables[:, i, j]
    return tables


def chi_square(tables: np.ndarray) -> np.ndarray:
    """Add up (observed - expected)² / expected. Times n, the differences are whole numbers."""
    n, products = tables[0].sum(), np.outer(tables[0].sum(axis=1), tables[0].sum(axis=0))
    return ((n * tables - products).astype(float) ** 2 / products).sum(axis=(1, 2)) / n


def surprise(tables: np.ndarray) -> np.ndarray:
    """Return minus the log of each table's probability, given the margins that they share."""
    margins = np.r_[tables[0].sum(axis=1), tables[0].sum(axis=0)]
    fixed = gammaln(tables[0].sum() + 1) - gammaln(margins + 1).sum()
    return gammaln(tables + 1).sum(axis=(1, 2)) + fixed


def _shuffles_that_give(tables: np.ndarray, count: int | None) -> np.ndarray:
    """Share the `count` of shuffles among the tables, to the last digit while a float holds it."""
    if count is not None and count < 2**53:
        return np.vectorize(math.comb, [float])(tables.cumsum(axis=2), tables).prod(axis=(1, 2))
    return np.exp(-surprise(tables))


def _set_up(table: np.ndarray, statistic: str, alternative: str) -> tuple[Problem, float]:
    """Choose the statistic and its curve, and say how far apart rounding can put equal values."""
    n, df = float(table.sum()), (table.shape[0] - 1) * (table.shape[1] - 1)
    curve: LargeSample | None
    if alternative != "two-sided":
        if df > 1:
            raise ValueError(
                f"alternative={alternative!r} needs a 2 by 2 table, and counts is {len(table)} by "
                f"{table.shape[1]}. For ordered categories use rank_sum_test or association_test."
            )
        row, column = float(table[0].sum()), float(table[:, 0].sum())
        variance = row * (n - row) * column * (n - column) / (n * n * (n - 1))
        chosen = Statistic("top left count", lambda tables: tables[:, 0, 0].astype(float))
        curve, tolerance = LargeSample(row * column / n, math.sqrt(variance)), 0.0
    elif statistic == "fisher":
        chosen = Statistic("-log(probability)", surprise)
        curve, tolerance = None, 32 * EPS * float(gammaln(n + 1))
    else:
        chosen = Statistic("chi-square", chi_square)
        curve = LargeSample(df, math.sqrt(2 * df), df=df)
        tolerance = 64 * EPS * float(chi_square(table[None])[0])
    observed = Observed(chosen, np.array(chosen(table[None])[0]))
    return Problem(Data((table,)), observed, curve), tolerance


def _check_counts(counts: Any, nan_policy: str) -> np.ndarray:
    data = check_data({"counts": counts}, nan_policy, convert=as_numbers)
    (table,), kept = data.samples, np.flatnonzero(data.kept[0])
    if table.ndim != 2 or min(table.shape) < 2:
        raise ValueError(
            f"counts must be a table of at least 2 rows and 2 columns; it has shape {table.shape}. "
            "pd.crosstab(a, b) makes one from two columns of labels."
        )
    labelled = is_pandas(counts, "DataFrame")
    rows = (counts.index[kept] if labelled else kept).tolist()
    columns = list(counts.columns if labelled else range(table.shape[1]))
    whole = np.rint(table)
    for fault, where in ("negative", table < 0), ("fractional", np.abs(table - whole) > 1e-9):
        for i, j in np.argwhere(where)[:1]:
            raise ValueError(
                f"counts has a {fault} entry, {table[i, j]:.12g}, in row {rows[i]!r} and column "
                f"{columns[j]!r}. Give the numbers of individuals, and not shares or weights."
            )
    for kind, names, totals in ("row", rows, whole.sum(1)), ("column", columns, whole.sum(0)):
        if not totals.all():
            raise ValueError(
                f"counts has an empty {kind}, {names[totals.argmin()]!r}, whose expected counts "
                "are 0. Drop it."
            )
    if whole.sum() >= 10**9:
        raise ValueError(f"counts must add up to under a billion; its total is {whole.sum():.3g}.")
    return whole.astype(np.int64)
