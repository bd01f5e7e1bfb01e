"""The pictures that results draw, as functions of arrays. Colours come from the current style."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BINS = 45
MARK: dict[str, Any] = {"color": "black", "linestyle": "--"}


@contextmanager
def axes(ax: "Axes | None") -> Iterator["Axes"]:
    """Lend `ax`, or a new figure's, and add a legend afterwards. Only now is matplotlib loaded."""
    import matplotlib.pyplot as plt

    if ax is not None and not isinstance(ax, plt.Axes):
        raise TypeError(f"ax must be one matplotlib Axes; got {type(ax).__name__}.")
    ax = ax or plt.subplots()[1]
    yield ax
    if ax.get_legend_handles_labels()[0]:
        ax.legend()


def label(ax: "Axes", **texts: str) -> None:
    """Set a title or axis labels."""
    ax.set(**{place: _literal(text) for place, text in texts.items()})


def _literal(text: str) -> str:
    """Keep a user's name for something from being read as mathematics."""
    return text.replace("$", r"\$")


def histogram(ax: "Axes", values: np.ndarray, weights: np.ndarray, marked: np.ndarray) -> None:
    """Draw shares, with the `marked` values hatched in a second colour."""
    finite = np.isfinite(values)
    if not finite.any():
        return
    edges = _edges(values[finite], weights[finite])
    rest, tail = (
        np.histogram(values[rows], edges, weights=weights[rows])[0]
        for rows in (finite & ~marked, finite & marked)
    )
    bars: dict[str, Any] = {
        "width": np.diff(edges),
        "align": "edge",
        "edgecolor": "white",
        "lw": 0.3,
    }
    ax.bar(edges[:-1], rest, bottom=tail, color="C0", **bars)
    if tail.any():
        ax.bar(edges[:-1], tail, color="C1", hatch="////", label="at least as extreme", **bars)
    ax.set_ylim(0, 1.3 * (rest + tail).max())  # room for the legend


def _edges(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Choose bins. Values on a grid get a whole number of steps a bin, or the bars would comb."""
    visible = values[weights > weights.max() * 1e-5]
    low, span = float(visible.min()), float(np.ptp(visible))
    if span <= 1e-14 * abs(low):
        return low + np.array([-0.5, 0.5]) * (abs(low) * 0.01 or 1)
    gaps = np.diff(np.unique(visible))
    gaps = gaps[gaps > span * 1e-7]
    step = gaps.min()
    if span / step > 1e4 or not np.allclose(gaps / step, np.rint(gaps / step), atol=1e-3):
        return np.histogram_bin_edges(visible, BINS)
    width = step * np.ceil(span / step / BINS)
    return low - step / 2 + width * np.arange(int((span + step / 2) / width) + 2)


def curve(ax: "Axes", mean: float, sd: float, df: int | None) -> None:
    """Draw a normal density, or a chi-squared one if there is a `df`."""
    if sd:
        law = scipy.stats.chi2(df) if df else scipy.stats.norm(mean, sd)
        grid = np.linspace(law.ppf(0.01 if df else 0.0005), law.ppf(0.9995), 300)
        ax.plot(grid, law.pdf(grid), color="C0", label="large-sample null")
    ax.set_ylabel("density")


def dots(ax: "Axes", values: np.ndarray, first: int, line: float, name: str) -> None:
    """Draw values in their order, numbered from `first`, with a level line called `name`."""
    from matplotlib.ticker import MaxNLocator

    ax.plot(first + np.arange(len(values)), values, "o", color="C0")
    ax.axhline(line, label=name, **MARK)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))


def intervals(ax: "Axes", table: np.ndarray, names: Sequence[str]) -> None:
    """Draw each row of (low, estimate, high), with an arrow for an open end."""
    finite = table[np.isfinite(table)]
    margin = np.ptp(finite) / 2 or 1
    for row, (low, estimate, high) in enumerate(table):
        ends = np.clip([low, high], finite.min() - margin, finite.max() + margin)
        ax.plot(ends, [row, row], color="C0")
        for end, true_end, arrow in zip(ends, (low, high), "<>", strict=True):
            ax.plot(end, row, "|" if end == true_end else arrow, color="C0", markersize=10)
        ax.plot(estimate, row, "o", color="black")
    ax.set_yticks(range(len(table)), [_literal(name) for name in names])
    ax.set_ylim(len(table) - 0.5, -0.5)


def band(ax: "Axes", table: np.ndarray) -> None:
    """Draw many rows of (low, estimate, high) as a curve. An open end runs to the edge."""
    finite, places = table[np.isfinite(table)], np.arange(len(table))
    low, estimate, high = np.clip(table, finite.min(), finite.max()).T
    ax.fill_between(places, low, high, color="C0", alpha=0.3, linewidth=0, label="interval")
    ax.plot(places, estimate, color="black", label="estimate")
    ax.set_xlabel("position in the vector")


def statistics(ax: "Axes", values: np.ndarray, rejected: np.ndarray, cuts: list[float]) -> None:
    """Draw the statistics of many tests in their order, with the `cuts` that max-t sets."""
    places = np.arange(len(values))
    ax.plot(places[~rejected], values[~rejected], ".", color="C0")
    if rejected.any():
        ax.plot(places[rejected], values[rejected], "x", color="C1", label="rejected by step-down")
    for number, cut in enumerate(cut for cut in cuts if np.isfinite(cut)):
        ax.axhline(cut, label=None if number else "max-t cutoff", **MARK)


def named_dots(ax: "Axes", values: dict[str, float]) -> None:
    """Draw a dot for each value, down the page."""
    ax.plot(list(values.values()), list(values), "o", color="C0")
    ax.set_ylim(len(values) - 0.5, -0.5)


def moved_residuals(ax: "Axes", leverage: np.ndarray, fit: np.ndarray, out: np.ndarray) -> None:
    """Draw each residual of the `fit`, and where it goes when its row is left `out`."""
    ax.axhline(0, color="0.7", linewidth=1)
    ax.vlines(leverage, fit, out, color="0.5", linewidth=1)
    ax.plot(leverage, fit, "o", color="C0", label="residual")
    ax.plot(leverage, out, "x", color="C1", label="leave-one-out residual")
    ax.set(
        xlabel="leverage", ylabel="residual", title="What leaving a row out does to its residual"
    )
