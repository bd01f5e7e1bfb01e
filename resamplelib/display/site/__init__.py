"""The Sphinx extension that turns the book's plain notebooks into its site."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from resamplelib.display.site.cells import describe_figures, fold_solutions, sort_boxes
from resamplelib.display.site.launch import add_launch_buttons, publish_colab_copy
from resamplelib.display.site.links import LinkCitations, LinkFunctions
from resamplelib.display.site.maths import attach_punctuation
from resamplelib.display.site.source import introduce_source


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("config-inited", _prepare_theme)
    app.connect("config-inited", add_launch_buttons)
    app.connect("html-page-context", publish_colab_copy, priority=600)  # after the theme's buttons
    app.connect("html-page-context", introduce_source)
    app.connect("doctree-read", describe_figures)
    app.connect("doctree-read", fold_solutions)
    app.connect("doctree-read", sort_boxes)
    app.connect("doctree-read", attach_punctuation)
    app.add_post_transform(LinkCitations)
    app.add_post_transform(LinkFunctions)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("book.js")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _prepare_theme(app: Sphinx, config: Config) -> None:
    here = Path(__file__).parent
    offered = [here / "static", here.parents[1] / "recipes.py"]
    config.html_static_path = [*config.html_static_path, *map(str, offered)]
    # Left unset, this gives the page a second, hidden menu button, and the theme's script wires
    # up that one in place of the one that a reader on a phone can see.
    config.html_theme_options.setdefault("navbar_persistent", [])
    # Jupyter Book always loads Thebe, which the book does not use. It points at another host,
    # and declares its constants twice, which is a script error on every page.
    for event in ("env-before-read-docs", "doctree-resolved"):
        for listener in list(app.events.listeners[event]):
            if getattr(listener.handler, "__module__", "") == "sphinx_thebe":
                app.disconnect(listener.id)
