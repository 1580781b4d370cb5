"""gate, decide and report."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import pandas as pd
from typer import Option

from .. import _report
from .._decisions.answers import Answer
from .._support.phrases import chance, failures, next_periods
from .._views.sentences import data_line, quiet_line
from .forecasting import ranked, result_document
from .inputs import data_blocks, get_result, is_many
from .options import By, Confidence, Correcting, Data, Horizon, Jobs, Level, ManyData, MaxFailures, Reading
from .output import Output, progress_bar

_EXIT_CODES = {"met": 0, "not-met": 1, "cannot-tell": 3}
Amount = float | None


def gate(
    data: ManyData,
    correcting: Correcting,
    reading: Reading,
    horizon: Annotated[int, Option(help="Periods ahead.")],
    max_failures: Annotated[int, Option(help="The most new failures you can accept within them.")],
    confidence: Confidence = 0.9,
    by: By = None,
    jobs: Jobs = None,
) -> Output:
    """A release check for CI. Exits 0 if met, 1 if not, 3 if it cannot tell yet."""
    if is_many(data, by):
        question = {"horizon": horizon, "max_failures": max_failures, "confidence": confidence, "jobs": jobs}
        output = ranked(data, by, reading, correcting, **question)
        verdicts = set(output.table.verdict.fillna("cannot-tell"))
        worst = next(verdict for verdict in ("not-met", "cannot-tell", "met") if verdict in verdicts)
        return replace(output, document=output.document | {"verdict": worst}, exit_code=_EXIT_CODES[worst])
    result = get_result(data[0], reading, correcting)
    outcome = result.gate(horizon, max_failures, confidence)
    figures = {"horizon": horizon, "max_failures": max_failures, "confidence": confidence, **asdict(outcome)}
    document = result_document(result, horizon) | figures
    context = " ".join([f"Data: {data_line(result.data)}.", *result.data.source.notes, *result.warnings])
    return Output([outcome.text], document, pd.DataFrame([figures]), _EXIT_CODES[outcome.verdict], aside=context)


def decide(
    data: Data,
    correcting: Correcting,
    reading: Reading,
    mission: Annotated[Amount, Option(help="Reliability over this much time.")] = None,
    horizon: Horizon = None,
    max_failures: MaxFailures = None,
    target_rate: Annotated[Amount, Option(help="Testing needed to get to this many failures per unit of time.")] = None,
    confidence: Confidence = 0.9,
    test_cost: Annotated[Amount, Option(help="The cost of one unit of time of testing.")] = None,
    fix_cost: Annotated[Amount, Option(help="The cost of a fix before release.")] = None,
    field_cost: Annotated[Amount, Option(help="The cost of a fix after release.")] = None,
    level: Level = 0.9,
) -> Output:
    """Answer release questions: failures remaining, rate, reliability, testing needed, the cheapest release."""
    costs = [cost for cost in (test_cost, fix_cost, field_cost) if cost is not None]
    if len(costs) in (1, 2):
        raise ValueError("The cheapest release needs all three of --test-cost, --fix-cost and --field-cost.")
    if horizon is not None and max_failures is None:
        raise ValueError("--horizon goes with --max-failures. For a forecast, use `hpeiam forecast`.")
    result = get_result(data, reading, correcting)
    answers = {
        "remaining": result.remaining(level),
        "failure_rate": result.failure_rate(level),
        "mtbf": result.mtbf(level),
    }
    mission = result.period if mission is None else mission
    quiet = result.reliability(mission)
    furthest = mission / result.period
    answers["reliability"] = Answer("answered", quiet_line(result.data, result.period, furthest, quiet), quiet)
    if max_failures is not None:
        horizon = result.default_horizon if horizon is None else horizon
        within, furthest = result.probability_at_most(max_failures, horizon), max(furthest, horizon)
        ahead = next_periods(result.data, result.period, horizon)
        text = f"The chance of at most {failures(max_failures)} {ahead} is {chance(within)}."
        answers["probability_at_most"] = Answer("answered", text, within)
    if target_rate is not None:
        answers["time_to_rate"] = result.time_to_rate(target_rate, confidence)
    if costs:
        answers["release_time"] = result.release_time(*costs)
    blocks = [*data_blocks(result.data), *(answer.text for answer in answers.values())]
    blocks += [("Warning", warning) for warning in result.warnings_for(furthest)]
    table = pd.DataFrame([asdict(answer) for answer in answers.values()], index=pd.Index(answers, name="question"))
    return Output(blocks, result_document(result, furthest) | {"answers": answers}, table)


def report(
    data: Data,
    correcting: Correcting,
    reading: Reading,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The page to write.")] = Path("report.html"),
    horizon: Horizon = None,
    max_failures: MaxFailures = None,
    confidence: Confidence = 0.9,
    level: Level = 0.9,
    jobs: Jobs = None,
) -> Output:
    """Write one self-contained HTML page: the conclusion, then the evidence."""
    with progress_bar("Writing the report") as progress:
        result = get_result(data, reading, correcting)
        table = result.forecast(horizon, level)
        _report.report(
            result,
            output,
            horizon=horizon,
            level=level,
            max_failures=max_failures,
            confidence=confidence,
            jobs=jobs,
            progress=progress,
        )
    blocks = [*data_blocks(result.data), result.headline(horizon, level)]
    blocks += [*(("Warning", warning) for warning in result.warnings_for(len(table))), f"Wrote {output}"]
    return Output(blocks, result_document(result, len(table)) | {"forecast": table, "output": str(output)}, table)
