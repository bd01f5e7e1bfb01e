"""The result of a test in a regression, and the interval of the slopes that it does not reject."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core import options
from ..core.doubt import warn
from ..core.interval import Interval
from ..core.pickling import HoldsFunctions
from ..core.tables import Summary, rounded
from .null import Null, Rule, end_and_error
from .result import SignificanceResult
from .terms import Refit, Terms, studentized

#: Maps a value of t to the slope whose test has it, and to the null distribution of that test.
Slopes = Callable[[float], tuple[float, Null]]
GRID = np.sinh(np.linspace(-12, 12, 241))  # values of t, finest near 0 and reaching 80,000


@dataclass(frozen=True, eq=False, repr=False)
class RegressionTestResult(SignificanceResult, HoldsFunctions):
    """The outcome of `regression_test`: a `SignificanceResult`, with these besides.

    Attributes
    ----------
    terms : tuple of str
        The names of the columns tested.
    estimate : float or ndarray
        Their least-squares coefficients.
    """

    terms: tuple[str, ...] = field(kw_only=True)
    estimate: Any = field(kw_only=True)
    _slopes: Callable[[], Slopes] = field(kw_only=True)

    def interval(self, confidence_level: float = 0.95, alternative: str = "two-sided") -> Interval:
        """Return the range of one term's coefficients that the test does not reject.

        Each is tested with its own null imposed, on the same shuffles or weights as this test.
        """
        areas = options.tail_areas(confidence_level, alternative)
        if len(self.terms) > 1:
            raise ValueError(f"interval() needs a test of one term; this has {len(self.terms)}.")
        absolute = alternative == "two-sided" and self.two_sided == "absolute"
        slopes, ends, errors = self._slopes(), [], []
        draws = (self.n_arrangements or 1) if self.method == "sampled" else math.inf
        for sign, side, area in zip((1, -1), ("greater", "less"), areas, strict=True):
            furthest = _last_accepted(
                slopes, sign, Rule("two-sided" if absolute else side, "absolute")
            )
            end, error = end_and_error(furthest, area * (1 + absolute), draws)
            ends.append(sign * end)
            errors.append(error)
            if area and math.isinf(end):
                warn(
                    "The interval is unbounded: however far off a coefficient is, the test cannot "
                    "reject it. Lower confidence_level, or with few clusters use weights='webb'."
                )
        return Interval(
            low=ends[0],
            high=ends[1],
            estimate=self.estimate,
            method=f"inverted {self.statistic_name}",
            confidence_level=confidence_level,
            alternative=alternative,
            mc_error=max(errors),
            diagnostics=self.diagnostics,
        )

    def _summary(self) -> Summary:
        summary = super()._summary()
        if len(self.terms) > 1:
            return summary
        return replace(summary, rows=[("coefficient", rounded(self.estimate)), *summary.rows])


def with_any_slope(
    model: Terms,
    refit: Callable[[np.ndarray], Refit],
    unchanged: np.ndarray,
    resample: Callable[[Callable[[np.ndarray], np.ndarray]], tuple[np.ndarray, Any, bool]],
) -> Slopes:
    """Go through the resamples once more, and keep five numbers that give t for any null slope.

    If that slope is an effect d short of the estimate, the null residuals are the full fit's plus d
    times the term's own column. So a resample's effect is linear in d, and its variance quadratic.
    """
    scale = np.linalg.norm(model.residuals)
    of_residuals, of_term = refit(model.residuals / scale), refit(model.basis[:, 0])

    def five(rows: np.ndarray) -> np.ndarray:
        (a, u), (b, v) = of_residuals(rows), of_term(rows)
        return np.hstack([a, b, (u * u).sum(axis=1), (u * v).sum(axis=1), (v * v).sum(axis=1)])

    (kept, _, exact), error = resample(five), math.sqrt(five(unchanged)[0, 2])
    a, b, uu, uv, vv = np.ascontiguousarray(kept.T)

    def at(t: float) -> tuple[float, Null]:
        d = t * error
        values = studentized(a + d * b, uu + 2 * d * uv + d * d * vv)
        slope = model.estimate - d * scale * model.slope_of_effect
        return float(slope), Null(values, None, 1e-8 * (1 + abs(t)), int(not exact))

    return at


def _last_accepted(slopes: Slopes, sign: int, rule: Rule) -> Callable[[float], float]:
    """Make the map from a level to `sign` times the furthest slope whose p-value exceeds it."""

    def pvalue(t: float) -> float:
        return slopes(sign * t)[1].pvalue(sign * t, rule)

    on_grid = np.array([pvalue(t) for t in GRID])

    def furthest(level: float) -> float:
        last = np.flatnonzero(on_grid > level).max(initial=0)
        if last == len(GRID) - 1:
            return -math.inf
        inside, outside = GRID[last : last + 2]
        for _ in range(36):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if pvalue(middle) > level else (inside, middle)
        return sign * slopes(sign * inside)[0]

    return furthest
