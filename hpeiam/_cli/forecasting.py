"""forecast and backlog."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Option

import psrgm

from .._backlog import NO_CLOSURES, closures_of, no_closures, open_today
from .._checking.sources import is_many
from .._decisions.gate import Limits
from .._result.correction import Correction
from .._support.horizons import Horizon, is_today
from .._support.phrases import number, open_now
from .._support.wording import Sentence
from .._views.tables import thinned
from . import options
from .inputs import get_result, horizon_of, read_data, read_many, refuse_for_many
from .many import ranked, settings_of, table_output
from .options import By, Confidence, Correcting, Jobs, Level, ManyData, MaxOpen, Plot, Reading
from .output import Block, Output, context, data_output, draw, result_document, warning_blocks

_SCREEN_ROWS = 8
Save = Annotated[Path | None, Option(metavar="FILE", help="Save the result, to use as DATA later.")]


def forecast(
    data: ManyData,
    correcting: Correcting,
    reading: Reading,
    horizon: options.Horizon = None,
    level: Level = 0.9,
    explain: Annotated[
        bool, Option("--explain", help="Say why: the steps from the recent rate to the median.")
    ] = False,
    planned_effort: Annotated[float | None, Option(help="Effort per period, for dhaka-1 and dhaka-2.")] = None,
    plan: options.Plan = None,
    plot: Plot = None,
    save: Save = None,
    by: By = None,
    jobs: Jobs = None,
) -> Output:
    """Forecast the failures to come. Several series give one table, ranked by risk."""
    ahead = horizon_of(horizon)
    if is_many(data, by):
        refuse_for_many(plan=plan, plot=plot, save=save, planned_effort=planned_effort, explain=explain or None)
        table = ranked(read_many(data, by, reading), correcting, ahead, level, Limits(), jobs)
        return table_output(table, settings_of(correcting), ahead)
    if explain and planned_effort is not None:
        raise ValueError("--explain gives the reasons at the recent pace of effort. Leave out --planned-effort.")
    result = get_result(data[0], reading, correcting, plan)
    table, remaining = result.forecast(ahead, level, effort=planned_effort), result.remaining(level)
    draw(plot, lambda ax: result.plot(ax, horizon=ahead, level=level, effort=planned_effort))
    if save is not None:
        result.save(save)
    blocks: list[Block] = [result.headline(ahead, level, effort=planned_effort), remaining.text]
    blocks += [*warning_blocks(result, ahead, level), ""]
    if explain:
        blocks += ["Why, from the recent rate to the median:", _in_words(result.explain(ahead))]
    blocks += _on_screen("New failures from the end of the data", table)
    blocks += result.facts(ahead)

    def document() -> dict[str, Any]:
        return result_document(result, ahead, level) | {
            "level": level,
            "forecast": table,
            "history": result.history,
            "members": result.members(ahead).assign(params=[fit.params for fit in result.fits]),
            **({"explanation": result.explain(ahead)} if explain else {}),
            "disagreement": result.disagreement(ahead),
            "remaining": remaining,
        }

    return Output(blocks, document, table)


def _in_words(steps: pd.DataFrame) -> pd.DataFrame:
    factors = ["", *(f"× {factor:.2f}" for factor in steps.factor[1:])]
    return steps.assign(factor=factors, failures=steps.failures.map(number)).set_index("reason")


def backlog(
    data: ManyData,
    correcting: Correcting,
    reading: Reading,
    horizon: options.Horizon = None,
    max_open: MaxOpen = None,
    confidence: Confidence = 0.9,
    level: Level = 0.9,
    plan: options.Plan = None,
    plot: Plot = None,
    save: Save = None,
    by: By = None,
    jobs: Jobs = None,
) -> Output:
    """Forecast the bugs still open. With --max-open: when there are that few, and what closing rate it takes."""
    ahead = horizon_of(horizon)
    if is_many(data, by):
        refuse_for_many(plan=plan, plot=plot, save=save)
        limits = Limits(max_open=max_open, confidence=confidence)
        groups = read_many(data, by, reading)
        if max_open is None and all(_is_counted(group, ahead) for group in groups.values()):
            return _counts({name: group for name, group in groups.items() if not isinstance(group, Exception)})
        return _backlogs(ranked(groups, correcting, ahead, level, limits, jobs), correcting, ahead)
    series = read_data(data[0], reading)
    if _is_counted(series, ahead) and all(asked is None for asked in (max_open, plot, save)):
        bugs = open_today(series)
        figures = {"open": bugs, "text": f"{open_now(bugs)}."}
        return data_output(series, [str(figures["text"]), *_no_forecast(series)], figures, pd.DataFrame([figures]))
    closures_of(series)  # refused before a fit could complain of something else
    result = get_result(data[0], reading, correcting, plan, series)
    table = result.backlog(ahead, level)
    answers = backlog_answers(result, max_open, ahead, confidence)
    draw(plot, lambda ax: result.plot(ax, horizon=ahead, level=level, kind="backlog"))
    if save is not None:
        result.save(save)
    text = result.backlog_headline(ahead, level)
    details = [*_on_screen("Bugs open at the end of each period", table), *context(result)]
    # The backlog can shrink without growth, so its lack is no warning here.
    warnings = [
        ("Warning", text) for text in result.warnings_for(ahead, level=level) if text.findings[0].code != "no-growth"
    ]

    def document() -> dict[str, Any]:
        past = result.backlog_history()
        figures = {"level": level, "open": past.open.iloc[-1], "backlog": table, "past": past}
        return result_document(result, ahead, level) | figures | {"text": text, "answers": answers}

    return Output([text, *map(str, answers.values()), *warnings, "", *details], document, table)


def backlog_answers(
    result: Correction, max_open: int | None, horizon: Horizon | None, confidence: float
) -> dict[str, Any]:
    if max_open is None:
        return {}
    return {
        "time_to_backlog": result.time_to_backlog(max_open, confidence),
        "closing_rate": result.closing_rate(max_open, horizon, confidence),
    }


def _is_counted(data: psrgm.FailureData | Exception, horizon: Horizon | None) -> bool:
    """Whether today's count is the answer: it was asked for, or statuses are all that the data has."""
    if isinstance(data, Exception) or data.open_now is None:
        return False
    return is_today(horizon) or (horizon is None and data.closures is None)


