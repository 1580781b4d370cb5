"""Tables as CSV, Markdown and LaTeX, with users' text kept as text."""

import re
from collections.abc import Callable
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._support.files import PathLike, write_text

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"}
_LATEX |= {"→": r"$\to$", "∞": r"$\infty$", "−": "$-$", "²": r"\textsuperscript{2}"}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}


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
    """At full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def guard(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value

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
    rows, numeric = _grid(table, lambda text: text.translate(str.maketrans(_LATEX)), digits)
    head, *body = (" & ".join(row) + r" \\" for row in rows)
    begin = rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}"
    return "\n".join([begin, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""])


_WRITERS: dict[str, Callable[[pd.DataFrame], str]] = {".csv": to_csv, ".md": to_markdown, ".tex": to_latex}


def export(table: pd.DataFrame, path: PathLike) -> None:
    """Write any of the package's tables as .csv, .md or .tex."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"Cannot export to {path}. End its name in one of: {', '.join(_WRITERS)}.")
    write_text(path, _WRITERS[suffix](table))
