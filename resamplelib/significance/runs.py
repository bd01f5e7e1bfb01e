"""The runs test of Wald and Wolfowitz."""

import math
from typing import Any

import numpy as np

from .. import shortcuts
from ..core import options
from ..core.arrangements import Splits
from ..core.arrays import as_array, label_codes, widened
from ..core.inputs import Data, check_data
from ..core.loop import Loop, Seed
from ..core.statistic import Statistic
from ..core.ties import clean_differences, merge_ties
from .null import LargeSample
from .order import check_sequence, shuffle_order
from .ordinal import as_ordinal, by_level
from .procedure import Problem, Procedure
from .result import SignificanceResult


def runs_test(
    sequence: Any,
    cutoff: float | str | None = None,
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
    """Test whether two kinds of item are in random order, by counting their unbroken runs.

    Clumping or a trend gives few runs (``alternative="less"``), and alternation gives many. With
    n1 and n2 of the two kinds, the null mean is m = 1 + 2 n1 n2 / n and the variance is
    (m - 1)(m - 2) / (n - 1).

    Parameters
    ----------
    sequence : str or array_like
        Characters, labels or numbers of two kinds; or, if there is a `cutoff`, any numbers or
        ordered categories.
    cutoff : "median" or float, optional
        Sorts numbers into those above and those below. Values equal to it are dropped, and
        counted in ``n_dropped``.
    method : {"auto", "exact", "sampled", "normal"}
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = runs_test("BBBBGGB", alternative="less")
    >>> result.statistic, result.n_extreme, result.n_arrangements
    (3.0, 7, 21)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    if cutoff is None and not _holds_infinity(sequence):
        items = check_sequence(sequence, nan_policy).samples[0]
    else:
        median = isinstance(cutoff, str) and cutoff == "median"
        named, level = by_level({"sequence": sequence}, cutoff=None if median else cutoff)
        named = widened({**named, "cutoff": [cutoff if median else level]})
        (cutoff,) = named.pop("cutoff")
        items = check_data(named, nan_policy, least=2, convert=as_ordinal).samples[0]
    marks = _two_kinds(np.asarray(items), cutoff)
    n, n1 = len(marks), int(marks.sum())
    n2 = n - n1
    mean = 1 + 2 * n1 * n2 / n
    curve = LargeSample(mean, math.sqrt((mean - 1) * (mean - 2) / (n - 1)), step=1.0)
    data = Data((marks.astype(float),), inherited=0.0)
    runs = Statistic.of_batches("runs", _count_runs).observe(data.samples)
    problem = Problem(data, runs, curve, center=mean, dropped=len(items) - n)
    shortcut = shortcuts.for_runs(_count_runs, n1, n2)
    return shuffle_order("Runs test", problem, procedure, shortcut, Splits([n]))


def _count_runs(marks: np.ndarray) -> np.ndarray:
    return 1.0 + (marks[..., 1:] != marks[..., :-1]).sum(axis=-1)


def _two_kinds(items: np.ndarray, cutoff: float | str | None) -> np.ndarray:
    """Mark each item as of one kind or the other, leaving out ties with the cut."""
    if cutoff is not None:
        if isinstance(cutoff, str):
            options.choice(cutoff, "cutoff, unless it is a number,", ("median",))
            with np.errstate(invalid="ignore"):
                cut = np.nan_to_num(np.median(items), posinf=np.inf, neginf=-np.inf)
        else:
            cut = options.number(cutoff, "cutoff")
        sides, _ = clean_differences(items, cut)
        items = sides[sides != 0] > 0
    elif items.dtype == float and items.ndim == 1:
        items = merge_ties(items)
    codes = label_codes(items, "sequence") if items.size else items
    kinds = len(np.unique(codes))
    if kinds > 2:
        raise ValueError(
            f"sequence has {kinds} kinds of value, and a runs test needs two. For numbers pass "
            "cutoff='median' or a value; for more kinds of label use order_test."
        )
    if kinds < 2:
        after = "" if cutoff is None else " once it is cut and ties with the cutoff are dropped"
        raise ValueError(
            f"Only one kind of value is present in sequence{after}; a runs test needs two."
        )
    return codes == 0


def _holds_infinity(sequence: Any) -> bool:
    items = np.zeros(1) if isinstance(sequence, str) else as_array(sequence, "sequence")
    return items.dtype.kind == "f" and bool(np.isinf(items).any())
