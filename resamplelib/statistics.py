"""The common statistics, in forms that resample quickly.

Each is an ordinary function of a sample, or of two, that you can call yourself. Passed to a
resampling method, it also brings shortcuts that a function of your own cannot: whole batches at
once, jackknife values in closed form, a formula for the standard error. ``np.mean``,
``np.median``, ``np.var`` and ``np.std`` get the same shortcuts and keep NumPy's meaning, so
``np.var`` divides by n where `variance` divides by n - 1.

>>> import resamplelib as rl
>>> rl.statistics.variance([1, 2, 6])
7.0
>>> rl.statistics.difference(rl.statistics.median)([5, 7, 12], [1, 2, 3])
5.0
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .core import options
from .core.arithmetic import (
    deviations,
    interpolate,
    mean_error,
    root_sum_of_squares,
    sum_of_squares,
    unit_scale,
    welch,
)
from .core.arrays import is_pandas
from .core.inputs import Data, as_sample, as_sample_or_words, as_vector
from .core.statistic import Observed, Quick, Scale, Statistic, are_arrays
from .shortcuts import leave_one_out, samplers

__all__ = [
    "correlation",
    "difference",
    "f_ratio",
    "mean",
    "median",
    "quantile",
    "ratio",
    "sd",
    "trimmed_mean",
    "variance",
    "welch_t",
]

_LOG = Scale(np.log, np.exp, lambda value: 1 / value)
_FISHERS_Z = Scale(np.arctanh, np.tanh, lambda r: 1 / (1 - r**2))


def _define(
    name: str,
    doc: str,
    batch: Callable[..., np.ndarray],
    left_out: Callable[..., np.ndarray] | None = None,
    sampler: Any = None,
    **known: Any,
) -> Statistic:
    """Make a statistic from its formula along the last axis, and that of its jackknife values."""
    arity = known.setdefault("arity", 1)

    def function(*samples: Any) -> float:
        if known.get("paired") and len(samples) == 1 and np.shape(samples[0])[1:] == (2,):
            samples = tuple(np.asarray(samples[0]).T)
        if len(samples) != (arity or max(2, len(samples))):
            wanted = {1: "one sample", 2: "two samples", None: "two or more samples"}[arity]
            hint = f" To compare two, use difference({name})." if arity == 1 else ""
            raise TypeError(f"{name} takes {wanted}; got {len(samples)}.{hint}")
        with np.errstate(all="ignore"):
            return float(batch(*(as_vector(sample, "the sample") for sample in samples)))

    quick = Quick(batch, None, left_out and (lambda *samples: [left_out(*samples)]), sampler)
    statistic = Statistic(name, function, quick, **known)
    object.__setattr__(statistic, "__doc__", doc)
    return statistic


def _squares(x: np.ndarray) -> np.ndarray:
    return sum_of_squares(deviations(x))


def _spread(name: str, doc: str, ddof: int, power: float) -> Statistic:
    """Make a variance (`power` 1) or a standard deviation (`power` 1/2)."""

    def batch(x: np.ndarray) -> np.ndarray:
        if power == 1:
            return _squares(x) / (x.shape[-1] - ddof)
        return root_sum_of_squares(deviations(x)) / np.sqrt(x.shape[-1] - ddof)

    def jackknife_error(x: np.ndarray) -> np.ndarray:
        n = x.shape[-1]
        squares = (x - x.mean(axis=-1, keepdims=True)) ** 2
        left = np.maximum(squares.sum(axis=-1, keepdims=True) - squares * n / (n - 1), 0)
        return np.sqrt(_squares((left / (n - 1 - ddof)) ** power) * (n - 1) / n)

    return _define(
        name,
        doc,
        batch,
        left_out=lambda x: leave_one_out.variance(x, ddof) ** power,
        standard_error=jackknife_error,
        sampler=partial(samplers.of_spread, ddof, power),
        scale=_LOG,
        advice="studentized",
    )


def quantile(q: float) -> Statistic:
    """Make the statistic "the q-quantile", interpolated as ``np.quantile`` does by default.

    Parameters
    ----------
    q : float
        From 0, the minimum, to 1, the maximum.

    Examples
    --------
    >>> quantile(0.25)([1, 2, 4, 8, 16])
    2.0
    """
    if not 0 <= (q := options.number(q, "q")) <= 1:
        raise ValueError(f"q must lie between 0 and 1; got {q:g}. For a percentile, divide by 100.")

    def batch(x: np.ndarray) -> np.ndarray:
        ordered = np.sort(x, axis=-1)
        return interpolate(lambda k: ordered[..., k], q * (x.shape[-1] - 1))

    return _define(
        "median" if q == 0.5 else f"quantile({q:g})",
        "The middle value." if q == 0.5 else f"The {q:g} quantile.",
        batch,
        left_out=lambda x: leave_one_out.quantile(x, q),
        sampler=partial(samplers.of_quantile, q),
        level=q,
        advice="percentile",
    )


def trimmed_mean(p: float) -> Statistic:
    """Make the statistic "the mean after cutting ``floor(p * n)`` values from each end".

    Parameters
    ----------
    p : float
        At least 0 and less than 0.5.

    Examples
    --------
    >>> trimmed_mean(0.2)([1, 2, 4, 6, 100])
    4.0
    """
    if not 0 <= (p := options.number(p, "p")) < 0.5:
        raise ValueError(f"p, the share cut from each end, must be in [0, 0.5); got {p:g}.")

    def batch(x: np.ndarray) -> np.ndarray:
        cut = int(p * x.shape[-1])
        return np.sort(x, axis=-1)[..., cut : x.shape[-1] - cut].mean(axis=-1)

    return _define(
        f"trimmed_mean({p:g})",
        f"The mean after cutting a share {p:g} from each end.",
        batch,
        left_out=lambda x: leave_one_out.trimmed_mean(x, p),
    )


def _correlation(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    if x.shape != y.shape:
        raise ValueError(f"correlation needs pairs; got {x.shape[-1]} and {y.shape[-1]} values.")
    x, y = unit_scale(x), unit_scale(y)
    x, y = x - x.mean(axis=-1, keepdims=True), y - y.mean(axis=-1, keepdims=True)
    xy, xx, yy = (np.einsum("...i,...i->...", a, b) for a, b in ((x, y), (x, x), (y, y)))
    return np.clip(xy / np.sqrt(xx * yy), -1, 1)


def _f_ratio(*groups: np.ndarray) -> np.ndarray:
    sizes = np.array([group.shape[-1] for group in groups])
    means = np.stack([(group - groups[0][..., :1]).mean(axis=-1) for group in groups], axis=-1)
    grand = (means * sizes).sum(axis=-1, keepdims=True) / sizes.sum()
    between = (sizes * (means - grand) ** 2).sum(axis=-1) / (len(groups) - 1)
    return between / (sum(map(_squares, groups)) / (sizes.sum() - len(groups)))


mean = _define(
    "mean",
    "The arithmetic mean.",
    lambda x: x.mean(axis=-1),
    left_out=leave_one_out.mean,
    standard_error=mean_error,
    sampler=samplers.of_mean,
    linear=True,
    advice="studentized",
)
median = quantile(0.5)
variance = _spread("variance", "The sample variance, with divisor n - 1.", ddof=1, power=1)
sd = _spread("sd", "The sample standard deviation, with divisor n - 1.", ddof=1, power=0.5)
correlation = _define(
    "correlation",
    "Pearson's correlation of two paired samples, or of one sample with two columns.",
    _correlation,
    left_out=lambda x, y: leave_one_out.correlation(x, y, _correlation),
    arity=2,
    paired=True,
    scale=_FISHERS_Z,
)
welch_t = _define(
    "Welch's t", "The difference of two means over its unpooled standard error.", welch, arity=2
)
f_ratio = _define(
    "F ratio",
    "The variance between groups over the variance within them, as in one-way ANOVA.",
    _f_ratio,
    arity=None,
)

_NUMPY = [
    (np.mean, mean),
    (np.median, median),
    (np.var, _spread("var", "The variance, with divisor n.", ddof=0, power=1)),
    (np.std, _spread("std", "The standard deviation, with divisor n.", ddof=0, power=0.5)),
]


def difference(stat: Callable[[Any], Any]) -> Statistic:
    """Make the two-sample statistic ``stat(x) - stat(y)``.

    Examples
    --------
    >>> difference(mean)([4, 6], [1, 3])
    3.0
    """
    inner = recognize(stat, "stat")
    advice = None if inner.scale else inner.advice  # as for one mean or quantile
    made = _compare(
        "difference", inner, np.subtract, lambda a, b, ea, eb: np.hypot(ea, eb), advice=advice
    )
    if not (inner.linear and made.for_pairs):
        return made
    pairs = replace(made.for_pairs, linear=True, standard_error=lambda x, y: mean_error(x - y))
    return replace(made, linear=True, for_pairs=pairs)


def ratio(stat: Callable[[Any], Any]) -> Statistic:
    """Make the two-sample statistic ``stat(x) / stat(y)``.

    Examples
    --------
    >>> ratio(mean)([4, 6], [1, 3])
    2.5
    """
    inner = recognize(stat, "stat")
    return _compare(
        "ratio",
        inner,
        np.divide,
        lambda a, b, ea, eb: np.hypot(ea, a / b * eb) / abs(b),
        scale=inner.scale and inner.scale.bounds_only(),
    )


def _compare(
    word: str,
    inner: Statistic,
    combine: Callable[..., Any],
    error: Callable[..., Any],
    **known: Any,
) -> Statistic:
    """Combine a statistic of two samples; `error` is the delta method for independent samples."""

    def function(x: Any, y: Any) -> Any:
        value = combine(inner(x), inner(y))
        return float(value) if np.ndim(value) == 0 else value

    made = Statistic(f"{word}({inner.name})", function, arity=2, **known)
    batch, left_out, sampler = inner.quick.batch, inner.quick.leave_one_out, inner.quick.sampler
    if inner.arity != 1 or batch is None or left_out is None:
        return made
    errors = inner.standard_error
    together = Quick(
        lambda x, y: combine(batch(x), batch(y)),
        leave_one_out=lambda x, y: [combine(left_out(x)[0], left_out(y)[0])],
    )
    apart = Quick(
        together.batch,
        None,
        lambda x, y: [combine(left_out(x)[0], batch(y)), combine(batch(x), left_out(y)[0])],
        sampler and (lambda n, x, y: samplers.of_two(combine, error, sampler(n, x), sampler(n, y))),
    )
    formula = errors and (lambda x, y: error(batch(x), batch(y), errors(x), errors(y)))
    pairs = replace(made, quick=together)
    return replace(made, quick=apart, standard_error=formula, for_pairs=pairs)


def recognize(statistic: Any, name: str = "statistic") -> Statistic:
    """Wrap a callable as a `Statistic`, with the shortcuts that are known for it."""
    if isinstance(statistic, Statistic):
        return statistic
    if not callable(statistic):
        raise TypeError(f"{name} must be a function, such as np.mean; got {statistic!r}.")
    if any(statistic is maker for maker in (quantile, trimmed_mean, difference, ratio)):
        raise TypeError(f"{name}: {statistic.__name__} makes a statistic; call it first.")
    for function, known in _NUMPY:
        if statistic is function:
            return replace(known, function=function)
    label = getattr(statistic, "__name__", "<lambda>")
    return Statistic("statistic" if label == "<lambda>" else label, statistic)


def identify(observed: Observed, data: Data) -> Statistic | None:
    """Find the ready-made statistic, if any, that the caller's own is written out by hand.

    The two must agree on the data, and on two made-up sets of the same sizes.
    """
    own, samples = observed.statistic, data.samples
    if own.quick.batch or observed.value.ndim or not are_arrays(samples, ndim=1):
        return None
    rng = np.random.default_rng(0)
    trials = [samples, *([rng.lognormal(0, 2, len(x)) - k for x in samples] for k in (0, 2))]
    candidates = [difference(mean), ratio(mean), difference(median)] + [correlation] * data.paired
    if len(samples) == 1:
        candidates = [mean, sd, variance, recognize(np.std), recognize(np.var)]
        evenly = own.tried_on([np.linspace(0, 1, len(samples[0]))])  # whose q-quantile is q
        if evenly and not evenly.value.ndim and 0 <= evenly.value <= 1:
            candidates.append(quantile(round(float(evenly.value), 12)))
    seen = [own.tried_on(trial) for trial in trials]
    for candidate in candidates:
        known = suited_to(candidate, data) if candidate.arity == len(samples) else None
        both = zip(trials, seen, strict=True)
        if known and all(
            o and Observed(known, o.value).repeats_on(trial, 1e-12) for trial, o in both
        ):
            return known
    return None


def converter(statistic: Any) -> Callable[[Any, str], Any]:
    """Choose how to read the samples: only a statistic of the caller's own can be given words."""
    return as_sample if recognize(statistic).quick.batch else as_sample_or_words


