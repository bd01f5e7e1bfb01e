"""Runs a master's solution, and other answers, against its checks, all in this process.

The other answers for ``assignments/NAME.ipynb`` are in ``cases/NAME.py``, with _ for -.
docs/writing-assignments.md describes those files.
"""

import contextlib
import functools
import itertools
import json
import os
import re
import runpy
import tempfile
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from resamplelib.course.data import issued, student_rng, write_tables
from resamplelib.course.master import read_master
from resamplelib.course.notebooks import parse_notebook
from resamplelib.course.worker import CheckFile

MASTERS = Path(__file__).parents[2] / "assignments"
NAMES = sorted(path.stem for path in MASTERS.glob("*.ipynb"))
# ASSIGNMENT_STUDENTS=50 repeats every test on that many students' data, with other seeds.
STUDENTS = [f"s{number}" for number in range(int(os.environ.get("ASSIGNMENT_STUDENTS", 1)))]


@functools.cache
def master(name):
    return read_master(MASTERS / f"{name}.ipynb")


def checked(name):
    return [question for question in master(name).questions if question.checks]


def blanks(name):
    """The variables that the student's copy sets to ``...``, by the question that asks for them."""
    return _by_question(name, r"^(\w+) = .*# SOLUTION$")


def functions(name):
    """The functions that the student must write, by the question that asks for them."""
    return _by_question(name, r"^def (\w+)\(.*\n +# BEGIN SOLUTION$")


def _by_question(name, pattern):
    found = {}
    for cell in json.loads((MASTERS / f"{name}.ipynb").read_bytes())["cells"]:
        source = "".join(cell["source"])
        if source.startswith("# BEGIN QUESTION"):
            question = re.search(r"name: (\w+)", source)[1]
        for match in re.findall(pattern, source, re.MULTILINE):
            found.setdefault(question, []).append(match)
    return found


@functools.cache
def case_file(name):
    path = Path(__file__).parent / "cases" / f"{name.replace('-', '_')}.py"
    return runpy.run_path(str(path)) if path.exists() else {}


def cases(name, verdict):
    """The functions called VERDICT__QUESTION__LABEL, by name."""
    return {key: case for key, case in case_file(name).items() if key.startswith(f"{verdict}__")}


def for_each(keys=lambda name: [None]):
    """One test for each master, student and key; a master's tests share a worker and its runs."""
    return pytest.mark.parametrize(
        ("name", "student", "key"),
        [
            pytest.param(
                name,
                student,
                key,
                id="-".join(filter(None, (name, student, key))),
                marks=pytest.mark.xdist_group(name),
            )
            for name in NAMES
            for student, key in itertools.product(STUDENTS, keys(name))
        ],
    )


def question_of(name, case):
    return {q.name: q for q in checked(name)}[case.split("__")[1]]


@functools.cache
def solved(name, student):
    return Sitting(name, student, master(name).solved)


class Sitting:
    """A notebook that has been run on one student's data."""

    def __init__(self, name, student, notebook):
        self.name, self.student = name, student
        self.tables = master(name).tables("tests", student)
        self.namespace = {"__name__": "__main__", "display": lambda *objects: None}
        self.errors = []
        with self._at_desk():
            self.checks = {q: CheckFile(source) for q, source in master(name).all_checks.items()}
            for source in parse_notebook(notebook).code:
                if not source.startswith(("import otter", "grader.check(")):
                    try:
                        exec(source, self.namespace)
                    except Exception as error:
                        self.errors.append(f"{error!r} in the cell\n{source}")

    def failures(self, question, answers=lambda nb, rng: {}):
        """The checks of `question` that fail once `answers` has replaced some variables."""
        original = dict(self.namespace)
        for key, value in original.items():
            if isinstance(value, np.ndarray | pd.DataFrame | pd.Series):
                self.namespace[key] = value.copy()
        try:
            with self._at_desk():
                rng = student_rng(answers.__name__, self.name, self.student)
                changes = answers(SimpleNamespace(**self.namespace), rng)
                assert changes.keys() <= original.keys(), "the notebook has no such variable"
                self.namespace.update(changes)
                results = self.checks[question].run(self.namespace)
        finally:
            self.namespace.update(original)
        return {check: reason for check, reason in results.items() if reason is not None}

    def public_failures(self, question, changes):
        """What the student is told by `grader.check`, once some variables are replaced."""
        with self._at_desk():
            checks = CheckFile(master(self.name).public_checks[question])
            return [reason for reason in checks.run(self.namespace | changes).values() if reason]

    def points(self, question, answers=lambda nb, rng: {}):
        failed = self.failures(question.name, answers)
        return sum(check.points for check in question.checks if check.name not in failed)

    @contextlib.contextmanager
    def _at_desk(self):
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.chdir(folder),
            issued(self.tables),
        ):
            write_tables(self.tables, Path(folder))
            plt.switch_backend("agg")
            with plt.rc_context():
                yield
            plt.close("all")
