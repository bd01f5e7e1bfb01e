"""Join the pages of the built site into one HTML document, with a cover and contents."""

import posixpath
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path, PurePosixPath
from urllib.parse import urlsplit

import yaml
from bs4 import BeautifulSoup, Tag

from tools.contents import ROOT

_SCREEN_ONLY = "script, style, .headerlink, .toctree-wrapper, details.hide, a:has(> .viewcode-link)"


def join_pages(site: Path, parts: Mapping[str, Sequence[PurePosixPath]], paper: str) -> str:
    """Write the document, to be served from the top of the site."""
    contents, articles = [], []
    rules = [f"@page {{ size: {paper}; }}"]
    for caption, pages in parts.items():
        if caption:
            contents.append(f'<p class="part">{escape(caption)}</p>')
        for page in pages:
            article = _article(site, page)
            title = article.select("h1")[0].get_text()
            contents.append(
                f'<a href="#{_anchor(page.stem)}"><span>{escape(title)}</span>'
                '<span class="folio"></span></a>'
            )
            # A named page for each chapter is how CSS gives it a running head.
            article["style"] = f"page: {article['id']}"
            head = "".join(f"\\{ord(letter):06x}" for letter in title)
            rules.append(f'@page {article["id"]} {{ @top-right {{ content: "{head}"; }} }}')
            articles.append(str(article))

    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    style = Path(__file__).with_name("print.css").read_text(encoding="utf-8")
    return f"""<!doctype html>
<html lang="en" data-theme="light">
<meta charset="utf-8">
<title>{escape(config["title"])}</title>
<link rel="stylesheet" href="_static/pygments.css">
<style>{style}{"".join(rules)}</style>
<script>
window.MathJax = {{options: {{ignoreHtmlClass: "page", processHtmlClass: "math"}}}};
</script>
<script src="_static/mathjax/tex-chtml.js"></script>
<header class="cover">
<p class="title">{escape(config["title"])}</p>
<p>{escape(config["author"])}</p>
<p class="licence">{config["html"]["extra_footer"]}</p>
</header>
<nav><h1>Contents</h1>{"".join(contents)}</nav>
{"".join(articles)}
</html>"""


def _anchor(page: str, fragment: str = "") -> str:
    return f"page-{page}--{fragment}" if fragment else f"page-{page}"


def _article(site: Path, page: PurePosixPath) -> Tag:
    """Cut a page's text out of its frame, with its folds open and its links made internal."""
    html = (site / page.with_suffix(".html")).read_text(encoding="utf-8")
    article = BeautifulSoup(html, "html.parser").select("article.bd-article")[0]
    for element in article.select(_SCREEN_ONLY):
        element.extract()
    for figure in article.select(".rl-explorer, rl-stepper"):
        figure.replace_with(*figure.select("img"))
    for fold in article.select("details"):
        fold["open"] = ""
    for element in article.select("[id]"):
        element["id"] = _anchor(page.stem, str(element["id"]))
    for image in article.select("img"):
        if not urlsplit(source := str(image["src"])).scheme:
            image["src"] = posixpath.normpath(page.parent / source)
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if not address.scheme:
            target = PurePosixPath(address.path).stem or page.stem
            link["href"] = f"#{_anchor(target, address.fragment)}"
    article.attrs = {"id": _anchor(page.stem), "class": "page"}
    return article