def suited_to(statistic: Any, data: Data) -> Statistic:
    """Recognize a statistic, and keep only those shortcuts that hold for these data."""
    known, given = recognize(statistic), len(data.samples)
    if known.arity == 1 and given > 1:
        raise TypeError(
            f"statistic {known.name!r} takes one sample, but there are {given}. To compare two, "
            "use rl.statistics.difference(...) or a function of both."
        )
    if not are_arrays(data.samples, ndim=1):
        _require_index_unused(known, data)
        return Statistic(known.name, known.function, scale=known.scale)
    if given > 1 and known.paired and not data.paired:
        raise ValueError(
            f"statistic {known.name!r} needs the pairs kept together: use bootstrap or jackknife "
            "with paired=True, or association_test."
        )
    return (known.for_pairs or known) if data.paired else known


def _require_index_unused(statistic: Statistic, data: Data) -> None:
    """Refuse a statistic that reads a DataFrame's index, which resamples do not keep."""
    labelled = list(data.samples)
    for position, (part, sample) in enumerate(data.parts()):
        if is_pandas(sample, "DataFrame") and not sample.index.equals(data.indexes[part]):
            labelled[position] = sample.set_axis(data.indexes[part][data.kept[part]])
    if all(a is b for a, b in zip(labelled, data.samples, strict=True)):
        return
    # If it fails with the index it cannot be relying on it; if it fails without, we shall hear.
    if (tried := statistic.tried_on(labelled)) and tried.changes_on(data.samples):
        raise ValueError(
            f"statistic {statistic.name!r} depends on the DataFrame's index, but resamples are "
            "numbered from 0. Make the index a column with .reset_index(), or discard it with "
            ".reset_index(drop=True)."
        )
