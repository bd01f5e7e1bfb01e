"""The printed book, on a few of its pages. CI prints the whole of it."""

import io
import os
import re
import subprocess
import sys
from pathlib import PurePosixPath

import nbformat
from bs4 import BeautifulSoup
from pypdf import PdfReader

from tools.contents import ROOT
from tools.pdf import __main__ as command
from tools.pdf.document import join_pages
from tools.pdf.printing import print_book
from tools.refresh import figures

CHAPTER = PurePosixPath("book/07-bootstrap.ipynb")


def test_the_pdf_has_contents_maths_figures_and_solutions(browser, site_dir):
    parts = {"Part": [CHAPTER], "Appendices": [PurePosixPath("book/bibliography.md")]}
    pdf = PdfReader(io.BytesIO(print_book(browser, site_dir, parts)))
    texts = [page.extract_text() for page in pdf.pages]
    whole = "\n".join(texts)
    cells = nbformat.read(ROOT / CHAPTER, as_version=4).cells

    folio = int(re.search(r"Bibliography\s*(\d+)", texts[1])[1])
    assert "Bibliography" in texts[folio - 1]
    assert "Bibliography" not in texts[folio - 2]

    assert sum(len(page.images) for page in pdf.pages) == sum(len(figures(c)) for c in cells)
    assert not re.search(r"\\\(|\\\[|\\frac", whole)
    assert "θ" in whole
    solutions = sum("solution" in cell.metadata.get("tags", []) for cell in cells)
    assert whole.count("# Solution to exercise") == solutions > 0


def test_steppers_and_explorers_are_printed_without_their_controls(site_dir):
    page = (site_dir / CHAPTER.with_suffix(".html")).read_text(encoding="utf-8")
    for html, live in [(page, True), (join_pages(site_dir, {"": [CHAPTER]}, "a4"), False)]:
        article = BeautifulSoup(html, "html.parser").article
        assert bool(article.select("rl-stepper")) == bool(article.select("select")) == live


def test_without_a_site_it_says_how_to_build_one(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RESAMPLELIB_BROWSER", sys.executable)
    monkeypatch.setattr(command, "SITE", tmp_path)
    assert command.main([]) == 1
    assert "make book" in capsys.readouterr().err


def test_without_a_browser_it_names_the_package_to_install():
    environment = {**os.environ, "RESAMPLELIB_BROWSER": "no-such-browser"}
    program = [sys.executable, "-m", "tools.pdf"]
    run = subprocess.run(program, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert run.returncode == 1
    assert "apt-get install chromium" in run.stderr
