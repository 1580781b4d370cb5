"""decide, demonstrate and report."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from typer import Option

import psrgm

from .. import _report
from .._decisions.answers import Answer
from .._decisions.gate import Gate, Limits
from .._decisions.judging import TOO_LITTLE_DATA
from .._report.conclusion import forecast_horizon, gates_alone, opening
from .._result.correction import Correction
from .._result.storage import is_saved_result
from .._studies import demonstration
from .._support.horizons import Ahead, is_today
from .._support.wording import is_said_in
from .._views.sentences import MARGINAL, at_most_line, data_facts, quiet_line
from . import options
from .exits import VERDICTS
from .forecasting import backlog_answers
from .gating import checked
from .inputs import costs_of, get_result, horizon_of, read_data
from .options import Correcting, Data, Jobs, Judging, Level, Plot, Reading
from .output import Block, Output, context, data_output, draw, progress_bar, result_document, warning_blocks
from .project import Criteria

Amount = float | None


def decide(
    data: Data,
    correcting: Correcting,
    reading: Reading,
    mission: Annotated[
        str | None, Option(metavar="SPAN|DATE|TIME", help="Reliability over a span, up to a day, or for so much time.")
    ] = None,
    horizon: options.Horizon = None,
    max_failures: options.MaxFailures = None,
    max_open: options.MaxOpen = None,
    target_rate: Annotated[Amount, Option(help="Testing needed to get to this many failures per unit of time.")] = None,
    confidence: options.Confidence = 0.9,
    test_cost: Annotated[Amount, Option(help="The cost of one unit of time of testing.")] = None,
    fix_cost: Annotated[Amount, Option(help="The cost of a fix before release.")] = None,
    field_cost: Annotated[Amount, Option(help="The cost of a fix after release.")] = None,
    level: Level = 0.9,
    plan: options.Plan = None,
    costs: options.Costs = None,
) -> Output:
    """Answer release questions: failures remaining, rate, reliability, testing needed, the cheapest release."""
    prices = [cost for cost in (test_cost, fix_cost, field_cost) if cost is not None]
    if len(prices) in (1, 2):
        raise ValueError("The cheapest release needs all three of --test-cost, --fix-cost and --field-cost.")
    limited = max_failures is not None or max_open is not None
    if horizon is not None and not limited:
        raise ValueError("--horizon goes with --max-failures or --max-open. For a forecast, use `hpeiam forecast`.")
    result, ahead = get_result(data, reading, correcting, plan), horizon_of(horizon)
    answers = {
        "remaining": result.remaining(level),
        "failure_rate": result.failure_rate(level),
        "mtbf": result.mtbf(level),
    }
    if result.data.exact:
        answers["next_failure"] = result.next_failure(level)
    quiet_for, periods = _mission(result, mission), result.periods_ahead(ahead)
    quiet = result.reliability(quiet_for.length)
    answers["reliability"] = Answer("answered", quiet_line(quiet_for, quiet), quiet)
    if max_failures is not None:
        within = result.probability_at_most(max_failures, periods)
        text = at_most_line(Ahead.of(result.data, result.period, ahead or result.default_horizon), max_failures, within)
        answers["probability_at_most"] = Answer("answered", text, within)
    if target_rate is not None:
        answers["time_to_rate"] = result.time_to_rate(target_rate, confidence)
    if prices:
        answers["release_time"] = result.release_time(*prices)
    answers |= backlog_answers(result, max_open, ahead, confidence)
    furthest = ahead if limited and periods >= quiet_for.periods else quiet_for.periods
    yields = result.yields(costs_of(costs)) if costs else None
    blocks: list[Block] = [*context(result), *map(str, answers.values())]
    blocks += [*([] if yields is None else [*yields.text, MARGINAL]), *warning_blocks(result, furthest, level)]
    table = pd.DataFrame([asdict(answer) for answer in answers.values()], index=pd.Index(answers, name="question"))
    return Output(
        blocks, lambda: result_document(result, furthest, level) | {"answers": answers, "yields": yields}, table
    )


def _mission(result: Correction, given: str | None) -> Ahead:
    """A bare number is a time in the data's unit, where a horizon's would count periods."""
    try:
        length = result.period if given is None else float(given)
    except ValueError:
        return Ahead.of(result.data, result.period, str(given))
    return Ahead(result.data, result.period, length / result.period)


def demonstrate(
    data: Data,
    reading: Reading,
    objective: Annotated[Amount, Option(metavar="RATE", help="The failures allowed per unit of time.")] = None,
    mtbf: Annotated[Amount, Option(metavar="TIME", help="The same as a mean time between failures.")] = None,
    discrimination: Annotated[float, Option(help="How many times the objective must be ruled out.")] = 2.0,
    supplier_risk: Annotated[float, Option(help="The chance of rejecting software that meets it.")] = 0.1,
    consumer_risk: Annotated[float, Option(help="The chance of accepting software that much worse.")] = 0.1,
    dispersion: Annotated[float, Option(help="The counts' variance over their mean, if they come in bursts.")] = 1.0,
    trust_data: options.TrustData = False,
    plot: Plot = None,
) -> Output:
    """Musa's demonstration chart. Exits 0 to accept, 1 to reject, 3 to continue. It needs no growth."""
    if (objective is None) == (mtbf is None):
        raise ValueError("Give either --objective (failures per unit of time) or --mtbf (time per failure).")
    series = read_data(data, reading)
    outcome = demonstration.demonstrate(
        series,
        objective,
        mtbf=mtbf,
        discrimination=discrimination,
        supplier_risk=supplier_risk,
        consumer_risk=consumer_risk,
        dispersion=dispersion,
        trust_data=trust_data,
    )
    draw(plot, outcome.plot)
    blocks: list[Block] = [*data_facts(series, outcome.doubts), outcome.text]
    blocks += [("Warning", caution) for caution in outcome.cautions[len(outcome.doubts) :]]
    table = outcome.to_frame()
    document = {"data": series, **outcome.chart.to_dict(), "chart_verdict": outcome.chart.verdict, "path": table}
    document |= {"verdict": outcome.verdict, "text": outcome.text, "doubts": outcome.doubts}
    return Output(blocks, lambda: document, table, VERDICTS[outcome.verdict])


