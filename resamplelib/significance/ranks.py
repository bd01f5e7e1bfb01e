"""Permutation tests on ranks. Tied values share a midrank, and "exact" is exact given the ties."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from ..cautions import order, shapes, spreads
from ..core.arrangements import Splits
from ..core.arrays import as_array, is_pandas, members
from ..core.doubt import Finding
from ..core.inputs import Data, check_data
from ..core.loop import Loop, Seed
from ..core.ties import HIDDEN_OFFSET, LARGEST_EXACT_INTEGER, merge_ties
from . import sums
from .null import LargeSample
from .ordinal import as_ordinal, by_level, tamed
from .permutation import check_splits, shuffle_groups
from .procedure import Problem, Procedure
from .result import SignificanceResult
from .signs import check_differences, drop_zeros, flip_signs
from .sums import Scores

STEP = 1.0  # by convention a rank test's continuity correction is 1/2, ties or no ties


def rank_sum_test(
    x: Any,
    y: Any,
    strata: Any = None,
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    continuity: bool = False,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether x tends to be larger or smaller than y (Wilcoxon, Mann and Whitney).

    The statistic is C = n1 n2 + n2 (n2 + 1) / 2 - (rank sum of y). It is the Mann-Whitney U of x:
    the number of pairs in which x is the larger, a tie counting half. Its null mean is n1 n2 / 2,
    and without ties its variance is n1 n2 (n1 + n2 + 1) / 12.

    Parameters
    ----------
    x, y : array_like
        Independent samples of numbers, which may be infinite, or of ordered categories.
    strata : array_like or tuple, optional
        As for `permutation_test`. Values are ranked and shuffled within each stratum, and C counts
        the pairs within strata. Those in a stratum of m values get a weight in proportion to
        1 / (m + 1), which makes this van Elteren's test.
    method : {"auto", "exact", "sampled", "normal"}
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = rank_sum_test([10, 20, 15, 12], [9, 11, 8], alternative="greater")
    >>> result.statistic, result.n_extreme, result.n_arrangements
    (11.0, 2, 35)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    ranks, splits, findings = _pooled_ranks({"x": x, "y": y}, strata, nan_policy)
    problem = replace(rank_sum(ranks, splits), findings=findings)
    return shuffle_groups("Rank-sum test", problem, splits, procedure)


def signed_rank_test(
    x: Any,
    y: Any = None,
    center: float = 0,
    *,
    alternative: str = "two-sided",
    two_sided: str = "doubled",
    method: str = "auto",
    continuity: bool = False,
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether values, or paired differences, are symmetric about a centre (Wilcoxon).

    The sizes of ``x - y - center`` are ranked, and the statistic W+ adds up the ranks of the
    positive ones. Zeros are dropped before ranking, and counted in ``n_dropped``. Ordered
    categories differ by the number of steps between them.

    Parameters
    ----------
    x : array_like
    y : array_like, optional
        The other member of each pair.
    center : float
        The centre that the null hypothesis proposes.
    method : {"auto", "exact", "sampled", "normal"}
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> signed_rank_test([1, 1, 1, 1, -1, -1], alternative="greater").pvalue * 32
    11.0
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    differences, dropped = drop_zeros(check_differences(x, y, center, nan_policy, ordinal=True)[0])
    problem = signed_ranks(np.sign(differences) * scipy.stats.rankdata(np.abs(differences)))
    findings = list(shapes.of_signs(tamed(differences), False, order.is_timed(x, y)))
    problem = replace(problem, dropped=dropped, findings=findings)
    return flip_signs("Signed-rank test", problem, procedure)


def kruskal_wallis_test(
    *samples: Any,
    strata: Any = None,
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether any of several groups tends to have larger values than another.

    H is n - 1 times the share of the ranks' variation that lies between the groups, which is the
    usual formula with its correction for ties. Only a large H is evidence against the null.

    Parameters
    ----------
    *samples : array_like
        Two or more independent groups of numbers, which may be infinite, or of ordered categories.
    strata : array_like or tuple, optional
        Values are ranked and shuffled within each stratum, with the weights of `rank_sum_test`.
    method : {"auto", "exact", "sampled", "normal"}
        The large-sample form, "normal", is chi-squared on one fewer degrees of freedom than there
        are groups. ``null_mean`` and ``null_variance`` are those of that curve.
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = kruskal_wallis_test([1, 2], [3, 4], [5, 6])
    >>> round(result.statistic, 4), result.n_extreme, result.n_arrangements
    (4.5714, 6, 90)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked("greater", "doubled", method, False, loop)
    if len(samples) < 2:
        raise ValueError(
            "kruskal_wallis_test needs two or more samples, each as its own argument. "
            "Unpack a list of them with *."
        )
    named = {f"samples[{position}]": sample for position, sample in enumerate(samples)}
    ranks, splits, findings = _pooled_ranks(named, strata, nan_policy)
    problem = replace(_between_groups("H", ranks, splits), findings=findings)
    return shuffle_groups("Kruskal-Wallis test", problem, splits, procedure)


def friedman_test(
    table: Any,
    *,
    method: str = "auto",
    n_resamples: int = 9999,
    rng: Seed = None,
    nan_policy: str = "raise",
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SignificanceResult:
    """Test whether treatments differ, when every block has had each of them once.

    Each row is ranked and shuffled by itself, so this is `kruskal_wallis_test` with the rows as
    strata. The statistic Q is corrected for ties.

    Parameters
    ----------
    table : array_like or DataFrame
        A row for each block, and a column for each treatment and for nothing else. It holds
        numbers, which may be infinite, or ordered categories.
    method : {"auto", "exact", "sampled", "normal"}
        "normal" is chi-squared on one fewer degrees of freedom than there are treatments.
    n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = friedman_test([[1, 2, 3], [10, 30, 50], [5, 6, 9]])
    >>> result.statistic, result.n_extreme, result.n_arrangements
    (6.0, 6, 216)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked("greater", "doubled", method, False, loop)
    if (array := as_array(table, "table")).ndim != 2 or array.shape[1] < 2:
        raise ValueError(
            "table must have a row for each block, and two or more columns for the treatments; it "
            f"has shape {array.shape}. DataFrame.pivot makes one from a row for each measurement."
        )
    columns = table.items() if is_pandas(table, "DataFrame") else enumerate(array.T)
    named = {f"column {j} of table": column for j, (_, column) in enumerate(columns)}
    data = check_data(by_level(named)[0], nan_policy, paired=True, least=2, convert=as_ordinal)
    blocks, treatments = data.sizes[0], len(named)
    splits = Splits([blocks] * treatments, members(np.tile(np.arange(blocks), treatments)))
    ranks = _ranked(merge_ties(np.concatenate(data.samples)), splits)
    findings = list(order.of_series(np.split(ranks, treatments), order.is_timed(table)))
    problem = replace(_between_groups("Q", ranks, splits), findings=findings)
    return shuffle_groups("Friedman test", problem, splits, procedure)


