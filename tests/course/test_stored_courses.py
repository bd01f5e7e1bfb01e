"""A course that an earlier version released and graded opens whole, with every typed mark.

stored/format_1.json was written by commit 650e007, and format_2.json by e152ac5, through
stored/make.py. Never make them again: a new format gets a new file beside them.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

from resamplelib import recipes
from resamplelib.course.manifest import FORMAT
from tests.course.course_kit import grade, rows, run, snapshot, submit

STORED = Path(__file__).with_name("stored")
TYPED = {
    "11": {"why": "3.5", "feedback": "Très bien, Ann", "section": "lab 11"},
    "12": {"q2": "2", "why": "2,5", "section": "lab 12"},
    "13": {"why": "1", "section": "lab 13"},
    "14": {"total": "0", "note": "Withdrew", "section": "lab 14"},
    "visitor": {"why": "4"},
}


def unpack(number, folder):
    for name, text in json.loads((STORED / f"format_{number}.json").read_bytes()).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    for name in ("release.json", "grading.json"):
        assert json.loads((folder / "out/instructor" / name).read_bytes())["format"] == number
    return folder


@pytest.fixture(params=range(1, FORMAT + 1))
def course(request, tmp_path):
    return unpack(request.param, tmp_path)


def assert_whole(course, before):
    """The gradebook is as it was left, apart from the one total that was yet to be added up."""
    book = rows(course / "out")
    assert {key: {column: book[key][column] for column in TYPED[key]} for key in TYPED} == TYPED
    before["12"]["total"] = "6.5"
    assert [list(row.items()) for row in book.values()] == [
        list(row.items()) for row in before.values()
    ]
    written = (course / "out/written.html").read_text("utf-8")
    for text in ("Ann's reason.", "Bé's reason.", "Cy's second reason.", "SECRET-RUBRIC"):
        assert text in written.replace("&#x27;", "'")
    assert "Très bien, Ann" in (course / "out/feedback/11.html").read_text("utf-8")


def test_it_is_graded_again(course):
    before = rows(course / "out")
    grade(course / "out", course / "submissions")
    assert_whole(course, before)


def test_its_results_stand_when_one_notebook_is_graded_alone(course):
    before = rows(course / "out")
    for student in ("11", "12"):
        (course / f"submissions/{student}.ipynb").unlink()
    grade(course / "out", course / "submissions")
    assert_whole(course, before)


def test_it_is_exported(course):
    before = rows(course / "out")
    assert run("export", course / "out", course / "class.csv") == 0
    with (course / "out/upload.csv").open(encoding="utf-8-sig", newline="") as file:
        totals = {row["ID"]: row["tiny (5501)"] for row in csv.DictReader(file)}
    assert totals == {"": "9.00", "11": "8.5", "12": "6.5", "13": "3", "14": "0"}
    assert_whole(course, before)


def test_its_master_is_released_again_with_the_same_data(course):
    out, before = course / "out", rows(course / "out")
    issued = snapshot(out / "instructor/issued")
    for folder, seed in (out, []), (course / "afresh", ["--seed", "stored"]):
        options = ["--roster", course / "class.csv", "--no-verify", *seed]
        assert run("release", course / "tiny.ipynb", folder, *options) == 0
        assert snapshot(folder / "instructor/issued") == issued
    grade(out, course / "submissions")
    assert_whole(course, before)


def test_format_2_still_knows_a_student_by_another_identifier(tmp_path):
    course = unpack(2, tmp_path)
    work = (course / "submissions/13.ipynb").read_text("utf-8")
    (course / "late").mkdir()
    (course / "late/dorr.ipynb").write_text(work, "utf-8")
    assert grade(course / "out", course / "late")["14"]["status"] == "ok"


def test_a_check_released_before_the_recipes_gives_no_marks_for_them(tmp_path):
    """Of the two checks of q2, each worth 1.5, one has ``forbidden("resamplelib.bootstrap")``."""
    course, late = unpack(2, tmp_path), tmp_path / "late"
    (course / "out/gradebook.csv").unlink()
    beginnings = {
        "11": "from resamplelib.recipes import mean_difference as gap",
        "12": "from recipes import mean_difference as gap",
        "13": "%run recipes.py\ngap = mean_difference",
        "14": "import recipes\ndef mean_difference(x, y):\n    return x - y\ngap = mean_difference",
    }
    for student, beginning in beginnings.items():
        submit(late / student / "tiny.ipynb", [beginning, "def double(v):\n    return gap(v, -v)"])
        shutil.copy(recipes.__file__, late / student)
    book = grade(course / "out", late)
    assert [(row["status"], row["q2"]) for row in book.values()] == [
        *[("ok", "1.5")] * 3,
        ("ok", "3"),
    ]
    assert (course / "out/details.html").read_text("utf-8").count("the recipe mean_difference") == 3
