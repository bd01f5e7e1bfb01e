"""Each recipe is written once, in the open, and the collected file and page are up to date."""

import ast
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tests.book.pages import code_cells, each_chapter, expect_none, syntax_tree
from tools import recipes

RECIPES = recipes.collect()
# Their recipes are advice, and no algorithms.
WITHOUT_ONE = {"10-when-the-bootstrap-fails.ipynb", "15-choosing-a-method.ipynb"}


def test_the_file_and_the_page_are_not_stale():
    assert recipes.FILE.read_text("utf-8") == recipes.as_file(RECIPES), "run `make refresh`"
    assert recipes.PAGE.read_text("utf-8") == recipes.as_page(RECIPES), "run `make refresh`"


@each_chapter
def test_a_chapter_writes_its_recipes_in_the_open_and_runs_them(name):
    tagged = [cell for cell in code_cells(name) if recipes.TAG in cell.metadata.get("tags", [])]
    assert tagged or name in WITHOUT_ONE
    assert all(cell.metadata.tags == [recipes.TAG] for cell in tagged)
    nodes = [node for cell in code_cells(name) for node in ast.walk(syntax_tree(cell))]
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert {recipe.name for recipe in RECIPES if recipe.notebook == name} <= used


@each_chapter
def test_no_chapter_writes_a_recipe_again_or_imports_a_later_one(name):
    homes = {recipe.name: recipe.notebook for recipe in RECIPES}
    assert len(homes) == len(RECIPES)
    faults = []
    for cell in code_cells(name):
        for node in ast.walk(syntax_tree(cell)):
            if isinstance(node, ast.FunctionDef) and node.name in homes:
                if recipes.TAG not in cell.metadata.get("tags", []):
                    faults.append(f"{node.name} is a recipe: import it, or choose another name")
            elif isinstance(node, ast.ImportFrom) and node.module == "resamplelib.recipes":
                faults += [f"{a.name} comes later" for a in node.names if homes[a.name] >= name]
    expect_none(faults)


def test_a_recipe_calls_only_those_above_it():
    for place, recipe in enumerate(RECIPES):
        calls = [node for node in ast.walk(ast.parse(recipe.text)) if isinstance(node, ast.Call)]
        later = {other.name for other in RECIPES[place:]}
        assert not later & {ast.unparse(call.func) for call in calls}, recipe.name


def test_the_pages_example_runs_on_the_file_alone(tmp_path):
    shutil.copy(recipes.FILE, tmp_path)
    example = re.search(r"```python\n(.*?)```", recipes.PAGE.read_text("utf-8"), re.S)[1]
    absent = "import sys; sys.modules.update(resamplelib=None, pandas=None, matplotlib=None)\n"
    command = [sys.executable, "-c", absent + example]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    # R's boot gives these ends from 400,000 resamples.
    assert list(map(float, printed.strip(b"[ ]\r\n").split())) == pytest.approx([57, 226], rel=0.06)


def test_other_code_in_a_recipes_cell_is_refused(tmp_path):
    cell = nbformat.v4.new_code_cell(
        "B = 999\ndef f():\n    return B", metadata={"tags": ["recipe"]}
    )
    title = nbformat.v4.new_markdown_cell("# 1. A chapter")
    nbformat.write(nbformat.v4.new_notebook(cells=[title, cell]), tmp_path / "one.ipynb")
    with pytest.raises(ValueError, match=r"one\.ipynb: .* B = 999"):
        list(recipes.read(tmp_path / "one.ipynb"))
