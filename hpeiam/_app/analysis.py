"""The data, the choices and what follows from them: the one value that every part of the page is drawn from."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, cast

import pandas as pd

import hpeiam
import psrgm

from .choices import Choices, Facets, Fields
from .gates import JUDGING, GateList, Keywords
from .inputs import Input
from .judging import Fitted, Judged, judge
from .work import Progress

_OPENING = ("sheet", "encoding", "decimal")  # what decides the table's cells, and so the values to filter by
_SHORT_SPAN, _FEW_PERIODS = "4w", 4
_EVIDENCE = ("require_growth", "trust_data")
_WAIVED = {"require_growth": False, "trust_data": True}


@dataclass(frozen=True, eq=False)
class Series:
    data: psrgm.FailureData
    whole: psrgm.FailureData
    """The same with the end of the range left alone."""
    reading: Keywords
    """What `data` was read with."""

    @classmethod
    def read(cls, opened: Input, choices: Choices, whole: psrgm.FailureData | None) -> Self:
        """`whole` is given where it is known already."""
        reading = choices.reading
        if not opened.is_table:
            if reading:
                raise ValueError(f"{opened.name} is not a file of failures, so it cannot be read differently.")
            data = whole = whole or psrgm.load_dataset(opened.name)
        elif "until" not in reading:
            data = whole = whole or psrgm.read(opened.stream(), **reading)
        else:
            data = psrgm.read(opened.stream(), **reading)
            try:
                whole = whole or psrgm.read(opened.stream(), **_without_end(reading))
            except psrgm.DataError:  # such as a stray date far in the future, which the end cuts off
                whole = data
            if data.calendar and whole.calendar and data.calendar.unit != whole.calendar.unit:
                reading = reading | {"period": whole.calendar.unit}  # a shorter range must not change the period
                data = psrgm.read(opened.stream(), **reading)
        return cls(data if choices.head is None else data.head(choices.head), whole, reading)

    @property
    def later(self) -> psrgm.FailureData | None:
        """What happened after the end of the range, if it was moved back."""
        return self.whole if self.whole.end > self.data.end else None


@dataclass(frozen=True)
class Outset:
    """What the data opened on. It is kept, so that a filter does not move the horizon."""

    horizon: float | str
    """For a gate that has none of its own."""
    unit: str
    is_dated: bool

    @classmethod
    def of(cls, data: psrgm.FailureData, fitted: Fitted) -> Self:
        if isinstance(fitted, psrgm.DataError):
            return cls(_SHORT_SPAN if data.calendar else _FEW_PERIODS, data.unit, data.calendar is not None)
        return cls(cast(float | str, fitted.near_horizon), data.unit, data.calendar is not None)

    def suits(self, data: psrgm.FailureData) -> bool:
        """Read in another way, a file may have another kind of time axis."""
        return self.is_dated if data.calendar else not self.is_dated and data.unit == self.unit


@dataclass(frozen=True, eq=False)
class Analysis:
    opened: Input
    fields: Fields
    facets: Facets
    choices: Choices
    series: Series
    fitted: Fitted
    outset: Outset
    gates: GateList
    judged: Judged
    demonstration: hpeiam.Demonstration | None

    @property
    def data(self) -> psrgm.FailureData:
        return self.series.data

    @property
    def result(self) -> hpeiam.Correction:
        """A part of the page that needs a forecast says why there is none."""
        if isinstance(self.fitted, psrgm.DataError):
            raise self.fitted.with_traceback(None)
        return self.fitted

    @property
    def has_forecast(self) -> bool:
        return not isinstance(self.fitted, psrgm.DataError)

    @property
    def horizon(self) -> float | str:
        return self.choices.forecast["horizon"]

    @property
    def has_backlog_goal(self) -> bool:
        """Whether the gate shown limits the open bugs of the very data that the page forecasts."""
        gate = self.gates.options
        is_sound = gate.keys() <= set(JUDGING) and not self.judged.has_failed(self.gates.name)
        return "max_open" in gate and is_sound and self.data.closures is not None

    @cached_property
    def conclusion(self) -> hpeiam.Conclusion:
        """It leads with the verdict of the gates, and has none of its own beside them."""
        verdicts = self.judged.verdicts
        if isinstance(self.fitted, psrgm.DataError):
            said = [(hpeiam.Sentence.of(finding), finding.is_doubt) for finding in self.data.source.findings]
            doubts, notes = (tuple(text for text, doubted in said if doubted == wanted) for wanted in (True, False))
            reason = hpeiam.Sentence.of_error(self.fitted, "No forecast yet. ")
            outlook = hpeiam.Conclusion("cannot-tell", reason, (), (), doubts, notes)
        else:
            evidence = {name: value for name, value in self.choices.gate.items() if name in _EVIDENCE}
            outlook = hpeiam.conclude(self.fitted, **self.choices.forecast, **evidence if verdicts is None else _WAIVED)
        if verdicts is None:
            return outlook
        lead = verdicts.text.capitalize() if self.gates.is_listed else verdicts.gates[self.gates.name].text
        said_already = {finding for gate in verdicts.gates.values() for finding in gate.findings}
        unsaid = tuple(text for text in outlook.doubts if not said_already >= set(getattr(text, "findings", ())))
        return replace(
            outlook, verdict=verdicts.verdict, lead=lead, lines=(outlook.lead, *outlook.lines), doubts=unsaid
        )

    def components(self, progress: Progress) -> pd.DataFrame:
        groups = psrgm.read_groups(self.opened.stream(), str(self.choices.by), **self.series.reading)
        if (rows := self.choices.head) is not None:
            groups = {name: data if isinstance(data, Exception) else data.head(rows) for name, data in groups.items()}
        options = self.choices.forecast | _fitting(self.choices, self.data)
        return hpeiam.forecast_many(groups, **options, progress=progress)

    def comparison(self) -> pd.DataFrame:
        return psrgm.compare(self.data, **self.choices.comparing)


def analyse(opened: Input, fields: Fields, previous: Analysis | None = None, gates: GateList | None = None) -> Analysis:
    """Whatever the user can get wrong fails here, so that a page is either all new or all as it was.

    What `previous` has read, fitted or judged in the same way is not done again. The `fields` hold the gate that
    `gates` shows, which by default are those of `previous`.
    """
    if previous is not None and previous.opened is not opened:
        previous = None
    facets, fields = _facets(opened, fields, previous)
    choices = _with_steady_periods(Choices.of(fields, facets), previous)
    series, fitted = _fit(opened, choices, previous)
    outset = previous.outset if previous and previous.outset.suits(series.data) else Outset.of(series.data, fitted)
    gates = gates or (previous.gates if previous else GateList.of(opened.options, opened.gates))
    gates = gates.edited("".join(fields.get("gate_name", [])), choices.gate, outset.horizon)
    judged = judge(
        opened, shared_options(opened, series, choices), fitted, gates, previous.judged if previous else None
    )
    horizon = gates.options.get("horizon", outset.horizon)
    if _is_today(horizon) or judged.has_failed(gates.name):
        horizon = outset.horizon
    choices = replace(choices, forecast={"horizon": horizon} | choices.forecast)
    chart = hpeiam.demonstrate(series.data, **choices.demonstration) if choices.demonstration else None
    analysis = Analysis(opened, fields, facets, choices, series, fitted, outset, gates, judged, chart)
    _ = analysis.conclusion  # it can refuse a horizon
    return analysis


def shared_options(opened: Input, series: Series, choices: Choices) -> Keywords:
    """How the data is read and fitted, as the keys at the top of hpeiam.toml."""
    options = opened.uncontrolled | series.reading | choices.fitting
    if opened.has_stored_end(options):
        options["until"] = opened.options["until"]  # the file's own value, which `check` tells from a typed one
    if choices.head is not None:
        options["head"] = choices.head
    if choices.plan:
        options["plan"] = [f"{name}={level!r}".removesuffix(".0") for name, level in choices.plan.items()]
    return options


def automatic_by(facets: Facets) -> str | None:
    return next((column for column in facets if "component" in column.lower()), None)


def _facets(opened: Input, fields: Fields, previous: Analysis | None) -> tuple[Facets, Fields]:
    if previous is not None and all(previous.fields.get(name) == fields.get(name) for name in _OPENING):
        facets = previous.facets
    else:
        opening = {name: fields[name][0] for name in _OPENING if fields.get(name)}
        facets = psrgm.facets(opened.stream(), **opening) if opened.is_table else {}
        if previous is not None and facets != previous.facets:  # ticks go by number, and would mean other values
            fields = {name: values for name, values in fields.items() if not name.startswith(("facet-", "by"))}
    if "by" not in fields:
        by = opened.app.get("by", automatic_by(facets))
        fields = fields | {"by": [str(number) for number, column in enumerate(facets) if column == by]}
    return facets, fields


def _is_today(horizon: float | str) -> bool:
    return re.fullmatch(r"[0.]+ ?[a-zA-Z]*", str(horizon).strip()) is not None


def _with_steady_periods(choices: Choices, previous: Analysis | None) -> Choices:
    """A horizon without a unit counts periods, whose length the reader would choose anew under each filter."""
    horizon = str(choices.gate.get("horizon", "")).strip()
    if previous is None or not previous.data.calendar or _is_today(horizon) or not re.fullmatch(r"[\d.]+", horizon):
        return choices
    was_held = "period" in previous.choices.reading and not previous.fields.get("period")
    if previous.data.exact or not (was_held or choices.reading.get("where") != previous.choices.reading.get("where")):
        return choices
    return replace(choices, reading={"period": previous.data.calendar.unit} | choices.reading)


def _fit(opened: Input, choices: Choices, previous: Analysis | None) -> tuple[Series, Fitted]:
    if opened.is_saved_result:
        if choices.reading or choices.head is not None or choices.fitting:
            raise ValueError(f"{opened.name} is a saved result, so it cannot be read or fitted differently.")
        result = opened.load() if previous is None else previous.result
        return Series(result.data, result.data, {}), result
    if previous is None or _without_end(previous.choices.reading) != _without_end(choices.reading):
        series = Series.read(opened, choices, None)
    elif (previous.choices.reading, previous.choices.head) != (choices.reading, choices.head):
        known = previous.series.later is not None or "until" not in previous.choices.reading
        series = Series.read(opened, choices, previous.series.whole if known else None)
    elif (previous.choices.fitting, previous.choices.plan) == (choices.fitting, choices.plan):
        return previous.series, previous.fitted
    else:
        series = previous.series
    try:
        result = hpeiam.fit(series.data, **_fitting(choices, series.data))
    except psrgm.DataError as error:
        if error.code != "too-little-data":
            raise
        return series, error
    return series, result.under(choices.plan) if choices.plan else result


def _fitting(choices: Choices, data: psrgm.FailureData) -> Keywords:
    """As on the command line, the covariates that were read are the ones used."""
    return choices.fitting | {"covariates": list(data.covariates) or None}


def _without_end(reading: Keywords) -> Keywords:
    return {name: value for name, value in reading.items() if name != "until"}
