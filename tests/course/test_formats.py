"""Releases made by earlier versions must still be graded.

release_format_1.json holds every file, by path, of a small release that was graded and then
marked by hand. Never regenerate it. test_stored_courses.py has a fuller course in each format.
"""

import json
from pathlib import Path

import pytest

from tests.course.course_kit import grade, marks, release, run, snapshot, submit


@pytest.fixture
def stored(tmp_path):
    files = json.loads((Path(__file__).parent / "release_format_1.json").read_bytes())
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    return tmp_path


def test_a_format_1_release_is_graded_and_keeps_its_marks(stored):
    book = grade(stored / "out", stored / "late")
    assert marks(book) == {"'007": ("ok", "5"), "ann": ("ok", "3"), "bob": ("missing", "0")}
    assert (book["ann"]["q2"], book["ann"]["why"], book["ann"]["total"]) == ("1", "2.5", "5.5")
    assert "Because." in (stored / "out/written.html").read_text("utf-8")


def test_a_format_1_release_takes_a_new_student_without_changing_anyones_data(stored):
    before = snapshot(stored / "out/instructor/issued")
    out = release(stored, ["cy"])
    assert before.items() < snapshot(out / "instructor/issued").items()


@pytest.mark.parametrize("name", ["release.json", "grading.json"])
@pytest.mark.parametrize(
    ("content", "message"),
    [('{"format": 3}', "Upgrade"), ('{"format": 1}', "damaged"), ("", "damaged")],
)
def test_a_newer_or_damaged_record_is_refused(stored, capsys, name, content, message):
    (stored / "out/instructor" / name).write_text(content)
    before = snapshot(stored)
    assert run("grade", stored / "out", stored / "late") == 1
    assert message in capsys.readouterr().err
    assert snapshot(stored) == before


def test_new_records_state_their_format(tmp_path):
    out = release(tmp_path)
    grade(out, submit(tmp_path / "subs/ann.ipynb", []).parent)
    for name in ("release.json", "grading.json"):
        assert json.loads((out / "instructor" / name).read_bytes())["format"] == 2


def test_a_format_1_gradebook_is_exported_as_it_stands(stored):
    (stored / "class.csv").write_text(
        "Username,Email address\nann,a@example.edu\nbob,b@example.edu\n"
    )
    assert run("export", stored / "out", stored / "class.csv") == 0
    assert (stored / "out/upload.csv").read_text().split()[1:] == [
        'address,"tiny"',
        "ann,a@example.edu,5.5",
        "bob,b@example.edu,",
    ]
