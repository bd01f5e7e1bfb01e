"""What a bootstrap scheme is: a way to draw rows, from which the bootstrap makes its plan."""

import copy
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from ... import shortcuts
from ...core.inputs import Data
from ..methods import allowed
from ..plan import Plan
from ..setup import Setup


class Scheme:
    """A way of drawing resamples. To add one, subclass this and write `indices`.

    Attributes
    ----------
    intervals : tuple of str
        The interval methods that are valid under the scheme; the first is its default.
    independent : bool
        Whether the scheme assumes that rows are independent, which the diagnostics then check.

    Examples
    --------
    >>> import resamplelib as rl
    >>> class Mirrored(rl.schemes.Scheme):
    ...     "Draw half of the rows at random, and add their mirror images in the order."
    ...     def indices(self, n, count, rng):
    ...         half = rng.integers(n, size=(count, n // 2))
    ...         return np.hstack([half, n - 1 - half])
    >>> rl.bootstrap([1, 2, 4, 9], np.mean, scheme=Mirrored(), rng=1).replicates.max()
    np.float64(5.0)
    """

    intervals: ClassVar[tuple[str, ...]] = allowed("other")
    independent: ClassVar[bool] = False
    _label: str = ""  # what a result calls it

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return `count` resamples of a sample of `n` rows: a matrix with row numbers in it."""
        raise NotImplementedError(f"{type(self).__name__} must define indices(n, count, rng).")

    def __str__(self) -> str:
        return self._label or type(self).__name__

    # The underscores leave every other name free for the schemes that users write.

    def _plan(self, setup: Setup) -> Plan:
        """Check the scheme against the data, and say how to draw. This is the only hook."""
        return Plan(self, setup, self._rows, "other")

    def _rows(self, data: Data, count: int, rng: np.random.Generator) -> tuple[Any, ...]:
        return data.select([self.indices(n, count, rng) for n in data.sizes])

    def _with(self, **choices: Any) -> Self:
        """Return a copy with these choices filled in. It keeps whatever a subclass has added."""
        fitted = copy.copy(self)
        vars(fitted).update(choices)
        return fitted


@dataclass(frozen=True)
class Ordinary(Scheme):
    """The default scheme: draw n rows from each sample, with replacement."""

    _label: str = "ordinary"
    intervals = allowed("rows")
    independent = True

    def indices(self, n: int, count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.integers(n, size=(count, n))

    def _plan(self, setup: Setup) -> Plan:
        # With many hundreds of rows, some statistics have a quicker route to the same law.
        sampler = shortcuts.for_bootstrap(setup.statistic, setup.units)
        return Plan(self, setup, self._rows, "rows", sampler=sampler, plain=True)


with_replacement = Ordinary()._rows


def single_part(data: Data, scheme: Scheme) -> int:
    """Return the number of rows, for a scheme that has no meaning for independent samples."""
    if len(data.sizes) > 1:
        raise ValueError(
            f"scheme {type(scheme).__name__} takes one sample, or several with paired=True; "
            f"got {len(data.sizes)} independent ones."
        )
    return data.sizes[0]
