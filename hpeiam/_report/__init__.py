"""The HTML report. matplotlib and Jinja2 load only when one is asked for."""

from collections.abc import Mapping

import psrgm

from .._decisions.gate import Gate, Limits
from .._result.correction import Correction
from .._support.files import PathLike, write_text
from .._support.horizons import Horizon
from .._support.parallel import Progress
from .._support.warning import quietly
from .conclusion import gates_alone


def report(
    result: Correction | psrgm.FailureData,
    path: PathLike,
    *,
    horizon: Horizon | None = None,
    level: float = 0.9,
    max_failures: int | None = None,
    max_open: int | None = None,
    confidence: float = 0.9,
    require_growth: bool = True,
    trust_data: bool = False,
    max_age: str | None = None,
    gates: Mapping[str, Gate] | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> None:
    """Write one self-contained page. With a limit, as in `Correction.gate`, it opens with the gate's verdict.

    `gates`, by name, go in a table before all else: give it `check(...).gates`. Data that is too short for a
    forecast may stand for the `result`, and the page then has only the verdicts and how the data was read.
    """
    from .page import render_page, render_verdicts

    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data, max_age)
    with quietly():  # the page shows the warnings
        if isinstance(result, psrgm.FailureData):
            page = render_verdicts(result, gates_alone(result, horizon, limits, gates or {}))
        else:
            page = render_page(result, horizon, level, limits, gates or {}, jobs, progress)
    write_text(path, page)
