"""The HTML report. matplotlib and Jinja2 load only when one is asked for."""

from .._decisions.gate import Limits
from .._result.correction import Correction
from .._support.files import PathLike, write_text
from .._support.horizons import Horizon
from .._support.parallel import Progress
from .._support.warning import quietly


def report(
    result: Correction,
    path: PathLike,
    *,
    horizon: Horizon | None = None,
    level: float = 0.9,
    max_failures: int | None = None,
    max_open: int | None = None,
    confidence: float = 0.9,
    require_growth: bool = True,
    trust_data: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Write one self-contained page. With a limit, as in `Correction.gate`, it opens with the gate's verdict."""
    from .page import render_page

    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data)
    with quietly():  # the page shows the warnings
        write_text(path, render_page(result, horizon, level, limits, jobs, progress))
