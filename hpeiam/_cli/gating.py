"""gate: one from the flags, or the named ones of hpeiam.toml. `hpeiam.check` decides, and this shows its result."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any

import pandas as pd
from typer import Option

from .._checking.check import check
from .._checking.summaries import Case, overall, shared_notes
from .._checking.terms import Terms
from .._checking.verdicts import Outcome, Verdicts
from .._decisions.age import AGE_CODES
from .._decisions.cautions import source_doubts
from .._decisions.gate import in_words
from .._forecasting.kinds import kind_of
from .._project.file import ONLY_GATE
from .._support.wording import Sentence, is_said_in
from .._views.sentences import data_facts
from . import options
from .exits import VERDICTS
from .inputs import find_model
from .many import table_output
from .options import By, Correcting, Jobs, Judging, ManyData, Reading
from .output import Output, context, progress_bar, result_document, warning_blocks
from .project import Criteria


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
    # The parameters declare the flags. Their values come in the `criteria`, which know those that were typed.
    if criteria.project.gates:
        return _named(checked(data, criteria, jobs, errors="report"), criteria)
    return _shown(checked(data, criteria, jobs).outcomes[ONLY_GATE], "", partial(criteria.said, ONLY_GATE))


def checked(data: list[str], criteria: Criteria, jobs: int | None, **how: Any) -> Verdicts:
    flags = dict(criteria.flags)
    if "model" in flags:
        flags["model"] = find_model(flags["model"])
    with progress_bar("Checking") as progress:
        return check(data, criteria.project.gates_under(flags), jobs=jobs, progress=progress, **how)


def _named(verdicts: Verdicts, criteria: Criteria) -> Output:
    outputs = {name: _shown(outcome, name, partial(criteria.said, name)) for name, outcome in verdicts.outcomes.items()}
    cases = [case for output in outputs.values() for case in output.cases]
    blocks = [*((case.name, case.text) for case in cases), ("Verdict", overall(cases))]

    def document() -> dict[str, Any]:
        gates = [{"name": name} | output.document() for name, output in outputs.items()]
        return {"verdict": verdicts.verdict, "probability": verdicts.probability, "gates": gates}

    table = pd.DataFrame(map(asdict, cases)).drop(columns="notes")
    return Output(blocks, document, table, VERDICTS[verdicts.verdict], shared_notes(cases), cases)


def _shown(outcome: Outcome, name: str, said: Callable[[str], str]) -> Output:
    gate = outcome.gate
    text = said(gate.text)
    figures = asdict(gate) | {"text": text, "findings": [finding.to_dict() for finding in gate.findings]}
    if outcome.terms is None:
        return Output([], lambda: figures | {"notes": ()}, pd.DataFrame(), cases=[Case(name, gate.verdict, text)])
    if outcome.table is not None:
        return _each_series(outcome, outcome.terms, outcome.table, name, said)
    assert outcome.data is not None
    data, result, terms = outcome.data, outcome.result, outcome.terms
    if result is None:
        doubts = tuple(map(Sentence.of, source_doubts(data)))
        facts, periods = data_facts(data, doubts), 0.0 if terms.is_today else None
        document: Callable[[], dict[str, Any]] = partial(dict, data=data, doubts=doubts, warnings=())
    else:
        facts = [*context(result), ("Trend", result.growth.reason), *warning_blocks(result, terms.horizon)]
        periods, document = result.periods_ahead(terms.horizon), partial(result_document, result, terms.horizon)
    kind = kind_of(data, terms.settings.kind) if result is None else result.kind
    figures = {"horizon": periods, **asdict(terms.limits), **figures, "kind": kind}
    aside = [(label, said(line)) for label, line in facts if not is_said_in(line, gate.text)]
    table = pd.DataFrame([figures]).drop(columns=["chances", "findings"])
    cases = [Case(name or ONLY_GATE, gate.verdict, text, tuple(map(": ".join, aside)))]
    return Output(
        [text], lambda: document() | figures | {"notes": cases[0].notes}, table, VERDICTS[gate.verdict], aside, cases
    )


def _each_series(outcome: Outcome, terms: Terms, table: pd.DataFrame, name: str, said: Callable[[str], str]) -> Output:
    cases = [
        Case(f"{name}: {series}" if name else series, gate.verdict, said(gate.text))
        for series, gate in outcome.series.items()
    ]
    for column in ("text", "warnings"):
        table = table.assign(**{column: pd.Series(list(map(said, table[column])), table.index, object)})
    findings = (finding for gate in outcome.series.values() for finding in gate.findings)
    ages = dict.fromkeys(("Age", finding.text()) for finding in findings if finding.code in AGE_CODES)
    output, verdict = table_output(table, terms.settings, terms.horizon), outcome.gate.verdict
    blocks = [*output.blocks, *ages, ("Verdict", f"{in_words(verdict)}, the worst of the series")]
    return Output(blocks, lambda: output.document() | {"verdict": verdict}, output.table, VERDICTS[verdict], (), cases)
