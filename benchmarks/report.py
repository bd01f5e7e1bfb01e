"""Writing measured tables into the pages under docs/tables/, between markers."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

TABLES = Path(__file__).parent.parent / "docs" / "tables"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay rows out as a Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print `text`, and put it in place of what `page` has between the markers called `name`."""
    print(f"\n{text}\n", flush=True)
    path = TABLES / page
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    pattern = re.compile(f"{start}.*?{end}", re.DOTALL)
    new, found = pattern.subn(lambda _: f"{start}\n{text}\n{end}", path.read_text("utf-8"))
    if found != 1:
        raise ValueError(f"docs/tables/{page} must have one pair of markers {start} ... {end}.")
    path.write_text(new, "utf-8")
