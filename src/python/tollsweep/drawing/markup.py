"""HTML fragments. Arguments are plain text unless their name ends in _html."""

from __future__ import annotations

import math
from html import escape
from pathlib import Path
from typing import Sequence

from .results import Row, is_uncertain, number

VISIBLE_ROWS = 20
MOST_ROWS = 5000
LINKS_WIDTH = 16
LONGEST_WORD = 16  # A longer one may be broken.
TEXT_COLUMNS = "scheme link_id point class scenario design demand requirement kind period".split()
TEXT_COLUMNS += ["zone", "group", "adjusted", "part"]
FLAGS = {"converged": "NO", "met": "NO", "exhaustive": "no", "chosen": ""}  # Where it is 0.


def shorten(text: str, width: int = 48) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def figure_text(value: float) -> str:
    if math.isnan(value):
        return ""
    size = abs(value)
    if 1e4 <= size < 1e15:
        return f"{value:,.0f}"
    return f"{value:.2f}" if 100 <= size < 1e4 else f"{value + 0.0:.4g}"


def figure_with_error(value: float, error: float) -> str:
    """Two digits of the error, and the value to the same place."""
    if not error > 1e-9 * abs(value):  # Less is rounding.
        return figure_text(value)
    digits = 1 - math.floor(math.log10(error))
    return " ± ".join(f"{round(x, digits) + 0.0:,.{max(digits, 0)}f}" for x in (value, error))


def first_links(links: str) -> str:
    """As many whole ids as fit a narrow column."""
    if len(links) <= LINKS_WIDTH or " " not in links[:LINKS_WIDTH]:
        return shorten(links, LINKS_WIDTH)
    return links[:LINKS_WIDTH].rpartition(" ")[0] + " …"


def cell(row: Row, column: str) -> str:
    if column in ("links", "closed"):
        return first_links(row.get(column, ""))
    if column in TEXT_COLUMNS:
        return shorten(row.get(column, ""))
    if column in ("task", "error", "seed", "problem"):
        return row[column]
    if column in FLAGS:
        return {"1": "yes", "0": FLAGS[column]}.get(row.get(column, ""), "")
    if column in ("flow_error", "geh_under_5", "share_of_first_best"):
        return f"{number(row, column):.2%}" if row.get(column) else ""
    error = number(row, column.replace("worst_", "") + "_error")
    text = figure_with_error(number(row, column), error)
    if column == "benefit" and row.get("at_max") == "1":
        text += " (at max)" if row.get("feasible") == "0" else " (at max, still rising)"
    if column == "benefit" and row.get("feasible") == "0":
        text += " (NOT feasible)"
    uncertain = column == "benefit" and is_uncertain(row)
    return text + (" (cannot be told from zero)" if uncertain else "")


def paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def heading(level: int, text: str, anchor: str = "") -> str:
    return f'<h{level}{f" id={anchor}" if anchor else ""}>{escape(text)}</h{level}>'


def folded(summary: str, body_html: str) -> str:
    return f"<details><summary>{escape(summary)}</summary>{body_html}</details>"


def _table_cell(text: str, tag: str = "td") -> str:
    long = any(len(word) > LONGEST_WORD for word in text.split())
    return f'<{tag}{" class=long" if long else ""}>{escape(text)}</{tag}>'


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A long table shows its first rows, and folds the rest away."""

    def part(some: Sequence[Sequence[str]]) -> str:
        head = "".join(_table_cell(name, "th") for name in header)
        body = "\n".join("<tr>" + "".join(map(_table_cell, row)) + "</tr>" for row in some)
        return (
            f'<div class="scroll"><table><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table></div>"
        )

    if len(rows) <= VISIBLE_ROWS + 5:
        return part(rows) if rows else ""
    rest = part(rows[VISIBLE_ROWS:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        rest += paragraph(f"The first {MOST_ROWS:,} rows are shown; tollsweep export gives all.")
    return part(rows[:VISIBLE_ROWS]) + folded(f"{len(rows) - VISIBLE_ROWS:,} more rows", rest)


def table_of(rows: Sequence[Row], columns: Sequence[str]) -> str:
    """Leaves out the columns that no row has a value in."""
    used = [column for column in columns if any(row.get(column) for row in rows)]
    return table(
        [column.replace("_", " ") for column in used],
        [[cell(row, column) for column in used] for row in rows],
    )


def document(title: str, body_html: str) -> str:
    style = (Path(__file__).parent / "style.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"<title>{escape(title)}</title><style>\n{style}</style></head>\n"
        f"<body><main>\n{body_html}\n</main></body></html>\n"
    )
