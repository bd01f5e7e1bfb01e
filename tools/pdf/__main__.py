"""Print the site in _build/html as one PDF, with stills for the steppers and explorers."""

import argparse
import sys

from tools.browser import find_browser, offline_browser
from tools.contents import ROOT
from tools.pdf.printing import print_book

SITE = ROOT / "_build" / "html"


def main(arguments: list[str] | None = None) -> int:
    """Write the PDF and return the exit status."""
    parser = argparse.ArgumentParser(prog="python -m tools.pdf", description=__doc__)
    parser.add_argument("--paper", choices=["a4", "letter"], default="a4")
    paper = parser.parse_args(arguments).paper
    try:
        find_browser()
    except FileNotFoundError as error:
        print(f"The PDF is printed by a browser, but {error}", file=sys.stderr)
        return 1
    if not (SITE / "index.html").is_file():
        print(f"There is no site in {SITE} to print. Build it first: make book", file=sys.stderr)
        return 1

    target = ROOT / "_build" / "resampling.pdf"
    with offline_browser() as browser:
        target.write_bytes(print_book(browser, SITE, paper=paper))
    print(f"Wrote {target}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
