"""gate: one from the flags, or the named ones of hpeiam.toml."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

import pandas as pd
from typer import Option

import psrgm

from .._decisions.gate import Limits, gate_today
from .._forecasting.kinds import check_kind, kind_of
from .._forecasting.plain import MIN_PERIODS
from .._project.file import Options
from .._project.summaries import Check, overall, shared_notes, worst
from .._support.horizons import is_today
from .._views.sentences import data_facts
from . import options
from .exits import ERROR, VERDICTS
from .inputs import get_result, horizon_of, is_many, read_data, read_many, refuse_for_many
from .many import ranked, table_output
from .options import By, Correcting, Jobs, Judging, ManyData, Reading
from .output import Output, context, result_document, warning_blocks
from .project import Criteria, filled


def gate(
    data: ManyData,
    judging: Judging,
    correcting: Correcting,
    reading: Reading,
    criteria: Criteria,
    horizon: Annotated[
        str | None, Option(metavar=options.HORIZON, help="Such as 4w; the last day; periods; or 0 for today.")
    ] = None,
    plan: options.Plan = None,
    by: By = None,
    jobs: Jobs = None,
) -> Output:
    """Check a release criterion, or all those of hpeiam.toml. Exits 0 if met, 1 if not, 3 if it cannot tell."""
    if criteria.project.gates:
        return named_gates(data, criteria, jobs)
    values = asdict(judging) | asdict(correcting) | asdict(reading)
    return _one_gate(data, values | {"horizon": horizon, "plan": plan, "by": by}, jobs)


def named_gates(data: list[str], criteria: Criteria, jobs: int | None) -> Output:
    """A gate that cannot be run does not stop the others."""
    checks: list[Check] = []
    documents: list[Callable[[], dict[str, Any]]] = []
    for name in criteria.project.gates:
        try:
            output = _one_gate(data, criteria.project.gate_options(name, criteria.flags), jobs, name)
        except ValueError as error:
            output = _unjudged(Check(name, "error", f"Error: {error}"))
        checks += output.checks
        documents.append(partial(_named, name, output))
    verdict, table = worst(checks), pd.DataFrame(map(asdict, checks)).drop(columns="notes")
    blocks = [*((check.name, check.text) for check in checks), ("Verdict", overall(checks))]

    def document() -> dict[str, Any]:
        return {"verdict": verdict, "gates": [make() for make in documents]}

    return Output(blocks, document, table, VERDICTS.get(verdict, ERROR), shared_notes(checks), checks)


def _named(name: str, output: Output) -> dict[str, Any]:
    return {"name": name} | output.document()


def _unjudged(check: Check) -> Output:
    return Output([], lambda: asdict(check), pd.DataFrame(), checks=[check])


def _one_gate(data: list[str], values: Options, jobs: int | None, name: str = "") -> Output:
    reading, correcting, plan = filled(Reading, values), filled(Correcting, values), values.get("plan")
    limits, ahead = Limits(**asdict(filled(Judging, values))).required(), horizon_of(values.get("horizon"))
    if ahead is None:
        raise ValueError("The gate needs a horizon (--horizon): such as 4w, or 0 for today.")
    if is_many(data, values.get("by")):
        refuse_for_many(plan=plan)
        table = ranked(read_many(data, values.get("by"), reading), correcting, ahead, 0.9, limits, jobs)
        return _each_series(table_output(table, correcting, ahead), name)
    # A single gate may be on a saved result, or on standard input, which can be read only once.
    series = read_data(data[0], reading) if name or is_today(ahead) else None
    if series is not None and is_today(ahead):
        outcome, periods, kind = gate_today(series, limits), 0.0, kind_of(series, check_kind(correcting.kind))
        facts, warnings = data_facts(series, series.source.doubts), []
        document: Callable[[], dict[str, Any]] = partial(dict, data=series, doubts=series.source.doubts, warnings=())
    else:
        try:
            result = get_result(data[0], reading, correcting, plan, series)
        except psrgm.DataError as error:
            if series is None or len(series) >= MIN_PERIODS:
                raise
            return _unjudged(Check(name, "cannot-tell", f"Cannot tell yet. {error}"))
        outcome, periods, kind = result.gate(ahead, **asdict(limits)), result.periods_ahead(ahead), result.kind
        facts, warnings = context(result), warning_blocks(result, ahead)
        document = partial(result_document, result, ahead)
    figures = {"horizon": periods, **asdict(limits), **asdict(outcome), "kind": kind}
    aside = [*(line for line in facts if line[1] not in outcome.text), *warnings]
    table = pd.DataFrame([figures]).drop(columns="chances")
    # A misspelt filter finds no bug, and so passes: the gate's own line must show that.
    unmatched = [line[1] for line in aside if line[1].startswith(("No row has", "The filter ("))]
    text = " ".join([outcome.text, *unmatched])
    check = Check(name or "Release", outcome.verdict, text, tuple(map(": ".join, aside)))
    return Output([outcome.text], lambda: document() | figures, table, VERDICTS[outcome.verdict], aside, [check])


def _each_series(output: Output, name: str) -> Output:
    checks = [
        Check(f"{name}: {series}" if name else str(series), *_verdict_and_text(row))
        for series, row in output.table.iterrows()
    ]
    verdict = worst(checks)
    blocks = [*output.blocks, ("Verdict", f"{verdict.replace('-', ' ')}, the worst of the series")]
    return Output(blocks, lambda: output.document() | {"verdict": verdict}, output.table, VERDICTS[verdict], (), checks)


def _verdict_and_text(row: pd.Series) -> tuple[str, str]:
    return ("cannot-tell", f"Cannot tell: {row.status}") if pd.isna(row.verdict) else (row.verdict, row.text)