def rank_sum(ranks: np.ndarray, splits: Splits) -> Problem:
    """Set up C: the rank sum of x, moved so that its null mean is half the number of pairs."""
    pairs, scores, weights = np.prod(splits.hands, axis=1), *_group_scores(ranks, splits)
    scale = pairs.sum() / (pairs @ weights)
    return sums.first_sum("C", scores, splits, scale, pairs.sum() / 2, STEP)


def signed_ranks(ranks: np.ndarray) -> Problem:
    """Set up W+, which is half of the signed ranks' sum, plus half of all the ranks."""
    return sums.signed_sum("W+", _on_grid(ranks), 0.5, float(np.abs(ranks).sum()) / 2, STEP)


def _between_groups(name: str, ranks: np.ndarray, splits: Splits) -> Problem:
    """Set up H: how far the groups' rank sums are from their null means, in a sum of squares."""
    scores, _ = _group_scores(ranks, splits)
    if len(splits.strata) == 1:
        share, df, rounding = (
            sums.between_share(scores, splits),
            len(splits.sizes) - 1,
            sums.ROUNDED,
        )
        h = sums.of_sums(name, lambda s: (splits.n - 1) * share(s), scores.units, splits.sizes)
    else:
        free = np.maximum(np.sum(splits.hands, axis=1) - 1, 1)
        formula, df = sums.distance(
            scores.units, splits, sums.within_squares(scores.units, splits) / free
        )
        h, rounding = sums.of_sums(name, formula, scores.units, splits.sizes), HIDDEN_OFFSET
    curve = LargeSample(df, math.sqrt(2 * df) if scores.units.any() else 0.0, df=df or None)
    return Problem(Data((scores.units,), inherited=rounding), h, curve)


def _on_grid(ranks: np.ndarray) -> Scores:
    """Midranks are whole numbers or halves, so they always lie on a grid."""
    doubled = np.rint(2 * ranks).astype(np.int64)
    divisor = max(1, int(np.gcd.reduce(doubled)))
    return Scores((doubled // divisor).astype(float), divisor / 2)


def _group_scores(ranks: np.ndarray, splits: Splits) -> tuple[Scores, np.ndarray]:
    """Score ranks within strata, and return each stratum's weight too: whole, if they can be."""
    if len(splits.strata) == 1:
        return _on_grid(ranks - ranks[0]), np.ones(1)
    above = np.sum(splits.hands, axis=1) + 1
    common, centered = math.lcm(*above.tolist()), ranks - above[splits.stratum_of] / 2
    if common * splits.n**2 < LARGEST_EXACT_INTEGER:
        return _on_grid(centered * (common // above)[splits.stratum_of]), common / above
    return Scores(centered / above[splits.stratum_of], 1.0, HIDDEN_OFFSET), 1 / above


def _ranked(pooled: np.ndarray, splits: Splits) -> np.ndarray:
    ranks = np.empty(splits.n)
    for rows in splits.strata_by_size:
        ranks[rows] = scipy.stats.rankdata(pooled[rows], axis=1)
    return ranks


def _pooled_ranks(
    named: dict[str, Any], strata: Any, nan_policy: str
) -> tuple[np.ndarray, Splits, list[Finding]]:
    groups = check_data(by_level(named)[0], nan_policy, convert=as_ordinal)
    pooled, splits = merge_ties(np.concatenate(groups.samples)), check_splits(groups, strata)
    ranks = _ranked(pooled, splits)
    findings = [
        *order.of_groups(ranks, splits, order.is_timed(*groups.indexes)),
        *spreads.of_groups(tamed(pooled), splits, ranks=True),
    ]
    return ranks, splits, findings
