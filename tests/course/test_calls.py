"""`forbidden` sees a call however it is made, and leaves no trace."""

import contextlib
import functools
import importlib.util
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats
from sklearn.model_selection import KFold

import resamplelib as rl
from resamplelib import jackknife as alias
from resamplelib import recipes
from resamplelib.course.checks import forbidden

DATA = np.array([1.0, 2.0, 4.0, 8.0, 9.0])
RECIPES = Path(recipes.__file__).read_text("utf-8")


def caught():
    with contextlib.suppress(BaseException):
        alias(DATA, np.mean)


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("resamplelib.jackknife", lambda: rl.jackknife(DATA, np.mean)),
        ("resamplelib.jackknife", functools.partial(alias, DATA, np.mean)),
        ("resamplelib.jackknife", caught),
        ("resamplelib.jackknife", lambda: alias(DATA, np.mean).no_such_field),
        ("scipy.stats.bootstrap", lambda: stats.bootstrap((DATA,), np.mean, n_resamples=99)),
        ("numpy.median", lambda: np.median(DATA)),
        ("sklearn.model_selection.KFold.split", lambda: list(KFold(2).split(DATA))),
    ],
)
def test_a_call_fails_the_check(name, answer):
    before = sys.getprofile()
    with pytest.raises(AssertionError, match=f"calls {name}"), forbidden("numpy.cov", name):
        answer()
    assert sys.getprofile() is before
    with forbidden(name):
        pass


def test_a_namesake_or_a_function_with_the_same_decorator_is_allowed():
    def jackknife():
        return stats.kurtosis(DATA)

    with forbidden("resamplelib.jackknife", "scipy.stats.skew"):
        jackknife()


def test_the_answers_own_error_comes_through():
    before = sys.getprofile()
    with pytest.raises(ZeroDivisionError), forbidden("numpy.median"):
        divmod(1, 0)
    assert sys.getprofile() is before


def test_an_outer_block_keeps_watching():
    with (
        pytest.raises(AssertionError, match="median"),
        forbidden("numpy.median"),
        forbidden("numpy.cov"),
    ):
        np.median(DATA)


def test_a_package_that_is_not_installed_is_passed_over():
    with forbidden("not_installed.stats.bootstrap"):
        pass


@pytest.mark.parametrize("name", ["resamplelib.jacknife", "numpy.add", "resamplelib.Interval"])
def test_a_name_that_cannot_be_watched_is_refused(name):
    with pytest.raises(ValueError, match=name), forbidden(name):
        pass


def load(path, text):
    path.write_bytes(text.encode())
    spec = importlib.util.spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.parametrize(
    "obtain",
    [
        lambda folder: recipes.jackknife,
        lambda folder: load(folder / "recipes.py", RECIPES).jackknife,
        lambda folder: load(folder / "notes.py", f"# My notes\n{RECIPES}").jackknife,
        lambda folder: load(folder / "w.py", "\ufeff" + RECIPES.replace("\n", "\r\n")).jackknife,
        lambda folder: runpy.run_path(recipes.__file__)["jackknife"],
    ],
    ids=["the library's", "a copy", "renamed, with a note", "saved on Windows", "run as a script"],
)
@pytest.mark.parametrize("names", [(), ("resamplelib.bootstrap",)])
def test_a_recipe_fails_the_check_without_being_named(tmp_path, obtain, names):
    mine = obtain(tmp_path)
    with pytest.raises(AssertionError, match=r"calls the recipe jackknife\."), forbidden(*names):
        mine(DATA, np.mean)


def test_a_students_own_function_or_file_with_a_recipes_name_is_allowed(tmp_path):
    own = "def jackknife(x):\n    return len(x)\n"
    # A cell that holds the pasted file gives its docstring to the whole notebook.
    notebook = {}
    exec(RECIPES + own, notebook)
    module = load(tmp_path / "recipes.py", f'"""My recipes."""\n{own}')
    with forbidden():
        assert notebook["jackknife"](DATA) == module.jackknife(DATA) == 5


def test_importing_the_recipes_is_no_call(tmp_path):
    with forbidden():
        assert load(tmp_path / "recipes.py", RECIPES).bootstrap


def test_an_allowed_recipe_may_call_others_but_the_student_may_not():
    with forbidden(allow=["jackknife_interval"]):
        recipes.jackknife_interval(DATA, np.mean)
    with (
        pytest.raises(AssertionError, match="the recipe mean_se"),
        forbidden(allow=["jackknife"]),
    ):
        recipes.jackknife(DATA, lambda x: recipes.mean_se(x))


@pytest.mark.parametrize(("allow", "error"), [(["jacknife"], ValueError), ("mse", TypeError)])
def test_a_mistake_in_what_is_allowed_is_refused(allow, error):
    with pytest.raises(error, match=r"jacknife|list"), forbidden(allow=allow):
        pass
