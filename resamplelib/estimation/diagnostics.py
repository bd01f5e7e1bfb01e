"""Choosing the cautions that suit a bootstrap and its intervals. One cause gives one message."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from ..cautions import order, replicates, shapes, sizes
from ..core.doubt import Finding, announce, warn
from ..core.influence import Influence
from .limits import Limit
from .methods import METHODS, suited
from .run import Run

#: The faults of the replicates, which an interval from a formula escapes.
_COARSE = {"few-distinct", "boundary", "extreme-quantile", "wild-replicates"}


def of_moments(run: Run, lost: list[str]) -> None:
    """Warn at once if the bias and the standard error mean nothing. `lost` tells of NaN."""
    said, name = list(lost), run.setup.statistic.name
    if not np.isfinite(run.replicates - run.center).all():
        said.append(
            f"statistic {name!r} is infinite on some resamples, so it has no finite bias or "
            "standard error. The percentile interval can still be read."
        )
    if np.any(run.moments[1] == 0):
        said.append(
            "Every replicate is the same, so the standard error is 0. The data are constant, "
            "or too heavily tied for this statistic; that is not certainty."
        )
    # Few events, or a tied quantile, do no harm to the advised interval, and a finding says so.
    constant = run.setup.source.is_constant and not run.setup.source.yes_no
    if said and (constant or not _has_formula(run)):
        warn(said[0])
        run.memo["warned"] = True


def findings(run: Run, cured: Collection[str] = ()) -> list[Finding]:
    """Give the chief fault, from which the others may follow, and then any of row order."""
    if "findings" not in run.memo:
        rows = run.plan.scheme.independent and not run.setup.clusters
        alike = order.of_estimate(run.setup.source, run.strata, partial(_jackknife, run))
        run.memo["findings"] = list(_faults(run)), list(alike if rows else ())
    faults, alike = run.memo["findings"]
    return sorted((f for f in faults if f.code not in cured), key=lambda f: not f.grave)[:1] + alike


def _faults(run: Run) -> Iterator[Finding]:
    """Run the checks that suit the scheme, causes before their symptoms."""
    plan, setup = run.plan, run.setup
    observed, units, strata = setup.observed, setup.units, plan.strata or setup.units.strata
    table, center, tolerance = run.table, run.center.ravel(), run.tolerance.ravel()
    level, model = (run.known or setup.statistic).level, plan.kind == "parametric"
    own_tails = not model and plan.kind != "fewer"

    if not setup.statistic.quick.batch and (plan.scheme.independent or setup.clusters):
        yield from order.of_statistic(observed, units, run.strata, run.replicates, run.tolerance)
    yield from replicates.far_estimate(table, center, tolerance)
    if own_tails:
        yield from shapes.extreme_quantile(level, units.sizes[0])
    # At the end of a scale it is the ties that leave one side empty.
    if plan.kind != "fewer" and not (setup.source.yes_no or 0 < (level or 0) < 1):
        yield from replicates.boundary(table, center, tolerance, model)
    yield from replicates.off_center(table, center, setup.estimate.ravel(), smoothed=not model)
    yield from setup.findings
    if not (model or setup.clusters):
        yield from sizes.rare_levels(setup.source, observed, strata)
    scarce = setup.source.yes_no and replicates.is_scarce(setup.source.samples)
    yield from replicates.few_distinct(table, tolerance, sum(units.sizes), scarce and not model)
    if own_tails and not setup.source.yes_no:
        jackknife = partial(_jackknife, run)
        yield from shapes.heavy_tails(setup.source, observed, jackknife, setup.clusters > 0)
    yield from replicates.wild_replicates(table)
    if plan.span:
        yield from sizes.few_blocks(min(units.sizes) / plan.span)
    elif not model:
        yield from sizes.few_units(units.sizes, len(strata), setup.clusters)


def of_interval(
    run: Run, name: str, ends: list[Limit], flat: Any, area: float, n_inner: int
) -> tuple[Finding, ...]:
    """Warn of what is grave about an interval, which is `flat` if it has no width."""
    method, tail, count = METHODS[name], min(end.tail for end in ends), len(run.replicates)
    cured = {"small-sample", "few-blocks"} if method.widened else set()
    if method.suits:  # studentizing alone falls short with a few unequal clusters
        cured.add("few-clusters")
    found = findings(run, cured | _COARSE if method.suits and tail == np.inf else cured)
    values = [end.value for end in ends]
    if name == "order-statistic":
        return announce([*shapes.no_limit(run.setup.statistic.level, values), *found])
    if name == "basic" and run.plan.kind == "parametric":  # the remedy for an edge of the model
        found = [replace(f, grave=f.grave and f.code != "boundary") for f in found]
    faults = [f for f in found if f.code != "serial-dependence"]
    unbounded, few = np.isinf(values).any(), replicates.few_resamples(count, tail * (count + 1))
    warned, cut = run.memo.get("warned"), bool(few and few[0].grave)
    if faults:  # which explains the rest, unless the resamples are too few for any data
        starved = cut and area * (count + 1) < 1 - 1e-6
        spoilt = not warned and (unbounded or flat or (cut and not starved))
        found[0] = replace(found[0], grave=found[0].grave or bool(spoilt))
        found += few if starved else ()
    elif not (unbounded or flat):
        limit = list(replicates.saturated(tail, n_inner)) if name == "calibrated" else []
        found += [*([] if method.widened else _too_short(run, name, area)), *(limit or few)]
    elif not warned:
        warn(
            f"The {name} interval {'is unbounded' if unbounded else 'has zero width'}, because too "
            "many resamples are alike, and that says nothing of the population. "
            + ("Collect more data." if method.suits else "Use interval('auto').")
        )
    # A warning of lost, infinite or equal replicates has told of their ties, but of no other fault.
    announce(f for f in found if not (warned and f.code == "few-distinct"))
    return tuple(found)


def _has_formula(run: Run) -> bool:
    """Say whether the advised interval has no use for the replicates."""
    inverted = {"exact-binomial", "newcombe", "score", "order-statistic"}
    return bool(inverted & {*suited((run.twin or run).plan)})


def _too_short(run: Run, name: str, tail: float) -> Iterator[Finding]:
    """Check an interval of rows or clusters that takes the replicates' spread at face value."""
    statistic, units = run.setup.statistic, run.setup.units
    cheap = name == "bca" or statistic.quick.leave_one_out or sum(units.sizes) <= 100
    if "expanded" not in run.plan.scheme.intervals or statistic.advice == "percentile" or not cheap:
        return
    # The jackknife says nothing of the error of a median, or of anything else that is not smooth.
    if (influence := _jackknife(run)) and not list(shapes.not_smooth(influence, units, False)):
        counts = np.array([len(values) for values in influence.values])
        reach = -special.ndtri(tail) * np.sqrt(influence.variance_weights() @ (1 - 1 / counts))
        yield from sizes.too_short(influence, reach, tail)


def _jackknife(run: Run) -> Influence | None:
    """Return the jackknife, unless the statistic cannot be computed with a row left out."""
    try:
        return run.influence if run.influence.defined else None
    except (TypeError, ValueError):
        return None
