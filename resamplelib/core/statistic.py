"""A statistic, the quick ways to compute it, and its value on the data."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .arrays import conversion_hint, is_pandas
from .doubt import blame, warn
from .inputs import Data
from .loop import Sampler
from .pickling import HoldsFunctions
from .ties import amplification


@dataclass(frozen=True)
class Scale:
    """A rising map that stretches a statistic's range over the whole line, with its slope."""

    stretch: Callable[[Any], Any] = np.asarray
    back: Callable[[Any], Any] = np.asarray
    slope: Callable[[Any], Any] = np.ones_like

    def bounds_only(self) -> "Scale":
        """Return the scale that stretches nothing, and cuts values back to the same range."""
        low, high = self.back(-np.inf), self.back(np.inf)
        return Scale(back=lambda value: np.clip(value, low, high))


@dataclass(frozen=True)
class Quick:
    """Quicker ways to a statistic's values, each of which may be absent. None changes an answer."""

    #: The statistic along the last axis of matrices that hold one resample a row.
    batch: Callable[..., np.ndarray] | None = None
    #: The statistic of the samples' sums, which lie along the last axis.
    of_sums: Callable[[np.ndarray], np.ndarray] | None = None
    #: The jackknife values in closed form, one array for each part of the data.
    leave_one_out: Callable[..., list[np.ndarray]] | None = None
    #: ``sampler(n, *samples)`` gives a quick way to ordinary replicates, if n rows in all repay it.
    sampler: Callable[..., Sampler | None] | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Statistic(HoldsFunctions):
    """A function of one or more samples, with whatever else is known about it.

    `function` is the definition, and all that a caller's own statistic has. The ready-made ones
    fill in more, which holds when every sample is one column of numbers.
    """

    name: str
    function: Callable[..., Any]
    quick: Quick = Quick()
    standard_error: Callable[..., np.ndarray] | None = None  # a formula, along the last axis
    arity: int | None = None  # the number of samples that it takes, if that is fixed
    paired: bool = False  # whether it reads two samples as pairs
    for_pairs: "Statistic | None" = None  # if not, its form for when they are
    linear: bool = False  # whether it is a mean, or the difference of two
    level: float | None = None  # a quantile's
    scale: Scale | None = None  # on which it is studentized, if its range is limited
    advice: str | None = None  # the interval that chapter 15 advises, if that is not BCa

    @classmethod
    def of_batches(cls, name: str, batch: Callable[..., np.ndarray], **quick: Any) -> "Statistic":
        """Make a statistic from a formula that takes a matrix of resamples for each sample."""
        return cls(name, lambda *one: batch(*(x[None] for x in one))[0], Quick(batch, **quick))

    def __call__(self, *samples: Any) -> Any:
        return self.function(*samples)

    def __repr__(self) -> str:
        return f"<statistic: {self.name}>"

    def observe(self, samples: Sequence[Any]) -> "Observed":
        """Compute the statistic of the data, and check what it gives."""
        # Copies, because a statistic may sort or overwrite what it is given.
        copies = [sample if isinstance(sample, str) else sample.copy() for sample in samples]
        given = ", ".join(f"{type(sample).__name__} of length {len(sample)}" for sample in samples)
        with np.errstate(all="ignore"), blame(f"statistic {self.name!r}", f"the data ({given})"):
            returned = self.function(*copies)
        value = self._numbers([detach(returned)])[0]
        if value.ndim > 1 or value.size == 0:
            raise ValueError(
                f"statistic {self.name!r} must return a number or a vector; got shape "
                f"{value.shape}. Pick out the entry that you want, or flatten it."
            )
        if np.isnan(value).any():
            raise ValueError(
                f"statistic {self.name!r} returns NaN on the data. Check for a constant sample, "
                "too few observations or a division by zero."
            )
        return Observed(self, value, returned.index if is_pandas(returned, "Series") else None)

    def tried_on(self, samples: Sequence[Any]) -> "Observed | None":
        """Like `observe`, for samples that a check has made up: silent, and None if it fails."""
        with warnings.catch_warnings(action="ignore"), suppress(TypeError, ValueError):
            return self.observe(samples)
        return None

    def of_each(self, batch: Sequence[Any], where: str, tidy: Callable[[Any], Any]) -> np.ndarray:
        """Return one row for each resample. `batch` holds, for each sample, its resamples."""
        with np.errstate(all="ignore"):
            if self.quick.batch is not None and are_arrays(batch, ndim=2):
                return self.quick.batch(*batch)
            with blame(f"statistic {self.name!r}", where):
                returned = [detach(tidy(self.function(*one))) for one in zip(*batch, strict=True)]
        return self._numbers(returned)

    def _numbers(self, returned: list[Any]) -> np.ndarray:
        try:
            values = np.asarray(returned)
        except ValueError as error:
            raise ValueError(
                f"statistic {self.name!r} must always return as many values, but their number "
                "(the shape) changed from one resample to another."
            ) from error
        if values.dtype.kind in "biuf" or (
            values.dtype.kind == "O" and all(hasattr(v, "__float__") for v in values.flat)
        ):
            return values.astype(float)
        culprit = next((v for v in returned if np.asarray(v).dtype.kind not in "biuf"), returned[0])
        raise TypeError(
            f"statistic {self.name!r} must return a real number or a vector of them; "
            f"got {culprit!r}.{conversion_hint(culprit)}"
        )


