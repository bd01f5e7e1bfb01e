"""Choosing an interval as chapter 15 does, and refusing one that is not valid."""

import numpy as np

from ..core import options
from .diagnostics import findings
from .methods import METHODS, Method, suited
from .run import Run


def advise(run: Run, band: bool) -> tuple[str, str]:
    """Return the interval that "auto" stands for, and the reason."""
    plan, statistic, listed = run.plan, run.setup.statistic, _listed(run)
    varies = np.all(run.moments[1] > 0)  # or else there is nothing to studentize by
    special = [name for name in suited(plan) if varies or name != "studentized+t"]
    at_edge = plan.kind == "parametric" and any(f.code == "boundary" for f in findings(run))
    choices = [
        (statistic.level in (0, 1) or at_edge, "basic", "the truth lies beyond every replicate"),
        (band and varies, "studentized", "a band reaches far into the tails"),
        *((not band, name, METHODS[name].why) for name in special),
        (run.setup.studentizes and varies, "studentized", "it follows the data's skewness"),
        (statistic.advice == "percentile", "percentile", "a quantile has no steady standard error"),
    ]
    for applies, name, why in choices:
        if applies and name in listed + special:
            subject = METHODS[name].only_for
            return name, f"Chosen{f' for {subject}' * bool(subject)}, because {why}."
    return plan.scheme.intervals[0], "Chosen because it is this scheme's default."


def require_valid(run: Run, name: str, band: bool) -> Method:
    """Look a method up, if it is valid for this run."""
    method, listed = METHODS[options.choice(name, "method", tuple(METHODS))], _listed(run)
    if method.suits and (band or name not in suited(run.plan)):
        raise ValueError(
            f"method={name!r} is for {method.only_for}, under a scheme of "
            f"{'blocks' if 'blocks' in method.kinds else 'rows'}, and not for a band. Use 'auto'."
        )
    if not method.suits and name not in listed:
        hint = " 'studentized' needs a standard_error= that allows for the dependence."
        raise ValueError(
            f"method={name!r} is not valid under this scheme ({run.plan.scheme}). Use "
            f"{listed[0]!r}, or one of {', '.join(map(repr, listed[1:]))}."
            + hint
            * bool(run.plan.span and not run.plan.error)
        )
    return method


def _listed(run: Run) -> list[str]:
    """Name the scheme's own intervals. Blocks have no jackknife to studentize by."""
    barred = "studentized" if run.plan.span and not run.plan.error else None
    return [name for name in run.plan.scheme.intervals if name in METHODS and name != barred]
