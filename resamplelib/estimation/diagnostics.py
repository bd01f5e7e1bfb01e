"""Choosing the cautions that suit a bootstrap, and each of its intervals."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import special

from ..cautions import order, replicates, shapes, sizes
from ..core.doubt import Finding
from ..core.influence import Influence
from .run import Run


def diagnose(run: Run) -> Iterator[Finding]:
    """Run every check that suits the scheme and does not depend on which interval is asked for."""
    plan, setup, jackknife = run.plan, run.setup, partial(_usable_influence, run)
    observed, units, strata = setup.observed, setup.units, plan.strata or setup.units.strata
    table, center, tolerance = run.table, run.center.ravel(), run.tolerance.ravel()
    model, independent = plan.kind == "parametric", plan.scheme.independent
    own_tails = not model and plan.kind != "fewer"

    found = []  # of these three, each may be the cause of the next
    if not setup.statistic.quick.batch and (independent or setup.clusters):
        found = list(order.of_statistic(observed, units, run.strata, run.replicates, run.tolerance))
    found = found or list(replicates.far_estimate(table, center, tolerance))
    if not found and plan.kind != "fewer":
        found = list(replicates.boundary(table, center, tolerance, model))
    yield from found
    yield from replicates.off_center(table, center, setup.estimate.ravel(), smoothed=not model)
    if own_tails:
        yield from shapes.heavy_tails(setup.source, observed, jackknife, setup.clusters > 0)
    if independent and not setup.clusters:
        yield from order.of_estimate(setup.source, run.strata, jackknife)
    if own_tails:
        yield from shapes.extreme_quantile(setup.statistic.level, units.sizes[0])
    yield from replicates.wild_replicates(table)
    if plan.span:
        yield from sizes.few_blocks(min(units.sizes) / plan.span)
    elif not model:
        yield from sizes.few_units(units.sizes, len(strata), setup.clusters)
    yield from setup.findings
    if not (model or setup.clusters):
        yield from sizes.rare_levels(setup.source, observed, strata)
    yield from replicates.few_distinct(table, tolerance)


def too_short(run: Run, method: str, tail: float) -> Iterator[Finding]:
    """Check an interval of rows or clusters that takes the replicates' spread at face value."""
    statistic, n = run.setup.statistic, sum(run.setup.units.sizes)
    cheap = method == "bca" or statistic.quick.leave_one_out or n <= 100
    if "expanded" in run.plan.scheme.intervals and cheap and (influence := _usable_influence(run)):
        counts = np.array([len(values) for values in influence.values])
        reach = -special.ndtri(tail) * np.sqrt(influence.variance_weights() @ (1 - 1 / counts))
        yield from sizes.too_short(influence, reach, tail, statistic.advice)


def _usable_influence(run: Run) -> Influence | None:
    """Return the jackknife, unless the statistic cannot be computed with a row left out."""
    try:
        return run.influence if run.influence.defined else None
    except (TypeError, ValueError):
        return None
