"""What every result has in common: it is frozen, it prints, it shows as a table, and it plots."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import options, plots, tables

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The base of all results. Each describes itself, in `_summary` and `_draw`."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __repr__(self) -> str:
        return tables.as_text(self._summary())

    def _repr_html_(self) -> str:
        return tables.as_html(self._summary())

    def plot(self, ax: "Axes | None" = None, *, component: int | str | None = None) -> "Axes":
        """Draw the result.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. The default is a new figure.
        component : int or str, optional
            Which value of a vector statistic to draw, by position or name. The default is the last.

        Returns
        -------
        matplotlib Axes
        """
        names = self._components or [""]
        if isinstance(component, str):
            component = names.index(options.choice(component, "component", names))
        elif component is not None:
            component = options.count(component, "component", -len(names), len(names) - 1)
        with plots.axes(ax) as ax:
            self._draw(ax, component)
        return ax

    @property
    def _components(self) -> list[str]:
        """A name for each value of a vector statistic; empty for a single number."""
        if not np.ndim(estimate := getattr(self, "estimate", 0)):
            return []
        return list(getattr(self, "names", None) or (f"[{j}]" for j in range(np.size(estimate))))

    def _pick(self: Any, component: int | None) -> tuple[str, float, np.ndarray]:
        """Return the name, estimate and replicates of one value of a resampled statistic."""
        if not self._components:
            return self.statistic_name, self.estimate, self.replicates
        j = -1 if component is None else component
        return self._components[j], self.estimate[j], self.replicates[:, j]

    def _summary(self) -> tables.Summary:
        raise NotImplementedError

    def _draw(self, ax: "Axes", component: int | None) -> None:
        raise NotImplementedError


def plain(values: Any) -> Any:
    """Return a float for a single value, and a read-only array for a vector."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return float(array) if array.ndim == 0 else array
