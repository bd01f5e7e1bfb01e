"""Rules of the engine's layout that the contracts on imports cannot state."""

import ast
import pkgutil
import re
from collections import defaultdict
from pathlib import Path

import pytest

import resamplelib

PACKAGE = Path(resamplelib.__file__).parent


def test_each_finding_is_made_in_one_module_of_cautions_and_is_documented():
    homes = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Finding":
                homes[node.args[0].value].add(path)
    assert all([path.parent.name for path in paths] == ["cautions"] for paths in homes.values())
    page = (PACKAGE.parent / "book" / "api.md").read_text("utf-8")
    tables = page.partition("## Warnings and findings")[2].partition("\n## ")[0]
    assert set(re.findall(r"^\| `([a-z-]+)`", tables, re.M)) == {"code", *homes}


@pytest.mark.parametrize(
    "name",
    [
        "core.loop.Loop.draw",
        "core.loop.Loop.run",
        "core.statistic.Statistic.of_each",
        "significance.procedure.Procedure.conclude",
        "significance.null.Null.pvalue",
        "significance.sums.first_sum",
        "shortcuts.nulls.for_groups",
        "shortcuts.samplers.of_quantile",
        "estimation.nested.calibrate",
        *(
            f"estimation.intervals.{name}"
            for name in ("normal", "percentile", "basic", "studentized", "expanded", "bca")
        ),
        "estimation.intervals.calibrated",
    ],
)
def test_what_readers_copies_of_the_reference_link_to_is_still_there(name):
    """Their arguments may change, but a copy that lacks one of them builds with a warning."""
    assert callable(pkgutil.resolve_name(f"resamplelib.{name}"))
