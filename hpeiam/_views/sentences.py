"""A result in plain sentences, shared by the terminal, the notebook and the report."""

from collections.abc import Sequence

import pandas as pd

import psrgm

from .._forecasting.kinds import KINDS
from .._support.phrases import chance, count, failures, next_periods, number


def data_line(data: psrgm.FailureData) -> str:
    """How the data was read, in one line."""
    source = data.source
    parts = [data.describe()]
    if source.columns:
        parts.append(f"read as {source.shape} from {', '.join(dict.fromkeys(repr(c[1]) for c in source.columns))}")
    if left_out := sum(rows for _, rows in source.left_out):
        parts.append(f"{left_out:,} row{'s' * (left_out != 1)} left out")
    return "; ".join(parts)


def grouping_line(periods: psrgm.FailureData, period: float) -> str:
    return f"The failure times are counted into {len(periods)} periods of {periods.span(period)}."


def kind_line(kind: str | None, told: bool) -> str:
    """Which kind of project was assumed, and how to change it."""
    if kind is None:
        return "not told, so it allows for all three; --kind test, release or ongoing sharpens it"
    others = " or ".join(name for name in KINDS if name != kind)
    return f"{kind} ({KINDS[kind]}){'' if told else ', inferred from the export'}; change it with --kind {others}"


def ensemble_line(members: pd.DataFrame, disagreement: float) -> str:
    return (
        f"an ensemble of {len(members)}, led by {members['share'].idxmax()} ({members['share'].max():.0%}); "
        f"the members disagree by {disagreement:.0%}"
    )


def model_line(fit: psrgm.Fit) -> str:
    params = ", ".join(f"{name} = {value:.5g}" for name, value in fit.params.items())
    return f"{fit.model.name}{f' ({params})' if params else ''}; {fit.status}"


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


def headline(data: psrgm.FailureData, period: float, table: pd.DataFrame, level: float) -> str:
    last = table.iloc[-1]
    return (
        f"Expect about {failures(last['median'], 'more ')} {next_periods(data, period, len(table))}; "
        f"{level * 100:g}% interval {count(last['lower'])} to {count(last['upper'])}, mean {number(last['mean'])}."
    )


def quiet_line(data: psrgm.FailureData, period: float, horizon: float, probability: float) -> str:
    return f"The chance of no failure {next_periods(data, period, horizon)} is {chance(probability)}."
