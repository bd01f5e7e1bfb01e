"""`resamplelib copy`, from a checkout and from a wheel."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from resamplelib.course import copy
from resamplelib.course.copy import copy_book
from tools.contents import ROOT, pages

PAGES = [str(page) for page in pages()]
CHAPTER = "book/07-bootstrap.ipynb"


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_it_copies_the_book_and_no_more(tmp_path):
    destination = tmp_path / "my courses" / "stats"
    message = copy_book(destination)
    copied = contents(destination)
    extras = ["book/references.bib", "_config.yml", "_toc.yml", "LICENSE", "LICENSE-TEXT"]
    assert copied == {name: (ROOT / name).read_bytes() for name in PAGES + extras}
    assert f"Copied {len(copied)} files" in message
    assert f'jupyter-book build "{destination}"' in message


def test_copying_again_keeps_the_readers_work_and_restores_what_is_missing(tmp_path):
    copy_book(tmp_path)
    (tmp_path / CHAPTER).write_text("my answers")
    (tmp_path / "book" / "mine.ipynb").write_text("my own notebook")
    expected = contents(tmp_path)
    (tmp_path / "_toc.yml").unlink()

    message = copy_book(tmp_path)
    assert contents(tmp_path) == expected
    assert "Copied 1 file to" in message
    assert re.findall(r"^  (.+)", message, re.M) == [str(Path(CHAPTER))]
    assert "Copied nothing" in copy_book(tmp_path)


def test_it_does_not_write_through_a_link(tmp_path):
    (tmp_path / "_toc.yml").symlink_to(tmp_path / "elsewhere")
    assert "  _toc.yml" in copy_book(tmp_path)
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.parametrize(("file", "destination"), [("a", "a"), ("a", "a/b"), ("book", ".")])
def test_a_file_in_the_way_stops_it_before_anything_is_written(tmp_path, file, destination):
    (tmp_path / file).write_text("mine")
    with pytest.raises(ValueError, match=f"{file} exists and is not a folder"):
        copy_book(tmp_path / destination)
    assert contents(tmp_path) == {file: b"mine"}


def test_an_installation_without_the_book_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(copy, "__file__", str(tmp_path / "resamplelib" / "course" / "copy.py"))
    with pytest.raises(OSError, match="has no book"):
        copy_book(tmp_path / "out")


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """An sdist and the wheel made from it, from a checkout with private files lying about."""
    source = tmp_path_factory.mktemp("checkout")
    for folder in ("resamplelib", "book", "tools"):
        shutil.copytree(ROOT / folder, source / folder)
    for path in ROOT.iterdir():
        if path.is_file() and path.name != ".git":
            shutil.copy(path, source)
    for folder in ("assignments", "exams", "tests", "book/.ipynb_checkpoints"):
        private = source / folder / "private.ipynb"
        private.parent.mkdir(exist_ok=True)
        private.write_text("the answers")
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True)
    return source / "dist"


def test_no_assignment_is_distributed(dist):
    with (
        zipfile.ZipFile(next(dist.glob("*.whl"))) as wheel,
        tarfile.open(next(dist.glob("*.tar.gz"))) as sdist,
    ):
        for names in (wheel.namelist(), sdist.getnames()):
            assert any(name.endswith(CHAPTER) for name in names)
            assert [name for name in names if re.search(r"/private\.|assignments/", name)] == []


def test_the_wheel_gives_a_book_that_builds(dist, tmp_path):
    installed = tmp_path / "installed"
    shutil.unpack_archive(next(dist.glob("*.whl")), installed, "zip")
    environment = {**os.environ, "PYTHONPATH": str(installed), "RESAMPLELIB_FRAMES": "none"}

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert str(installed) in run(sys.executable, "-c", "import resamplelib as r; print(r.__file__)")
    run(sys.executable, "-m", "resamplelib", "copy", "course")
    copy_book(tmp_path / "from the checkout")
    assert contents(tmp_path / "course") == contents(tmp_path / "from the checkout")

    # A reader's own notebook, or an instructor's assignment, neither breaks nor enters the site.
    (tmp_path / "course" / "assignments").mkdir()
    for name in ("assignments/private.ipynb", "book/private.ipynb"):
        shutil.copy(ROOT / CHAPTER, tmp_path / "course" / name)
    # One page shows that. `.ci/run` builds the whole of a reader's copy.
    (tmp_path / "course" / "_toc.yml").write_text("format: jb-book\nroot: book/one.md\n")
    (tmp_path / "course" / "book" / "one.md").write_text("# One\n")
    run(Path(sys.executable).with_name("jupyter-book"), "build", "-q", "-W", "course")
    site = tmp_path / "course" / "_build" / "html"
    assert (site / "book" / "one.html").exists()
    assert (site / "_static" / "book.css").exists()
    assert list(site.rglob("private*")) == []
