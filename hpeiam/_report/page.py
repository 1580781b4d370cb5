"""What goes into the report."""

import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import psrgm

from .._decisions.gate import Gate, Limits
from .._forecasting.corrector import Corrector
from .._result.correction import Correction
from .._studies.backtest import Backtest, backtest_with
from .._studies.tuning import tune_with
from .._support.horizons import Horizon
from .._support.parallel import Progress
from .._support.wording import Sentence
from .._views.axes import page_figure
from .._views.markup import inline_svg, render
from .._views.sentences import data_line, grouping_line
from .._views.study_plots import plot_iterations, plot_trend
from .._views.tables import thinned
from .conclusion import forecast_horizon, opening

_TEMPLATE = Path(__file__).with_name("templates") / "report.html"
_MAX_ROWS = 16
_TRIED_ITERATIONS = 6


def render_verdicts(data: psrgm.FailureData, gates: Mapping[str, Gate]) -> str:
    if not gates:
        raise ValueError("A report on data alone needs gates or a limit. For a forecast, give it hpeiam.fit(data).")
    notes = [Sentence.of(finding) for finding in data.source.findings]
    facts = {"Data": data_line(data)}
    return render(_TEMPLATE, data=data, gates=gates, conclusion=None, notes=notes, facts=facts, grouping=None)


def render_page(
    result: Correction,
    horizon: Horizon | None,
    level: float,
    limits: Limits,
    gates: Mapping[str, Gate],
    jobs: int | None,
    progress: Progress | None,
) -> str:
    data, conclusion = result.data, opening(result, horizon, level, limits, gates)
    horizon = forecast_horizon(result, horizon, limits)
    tell = progress or (lambda done, total: None)
    tell(0, 3)
    test, no_backtest = _backtest(result, level, jobs) if result.fits else (None, "")
    tell(1, 3)
    kinds = ["cumulative", "periods", *([] if data.closures is None else ["closures", "backlog"])]
    plots: dict[str, Callable[..., Any]] = {
        kind: partial(result.plot, horizon=horizon, level=level, kind=kind) for kind in kinds
    }
    if test is not None:
        kinds = ["errors", "estimates", *([] if test.backlog is None else ["backlog"])]
        plots |= {f"backtest-{kind}": partial(test.plot, kind=kind) for kind in kinds}
    evidence = None
    if result.fits:
        iterations = _iterations(result)
        evidence = _evidence(result, horizon, iterations)
        plots["trend"] = partial(plot_trend, data)
        plots["explain"] = partial(result.plot, horizon=horizon, kind="explain")
        if iterations is not None:
            plots["iterations"] = partial(plot_iterations, iterations, result.forecast_iterations)
    tell(2, 3)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser draws the text, with its own fonts
        figures = {name: inline_svg(page_figure(draw), name) for name, draw in plots.items()}
    page = render(
        _TEMPLATE,
        data=data,
        gates=gates,
        conclusion=conclusion,
        facts=dict(result.facts(horizon)),
        level=f"{level * 100:g}%",
        figures=figures,
        forecast=_rows(result.forecast(horizon, level), "up to"),
        backlog=None if data.closures is None else _rows(result.backlog(horizon, level), "on"),
        backtest=test,
        no_backtest=no_backtest,
        evidence=evidence,
        grouping=grouping_line(result.periods, result.period) if data.exact else None,
    )
    tell(3, 3)
    return page


def _evidence(result: Correction, horizon: Horizon | None, iterations: pd.DataFrame | None) -> dict[str, Any]:
    """The parts that need a fitted curve, and so a failure."""
    data = result.data
    ranking = psrgm.compare(data, covariates=[])
    return {
        "growth": result.growth,
        "doubted": bool(result.doubts),
        "trends": [psrgm.laplace_test(data), psrgm.running_average(data)],
        "members": result.members(horizon).rename(columns={"base": "plain", "mean": "corrected"}).iloc[:, :3],
        "ranking": ranking[["rank", "aic", "mse", "total"]].assign(
            total=ranking.total.replace(np.inf, np.nan), status=ranking.status.str.split(":").str[0]
        ),
        "history": None if iterations is None else iterations.set_index("iterations")[["mse", "validation_error"]],
        "rules": _rules(result),
        "glossary": result.corrector.glossary(),
        "projects": result.corrector.projects,
    }


def _rules(result: Correction) -> dict[str, list[str]]:
    """By the network that they belong to."""
    if not result.iterations:
        return {}
    corrector, learned = result.corrector, "learned from this project's residuals"
    own = {f"Iteration {number}, {learned}": lines for number, lines in result.rules().items()}
    if not isinstance(corrector, Corrector):
        return own
    groups = {f"Iteration 1, stage {number}": net.rules(3) for number, net in enumerate(corrector.stages, 1)}
    groups["Iteration 1, the interval's width"] = [rule for net in corrector.spreads for rule in net.rules(3)]
    return groups | dict(list(own.items())[1:])


def _backtest(result: Correction, level: float, jobs: int | None) -> tuple[Backtest | None, str]:
    try:
        return backtest_with(result.data, result.settings, level=level, jobs=jobs), ""
    except psrgm.DataError as error:
        return None, Sentence.of_error(error)


def _iterations(result: Correction) -> pd.DataFrame | None:
    """None unless iterations were asked for or used. A short history is carried on, to show why the loop stopped."""
    if result.settings.validated_only and result.iterations <= 1:
        return None
    if result.iterations >= _TRIED_ITERATIONS or result.history.validation_error.isna().all():
        return result.history.rename_axis("iterations").reset_index()
    return tune_with(result.data, result.settings, _TRIED_ITERATIONS).table


def _rows(table: pd.DataFrame, heading: str) -> pd.DataFrame:
    shown = thinned(table, _MAX_ROWS)
    shown = shown.set_index("date").rename_axis(heading) if "date" in table else shown.set_index("time")
    return shown.filter(["median", "lower", "upper", "mean", "base"]).rename(columns={"base": "plain"})
