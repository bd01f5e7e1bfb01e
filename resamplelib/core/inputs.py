"""Checking samples once, at the edge: their shapes, their pairing and their missing values."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import options
from .arrays import (
    as_array,
    as_frame,
    as_numbers,
    is_pandas,
    label_codes,
    missing_rows,
    take,
    take_each,
    widened,
)
from .ties import amplification

#: A set of rows that was sampled as one: the number of its part, and its positions in that part.
Stratum = tuple[int, np.ndarray]


@dataclass(frozen=True, eq=False)
class Data:
    """Checked, private copies of the caller's samples.

    A *part* is a set of rows that is resampled as one: each independent sample is a part, and
    paired samples make a single part between them.
    """

    samples: tuple[Any, ...]
    paired: bool = False
    kept: tuple[np.ndarray, ...] = ()  # for each part, which of the caller's rows were not missing
    indexes: tuple[Any, ...] = ()  # for each part, the caller's pandas index, or None
    inherited: float | None = None  # the `amplification` of the data that these were made from

    def parts(self) -> Iterator[tuple[int, Any]]:
        """Yield each sample, with the number of its part."""
        return ((0 if self.paired else k, sample) for k, sample in enumerate(self.samples))

    @property
    def sizes(self) -> list[int]:
        """The number of rows in each part."""
        return [len(sample) for sample in self.samples[: 1 if self.paired else None]]

    @property
    def strata(self) -> list[Stratum]:
        """Each part as one stratum."""
        return [(part, np.arange(n)) for part, n in enumerate(self.sizes)]

    @property
    def cells(self) -> int:
        """The number of values in all samples together."""
        return sum(int(sample.size) for sample in self.samples)

    @cached_property
    def amplification(self) -> float:
        """How much the data's offset magnifies rounding error; see `ties.tie_tolerance`."""
        if self.inherited is not None:
            return self.inherited
        return amplification(column for _, column in self.columns())

    @property
    def is_constant(self) -> bool:
        """Whether no column of numbers varies."""
        return not any(np.ptp(column) for _, column in self.columns())

    @cached_property
    def yes_no(self) -> bool:
        """Whether every sample is one column of 0s and 1s."""
        columns = all(isinstance(s, np.ndarray) and s.ndim == 1 for s in self.samples)
        return columns and all(((s == 0) | (s == 1)).all() for s in self.samples)

    def columns(self) -> Iterator[tuple[int, np.ndarray]]:
        """Yield each numeric column, with the number of its part."""
        for part, sample in self.parts():
            if is_pandas(sample, "DataFrame"):
                columns = [column for _, column in sample.items()]
            else:
                columns = list(sample.reshape(len(sample), math.prod(sample.shape[1:])).T)
            for column in columns:
                if column.dtype.kind in "biuf":
                    yield part, np.asarray(column, dtype=float)

    def select(self, rows: Sequence[Any]) -> tuple[Any, ...]:
        """Build a batch of resamples from each part's row numbers; see `take_each`."""
        return tuple(take_each(sample, rows[part]) for part, sample in self.parts())

    def labels(self, labels: Any, name: str) -> list[np.ndarray]:
        """Line labels up with the rows that were kept, and return them part by part.

        `labels` is one label a row (running through all the parts), a tuple with the labels of
        each part, or the name of a column when the samples are DataFrames.
        """
        if isinstance(labels, str):
            frames = self.samples[: len(self.kept)]
            if not all(is_pandas(frame, "DataFrame") and labels in frame for frame in frames):
                raise ValueError(f"{name} names a column {labels!r} that the data do not have.")
            return [frame[labels].to_numpy() for frame in frames]
        lengths = [len(kept) for kept in self.kept]
        if holds_samples(labels) or len(lengths) == 1:
            given = labels if holds_samples(labels) else (labels,)
            pieces = [as_array(piece, name) for piece in given]
        else:
            cuts = np.cumsum(lengths)[:-1]
            pieces, given = np.split(as_array(labels, name), cuts), ()
            if is_pandas(labels, "Series"):
                given = tuple(labels.iloc[rows] for rows in np.split(np.arange(len(labels)), cuts))
        if [len(piece) for piece in pieces] != lengths:
            raise ValueError(
                f"{name} must have one label for each row: the data have "
                f"{' + '.join(map(str, lengths))} rows, and there are "
                f"{' + '.join(str(len(piece)) for piece in pieces)} labels."
            )
        for piece, index in zip(given, self.indexes, strict=False):
            _common_index({name: _index_of(piece), "the data": index})
        return [piece[kept] for piece, kept in zip(pieces, self.kept, strict=True)]

    def codes(self, labels: Any, name: str) -> np.ndarray:
        """Number the labels of all rows, part after part; see `labels`."""
        pieces = self.labels(labels, name)
        if len({piece.dtype for piece in pieces}) > 1:  # joining must not change any of them
            pieces = [piece.astype(object) for piece in pieces]
        return label_codes(np.concatenate(pieces), name)


def holds_samples(data: Any, containers: Any = tuple) -> bool:
    """Tell a tuple of samples from a tuple of numbers, which is one sample."""
    return (
        isinstance(data, containers)
        and len(data) > 0
        and all(hasattr(item, "__len__") and not isinstance(item, str | bytes) for item in data)
    )


def name_samples(data: Any, name: str = "data") -> dict[str, Any]:
    """Give each sample in `data` the name by which an error will call it."""
    if holds_samples(data):
        return {f"{name}[{position}]": sample for position, sample in enumerate(data)}
    return {name: data}


def as_sample(values: Any, name: str) -> Any:
    """Convert a sample of numbers, in which a DataFrame stays a DataFrame."""
    return as_frame(values, name) if is_pandas(values, "DataFrame") else as_numbers(values, name)


