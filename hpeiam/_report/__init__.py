"""The HTML report, and results in a notebook. matplotlib and Jinja2 load only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from .._support.files import PathLike, write_text
from .._support.parallel import Progress

if TYPE_CHECKING:
    from .._result.correction import Correction


def report(
    result: Correction,
    path: PathLike,
    *,
    horizon: int | None = None,
    level: float = 0.9,
    max_failures: int | None = None,
    confidence: float = 0.9,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Write one self-contained page. With `max_failures` it opens with the gate's verdict."""
    from .page import render_page

    write_text(path, render_page(result, horizon, level, max_failures, confidence, jobs, progress))


def notebook_html(summary: str, table: pd.DataFrame) -> str:
    from .._views.markup import render

    return render("notebook.html", lines=summary.splitlines(), table=table)