def report(
    data: Data,
    judging: Judging,
    correcting: Correcting,
    reading: Reading,
    criteria: Criteria,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The page to write.")] = Path("report.html"),
    horizon: options.Horizon = None,
    level: Level = 0.9,
    plan: options.Plan = None,
    jobs: Jobs = None,
) -> Output:
    """Write one self-contained HTML page: the conclusion, then the evidence."""
    gates = _agreed_gates(data, criteria, jobs)
    if gates:
        # The file's limits are in the table. Below it comes no second verdict, unless a flag asks for one.
        failures, bugs = map(criteria.flags.get, ("max_failures", "max_open"))
        judging = replace(judging, max_failures=failures, max_open=bugs)
        horizon = None if is_today(horizon_of(horizon)) and bugs is None else horizon
    ahead, limits = horizon_of(horizon), Limits(**asdict(judging))
    options: dict[str, Any] = {"horizon": ahead, "level": level, **asdict(limits), "gates": gates}
    series = None if is_saved_result(data) else read_data(data, reading)
    try:
        result = get_result(data, reading, correcting, plan, series)
    except psrgm.DataError as error:
        if series is None or error.code != TOO_LITTLE_DATA or not (gates or limits):
            raise
        _report.report(series, output, **options)
        return _without_forecast(series, gates_alone(series, ahead, limits, gates), output)
    with progress_bar("Writing the report") as progress:
        conclusion, shown = opening(result, ahead, level, limits, gates), forecast_horizon(result, ahead, limits)
        table = result.forecast(shown, level)
        _report.report(result, output, **options, jobs=jobs, progress=progress)
    blocks: list[Block] = [(name, gate.text) for name, gate in gates.items()]
    blocks += [line for line in context(result) if not is_said_in(line[1], conclusion.lead)]
    blocks += [conclusion.lead, *conclusion.lines, *warning_blocks(result, shown, level), f"Wrote {output}"]
    figures = {"forecast": table, "conclusion": conclusion, "output": str(output), "gates": _listed(gates)}
    return Output(blocks, lambda: result_document(result, shown, level) | figures, table)


def _agreed_gates(data: str, criteria: Criteria, jobs: int | None) -> dict[str, Gate]:
    """The file's gates. A report's horizon and limits are for its forecast, and do not move them."""
    if not criteria.project.gates:
        return {}
    flags = {name: v for name, v in criteria.flags.items() if name not in ("horizon", "max_failures", "max_open")}
    gates = checked([data], replace(criteria, flags=flags), jobs, errors="report").cases
    for name, gate in gates.items():
        if gate.verdict == "error":
            raise ValueError(f"The gate {name!r} cannot be run. {gate.worded(psrgm.Setting.as_flag)}")
    return gates


def _without_forecast(data: psrgm.FailureData, gates: Mapping[str, Gate], output: Path) -> Output:
    blocks: list[Block] = [*((name, gate.text) for name, gate in gates.items()), f"Wrote {output}, with no forecast."]
    return data_output(data, blocks, {"output": str(output), "gates": _listed(gates)}, data.to_frame())


def _listed(gates: Mapping[str, Gate]) -> list[dict[str, str]]:
    return [{"name": name, "verdict": gate.verdict, "text": gate.text} for name, gate in gates.items()]
