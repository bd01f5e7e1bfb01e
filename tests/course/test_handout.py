"""The one zip that the whole class gets."""

import io
import json
import os
import shutil
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from resamplelib import recipes
from tests.course.course_kit import DOUBLE, grade, marks, release, snapshot

ROSTER = Path(__file__).with_name("exports") / "canvas.csv"
# -S hides this checkout. The rest stands for a computer with only what requirements.txt lists.
BARE = "import sys; sys.modules.update(otter=None, IPython=None, nbformat=None, psutil=None)\n"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return release(tmp_path_factory.mktemp("course"), (), "--roster", ROSTER)


def unzip(out, folder):
    with zipfile.ZipFile(out / "handout.zip") as archive:
        archive.extractall(folder)
    notebook = json.loads((folder / "tiny/tiny.ipynb").read_bytes())
    return notebook, "".join(notebook["cells"][0]["source"])


def as_a_student(folder, script):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(site.getsitepackages())}
    command = [sys.executable, "-S", "-X", "utf8", "-c", BARE + script]
    return subprocess.run(
        command, cwd=folder / "tiny", env=environment, capture_output=True, text=True
    )


def test_it_shows_no_roster_and_nothing_private(out, tmp_path):
    unzip(out, tmp_path)
    files = snapshot(tmp_path / "tiny")
    assert sorted(files) == ["START-HERE.html", "requirements.txt", "tiny.ipynb", "tiny.kit"]
    assert b"your user name or student number" in files["START-HERE.html"]
    assert b"otter" not in files["requirements.txt"]
    with zipfile.ZipFile(io.BytesIO(files.pop("tiny.kit"))) as kit:
        files |= {n: kit.read(n) for n in kit.namelist() if not n.startswith("resamplelib/")}
    everything = repr(files).lower()
    for private in ["ruiz", "coneill", "0012345", "48211", "secret", "31337", "make_data"]:
        assert private not in everything


def test_each_identifier_finds_its_own_data_and_the_public_checks_run(out, tmp_path):
    _, first = unzip(out, tmp_path)
    show = "\nprint(open('data/sample.csv').read())\n"
    typed = {"0023456": "48377", " BRuiz ": "48377", "alee": "48211"}
    script = "".join(first.replace('""', repr(text), 1) + show for text in typed)
    script += "total = ...\ngrader.check('q1')\ntotal = 1\ngrader.check('q1')\n"
    script += "import resamplelib as rl; rl.datasets.cars()\n" + first.replace('""', "'ale'", 1)
    done = as_a_student(tmp_path, script)
    for part, key in zip(done.stdout.split("Ready.")[1:], typed.values(), strict=True):
        assert (out / "instructor/issued" / key / "sample.csv").read_text() in part
    assert "q1: not yet.\n  Set total – first.\nq1: the public checks pass." in done.stdout
    assert "'ale' is not on the class list" in done.stderr
    assert list(snapshot(tmp_path / "tiny/replaced")) == ["1/data/sample.csv"]


def test_it_is_graded_on_the_senders_data_whatever_was_typed(out, tmp_path):
    notebook, first = unzip(out, tmp_path)
    text = json.dumps(notebook).replace("total = ...", "total = x.sum()")
    (tmp_path / "subs").mkdir()
    for name, typed in {
        "leeann_48211_1001_a": "alee",
        "wudi_51940_1002_a": "alee",
        "b": "bruiz",
    }.items():
        solved = json.loads(text)
        solved["cells"][0]["source"] = (
            first.replace('""', f'"{typed}"', 1) + f"\n{DOUBLE}\nown = double"
        )
        solved["cells"][-1]["source"] = "double = own"
        (tmp_path / "subs" / f"{name}.ipynb").write_text(json.dumps(solved))
    book = grade(out, tmp_path / "subs")
    assert [*marks(book).values()] == [("ok", "5"), ("ok", "5"), ("missing", "0"), ("ok", "5")]
    assert [bool(book[key]["note"]) for key in ("48211", "48377", "51940")] == [False, True, True]


def test_with_no_roster_there_is_nothing_to_type(tmp_path):
    out = release(tmp_path)
    _, first = unzip(out, tmp_path)
    assert "STUDENT" not in first
    assert as_a_student(tmp_path, first).returncode == 0
    assert snapshot(tmp_path / "tiny/data") == snapshot(out / "instructor/data")


def test_students_that_it_cannot_tell_apart_are_named(tmp_path, capsys):
    release(tmp_path, ["Ann", "ann", "bob"])
    assert "cannot tell Ann, ann from a classmate" in capsys.readouterr().out


def test_the_kit_has_the_recipes_and_its_checks_notice_them(tmp_path):
    public = "def check_up(double):\n    with forbidden(allow=['mse']):\n        double(1)"
    swaps = [
        ("assert_close, given", "assert_close, forbidden, given"),
        ("# HIDDEN\ndef check_up(double):\n    assert_close(double(31337), 62674)", public),
    ]
    _, script = unzip(release(tmp_path, swaps=swaps), tmp_path)
    shutil.copy(recipes.__file__, tmp_path / "tiny")
    script += "\nimport recipes as copy\nfrom resamplelib import recipes\n"
    for answer in ("recipes.mean_difference", "copy.mean_difference", "copy.mse"):
        script += f"double = lambda v: {answer}(v, -v)\ngrader.check('q2')\n"
    done = as_a_student(tmp_path, script)
    assert done.stderr == ""
    assert done.stdout.count("your code calls the recipe mean_difference.") == 2
    assert done.stdout.endswith("q2: the public checks pass. Hidden checks will give the marks.\n")
