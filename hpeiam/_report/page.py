"""What goes into the report."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import psrgm

from .._result.correction import Correction
from .._studies.backtest import Backtest, backtest_with
from .._studies.tuning import tune_with
from .._support.parallel import Progress
from .._views.markup import inline_svg, render
from .._views.plots import new_axes, plot_iterations, plot_trend
from .._views.sentences import grouping_line, quiet_line
from .._views.tables import thinned

_SIZE = (5.4, 3.5)  # small, so that the lettering stays legible on a phone
_MAX_ROWS = 16
_TRIED_ITERATIONS = 6


def render_page(
    result: Correction,
    horizon: int | None,
    level: float,
    max_failures: int | None,
    confidence: float,
    jobs: int | None,
    progress: Progress | None,
) -> str:
    data, table = result.data, result.forecast(horizon, level)
    horizon = len(table)
    gate = None if max_failures is None else result.gate(horizon, max_failures, confidence)
    tell = progress or (lambda done, total: None)
    tell(0, 4)
    test, no_backtest = _backtest(result, level, jobs)
    tell(1, 4)
    ranking = psrgm.compare(data)
    tell(2, 4)
    iterations = _iterations(result)
    tell(3, 4)
    plots = {
        "cumulative": lambda ax: result.plot(ax, horizon=horizon, level=level),
        "periods": lambda ax: result.plot(ax, horizon=horizon, level=level, kind="periods"),
        "trend": lambda ax: plot_trend(data, ax),
        "iterations": lambda ax: plot_iterations(iterations, result.forecast_iterations, ax),
    }
    if test is not None:
        plots |= {"backtest": lambda ax: test.plot(ax), "estimates": lambda ax: test.plot(ax, kind="estimates")}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
        figures = {name: inline_svg(draw(new_axes(*_SIZE)), name) for name, draw in plots.items()}
    facts = dict(result.facts(horizon))
    page = render(
        Path(__file__).with_name("templates") / "report.html",
        data=data,
        gate=gate,
        growth=result.growth,
        headline=result.headline(horizon, level),
        answers=[
            *(answer.text for answer in (result.remaining(level), result.failure_rate(level), result.mtbf(level))),
            quiet_line(data, result.period, 1, result.reliability(result.period)),
        ],
        warnings=[*data.source.notes, *result.warnings_for(horizon)],
        level=f"{level * 100:g}%",
        figures=figures,
        forecast=_forecast_rows(table),
        trends=[psrgm.laplace_test(data), psrgm.running_average(data)],
        backtest=test,
        no_backtest=no_backtest,
        model=facts["Model"],
        members=result.members(horizon).rename(columns={"base": "plain", "mean": "corrected"}).iloc[:, :3],
        ranking=ranking[["rank", "aic", "mse", "total"]].assign(
            total=ranking.total.replace(np.inf, np.nan), status=ranking.status.str.split(":").str[0]
        ),
        iterations=facts["Iterations"],
        history=iterations.set_index("iterations")[["mse", "validation_error"]],
        rules=result.rules(),
        reading=facts["Data"],
        grouping=grouping_line(result.periods, result.period) if data.exact else None,
    )
    tell(4, 4)
    return page


def _backtest(result: Correction, level: float, jobs: int | None) -> tuple[Backtest | None, str]:
    try:
        return backtest_with(result.data, result.settings, level=level, jobs=jobs), ""
    except psrgm.DataError as error:
        return None, str(error)


def _iterations(result: Correction) -> pd.DataFrame:
    """A short history is carried on, to show why the loop stopped."""
    if result.iterations >= _TRIED_ITERATIONS or result.history.validation_error.isna().all():
        return result.history.rename_axis("iterations").reset_index()
    return tune_with(result.data, result.settings, _TRIED_ITERATIONS).table


def _forecast_rows(table: pd.DataFrame) -> pd.DataFrame:
    shown = thinned(table, _MAX_ROWS)
    shown = shown.set_index("date" if "date" in table else "time").rename_axis("up to")
    return shown[["median", "lower", "upper", "mean", "base"]].rename(columns={"base": "plain"})
