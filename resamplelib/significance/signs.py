"""Tests of one sample, or of pairs, in which chance decides the signs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .. import shortcuts, statistics
from ..cautions import nulls, order, shapes
from ..core import options
from ..core.arrangements import Splits, every_sign
from ..core.arrays import as_array, is_pandas, widened
from ..core.inputs import Data, as_vector, check_data, check_tables
from ..core.loop import Loop, Seed
from ..core.ties import clean_differences, difference_amplification
from .ordinal import as_ordinal, by_level
from .procedure import Problem, Procedure
from .result import SignificanceResult
from .sums import Scores, signed_sum


def sign_flip_test(
    x: Any,
    y: Any = None,
    center: float = 0,
    statistic: Callable[[Any], Any] | None = None,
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
    """Test whether values, or paired differences, are symmetric about a centre (Fisher's test).

    Under the null hypothesis each of ``x - y - center`` was as likely to have the opposite sign.

    Parameters
    ----------
    x : array_like or DataFrame
        If it has several columns, each row is flipped as a whole.
    y : array_like or DataFrame, optional
        The other member of each pair.
    center : float
        The centre that the null hypothesis proposes.
    statistic : callable, optional
        A function of the differences that returns a number. For one column, the default is their
        mean.
    method : {"auto", "exact", "sampled", "normal"}
        "normal" exists for the mean.
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> sign_flip_test([3, 5, -1, 4], alternative="greater").pvalue
    0.125
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    if (array := as_array(x, "x")).size > len(array):
        problem = _of_rows(x, y, center, statistic, nan_policy, procedure)
        return flip_signs("Sign-flip test", problem, procedure)
    differences, size = check_differences(x, y, center, nan_policy)
    statistic = statistics.recognize(statistics.mean if statistic is None else statistic)
    if statistic.linear and statistic.arity == 1:  # a mean is restated as a sum, which is exact
        scores = Scores.about_zero(differences, size)
        problem = signed_sum(statistic.name, scores, 1 / len(differences), 0.0)
    else:
        data = Data((differences,), inherited=difference_amplification(differences, size))
        problem = Problem(data, statistic.observe(data.samples))
    findings = list(shapes.of_signs(differences, statistic.linear, order.is_timed(x, y)))
    findings += nulls.of_direction(
        problem.observed, [differences], lambda d: [-d], procedure.rule.sides
    )
    return flip_signs("Sign-flip test", replace(problem, findings=findings), procedure)


def _of_rows(
    x: Any, y: Any, center: Any, statistic: Any, nan_policy: str, procedure: Procedure
) -> Problem:
    """Set up the test of a table of differences."""
    if statistic is None:
        raise ValueError(
            f"x has shape {np.shape(x)}, and the default statistic needs one column. Pass two "
            "paired columns as x and y, or a statistic of the whole table. To test each column, "
            "use multiple_test."
        )
    samples = check_tables(x, y, nan_policy, paired=True)
    first, second = np.asarray(samples[0]), np.asarray(samples[-1]) * (y is not None)
    clean = partial(clean_differences, center=options.number(center, "center"))
    columns, sizes = zip(*map(clean, first.T, second.T), strict=True)
    table, rounding = np.column_stack(columns), max(map(difference_amplification, columns, sizes))
    findings = list(shapes.of_columns(table, Splits([len(table)]), order.is_timed(x, y)))
    if is_pandas(x, "DataFrame"):
        table = type(x)(table, columns=x.columns)
    given = statistics.recognize(statistic).observe([table])
    findings += nulls.of_direction(given, [table], lambda d: [-d], procedure.rule.sides)
    return Problem(Data((table,), inherited=rounding), given, findings=findings)


def flip_signs(test: str, problem: Problem, procedure: Procedure) -> SignificanceResult:
    """Carry out a sign-flip test: of differences, of their signs alone, or of signed ranks."""
    (differences,), signs = problem.data.samples, every_sign(problem.data.sizes[0])
    shortcut = shortcuts.for_signs(problem.statistic, differences, signs)
    return procedure.run(test, problem, signs, partial(flipped, differences), shortcut)


def flipped(sample: Any, signs: np.ndarray) -> list[Any]:
    """Make a batch that has, for each row of `signs`, the sample's own rows times those signs."""
    if is_pandas(sample, "DataFrame"):
        return [[sample.mul(row, axis=0) for row in signs]]
    return [(signs if sample.ndim == 1 else signs[:, :, None]) * sample]


def sign_test(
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
    """Test a median by counting the values, or paired differences, that lie above it.

    The statistic k is the number of positive ``x - y - center``. Zeros are dropped, and counted in
    ``n_dropped``. Among the n that remain, k is binomial with mean n/2 and variance n/4.

    Parameters
    ----------
    x : array_like
        Numbers, which may be infinite, or ordered categories.
    y : array_like, optional
        The other member of each pair.
    center : float
        The median that the null hypothesis proposes; for one sample of categories, one of them.
    method : {"auto", "exact", "sampled", "normal"}
    alternative, two_sided, continuity, n_resamples, rng, nan_policy, n_jobs, progress
        See :ref:`the shared keywords <keywords>`.

    Returns
    -------
    SignificanceResult

    Examples
    --------
    >>> result = sign_test([12, 15, 10, 11, 19, 14], center=10)
    >>> result.statistic, result.n_dropped, result.pvalue
    (5.0, 1, 0.0625)
    """
    loop = Loop.checked(n_resamples, rng, n_jobs, progress)
    procedure = Procedure.checked(alternative, two_sided, method, continuity, loop)
    differences, dropped = drop_zeros(check_differences(x, y, center, nan_policy, ordinal=True)[0])
    signs = Scores(np.sign(differences), 1.0)
    problem = signed_sum("positive signs", signs, 0.5, len(differences) / 2)  # (sum + n) / 2
    findings = list(order.of_series([signs.units], order.is_timed(x, y)))
    problem = replace(problem, dropped=dropped, findings=findings)
    return flip_signs("Sign test", problem, procedure)


def check_differences(
    x: Any, y: Any, center: Any, nan_policy: str, ordinal: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``x - y - center`` free of rounding noise, and the size of the numbers subtracted.

    An `ordinal` test also takes infinite values, and ordered categories as their places.
    """
    named = {"x": x} if y is None else {"x": x, "y": y}
    if ordinal and y is None:
        named, center = by_level(named, center=center)
    elif ordinal:
        named, _ = by_level(named)
    options.number(center, "center")
    named = widened({**named, "center": [center]})
    (center,) = named.pop("center")
    convert = as_ordinal if ordinal else as_vector
    samples = check_data(named, nan_policy, paired=True, convert=convert).samples
    return clean_differences(samples[0], 0.0 if y is None else samples[1], float(center))


def drop_zeros(differences: np.ndarray) -> tuple[np.ndarray, int]:
    """Set aside the differences that have no sign, and count them."""
    signed = differences[differences != 0]
    if not signed.size:
        raise ValueError(
            "Every difference is zero (x equals y, or center, throughout), so there are no signs "
            "to test."
        )
    return signed, len(differences) - len(signed)
