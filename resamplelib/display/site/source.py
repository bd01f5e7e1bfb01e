"""Tell the reader of a source page what it is."""

import re
from typing import Any

from sphinx.application import Sphinx

_GUIDE = """<p>This file is part of the engine, which is written for safety and speed.
<a href="{}#inside-the-library">Inside the library</a> says where to find the short versions.</p>"""


def introduce_source(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """Put the guide under a source page's title, in place of the links back to each entry.

    Those lead nowhere in a file that holds both public and internal names.
    """
    if page.startswith("_modules/resamplelib/"):
        guide = _GUIDE.format(app.builder.get_relative_uri(page, "book/api"))
        body = re.sub(r'<a class="viewcode-back".*?</a>\n?', "", context["body"])
        context["body"] = body.replace("</h1>", f"</h1>{guide}", 1)