def as_sample_or_labels(values: Any, name: str) -> Any:
    """Convert a sample that may hold words or other labels in place of numbers."""
    if not is_pandas(values, "DataFrame"):
        array = as_array(values, name)
        if array.dtype.kind in "mM" or (
            array.dtype.kind == "O" and any(isinstance(value, str | bytes) for value in array.flat)
        ):
            return array.copy()
    return as_sample(values, name)


def as_sample_or_words(values: Any, name: str) -> Any:
    """Like `as_sample_or_labels`, but a word among numbers is taken for a mistake."""
    sample = as_sample_or_labels(values, name)
    if isinstance(sample, np.ndarray) and sample.dtype.kind in "mM":
        return as_numbers(sample, name)  # which says how to convert them
    if isinstance(sample, np.ndarray) and sample.dtype.kind == "O":
        for column in sample.reshape(len(sample), -1).T:
            if len({isinstance(item, str | bytes) for item in column[~missing_rows(column)]}) > 1:
                as_numbers(column, name)  # which names the word
    return sample


def as_vector(values: Any, name: str, allow_infinite: bool = False) -> np.ndarray:
    """Convert a sample with one number for each observation."""
    numbers = as_numbers(values, name, allow_infinite)
    if numbers.size != len(numbers):
        raise ValueError(
            f"{name} must be one column of numbers; it has shape {numbers.shape}. Pick a column."
        )
    return numbers.ravel()


def as_table(values: Any, name: str) -> Any:
    """Convert rows of numbers, in which a DataFrame stays a DataFrame."""
    numbers = as_numbers(values, name)
    if numbers.ndim > 2:
        raise ValueError(f"{name} must have rows and columns only; it has shape {numbers.shape}.")
    if is_pandas(values, "DataFrame"):
        return type(values)(numbers, columns=values.columns)
    return numbers.reshape(len(numbers), -1)


def check_tables(x: Any, y: Any, nan_policy: str, **how: Any) -> tuple[Any, ...]:
    """Check a table x, and a table y of the same columns if there is one."""
    named = {"x": x} if y is None else {"x": x, "y": y}
    samples = check_data(named, nan_policy, convert=as_table, **how).samples
    require_same_columns(samples, "x and y")
    return samples


def require_same_columns(samples: Sequence[Any], names: str) -> None:
    """Refuse samples whose columns differ in number, in name or in order."""
    layouts = {tuple(s.columns) if is_pandas(s, "DataFrame") else s.shape[1:] for s in samples}
    if len(layouts) > 1:
        raise ValueError(f"{names} must have the same columns, in the same order.")


def check_data(
    named: Mapping[str, Any],
    nan_policy: str,
    *,
    paired: bool = False,
    least: int = 1,
    convert: Callable[[Any, str], Any] = as_sample,
) -> Data:
    """Convert the `named` samples, deal with missing values, and require `least` rows of each."""
    options.choice(nan_policy, "nan_policy", ("raise", "omit"))
    paired = options.flag(paired, "paired")
    samples = [convert(values, name) for name, values in widened(named).items()]
    indexes = [_index_of(values) for values in named.values()]
    missing = [missing_rows(sample) for sample in samples]
    if paired:
        if len({len(sample) for sample in samples}) > 1:
            lengths = ", ".join(f"{n} has {len(s)}" for n, s in zip(named, samples, strict=True))
            raise ValueError(f"Paired samples must have the same length, but {lengths} rows.")
        indexes = [_common_index(dict(zip(named, indexes, strict=True)))]
    for name, sample, rows in zip(named, samples, missing, strict=True):
        if nan_policy == "raise" and rows.any():
            raise ValueError(_missing_message(name, sample, rows))
    kept = [~np.any(missing, axis=0)] if paired else [~rows for rows in missing]
    for position, name in enumerate(named):
        rows = kept[0 if paired else position]
        if not rows.all():
            samples[position] = take(samples[position], np.flatnonzero(rows))
        if len(samples[position]) < least:
            after = "" if rows.all() else " once missing values are omitted"
            raise ValueError(
                f"{name} needs at least {least} observation{'s' * (least > 1)}, "
                f"but has {len(samples[position])}{after}."
            )
    return Data(tuple(samples), paired, tuple(kept), tuple(indexes))


def _missing_message(name: str, sample: Any, rows: np.ndarray) -> str:
    columns = ""
    if is_pandas(sample, "DataFrame"):
        columns = f" (columns {', '.join(map(repr, sample.columns[sample.isna().any()]))})"
    return (
        f"{name} has missing values (NaN) in {rows.sum()} of {len(rows)} rows{columns}, the first "
        f"at position {rows.argmax()}. Pass nan_policy='omit' to leave those rows out."
    )


def _index_of(values: Any) -> Any:
    return values.index if is_pandas(values, "Series") or is_pandas(values, "DataFrame") else None


def _common_index(indexes: Mapping[str, Any]) -> Any:
    """Return the pandas index that paired samples share, and refuse them if there are two."""
    present = [(name, index) for name, index in indexes.items() if index is not None]
    for name, index in present[1:]:
        if not index.equals(present[0][1]):
            raise ValueError(
                f"{present[0][0]} and {name} are paired row by row, but the index of one differs "
                "from the other's. Take both from the same rows in the same order (for several "
                "samples, give a tuple of labels), or pass .to_numpy() to pair them by position."
            )
    return present[0][1] if present else None


def numbered(sizes: Sequence[int]) -> Data:
    """Return the samples 0, 1, ..., n - 1, to stand for units that a statistic will look up."""
    return Data(tuple(np.arange(n, dtype=float) for n in sizes))
