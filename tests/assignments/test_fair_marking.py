"""Every master gives full marks to right answers, however reached, and fewer to wrong ones."""

import types

import pytest

from tests.assignments import harness
from tests.assignments.harness import for_each, question_of

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


@for_each()
def test_the_solution_passes_every_check(name, student, key):
    sitting = harness.solved(name, student)
    assert sitting.errors == []
    for question in sitting.checks:
        assert sitting.failures(question) == {}


@for_each()
def test_an_untouched_notebook_earns_nothing_and_is_told_so(name, student, key):
    sitting = harness.Sitting(name, student, harness.master(name).handout)
    for question in harness.checked(name):
        passed = {check.name for check in question.checks} - set(sitting.failures(question.name))
        assert sum(check.points for check in question.checks if check.name in passed) == 0
        assert any(not c.hidden and c.name not in passed for c in question.checks), question.name


@for_each(harness.blanks)
def test_an_unanswered_variable_fails_a_public_check(name, student, key):
    sitting = harness.solved(name, student)
    assert sitting.public_failures(key, {}) == []
    for variable in harness.blanks(name)[key]:
        for answer in (..., None, "to do", [[1.0, 2.0], [3.0, 4.0]]):
            assert sitting.public_failures(key, {variable: answer}), (variable, answer)


@for_each(lambda name: harness.cases(name, "passes"))
def test_another_correct_program_passes(name, student, key):
    case = harness.case_file(name)[key]
    assert harness.solved(name, student).failures(question_of(name, key).name, case) == {}


@for_each(lambda name: harness.cases(name, "fails"))
def test_a_mistake_loses_points(name, student, key):
    question = question_of(name, key)
    failures = harness.solved(name, student).failures(question.name, harness.case_file(name)[key])
    lost = [failures[c.name] for c in question.checks if c.points and c.name in failures]
    assert lost
    # A case that merely crashes, through a slip of its own, shows nothing about the checks.
    assert not all(reason.startswith(("NameError", "AttributeError")) for reason in lost), lost


@for_each(lambda name: harness.case_file(name).get("PERSONAL", []))
def test_a_classmates_numbers_lose_points(name, student, key):
    theirs = harness.solved(name, "classmate").namespace

    def copied(nb, rng):
        return {
            variable: value
            for variable, value in theirs.items()
            if hasattr(nb, variable)
            and not (callable(value) or isinstance(value, types.ModuleType))
        }

    question = question_of(name, f"__{key}")
    assert harness.solved(name, student).points(question, copied) < question.points


@pytest.mark.parametrize("name", harness.NAMES)
def test_the_master_is_complete(name):
    master = harness.master(name)
    assert master.name == name
    written = [question for question in master.questions if not question.checks]
    assert written
    for question in written:
        assert "**Rubric**" in question.rubric, question.name
    for question in harness.checked(name):
        assert {check.hidden for check in question.checks} == {True, False}, question.name
    assert "PERSONAL" in harness.case_file(name)
    assert harness.cases(name, "passes")
    tried = {case.split("__")[1] for case in harness.cases(name, "fails")}
    assert tried == {question.name for question in harness.checked(name)}
