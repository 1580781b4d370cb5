"""Several series as one table."""

from dataclasses import asdict

import pandas as pd

from psrgm import Setting

from .._checking.sources import Series
from .._decisions.gate import Limits
from .._forecasting.settings import Settings
from .._studies.ranking import forecast_many
from .._support.horizons import Horizon, Span, is_today, parse_horizon
from .._support.wording import worded
from .._views.many import ahead_line, remarks
from .._views.sentences import kind_note
from .inputs import fit_options
from .options import Correcting
from .output import Block, Output, progress_bar

_FAILURES = ["failures", "until", "mean", "median", "lower", "upper", "growth"]
_BACKLOG = ["open", "until", "open_median", "open_lower", "open_upper"]


def ranked(
    series: Series, correcting: Correcting, horizon: Horizon | None, level: float, limits: Limits, jobs: int | None
) -> pd.DataFrame:
    options = asdict(limits) | fit_options(correcting, *series.values())
    with progress_bar("Forecasting") as progress:
        table = forecast_many(series, horizon, level, **options, jobs=jobs, progress=progress)
    if (table.status != "ok").all():
        raise ValueError(f"No series could be forecast. {table.index[0]}: {table.status.iloc[0]}")
    return table


def settings_of(correcting: Correcting) -> Settings:
    """As far as a table's remarks need them."""
    return Settings.of(corrector=correcting.corrector, kind=correcting.kind)


def table_output(
    table: pd.DataFrame, settings: Settings, horizon: Horizon | None, *, open_bugs: bool = False
) -> Output:
    done, given = table[table.status == "ok"], horizon and parse_horizon(horizon)
    if is_today(horizon):
        columns, what = ["failures", "until", "open", "verdict"], "Bugs open now"
    elif open_bugs:
        columns, what = [*_BACKLOG, "risk", "verdict"], "Open bugs now, and after"
    elif "verdict" in table:
        columns, what = (
            ["failures", "until", "median", "upper", "open", "open_upper", "risk", "verdict"],
            "New failures in",
        )
    else:
        columns, what = [*_FAILURES, "open", "open_median"], "New failures in"
    kinds = [None if pd.isna(kind) else kind for kind in done.kind]
    varying = [name for name in ("period", "kind") if done[name].nunique(dropna=False) > 1]
    shown = table[[name for name in (*columns, *varying) if name in table]]
    if len(done) < len(table):
        shown = shown.assign(status=table.status.str[:6].where(table.status != "ok"))
    kind = kind_note(kinds or [settings.kind], settings)
    if isinstance(given, Span) and not is_today(horizon):
        what += f" the next {given.words().removeprefix('1 ')}"
    elif not is_today(horizon):
        what += f" {ahead_line(done)}" if len(done) else " the time ahead"
    if "text" in table:
        table = table.assign(text=[worded(text, Setting.as_flag) for text in table.text])
    blocks: list[Block] = [f"{len(table)} series, riskiest first. {what}:", shown, ("Kind", kind), *remarks(table)]
    return Output(blocks, lambda: {"series": table, "kind_note": kind}, table)
