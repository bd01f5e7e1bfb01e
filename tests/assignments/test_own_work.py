"""A function that the student is asked to write earns nothing if it calls a recipe."""

import json
import re

import numpy as np
import pytest

from resamplelib import recipes
from resamplelib.course import calls
from tests.assignments import harness
from tests.assignments.harness import for_each, question_of

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
OPEN_BOOK = {"08-project"}  # where the whole library may be used


def own_functions(name):
    asked = {} if name in OPEN_BOOK else harness.functions(name)
    return [f"{question}-{function}" for question in asked for function in asked[question]]


def checks_of(name, question, function):
    """The checks that take `function` as an argument."""
    source = harness.master(name).all_checks[question.name]
    taken = dict(re.findall(r"^def (\w+)\(([^)]*)\)", source, re.MULTILINE))
    return [check for check in question.checks if re.search(rf"\b{function}\b", taken[check.name])]


@for_each(own_functions)
def test_every_check_that_marks_a_function_is_guarded(name, student, key):
    question, function = question_of(name, f"__{key.split('-')[0]}"), key.split("-")[1]

    def right_but_for_one_call(nb, rng):
        def answer(*arguments):
            recipes.jackknife(np.zeros(2), len)
            return getattr(nb, function)(*arguments)

        return {function: answer}

    failures = harness.solved(name, student).failures(question.name, right_but_for_one_call)
    assert set(failures.values()) == {"Write this yourself: your code calls the recipe jackknife."}
    checks = checks_of(name, question, function)
    assert [check.name for check in checks if check.points and check.name not in failures] == []
    assert any(check.name in failures for check in checks if not check.hidden), "Warn the student."


@for_each(lambda name: [key for key in harness.cases(name, "fails") if key.endswith("the_recipe")])
def test_an_answer_by_recipe_is_wrong_for_that_reason_alone(name, student, key, monkeypatch):
    monkeypatch.setattr(calls, "_holds_recipes", lambda path: False)
    case = harness.case_file(name)[key]
    assert harness.solved(name, student).failures(question_of(name, key).name, case) == {}


@pytest.mark.parametrize("name", sorted(set(harness.NAMES) - OPEN_BOOK))
def test_students_are_told_once(name):
    assert harness.functions(name)
    assert json.dumps(harness.master(name).handout).count("may read the book's recipes") == 1
