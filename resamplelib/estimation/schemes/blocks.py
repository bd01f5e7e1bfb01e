"""Schemes for series: resample stretches of neighbouring rows, to keep their dependence."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ...cautions.order import counts_time
from ...core import options
from ...core.inputs import Data
from ..methods import allowed
from ..plan import Plan
from ..setup import Setup
from .base import Scheme, single_part


def _known(span: Any, n: int) -> Any:
    """Return the length of a block in a series of n rows, which must have been settled."""
    if span is None or span > n:
        raise ValueError(
            f"indices needs a block length of at most the {n} rows; got {span}. An "
            "automatic length depends on the data: read it from a bootstrap's result.scheme."
        )
    return span


@dataclass(frozen=True)
class _FixedBlocks(Scheme):
    length: int | None = None
    intervals = allowed("blocks")
    _constant: ClassVar[float] = 4 / 3

    def __post_init__(self) -> None:
        if self.length is not None:
            options.count(self.length, "length")

    def _plan(self, setup: Setup) -> Plan:
        n = single_part(setup.source, self)
        length = self.length or math.ceil(automatic_length(setup.source, self._constant))
        length = options.count(length, f"length, for a series of {n} rows,", 1, n - 1)
        fitted = self._with(length=length)
        return Plan(fitted, setup, fitted._rows, "blocks", span=length)

    def _starts(self, n: int, length: int) -> np.ndarray:
        """Return the rows at which a block may start."""
        return np.arange(n)

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        length = int(_known(self.length, n))
        starts = rng.choice(self._starts(n, length), size=(count, math.ceil(n / length)))
        return (starts[:, :, None] + np.arange(length)).reshape(count, -1)[:, :n] % n

    def __str__(self) -> str:
        return f"{self._label} blocks of {self.length or 'automatic length'}"


class MovingBlock(_FixedBlocks):
    """Join blocks that may start anywhere that they fit. Rows near the ends are drawn less often.

    Parameters
    ----------
    length : int, optional
        The default is estimated from the data's autocorrelations by Politis and White's rule, and
        can be read from ``result.scheme.length``.
    """

    _label = "moving"

    def _starts(self, n: int, length: int) -> np.ndarray:
        return np.arange(n - length + 1)


class CircularBlock(_FixedBlocks):
    """Join blocks that may start anywhere and wrap round the end, so all rows are equally likely.

    Parameters
    ----------
    length : int, optional
        The default is automatic, as for `MovingBlock`.
    """

    _label = "circular"


class NonOverlappingBlock(_FixedBlocks):
    """Cut the series into consecutive blocks, and draw those with replacement.

    If the length does not divide n, the last block is filled out from the start of the series,
    so that no row is left unused.

    Parameters
    ----------
    length : int, optional
        The default is automatic, as for `MovingBlock`.
    """

    _label = "non-overlapping"
    _constant = 2.0

    def _starts(self, n: int, length: int) -> np.ndarray:
        return np.arange(0, n, length)


@dataclass(frozen=True)
class Stationary(Scheme):
    """Join circular blocks whose lengths are random and geometric (Politis and Romano).

    Parameters
    ----------
    mean_length : float, optional
        The default is automatic, as for `MovingBlock`; see ``result.scheme.mean_length``.
    """

    mean_length: float | None = None
    intervals = allowed("blocks")

    def __post_init__(self) -> None:
        if self.mean_length is not None:
            options.number(self.mean_length, "mean_length", least=1)

    def _plan(self, setup: Setup) -> Plan:
        n, length = single_part(setup.source, self), self.mean_length
        if length and length >= n:
            raise ValueError(f"mean_length must be less than the {n} rows; got {length:g}.")
        fitted = self._with(mean_length=length or automatic_length(setup.source, 2.0))
        return Plan(fitted, setup, fitted._rows, "blocks", span=fitted.mean_length)

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        fresh = rng.random((count, n)) < 1 / _known(self.mean_length, n)
        fresh[:, 0] = True
        # Within a block, the row drawn runs a fixed distance ahead of the place being filled.
        leads = rng.integers(n, size=int(fresh.sum()))
        return (leads[np.cumsum(fresh) - 1].reshape(count, n) + np.arange(n)) % n

    def __str__(self) -> str:
        length = "automatic" if self.mean_length is None else f"{self.mean_length:.3g}"
        return f"stationary, mean length {length}"


def automatic_length(data: Data, constant: float) -> float:
    """Return the longest block that any column asks for, other than one that counts time."""
    series = [column for _, column in data.columns() if not counts_time(column)]
    return max((_best_length(column, constant) for column in series), default=1.0)


def _best_length(x: np.ndarray, constant: float) -> float:
    """Estimate the block length that gives the variance of the mean the least squared error.

    This is the rule of Politis and White (2004), with the correction of Patton, Politis and White
    (2009): (2 G**2 n / D) ** (1/3), where G sums |lag| times the autocovariance, and D is
    `constant` times the squared long-run variance. Both sums are tapered by a flat-top window.
    """
    n = len(x)
    quiet = max(5, math.ceil(math.sqrt(math.log10(n))))
    lags = min(math.ceil(math.sqrt(n)) + quiet, n - 1)
    spectrum = np.abs(np.fft.rfft((x - x.mean()) / np.ptp(x), 2 * n)) ** 2
    covariances = np.fft.irfft(spectrum)[: lags + 1]
    rho = covariances[1:] / covariances[0]
    # The window reaches twice as far as the last lag before `quiet` negligible ones in a row.
    small = np.abs(rho) < 2 * math.sqrt(math.log10(n) / n)
    last = next((k for k in range(lags - quiet + 1) if small[k : k + quiet].all()), lags)
    lag = np.arange(1, min(2 * max(last, 1), lags) + 1)
    tapered = np.minimum(1, 2 * (1 - lag / lag[-1])) * rho[: len(lag)]
    g, long_run = 2 * (lag * tapered).sum(), max(abs(1 + 2 * tapered.sum()), 1e-9)
    best = (2 * g**2 * n / (constant * long_run**2)) ** (1 / 3)
    return float(np.clip(best, 1, math.ceil(min(3 * math.sqrt(n), n / 3))))
