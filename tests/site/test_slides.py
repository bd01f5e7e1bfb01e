"""The lecture slides: what they hold, that they follow the notebooks, and how they look."""

import base64
import re
from urllib.parse import urlsplit

import nbformat
import pytest
from pypdf import PdfReader

from tools.refresh import alt_texts, figures
from tools.slides import __main__ as command
from tools.slides.chapter import parse, read_chapter
from tools.slides.files import notebooks, write_decks
from tools.slides.markup import deck_page
from tools.slides.printing import print_deck

BOOTSTRAP = next(path for path in notebooks() if path.stem == "07-bootstrap")

# This measures the text itself, and does not ask the deck's own script what fits.
MEASURE = """() => [...document.querySelectorAll("section")].flatMap((slide, i) => {
  const frame = slide.getBoundingClientRect(), faults = [];
  const bottom = frame.bottom - 14 * frame.height / 720;
  const parts = ".text :is(h2, p, li, td, th, pre), figure > *, .text mjx-container > svg";
  for (const part of slide.querySelectorAll(parts)) {
    const range = document.createRange();
    range.selectNodeContents(part);
    const box = (part.matches("img, svg") ? part : range).getBoundingClientRect();
    const size = parseFloat(getComputedStyle(part).fontSize);
    if (box.width && (box.top < frame.top || box.right > frame.right || box.bottom > bottom))
      faults.push("overflows");
    if (part.textContent && size < (part.matches("pre, figure *") ? 20 : 24))
      faults.push(`has type of ${size}px`);
  }
  if (slide.querySelector(".math:not(:has(svg))")) faults.push("has raw TeX");
  return faults.map((fault) => `slide ${i + 1} ${fault}`);
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("slides")
    write_decks([read_chapter(path) for path in notebooks()], made, book=None, pdfs=False)
    return made


def letters(text):
    """Reduce Markdown, or the text of its HTML, to what the two share."""
    text = re.sub(r"\]\([^)]*\)|</?(details|summary)>", "", text)
    return re.sub(r"[^a-zA-Z]", "", text)


def shown(deck, selector):
    return letters("".join(part.text for part in deck.select(selector)))


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_a_deck_holds_its_chapters_diagrams_recipes_checks_and_summary(folder, path):
    deck = parse((folder / f"{path.stem}.html").read_text(encoding="utf-8"))
    cells = nbformat.read(path, as_version=4).cells
    end = next(i for i, cell in enumerate(cells) if "## Going further" in cell.source)
    core = "\n\n".join(c.source for c in cells[: end + 1] if c.cell_type == "markdown")
    boxes = re.findall(r"(?m)(?:^>.*\n?)+", core.partition("## Going further")[0])

    images = {img["alt"]: (folder / img["src"]).read_bytes() for img in deck.select("img")}
    diagrams = [cell for cell in cells[:end] if "diagram" in cell.metadata.get("tags", [])]
    assert diagrams
    assert all(images)
    for cell in diagrams:
        assert images[alt_texts(cell)[0]] == base64.b64decode(figures(cell)[0].data["image/png"])

    recipes = [box for box in boxes if box.startswith("> **Recipe")]
    assert shown(deck, ".recipe .text") == letters("".join(recipes)) != ""
    checks = [box for box in boxes if box.startswith("> **Check yourself")]
    expected = letters("".join(checks).replace("<summary>Answer", ""))
    assert shown(deck, ".answered :is(h2, .asked, .answer)") == expected != ""

    whole = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    summary = re.search(r"(?s)\n## (Summary.*?)\n##+ ", whole)[1]
    assert shown(deck, ".summary .text") == letters(summary)
    assert "Exercise 1." not in deck.text


def test_every_paragraph_of_a_core_is_in_the_notes():
    chapter = read_chapter(BOOTSTRAP)
    notes = shown(parse(deck_page(chapter, None)), "aside")
    prose = [b for b in chapter.blocks if b.kind == "prose" and b.heading != "Summary"]
    assert all(letters(parse(block.html).text) in notes for block in prose)


def test_editing_a_notebook_changes_its_deck(tmp_path):
    edited = tmp_path / BOOTSTRAP.name
    edited.write_bytes(BOOTSTRAP.read_bytes().replace(b"young adult", b"young walrus"))
    assert "walrus" not in deck_page(read_chapter(BOOTSTRAP), None)
    assert "walrus" in parse(deck_page(read_chapter(edited), None)).select_one(".ask").text


@pytest.mark.parametrize(
    ("question", "context"),
    [("five cards", "img[src*=diagram]"), ("that interval", ".recalled"), ("rowing club", None)],
)
def test_a_check_comes_with_what_it_refers_to(folder, question, context):
    deck = parse((folder / "07-bootstrap.html").read_text(encoding="utf-8"))
    check = next(s for s in deck.select(".check") if question in s.select_one(".asked").text)
    assert check.select(context) if context else not check.select("img, .recalled")


def test_a_notebook_that_was_never_run_is_refused(tmp_path):
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "20-new.ipynb")
    with pytest.raises(ValueError, match="make refresh"):
        read_chapter(tmp_path / "20-new.ipynb")


@pytest.mark.parametrize("site_is_built", [False, True])
def test_without_a_browser_the_html_is_made_and_no_link_is_dead(
    tmp_path, monkeypatch, capsys, site_is_built
):
    if site_is_built:
        (tmp_path / "html" / "book").mkdir(parents=True)
        (tmp_path / "html" / "book" / "07-bootstrap.html").touch()
    monkeypatch.setenv("RESAMPLELIB_BROWSER", "no-such-browser")
    monkeypatch.setattr(command, "FOLDER", tmp_path / "slides")
    monkeypatch.setattr(command, "notebooks", lambda: [BOOTSTRAP])
    assert command.main([]) == 0
    assert re.search("Leaving out the PDFs.*apt-get install chromium", capsys.readouterr().err)
    html = "".join(page.read_text(encoding="utf-8") for page in command.FOLDER.glob("*.html"))
    targets = [tag.get("href") or tag["src"] for tag in parse(html).select("[href], [src]")]
    assert all((command.FOLDER / target).is_file() for target in targets)
    assert ("../html/book/07-bootstrap.html" in targets) == site_is_built


def test_offline_the_maths_renders_and_every_slide_fits(page, folder):
    page.context.set_offline(True)
    for path in notebooks():
        page.goto((folder / f"{path.stem}.html").as_uri())
        assert page.evaluate("ready") + page.evaluate(MEASURE) == [], path.stem


def test_keys_clicks_and_addresses_turn_the_slides(page, folder):
    page.goto((folder / "07-bootstrap.html").as_uri() + "#2")
    page.evaluate("ready")
    assert page.locator(".current .ask").first.is_visible()
    page.keyboard.press("n")
    assert "young adult" in page.inner_text(".notes")
    page.mouse.click(1000, 300)
    assert urlsplit(page.evaluate("location.href")).fragment == "3"

    page.evaluate("location.hash = document.querySelector('.check').dataset.number")
    page.wait_for_selector(".current.check")
    assert not page.is_visible(".current .answer")
    page.keyboard.press("Space")
    assert page.is_visible(".current .answer")
    page.keyboard.press("ArrowLeft")
    assert not page.is_visible(".current .answer")


def test_the_pdf_has_a_page_for_each_slide(page, folder):
    assert print_deck(page, folder / "07-bootstrap.html") == []
    pages = PdfReader(folder / "07-bootstrap.pdf").pages
    assert len(pages) == page.locator("section").count()
    assert pages[0].mediabox.width / pages[0].mediabox.height == pytest.approx(16 / 9)
    asked = int(page.locator(".check").first.get_attribute("data-number")) - 1
    assert "All 77" not in pages[asked].extract_text()
    assert "All 77" in pages[asked + 1].extract_text()
