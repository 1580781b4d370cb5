"""Summaries as text and HTML."""

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd

from .._data import FailureData

_METHODS = {"mle": "maximum likelihood", "lse": "least squares", "cuckoo": "cuckoo search", "given": "another tool"}


def fit_lines(
    model: str, method: str, data: FailureData, status: str, notes: Sequence[str], criteria: Mapping[str, float]
) -> list[str]:
    figures = ", ".join(f"{name} {criteria[name]:.6g}" for name in ("loglik", "aic", "sse", "mse", "r2"))
    return [f"{model} by {_METHODS[method]}, on {data.describe()}", f"Status: {status}.", *notes, figures]


def as_text(lines: Sequence[str], table: pd.DataFrame) -> str:
    return "\n".join([*lines, table.to_string(na_rep="-", float_format="{:.6g}".format)])


def as_html(lines: Sequence[str], table: pd.DataFrame | None = None) -> str:
    # The class keeps a notebook's MathJax away from a name such as $x$.
    text = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return f'<div class="tex2jax_ignore mathjax_ignore">{text}{"" if table is None else table.to_html(na_rep="")}</div>'
