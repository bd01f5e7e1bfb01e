"""Everyday formulas, written so that they survive huge, tiny and infinite numbers."""

from collections.abc import Callable
from typing import Any

import numpy as np


def interpolate(smallest: Callable[[Any], Any], place: Any) -> Any:
    """Read sorted values at a `place` that may lie between two. ``smallest(0)`` is the least."""
    low, high = smallest(np.floor(place).astype(int)), smallest(np.ceil(place).astype(int))
    with np.errstate(invalid="ignore"):
        between = low + (place % 1) * (high - low)
    return np.where(np.isinf(low), low, np.where(np.isinf(high), high, between))


def deviations(x: np.ndarray, axis: int = -1) -> np.ndarray:
    """Subtract the mean. Taking one of the values off first leaves a constant sample exactly 0."""
    moved = x - x.take([0], axis)
    moved -= moved.mean(axis, keepdims=True)
    return moved


def sum_of_squares(x: np.ndarray) -> np.ndarray:
    """Add up the squares along the last axis."""
    return np.einsum("...i,...i->...", x, x)


def product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return ``a @ b``, in pieces too small for BLAS to share among threads, unless it is huge.

    A loop makes thousands of these, and on a busy machine each would wait for a free core.
    """
    width = 2**18 // a.size
    if not 0 < width < b.shape[1] <= 256 * width:
        return a @ b
    return np.hstack([a @ b[:, start : start + width] for start in range(0, b.shape[1], width)])


def root_sum_of_squares(x: np.ndarray) -> np.ndarray:
    """Take the root of `sum_of_squares`, rescaling first if they would overflow or vanish."""
    root = np.sqrt(sum_of_squares(x))
    if np.all((root > 1e-140) & (root < np.inf)):
        return root
    scale = np.abs(x).max(axis=-1)
    return scale * np.sqrt(sum_of_squares(x / np.where(scale > 0, scale, 1)[..., None]))


def unit_scale(x: np.ndarray) -> np.ndarray:
    """Move and shrink the last axis into [-1, 1], where squares neither overflow nor vanish."""
    moved = x - x[..., :1]
    return moved / np.abs(moved).max(axis=-1, keepdims=True)


def mean_error(x: np.ndarray) -> np.ndarray:
    """Return s / sqrt(n), along the last axis."""
    return root_sum_of_squares(deviations(x)) / np.sqrt(x.shape[-1] * (x.shape[-1] - 1))


def welch(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return Welch's t, along the last axis."""
    gap = (x - x[..., :1]).mean(axis=-1) - (y - x[..., :1]).mean(axis=-1)
    return gap / np.hypot(mean_error(x), mean_error(y))


def relative(x: np.ndarray) -> np.ndarray:
    """Divide each column by its largest size, so that its powers neither overflow nor vanish."""
    scale = np.abs(x).max(axis=0)
    return x / np.where(scale > 0, scale, 1)
