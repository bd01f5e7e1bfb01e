"""Schemes that draw new values from a model of the data, in place of old rows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy

from ...core import options
from ...core.arrays import as_numbers, is_pandas
from ...core.doubt import warn
from ...core.inputs import Data, as_sample_or_words
from ...core.statistic import are_arrays
from ..methods import allowed
from ..plan import Plan
from ..setup import Setup
from .base import Ordinary, Scheme

# SciPy's discrete families have no fit method. These are fitted by their mean, as maximum
# likelihood would fit them.
_FROM_MEAN: dict[str, Callable[[float], float]] = {
    "poisson": lambda mean: mean,
    "bernoulli": lambda mean: mean,
    "geom": lambda mean: 1 / mean,
}


class _Model(Scheme):
    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        raise NotImplementedError(f"{type(self).__name__} draws new values, not row numbers.")


class Parametric(_Model):
    """Simulate from a fitted model. The answer is only as good as the model.

    Parameters
    ----------
    family : SciPy distribution or callable
        A continuous family such as ``scipy.stats.gamma``, or ``poisson``, ``bernoulli`` or
        ``geom``, is fitted to each sample by maximum likelihood; a frozen one is used as it is.
        Or a function ``family(data, rng)`` that fits a model of your own to `data` (the sample, or
        the tuple of samples) and returns one simulated data set of the same form.
    **fixed
        Passed to the family's ``fit``. SciPy fits a location unless told not to, so a family of
        positive values usually wants ``floc=0``.

    Attributes
    ----------
    models : tuple
        In ``result.scheme``, the distribution that was fitted to each sample.
    """

    intervals = allowed("parametric")

    def __init__(self, family: Any, **fixed: float) -> None:
        if not hasattr(family, "rvs") and not callable(family):
            raise TypeError(
                "family must be a SciPy distribution, such as scipy.stats.expon, or a function "
                f"family(data, rng) that returns simulated data; got {family!r}."
            )
        if fixed and not hasattr(family, "fit"):
            raise TypeError(f"{', '.join(fixed)}: only a continuous SciPy family has a fit to fix.")
        self.family, self.fixed = family, fixed
        self.models: tuple[Any, ...] = ()

    @property
    def independent(self) -> bool:  # type: ignore[override]
        return hasattr(self.family, "rvs")

    def _plan(self, setup: Setup) -> Plan:
        data = setup.source
        if type(self).indices is not _Model.indices:
            warn(f"{type(self).__name__}.indices is not used: Parametric draws values, not rows.")
        if not self.independent:
            return Plan(self, setup, self._resample, "parametric")
        if not are_arrays(data.samples, ndim=1) or (data.paired and len(data.samples) > 1):
            raise ValueError(
                "A SciPy family describes one column of numbers, and would break up pairs or rows. "
                "Give Parametric a function family(data, rng) that simulates them together."
            )
        fitted = self._with(models=tuple(self._model(sample) for sample in data.samples))
        return Plan(fitted, setup, fitted._resample, "parametric")

    def _model(self, x: np.ndarray) -> Any:
        family = self.family
        if not callable(family):
            return family
        if isinstance(family, scipy.stats.rv_discrete) and family.name not in _FROM_MEAN:
            raise ValueError(
                f"SciPy has no fit for the discrete family {family.name!r}. Give Parametric a "
                "frozen distribution, or a function family(data, rng) that fits and simulates."
            )
        try:
            if isinstance(family, scipy.stats.rv_discrete):
                model = family(_FROM_MEAN[family.name](float(x.mean())))
                possible = model.pmf(x) > 0
            else:
                model = family(*family.fit(x, **self.fixed))
                (low, high), slack = model.support(), 1e-9 * np.ptp(x)
                possible = (low - slack <= x) & (x <= high + slack)
        except Exception as error:
            raise ValueError(f"family could not be fitted to the data: {error}") from error
        if not possible.all():
            raise ValueError(
                f"family {family.name!r} cannot be fitted to the data: they are constant, or hold "
                f"a value ({x[~possible][0]:g}) that it cannot take."
            )
        return model

    def _resample(self, data: Data, count: int, rng: np.random.Generator) -> tuple[Any, ...]:
        if self.models:
            return tuple(
                np.asarray(model.rvs(size=(count, n), random_state=rng), dtype=float)
                for model, n in zip(self.models, data.sizes, strict=True)
            )
        return tuple(zip(*(self._simulate(data, rng) for _ in range(count)), strict=True))

    def _simulate(self, data: Data, rng: np.random.Generator) -> list[Any]:
        copies, several = tuple(sample.copy() for sample in data.samples), len(data.samples) > 1
        try:
            made = self.family(copies if several else copies[0], rng)
        except Exception as error:
            raise ValueError(
                f"family(data, rng) failed with {type(error).__name__}: {error}"
            ) from error
        name = "what family(data, rng) returned"
        samples = made if several and isinstance(made, tuple | list) else [made]
        samples = [as_sample_or_words(sample, name) for sample in samples]
        if (got := [s.shape for s in samples]) != (wanted := [s.shape for s in copies]):
            raise ValueError(f"{name} must have the data's shapes, {wanted}; got {got}.")
        return samples

    def __str__(self) -> str:
        name = getattr(getattr(self.family, "dist", self.family), "name", None)
        return f"parametric ({name})" if name else "parametric"

    def __repr__(self) -> str:
        return f"<scheme: {self}>"


@dataclass(frozen=True, eq=False)
class Smoothed(_Model):
    """Draw rows with replacement and add normal noise, which samples a kernel density estimate.

    It suits quantiles, whose ordinary replicates take few values, and methods that cannot bear
    duplicate rows. The noise adds ``bandwidth**2`` to each column's variance, and it can carry a
    value past a natural limit such as zero.

    Parameters
    ----------
    bandwidth : float or array_like, optional
        The noise's standard deviation, in the data's units: one number, or one for each column.
        The default is Silverman's 0.9 min(sd, IQR / 1.34) n ** (-1/5), column by column, and the
        noise then has the columns' own correlations. With a bandwidth of your own it is
        independent in each column, which weakens them.
    shrink : bool
        Whether to pull the values towards their mean so that each column keeps its variance.
    """

    bandwidth: Any = None
    shrink: bool = False
    intervals = allowed("smoothed")
    independent = True

    def __post_init__(self) -> None:
        options.flag(self.shrink, "shrink")
        if self.bandwidth is not None:
            widths = as_numbers(np.atleast_1d(self.bandwidth), "bandwidth")
            if widths.ndim > 1 or not (widths >= 0).all():
                raise ValueError(f"bandwidth must not be negative or NaN; got {self.bandwidth!r}.")

    def _plan(self, setup: Setup) -> Plan:
        tables, widths = _tables(setup.source), self.bandwidth
        columns = [column for table in tables for column in table.T]
        if widths is None:
            widths = [_silverman(column) for column in columns]
        elif np.size(widths) not in (1, len(columns)):
            raise ValueError(
                f"bandwidth must be one number, or one for each of {len(columns)} columns."
            )
        mixing = [_root_correlation(table) for table in tables if self.bandwidth is None]
        fitted = self._with(bandwidth=np.full(len(columns), widths, dtype=float))
        return Plan(fitted, setup, partial(fitted._resample, mixing), "smoothed")

    def _resample(
        self, mixing: list[np.ndarray], data: Data, count: int, rng: np.random.Generator
    ) -> tuple[Any, ...]:
        scheme = Ordinary() if type(self).indices is _Model.indices else self
        rows = [scheme.indices(n, count, rng) for n in data.sizes]
        columns: list[np.ndarray] = []
        for part, x in enumerate(_tables(data)):
            width = self.bandwidth[len(columns) : len(columns) + x.shape[1]]
            noise = rng.standard_normal((*rows[part].shape, x.shape[1]))
            if mixing:
                noise = np.einsum("bij,kj->bik", noise, mixing[part])
            drawn = x.take(rows[part], axis=0) + width * noise
            if self.shrink:
                spread = np.hypot(x.std(axis=0), width)
                pull = np.divide(x.std(axis=0), spread, out=np.ones(spread.shape), where=spread > 0)
                drawn = x.mean(axis=0) + (drawn - x.mean(axis=0)) * pull
            columns.extend(np.moveaxis(drawn, -1, 0))
        batch: list[Any] = []
        for sample in data.samples:
            own = [columns.pop(0) for _ in range(sample.size // len(sample))]
            drawn = np.stack(own, axis=-1).reshape(count, -1, *sample.shape[1:])
            if is_pandas(sample, "DataFrame"):
                batch.append([type(sample)(one, columns=sample.columns) for one in drawn])
            else:
                batch.append(drawn)
        return tuple(batch)

    def __str__(self) -> str:
        if self.bandwidth is None or np.size(self.bandwidth) > 1:
            return "smoothed"
        return f"smoothed, bandwidth {np.ravel(self.bandwidth)[0]:.3g}"


def _tables(data: Data) -> list[np.ndarray]:
    """Return one matrix for each part, with paired samples side by side."""
    tables = [as_numbers(s, "data to be smoothed").reshape(len(s), -1) for s in data.samples]
    return [np.hstack(tables)] if data.paired else tables


def _root_correlation(table: np.ndarray) -> np.ndarray:
    """Return the matrix that gives independent noise the correlations of these columns."""
    with np.errstate(all="ignore"):
        correlations = np.nan_to_num(np.atleast_2d(np.corrcoef(table.T)))
    np.fill_diagonal(correlations, 1)
    values, vectors = np.linalg.eigh(correlations)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def _silverman(x: np.ndarray) -> float:
    low, high = np.quantile(x, [0.25, 0.75])
    return float(0.9 * min(x.std(ddof=1), (high - low) / 1.34 or math.inf) * len(x) ** -0.2)
