"""Rounding numbers, and laying a summary out as text or as an HTML table."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

WIDTH = 80
MOST_ROWS = 20


@dataclass(frozen=True)
class Summary:
    """A result laid out for reading, with its numbers already rounded."""

    title: str
    rows: Sequence[tuple[str, ...]]
    notes: Sequence[object] = ()
    header: tuple[str, ...] = ()
    remark: str = ""

    @classmethod
    def of_estimates(
        cls, title: str, names: Sequence[str], columns: Mapping[str, Any], scale: Any, notes: Any
    ) -> "Summary":
        """Show a single statistic down the page, and a vector with one row for each of `names`."""
        if not names:
            return cls(title, [(k, rounded(v, scale)) for k, v in columns.items()], notes)
        rows = [
            (name, *(rounded(values[j], scale[j]) for values in columns.values()))
            for j, name in enumerate(names[:MOST_ROWS])
        ]
        if len(names) > MOST_ROWS:
            rows.append((f"and {len(names) - MOST_ROWS:,} more", *[""] * len(columns)))
        return cls(title, rows, notes, ("", *columns))


def rounded(value: float, scale: float | None = None) -> str:
    """Write `value` to four significant digits, or to the third digit of its error `scale`.

    Rounding by the error keeps 1000000036.6 apart from 1000000036.9, and shows noise such as
    1e-17 as the 0 that it is.
    """
    if not math.isfinite(value):
        return str(float(value))
    if scale and math.isfinite(scale):
        places = 2 - math.floor(math.log10(float(f"{abs(scale):.2e}")))
        if -6 <= places <= 8:
            return f"{round(value, max(places, 0)) + 0.0:.{max(places, 0)}f}"
        value = round(value, places) + 0.0
        digits = math.floor(math.log10(abs(value))) + places if value else 0
        return f"{value:.{min(max(digits, 0), 15)}e}"
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"


def as_text(summary: Summary) -> str:
    """Lay a summary out in aligned columns."""
    rows = [summary.header, *summary.rows] if summary.header else summary.rows
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    align = str.rjust if summary.header else str.ljust
    lines = [summary.title]
    for label, *cells in rows:
        padded = [align(cell, width) for cell, width in zip(cells, widths[1:], strict=True)]
        lines.append("  ".join(["", label.ljust(widths[0]), *padded]).rstrip())
    lines += textwrap.wrap(summary.remark, WIDTH, initial_indent="  ", subsequent_indent="  ")
    for note in map(str, summary.notes):
        lines.append(textwrap.fill(note, WIDTH, initial_indent="  ! ", subsequent_indent="    "))
    return "\n".join(lines)


def as_html(summary: Summary) -> str:
    """Lay a summary out as a table. Names come from the user, so all text is escaped."""

    def row(cells: tuple[str, ...], tag: str) -> str:
        side = "right" if summary.header else "left"
        rest = "".join(f'<{tag} style="text-align:{side}">{escape(c)}</{tag}>' for c in cells[1:])
        return f'<tr><th scope="row" style="text-align:left">{escape(cells[0])}</th>{rest}</tr>'

    head = f"<thead>{row(summary.header, 'th')}</thead>" if summary.header else ""
    body = "".join(row(cells, "td") for cells in summary.rows)
    notes = f"<p>{escape(summary.remark)}</p>" * bool(summary.remark) + "".join(
        f'<p class="rl-finding"><strong>Caution.</strong> {escape(note)}</p>'
        for note in map(str, summary.notes)
    )
    # The two "ignore" classes keep MathJax from reading a $ in a column's name as mathematics.
    return (
        '<div class="rl-result tex2jax_ignore mathjax_ignore">'
        f'<p style="margin-bottom:0.3em"><strong>{escape(summary.title)}</strong></p>'
        f'<table class="dataframe">{head}<tbody>{body}</tbody></table>{notes}</div>'
    )
