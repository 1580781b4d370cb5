"""Tables as CSV, Markdown, LaTeX and HTML, with users' text kept as text."""

import html
import re
from collections.abc import Callable
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._support.files import PathLike, write_text
from . import latex

# Whole escape sequences first (colours, window titles, links), then any control character but tab and line feed.
_TERMINAL = re.compile(
    r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]"
    r"|(?:\x1b\]|\x9d)[^\x07\x1b\x9c]*(?:\x07|\x1b\\|\x9c)"
    r"|[\x00-\x08\x0b-\x1f\x7f-\x9f]"
)


def cell(value: Any, digits: int = 4) -> str:
    """A value as a reader wants it, with control characters made harmless."""
    if pd.isna(value):
        return ""
    if isinstance(value, bool) or type(value).__name__ == "bool":
        return "yes" if value else "no"
    if isinstance(value, Real):
        whole = isinstance(value, Integral) or 10 ** (digits - 1) <= abs(float(value)) < 1e12
        return f"{float(value):,.0f}" if whole else f"{float(value):.{digits}g}"
    return printable(str(value))


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " if c.isspace() else "\N{REPLACEMENT CHARACTER}" for c in text)


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """With the index as columns, unless it only numbers the rows."""
    return table.reset_index(drop=table.index.names == [None] and pd.api.types.is_integer_dtype(table.index))


def thinned(table: pd.DataFrame, most: int) -> pd.DataFrame:
    """At most that many rows, evenly spread from the first to the last."""
    return table.iloc[np.unique(np.linspace(0, len(table) - 1, most).round().astype(int))]


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _grid(table: pd.DataFrame, escape: Callable[[str], str], digits: int) -> tuple[list[list[str]], list[bool]]:
    table = flat(table)
    rows = [list(table.columns), *table.astype(object).itertuples(index=False)]
    return [[escape(cell(value, digits)) for value in row] for row in rows], [is_numeric(c) for _, c in table.items()]


def to_csv(table: pd.DataFrame) -> str:
    """At full precision. Text loses its terminal escapes, and gets an apostrophe if a spreadsheet would run it."""

    def guard(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = _TERMINAL.sub("", value)
        return f"'{text}" if re.match(r"\s*[=+\-@]|\t", text) else text

    return flat(table).astype(object).map(guard).rename(columns=guard).to_csv(index=False, lineterminator="\n")


def to_markdown(table: pd.DataFrame, digits: int = 4) -> str:
    def escape(text: str) -> str:
        # An underscore inside a word is no emphasis.
        return re.sub(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

    (head, *rows), numeric = _grid(table, escape, digits)
    lines = [head, ["---:" if right else "---" for right in numeric], *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def to_latex(table: pd.DataFrame, digits: int = 4) -> str:
    """A plain `tabular`, which needs no package."""
    rows, numeric = _grid(table, latex.escape, digits)
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    begin = rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}"
    return latex.complete("\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""]))


def to_html(table: pd.DataFrame, digits: int = 4) -> str:
    """A `table` element, inside a `div` of class "scroll". Numeric cells have the class "number"."""
    (head, *body), numeric = _grid(table.rename(columns=lambda name: str(name).replace("_", " ")), html.escape, digits)

    def row(cells: list[str], tag: str, attributes: str = "") -> str:
        classes = (' class="number"' * right for right in numeric)
        parts = (f"<{tag}{attributes}{side}>{text}</{tag}>" for text, side in zip(cells, classes, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    lines = ["<thead>", row(head, "th", ' scope="col"'), "</thead><tbody>", *(row(cells, "td") for cells in body)]
    return "\n".join(['<div class="scroll"><table>', *lines, "</tbody></table></div>"])


_WRITERS: dict[str, Callable[[pd.DataFrame], str]] = {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}


def export(table: pd.DataFrame, path: PathLike) -> None:
    """Write any of the package's tables as .csv, .md or .tex."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"Cannot export to {path}. End its name in one of: {', '.join(_WRITERS)}.")
    write_text(path, _WRITERS[suffix](table))
