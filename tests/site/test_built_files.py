"""What can be checked in the built site without a browser."""

import functools
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

from tools.contents import ROOT, pages
from tools.refresh import alt_texts

NOTEBOOKS = [page for page in pages() if page.suffix == ".ipynb"]


@functools.cache
def parse(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@functools.cache
def anchors(path):
    return {element["id"] for element in parse(path).select("[id]")}


@pytest.mark.parametrize("source", pages(), ids=str)
def test_every_link_and_asset_is_in_the_site(site_dir, source):
    path = site_dir / source.with_suffix(".html")
    for element in parse(path).select("[href], [src]"):
        address = urlsplit(element.get("href") or element.get("src") or "")
        if address.netloc:
            assert element.name == "a", f"loads {address.geturl()}"
        elif not address.scheme:
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert target.is_file(), address.geturl()
            assert not address.fragment or unquote(address.fragment) in anchors(target)


@pytest.mark.parametrize("source", NOTEBOOKS, ids=str)
def test_alt_text_and_solutions_reach_the_page(site_dir, source):
    cells = nbformat.read(ROOT / source, as_version=4).cells
    article = parse(site_dir / source.with_suffix(".html")).article
    shown = [image["alt"] for image in article.select(".cell_output img")]
    assert shown == [alt for cell in cells for alt in alt_texts(cell)]

    solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
    assert len(article.select("details > .cell")) == len(solutions)
    assert article.select("details details, details section") == []


def test_a_citation_leads_to_its_own_entry(site_dir):
    bibliography = parse(site_dir / "book" / "bibliography.html")
    links = parse(site_dir / "book" / "07-bootstrap.html").select('a[href^="bibliography.html#"]')
    assert links
    for link in links:
        year = "".join(filter(str.isdigit, link.get_text()))[:4]
        assert year in bibliography.find(id=urlsplit(link["href"]).fragment).get_text()


def test_only_the_book_is_published_and_it_is_under_100_mb(site_dir):
    sources = site_dir / "_sources"
    published = {path.relative_to(sources).as_posix() for path in sources.rglob("*.*")}
    assert published == set(map(str, pages()))
    assert sum(path.stat().st_size for path in site_dir.rglob("*")) < 100e6


def test_a_chapter_leads_to_its_functions_source_and_to_the_recipe_with_its_draw(site_dir):
    recipes = parse(site_dir / "book" / "recipes.html").article.get_text()
    for chapter, function, draw in [
        ("01-randomization", "permutation_test", "rng.permutation(pooled)"),
        ("07-bootstrap", "bootstrap", "rng.choice(sample"),
    ]:
        page = parse(site_dir / "book" / f"{chapter}.html")
        (link,) = page.select(f'a[href*="_modules/"][href$="#{function}"]')
        source = parse((site_dir / "book" / urlsplit(link["href"]).path).resolve())
        assert f"def {function}(" in source.find(id=function).get_text().replace("\xa0", " ")
        assert page.article.select('a[href^="recipes.html"]')
        assert draw in page.article.get_text()
        assert draw in recipes
        (guide,) = source.article.select("a[href]")
        assert urlsplit(guide["href"]).fragment in anchors(site_dir / "book" / "api.html")
