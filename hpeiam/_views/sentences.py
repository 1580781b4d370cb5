"""A result in plain sentences, shared by the terminal, the notebook and the report."""

from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

import psrgm
from psrgm import Finding, Remedy, Setting

from .._forecasting.kinds import KINDS
from .._forecasting.settings import Settings
from .._support.horizons import Ahead
from .._support.phrases import chance, count, counted, duration, failures, number, open_now
from .._support.wording import Sentence, worded

_LISTED = 8
MARGINAL = "These hold near the present levels. They are no reason to move all the effort into one activity."


def data_line(data: psrgm.FailureData) -> str:
    """How the data was read, in one line."""
    source = data.source
    parts = [data.describe()]
    if source.columns:
        parts.append(f"read as {source.shape} from {', '.join(dict.fromkeys(repr(c[1]) for c in source.columns))}")
    if left_out := sum(rows for _, rows in source.left_out):
        parts.append(f"{counted(left_out, 'row')} left out")
    return "; ".join(parts)


def data_facts(data: psrgm.FailureData, doubts: Sequence[str]) -> list[tuple[str, str]]:
    return [("Data", data_line(data)), *note_facts(data, doubts)]


def note_facts(data: psrgm.FailureData, doubts: Sequence[str]) -> list[tuple[str, str]]:
    return [*(("Doubt", doubt) for doubt in doubts), *(("Note", note) for note in notes_on(data))]


def notes_on(data: psrgm.FailureData) -> list[Sentence]:
    """The reader's findings that are no doubts."""
    return [Sentence.of(finding) for finding in data.source.findings if not finding.is_doubt]


def python_lines(facts: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{label}: {worded(text, Setting.as_argument)}" for label, text in facts]


def status_table(data: psrgm.FailureData) -> pd.DataFrame:
    """Every status, its bugs, and how it was taken."""
    return pd.DataFrame(list(data.source.statuses), columns=["status", "bugs", "taken_as", "evidence"])


def grouping_line(periods: psrgm.FailureData, period: float) -> str:
    return f"The failure times are counted into {len(periods)} periods of {duration(periods, period)}."


def _advised(code: str, fact: str, remedy: Remedy) -> Sentence:
    """A labelled line that is no full sentence, and so runs on into its remedy."""
    return Sentence.of(Finding(code, fact), Finding(code, "", remedy), separator="")


def kind_line(kind: str | None, told: bool, inferred_from: str = "the export") -> str:
    """Which kind of project was assumed, and how to change it."""
    if kind is None:
        remedy = Remedy("; {kind:test}, release or ongoing sharpens it")
        return _advised("kind", "not told, so it allows for all three", remedy)
    one, other = (name for name in KINDS if name != kind)
    fact = f"{kind} ({KINDS[kind]})" if told else f"{kind} ({KINDS[kind]}), inferred from {inferred_from}"
    return _advised("kind", fact, Remedy("; change it with {kind} or {}", other, kind=one))


def kinds_line(kinds: Sequence[str | None], told: bool, inferred_from: str = "the export") -> str:
    """The same for several series."""
    tally = Counter(kinds)
    if len(tally) == 1:
        return kind_line(kinds[0], told, inferred_from)
    parts = ", ".join(f"{size} {kind or 'not told'}" for kind, size in tally.items())
    remedy = Remedy("; {kind:test}, release or ongoing sets one for all")
    return _advised("kind", f"{parts} (inferred from {inferred_from})", remedy)


def kind_note(kinds: Sequence[str | None], settings: Settings) -> str:
    """The same for forecasts, whose corrector may take no notice of it."""
    if not settings.corrector.knows_kinds:
        remedy = Remedy("; fit the data with the shipped one to use {kind}")
        return _advised("kind", "not used, as this corrector treats all kinds alike", remedy)
    return kinds_line(kinds, told=settings.kind is not None)


def ensemble_line(members: pd.DataFrame, disagreement: float) -> str:
    return (
        f"an ensemble of {len(members)}, led by {members['share'].idxmax()} ({members['share'].max():.0%}); "
        f"once corrected, the members disagree by {disagreement:.0%}"
    )


def model_line(fit: psrgm.Fit) -> str:
    params = ", ".join(f"{name} = {value:.5g}" for name, value in fit.params.items())
    return f"{fit.model.name}{f' ({params})' if params else ''}; {fit.status}"


def plan_line(fit: psrgm.Fit) -> str:
    """The covariates that the forecast assumes."""
    planned = []
    for name, values in fit.plan.items():
        if isinstance(values, list):
            each = ", ".join(map(number, values[:_LISTED])) + ", …" * (len(values) > _LISTED)
            planned.append(f"{name} = {each} and then the recent level")
        else:
            planned.append(f"{name} = {number(values)} in every period")
    if rest := ", ".join(name for name in fit.covariates if name not in fit.plan):
        planned.append(f"{rest} at the recent level")
    remedy = Remedy() if fit.plan else Remedy("; change it with {plan}", plan=f"{fit.covariates[0]}=N")
    return _advised("plan", "; ".join(planned), remedy)


def iterations_line(
    mse: Sequence[float], stop_reason: str, used: int, tolerance: float | None, validated_only: bool
) -> str:
    why = {
        "tolerance": f"the tolerance of {tolerance or 0:g} is met",
        "iterations": "the limit is reached",
        "no-gain": f"more would not improve the {'forecast' if validated_only else 'fit'}",
    }[stop_reason]
    iterations = len(mse) - 1
    change = f"{number(mse[0])} → {number(mse[-1])}" if iterations else number(mse[0])
    validated = f"; the forecast uses {used}, as validation supports" if used != iterations else ""
    return f"{iterations} ({why}); fit MSE {change}{validated}"


def headline(ahead: Ahead, table: pd.DataFrame, level: float) -> str:
    last = table.iloc[-1]
    expected = failures(last["median"], "more ")
    return f"Expect about {expected} {ahead.within}; {interval(last, level)}, mean {number(last['mean'])}."


def backlog_headline(ahead: Ahead, bugs: int, last: pd.Series, level: float) -> str:
    return f"{open_now(bugs)}. Expect about {count(last['median'])} open {ahead.then}; {interval(last, level)}."


def interval(row: pd.Series, level: float) -> str:
    return f"{level * 100:g}% interval {count(row['lower'])} to {count(row['upper'])}"


def at_most_line(ahead: Ahead, most: int, probability: float) -> str:
    return f"The chance of at most {failures(most)} {ahead.within} is {chance(probability)}."


def quiet_line(ahead: Ahead, probability: float) -> str:
    return f"The chance of no failure {ahead.within} is {chance(probability)}."
