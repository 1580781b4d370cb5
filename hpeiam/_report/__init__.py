"""The HTML report. matplotlib and Jinja2 load only when one is asked for."""

from .._result.correction import Correction
from .._support.files import PathLike, write_text
from .._support.parallel import Progress
from .._support.warning import quietly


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

    with quietly():  # the page shows the warnings
        write_text(path, render_page(result, horizon, level, max_failures, confidence, jobs, progress))
