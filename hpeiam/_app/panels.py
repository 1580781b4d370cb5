"""The parts of the page that show results, in the order in which they are drawn."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

import hpeiam
import psrgm

from .analysis import Analysis
from .commands import SHELL, commands
from .downloads import FORMATS, tables
from .gates import JUDGING, Keywords
from .markup import fill, picture
from .work import Progress

_MAX_ROWS = 500
_BEST_MODELS = 20
_HEADINGS = {"time": "up to", "date": "up to", "base": "plain model"}
_COMPONENTS = {"failures": "found", "median": "to come", "lower": "lower", "upper": "upper", "growth": "improving"}
_COMPONENTS |= {"open": "open now", "open_median": "open then"}


class Panel(NamedTuple):
    screen: str
    label: str
    """Shown while it is being drawn."""
    key: Callable[[Analysis], object]
    """All that it depends on."""
    values: Callable[[Analysis, Progress], dict[str, Any]]
    """For the macro of its name in panels.html."""

    def draw(self, name: str, analysis: Analysis, progress: Progress) -> str:
        return fill("panels.html", name, **self.values(analysis, progress))


def _understood(analysis: Analysis, _: Progress) -> dict[str, Any]:
    data = analysis.data
    rows = data.to_frame().head(_MAX_ROWS)
    if data.calendar is not None:
        rows.insert(0, "up to", rows.pop("time").map(data.calendar.day))
    return {"data": data, "facts": _facts(analysis), "rows": rows, "unshown": len(data) > _MAX_ROWS}


def _statuses(analysis: Analysis, _: Progress) -> dict[str, Any]:
    def spelled(status: str) -> str:
        return psrgm.condition("", [status or "(none)"]).removeprefix("=")

    rows = [(spelled(row[0]), *row) for row in analysis.data.source.statuses]
    states = Counter(status for status, _ in {(row[1], row[3]) for row in rows})
    split = [status for status, ways in states.items() if ways > 1]
    return {"rows": rows, "split": split, "editable": analysis.opened.is_table}


def _conclusion(analysis: Analysis, _progress: Progress) -> dict[str, Any]:
    later, gates, verdicts = analysis.series.later, analysis.gates, analysis.judged.verdicts
    hindsight = None
    if later is not None and analysis.has_forecast:
        hindsight = hpeiam.hindsight(analysis.result, later, **analysis.choices.forecast).text
    outcomes = {} if verdicts is None else verdicts.outcomes
    rows = [(name, outcomes.get(name), _own_keys(gate)) for name, gate, _ in gates.entries] if gates.is_listed else []
    return {"conclusion": analysis.conclusion, "hindsight": hindsight, "gates": rows, "shown": gates.shown}


def _own_keys(gate: Keywords) -> list[str]:
    """How a gate reads or fits the data in its own way."""
    own = {name.replace("_", "-"): value for name, value in gate.items() if name not in JUDGING}
    return [f"{name}: {', '.join(value) if isinstance(value, list) else value}" for name, value in own.items()]


def _facts(analysis: Analysis) -> list[tuple[str, str]]:
    if analysis.has_forecast:
        return analysis.result.facts(analysis.horizon)
    findings = analysis.data.source.findings
    notes = [("Doubt" if finding.is_doubt else "Note", hpeiam.Sentence.of(finding)) for finding in findings]
    return [("Data", analysis.data.describe()), *notes]


def _grounds(analysis: Analysis, _: Progress) -> dict[str, Any]:
    """What the conclusion rests on. The model is among it only once the user has changed it."""
    is_usual = not analysis.choices.fitting.keys() - {"kind"}
    unsaid = ("Doubt", "Note", *(("Model", "Iterations") if is_usual else ()))
    return {
        "facts": [fact for fact in _facts(analysis) if fact[0] not in unsaid],
        "filters": analysis.series.reading.get("where", []),
        "notes": analysis.conclusion.notes,
    }


def _answers(analysis: Analysis, _: Progress) -> dict[str, Any]:
    sentences = list(analysis.conclusion.answers)
    if analysis.has_forecast and analysis.has_backlog_goal:
        result, gate = analysis.result, analysis.gates.options
        most, confidence = gate["max_open"], gate.get("confidence", 0.9)
        clearing = result.time_to_backlog(most, confidence), result.closing_rate(most, analysis.horizon, confidence)
        sentences[:0] = map(str, clearing)
    return {"sentences": sentences}


def _forecast(analysis: Analysis, _: Progress) -> dict[str, Any]:
    result, question, later = analysis.result, analysis.choices.forecast, analysis.series.later
    return {
        "cumulative": picture(lambda ax: result.plot(ax, **question, later=later)),
        "periods": picture(lambda ax: result.plot(ax, **question, later=later, kind="periods")),
        "headline": result.headline(**question),
        "rows": _by_period(result.forecast(**question), ["median", "lower", "upper", "mean", "base"]),
    }


def _backlog(analysis: Analysis, _: Progress) -> dict[str, Any]:
    result, question, later = analysis.result, analysis.choices.forecast, analysis.series.later
    return {
        "headline": result.backlog_headline(**question),  # without closures, its refusal says what to export
        "backlog": picture(lambda ax: result.plot(ax, **question, later=later, kind="backlog")),
        "closures": picture(lambda ax: result.plot(ax, kind="closures")),
        "rows": _by_period(result.backlog(**question), ["median", "lower", "upper", "mean"]),
    }


def _by_period(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return table[["date" if "date" in table else "time", *columns]].rename(columns=_HEADINGS).head(_MAX_ROWS)


def _demonstration(analysis: Analysis, _: Progress) -> dict[str, Any]:
    chart = analysis.demonstration
    return {"chart": chart, "plot": None if chart is None else picture(chart.plot)}


def _components(analysis: Analysis, progress: Progress) -> dict[str, Any]:
    if analysis.choices.by is None:
        return {"rows": None, "notes": {}}
    table = analysis.components(progress)
    notes: dict[str, list[str]] = {}
    for name, status, warnings in zip(table.index, table.status, table.warnings, strict=True):
        for finding in (warnings if status == "ok" else status).findings:
            notes.setdefault(hpeiam.Sentence.of(finding), []).append(str(name))
    rows = table[[name for name in _COMPONENTS if name in table]].rename(columns=_COMPONENTS)
    return {"rows": rows.rename_axis(analysis.choices.by), "notes": notes}


def _correction(analysis: Analysis, _: Progress) -> dict[str, Any]:
    result = analysis.result
    facts = [fact for fact in result.facts(analysis.horizon) if fact[0] not in ("Data", "Note", "Kind")]
    return {
        "facts": [*facts, *(("Warning", warning) for warning in result.warnings)],
        "headline": result.headline(**analysis.choices.forecast),
        "plot": picture(lambda ax: result.plot(ax, kind="iterations")),
        "history": result.history.rename(columns={"mse": "fit MSE"}),
        "reasons": picture(lambda ax: result.plot(ax, horizon=analysis.horizon, kind="explain")),
        "rules": result.rules(),
        "glossary": result.corrector.glossary(),
        "projects": result.corrector.projects,
    }


def _comparison(analysis: Analysis, _: Progress) -> dict[str, Any]:
    table = analysis.comparison()
    criteria = dict.fromkeys(["rank", "aic", "mse", *analysis.choices.comparing.values(), "total"])
    rows = table[list(criteria)].assign(status=table.status.str.split(r"[:;]").str[0])
    rows = rows.rename(columns={"aic": "AIC", "bic": "BIC", "mse": "MSE", "total": "failures in all"})
    effects: list[str] = []
    if "covariates" in table and (used := table.covariates.iloc[0]):
        effects = list(psrgm.fit(analysis.data, table.baseline.iloc[0], covariates=used).effects().text)
    return {"rows": rows.head(_BEST_MODELS), "best": table.index[0], "effects": effects, "fitted": len(rows)}


def _take_away(analysis: Analysis, _: Progress) -> dict[str, Any]:
    files = {"opened": analysis.opened, "tables": tables(analysis), "formats": FORMATS}
    return files | {"has_forecast": analysis.has_forecast, "commands": commands(analysis), "shell": SHELL}


def _everything(analysis: Analysis) -> object:
    return analysis.fitted, analysis.choices, analysis.gates


def _forecast_key(analysis: Analysis) -> tuple[object, ...]:
    return analysis.fitted, analysis.choices.forecast


PANELS = {
    "understood": Panel("data", "Listing the data", lambda a: a.fitted, _understood),
    "statuses": Panel("data", "Listing the data", lambda a: a.data, _statuses),
    "conclusion": Panel("decide", "Concluding", _everything, _conclusion),
    "grounds": Panel("decide", "Concluding", _everything, _grounds),
    "answers": Panel("decide", "Concluding", _everything, _answers),
    "forecast": Panel("decide", "Drawing the forecast", _forecast_key, _forecast),
    "demonstration": Panel("decide", "Drawing the chart", lambda a: (a.data, a.choices.demonstration), _demonstration),
    "backlog": Panel("decide", "Forecasting the backlog", _forecast_key, _backlog),
    "components": Panel("decide", "Ranking the components", lambda a: (_forecast_key(a), a.choices.by), _components),
    "correction": Panel("study", "Validating the iterations", _forecast_key, _correction),
    "comparison": Panel("study", "Fitting every model", lambda a: (a.data, a.choices.comparing), _comparison),
    "take_away": Panel("take-away", "Listing the files", _everything, _take_away),
}
