"""The controls that suit the data."""

import secrets
from dataclasses import dataclass, field
from typing import Any, Self

import hpeiam
import psrgm

from .analysis import Analysis
from .choices import Facets
from .markup import fill

CONTROLS = (
    "status_controls",
    "reading_controls",
    "narrowing_controls",
    "gate_controls",
    "component_controls",
    "demonstration_controls",
    "fitting_controls",
    "comparing_controls",
)
"""Each is an output of the page, and a macro of controls.html."""
_STATUSES = {"closed", "also_closed", "also_open"}
_ITERATIONS = ["", *map(str, range(21))]


@dataclass(frozen=True)
class Form:
    """What decides which controls there are. They are drawn again only when it changes, so as not to disturb typing."""

    is_table: bool
    is_saved: bool
    is_dated: bool
    is_exact: bool
    has_open_bugs: bool
    has_statuses: bool
    facets: Facets
    columns: list[str]
    covariates: list[str]
    """The columns that could be."""
    models: list[str]
    gate: tuple[int, int, bool]
    """The number of the gate shown, how many there are, and whether they go by their names."""
    token: str = field(default_factory=secrets.token_hex, compare=False)
    """Comes back with the controls' values, and tells those of an earlier form apart."""

    @classmethod
    def of(cls, analysis: Analysis) -> Self:
        data, opened, source = analysis.data, analysis.opened, analysis.data.source
        columns = sorted({*(heading for _, heading in source.columns), *source.ignored}, key=str.casefold)
        spare = {*source.ignored, *data.covariates, *(heading for role, heading in source.columns if "effort" in role)}
        is_counts = opened.is_table and not data.exact and not source.kind
        models = map(psrgm.get_model, psrgm.model_names(exact=data.exact))
        return cls(
            opened.is_table,
            opened.is_saved_result,
            data.calendar is not None,
            data.exact,
            data.open_now is not None or "max_open" in analysis.choices.gate,
            opened.is_table
            and bool(analysis.series.whole.source.statuses or analysis.series.reading.keys() & _STATUSES),
            analysis.facets,
            columns,
            sorted(spare, key=str.casefold) if is_counts else [],
            [model.name for model in models if data.effort is not None or not model.needs_effort],
            (analysis.gates.shown, len(analysis.gates.entries), analysis.gates.is_listed),
        )

    def render(self, analysis: Analysis) -> dict[str, str]:
        values = {"form": self, "fields": analysis.fields, "kinds": hpeiam.KINDS}
        return {name: fill("controls.html", name, **values) for name in CONTROLS}


def hints(analysis: Analysis) -> dict[str, Any]:
    """What changes in the controls with every result: words, the defaults shown in empty fields, the sliders' stops."""
    data, whole, horizon = analysis.data, analysis.series.whole, analysis.outset.horizon
    if whole.calendar is None:
        ends = {"head": [*map(str, range(1, len(whole))), ""]}
    else:
        ends = {"until": [*dict.fromkeys(map(whole.calendar.day, whole.times[:-1])), ""]}
    unit = data.unit or "time unit"
    return {
        "words": {
            "name": data.name,
            "rate": f"Failures per {unit}",
            "mtbf": f"Mean {unit}s between failures",
            "ahead": "Periods ahead" if isinstance(horizon, int) else "Time ahead, such as 4w",
            "kind": f"From the export: {data.source.kind}" if data.source.kind else "Not sure",
        },
        "defaults": {"horizon": horizon, "head": len(whole)},
        "stops": ends | {"iterations": _ITERATIONS},
    }
