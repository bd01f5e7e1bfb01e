"""Collect the chapters' recipes into one file and one page: ``python -m tools.recipes``."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import nbformat

from tools.contents import ROOT, pages

FILE, PAGE = ROOT / "resamplelib" / "recipes.py", ROOT / "book" / "recipes.md"
TAG = "recipe"
#: The page's introduction is written by hand, and ends at this line.
MARK = "<!-- `make refresh` writes the rest of this page from the chapters. -->"
_HEAD = '''"""The recipes of the book Resampling Statistics, each as its chapter wrote it.

Copy this file anywhere: it needs only NumPy and SciPy, and is under the MIT licence.
Give the functions NumPy arrays, and ``rng = np.random.default_rng(seed)``.

A test that shuffles B times returns the observed statistic and its null distribution.
From those, upper_p, lower_p or two_sided_p gives the p-value. A bootstrap returns its
B replicates. Every interval is at 95%.

Nothing here checks its input, allows for rounding in ties, or warns of a doubtful
answer. The rest of resamplelib does.
"""

# `make refresh` collects this file from the chapters, so make lasting changes there.
from collections.abc import Callable
from math import ceil, comb

import numpy as np
from numpy import ndarray
from numpy.random import Generator
from scipy import stats'''


@dataclass(frozen=True)
class Recipe:
    """One function, and where the book writes it."""

    name: str
    text: str
    notebook: str
    chapter: str  # the notebook's title
    section: str


def read(notebook: Path) -> Iterator[Recipe]:
    """Yield the functions in a notebook's tagged cells, which may hold only those and imports."""
    headings: list[str] = []
    for cell in nbformat.read(notebook, as_version=4).cells:
        if cell.cell_type == "markdown":
            headings += re.findall(r"^#{1,3} (.+)", cell.source, re.M)
        elif TAG in cell.metadata.get("tags", []):
            lines = cell.source.splitlines()
            for node in ast.parse(cell.source).body:
                text = "\n".join(lines[node.lineno - 1 : node.end_lineno])
                if isinstance(node, ast.FunctionDef):
                    yield Recipe(node.name, text, notebook.name, headings[0], headings[-1])
                elif not isinstance(node, ast.ImportFrom):
                    raise ValueError(
                        f"{notebook.name}: a cell tagged {TAG!r} may hold only functions and "
                        f"imports. Move this to a cell of its own: {text}"
                    )


def collect() -> list[Recipe]:
    """List the book's recipes in reading order."""
    return [recipe for page in pages() if page.suffix == ".ipynb" for recipe in read(ROOT / page)]


def as_file(recipes: list[Recipe]) -> str:
    """Write the module."""
    chapters = [
        f"# ---- Chapter {chapter}\n" + "\n\n\n".join(recipe.text for recipe in some)
        for chapter, some in groupby(recipes, lambda recipe: recipe.chapter)
    ]
    return "\n\n\n".join([_HEAD, *chapters]) + "\n"


def as_page(recipes: list[Recipe]) -> str:
    """Write the page: its introduction, then the functions with a link to each one's section."""
    parts = [PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK, f"```python\n{_HEAD}\n```"]
    for (chapter, notebook), inside in groupby(recipes, lambda r: (r.chapter, r.notebook)):
        parts.append(f"## Chapter {chapter}")
        for section, group in groupby(inside, lambda recipe: recipe.section):
            some = list(group)
            names = ", ".join(f"`{recipe.name}`" for recipe in some)
            parts.append(f"{names}: see [{section}]({notebook}#{section.replace(' ', '-')})")
            parts.append("```python\n" + "\n\n\n".join(recipe.text for recipe in some) + "\n```")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    found = collect()
    for path, content in ((FILE, as_file(found)), (PAGE, as_page(found))):
        path.write_text(content, encoding="utf-8", newline="\n")