def _no_forecast(*series: psrgm.FailureData) -> list[Block]:
    return [("No forecast", NO_CLOSURES.text())] if all(data.closures is None for data in series) else []


def _counts(series: dict[str, psrgm.FailureData]) -> Output:
    bugs = pd.Series({name: open_today(data) for name, data in series.items()}, name="open")
    table = bugs.sort_values(ascending=False, kind="stable").rename_axis("series").to_frame()
    notes = dict.fromkeys(("Note", note) for data in series.values() for note in data.source.notes)
    return Output(["Bugs open now:", table, *notes, *_no_forecast(*series.values())], lambda: {"series": table}, table)


def _backlogs(table: pd.DataFrame, correcting: Correcting, horizon: Horizon | None) -> Output:
    if "open" not in table:
        raise no_closures()
    lacking = Sentence.of_error(no_closures(), "failed: ")
    table = table.assign(status=table.status.mask(table.open.isna() & (table.status == "ok"), lacking))
    order = [name for name in ("risk", "open_upper", "open") if name in table]
    table = table.sort_values(order, ascending=False, kind="stable")
    output = table_output(table, settings_of(correcting), horizon, open_bugs=True)
    if table.open_median.isna().all() and not is_today(horizon):
        return replace(output, blocks=[*output.blocks, ("No forecast", NO_CLOSURES.text())])
    return output


def _on_screen(title: str, table: pd.DataFrame) -> list[Block]:
    shown = thinned(table, _SCREEN_ROWS)
    partial = f" ({len(shown)} of {len(table)} rows; --export saves all)" if len(shown) < len(table) else ""
    return [f"{title}{partial}:", shown.set_index("date").drop(columns="time") if "date" in shown else shown]
