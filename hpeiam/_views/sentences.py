"""A result in plain sentences, shared by the terminal, the notebook and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

import psrgm

from .._support.phrases import chance, count, failures, next_periods, number

if TYPE_CHECKING:
    from .._result.correction import Correction


def data_line(data: psrgm.FailureData) -> str:
    """How the data was read, in one line."""
    source = data.source
    parts = [data.describe()]
    if source.columns:
        parts.append(f"read as {source.shape} from {', '.join(dict.fromkeys(repr(c[1]) for c in source.columns))}")
    if left_out := sum(rows for _, rows in source.left_out):
        parts.append(f"{left_out:,} row{'s' * (left_out != 1)} left out")
    return "; ".join(parts)


def grouping_line(result: Correction) -> str | None:
    if not result.data.exact:
        return None
    return f"The failure times are counted into {len(result.periods)} periods of {result.data.span(result.period)}."


def model_line(result: Correction, horizon: int | None) -> str:
    if len(result.fits) > 1:
        members = result.members(horizon)
        leader = members["share"].idxmax()
        return (
            f"an ensemble of {len(members)}, led by {leader} ({members['share'].max():.0%}); "
            f"the members disagree by {result.disagreement(horizon):.0%}"
        )
    fit = result.fits[0]
    params = ", ".join(f"{name} = {value:.5g}" for name, value in fit.params.items())
    return f"{fit.model.name}{f' ({params})' if params else ''}; {fit.status}"


def iterations_line(result: Correction) -> str:
    mse = result.history["mse"]
    validated_only = result._asked_iterations == "auto" and result.tolerance is None
    why = {
        "tolerance": f"the tolerance of {result.tolerance or 0:g} is met",
        "iterations": "the limit is reached",
        "no-gain": f"more would not improve the {'forecast' if validated_only else 'fit'}",
    }[result.stop_reason]
    change = f"{number(mse.iloc[0])} → {number(mse.iloc[-1])}" if result.iterations else number(mse.iloc[0])
    used = result.forecast_iterations
    validated = f"; the forecast uses {used}, as validation supports" if used != result.iterations else ""
    return f"{result.iterations} ({why}); fit MSE {change}{validated}"


def headline(result: Correction, table: pd.DataFrame, level: float) -> str:
    last = table.iloc[-1]
    return (
        f"Expect about {failures(last['median'], 'more ')} {next_periods(result, len(table))}; "
        f"{level * 100:g}% interval {count(last['lower'])} to {count(last['upper'])}, mean {number(last['mean'])}."
    )


def quiet_line(result: Correction, horizon: float, probability: float) -> str:
    return f"The chance of no failure {next_periods(result, horizon)} is {chance(probability)}."


def facts(result: Correction, horizon: int | None) -> list[tuple[str, str]]:
    """Labelled lines on how the result came about."""
    notes = [*result.data.source.notes, *filter(None, [grouping_line(result)])]
    return [
        ("Data", data_line(result.data)),
        *(("Note", note) for note in notes),
        ("Model", model_line(result, horizon)),
        ("Iterations", iterations_line(result)),
    ]


def summary(result: Correction, horizon: int | None, level: float) -> str:
    table = result._table(horizon, level)
    lines = [f"{label}: {text}" for label, text in facts(result, horizon)]
    lines += [headline(result, table, level), result.remaining(level).text, result.failure_rate(level).text]
    return "\n".join([*lines, *(f"Warning: {warning}" for warning in result.warnings_for(len(table)))])