@dataclass(frozen=True, eq=False)
class Observed:
    """What a statistic gave on the data, which sets the form of what it may give on a resample."""

    statistic: Statistic
    value: np.ndarray
    index: Any = None  # if it gave a Series

    @property
    def names(self) -> tuple[str, ...] | None:
        """The labels of the Series that the statistic gave, as text."""
        return None if self.index is None else tuple(map(str, self.index))

    def of_each(self, batch: Sequence[Any], where: str = "a resample") -> np.ndarray:
        """Compute the statistic of each resample, as many values each time, in the same order."""
        values = self.statistic.of_each(batch, where, self._in_order)
        if values.shape[1:] != self.value.shape:
            raise ValueError(
                f"statistic {self.statistic.name!r} returned shape {self.value.shape} on the data "
                f"but {values.shape[1:]} on {where}; it must always return as many values."
            )
        return values

    def repeats_on(self, samples: Sequence[Any], slack: Any = 0.0) -> bool:
        """Say whether the statistic works on these samples, and gives what it first did."""
        now = self.statistic.tried_on(samples)
        if now is None or now.value.shape != self.value.shape:
            return False
        return np.allclose(now.value, self.value, 1e-9, slack)

    def changes_on(self, samples: Sequence[Any], slack: Any = 0.0) -> bool:
        """Say whether it fails on these samples or gives something else, and not just at random."""
        if self.repeats_on(samples, slack):
            return False
        return (now := self.statistic.tried_on(samples)) is None or now.repeats_on(samples)

    def blurred(self, data: Data, samples: Sequence[Any] | None = None) -> Data:
        """Fit the data's amplification to this statistic, which takes `samples` made from them.

        The usual one allows for a statistic that ignores far values. If this one follows them,
        its spread is so much larger that the usual allowance would swallow real differences.
        """
        samples = samples or data.samples
        if not are_arrays(samples, ndim=1):
            return data
        pooled = np.concatenate(samples)
        low, high = np.quantile(pooled, [0.25, 0.75], method="nearest")
        fences = low - 100 * (high - low), high + 100 * (high - low)
        far = low < high and (pooled.min() < fences[0] or pooled.max() > fences[1])
        if far and self.changes_on([np.clip(sample, *fences) for sample in samples]):
            return replace(data, inherited=amplification(data.samples, robust=False))
        return data

    def _in_order(self, value: Any) -> Any:
        """Put a Series in the order that it had on the data, since ``value_counts`` keeps none."""
        if self.index is None or not is_pandas(value, "Series") or value.index.equals(self.index):
            return value
        if value.index.has_duplicates or not value.index.isin(self.index).all():
            raise ValueError(
                f"its labels were {list(self.index)} on the data, and are now {list(value.index)}. "
                "Return .to_numpy() if only the positions matter."
            )
        return value.reindex(self.index)


def detach(value: Any) -> Any:
    """Copy a returned array, whose buffer may be used again, and make masked entries NaN."""
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.filled(value.astype(float), np.nan)
    return value.copy() if isinstance(value, np.ndarray) else value


def are_arrays(samples: Sequence[Any], ndim: int) -> bool:
    """Say whether all of these are float arrays with `ndim` axes, as the shortcuts require."""
    return all(isinstance(s, np.ndarray) and s.ndim == ndim and s.dtype == float for s in samples)


def defined_rows(
    values: np.ndarray, name: str, labels: Sequence[str] | None = None, say: Any = warn
) -> np.ndarray:
    """Return the rows of `values` that have no NaN, and say so if that is not all of them."""
    missing = np.isnan(values).reshape(len(values), -1)
    undefined = missing.any(axis=1)
    if not undefined.any():
        return values
    failed = f"{name} gave NaN on {undefined.sum():,} of {len(values):,} resamples"
    mend = ""
    if labels and not missing[undefined].all():
        lacking = ", ".join(repr(labels[j]) for j in np.flatnonzero(missing.any(axis=0))[:5])
        mend = (
            f" Its value for {lacking} was NaN or absent. A count or share of a level that a "
            "resample lacks should be 0: end the statistic with .reindex(levels, fill_value=0). "
            "To have every level in every resample, use schemes.Stratified."
        )
    if (~undefined).sum() < 2:
        raise ValueError(f"{failed}. Use a statistic that is defined for every resample.{mend}")
    say(
        f"{failed}. They were left out, so the answer describes only those where it is "
        f"defined.{mend}"
    )
    return values[~undefined]
