"""The files to take away."""

import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import hpeiam

from .analysis import Analysis, automatic_by, shared_options
from .gates import JUDGING, Keywords
from .inputs import Input
from .work import Progress

FORMATS = {"csv": "CSV", "md": "Markdown", "tex": "LaTeX"}


class File(NamedTuple):
    name: str
    content: bytes


class Table(NamedTuple):
    label: str
    make: Callable[[Progress], pd.DataFrame]


def tables(analysis: Analysis) -> dict[str, Table]:
    """Those that this data and these choices have."""
    choices, chart = analysis.choices, analysis.demonstration
    as_read = {"data": Table("Data as read", lambda _: analysis.data.to_frame())}
    if not analysis.has_forecast:
        return as_read
    result = analysis.result
    found = {"forecast": Table("Forecast", lambda _: result.forecast(**choices.forecast))}
    if analysis.data.closures is not None:
        found["backlog"] = Table("Backlog", lambda _: result.backlog(**choices.forecast))
    if choices.by is not None:
        found["components"] = Table("Components", analysis.components)
    if chart is not None:
        found["demonstration"] = Table("Demonstration", lambda _: chart.to_frame())
    found["models"] = Table("Models compared", lambda _: analysis.comparison())
    return found | {"iterations": Table("Iterations", lambda _: result.history)} | as_read


def prepare(analysis: Analysis, what: str, table_format: str, progress: Progress) -> File:
    offered = tables(analysis)
    if what == "pasted":
        return File(analysis.opened.name, analysis.opened.content)
    if what == "project":
        return File("hpeiam.toml", _project_file(analysis).encode())
    with tempfile.TemporaryDirectory(prefix="hpeiam-") as folder:
        if what == "report":
            path = Path(folder, "report.html")
            _report(analysis, path, progress)
        elif what == "result":
            path = Path(folder, "result.json")
            analysis.result.save(path)
        elif what in offered and table_format in FORMATS:
            path = Path(folder, f"{what}.{table_format}")
            hpeiam.export(offered[what].make(progress), path)
        else:
            raise ValueError("This data has no such table. Choose another.")
        stem = re.sub(r"[^\w.-]+", "-", analysis.data.name).strip("-.")[:80] or "hpeiam"
        return File(f"{stem}-{path.name}", path.read_bytes())


def _report(analysis: Analysis, path: Path, progress: Progress) -> None:
    """Where a lone gate judges the result shown, the report leads with it. Otherwise it has the page's gates."""
    verdicts, gates = analysis.judged.verdicts, analysis.gates
    options = dict(analysis.choices.forecast)
    is_as_shown = not analysis.opened.uncontrolled and not analysis.opened.has_stored_end(analysis.series.reading)
    if verdicts is not None and (gates.is_listed or not is_as_shown or not analysis.has_forecast):
        options["gates"] = verdicts.cases
    else:
        options |= {name: value for name, value in gates.options.items() if name in JUDGING}
    source = analysis.data if verdicts is not None and not analysis.has_forecast else analysis.result
    hpeiam.report(source, path, **options, progress=progress)


def _project_file(analysis: Analysis) -> str:
    opened, choices = analysis.opened, analysis.choices
    top, gates = analysis.gates.for_file()
    options = opened.pulling | shared_options(opened, analysis.series, choices) | top
    options |= {name: value for name, value in choices.forecast.items() if name == "level"}
    page = {name: value for name, value in choices.demonstration.items() if name != "trust_data"} | choices.comparing
    if choices.by != automatic_by(analysis.facets):
        page["by"] = choices.by or ""
    return hpeiam.project_file(
        opened.name if "://" in opened.name or opened.origin == "dataset" else _beside(opened, opened.name),
        source=opened.content if opened.is_table else None,
        gates={name: _with_paths_beside(opened, gate) for name, gate in gates.items()},
        app=page,
        **_with_paths_beside(opened, options),
    )


def _beside(opened: Input, path: str | Path) -> str:
    """The file is to lie where the one that was opened does, or else beside the data."""
    return Path(path).name if opened.folder is None else Path(os.path.relpath(path, opened.folder)).as_posix()


def _with_paths_beside(opened: Input, options: Keywords) -> Keywords:
    return {name: _beside(opened, value) if isinstance(value, Path) else value for name, value in options.items()}
