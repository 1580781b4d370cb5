"""pull and init."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import pandas as pd
from typer import Argument, Option

from .._checking.terms import fit_options
from .._decisions.age import check_dated
from .._decisions.gate import Limits
from .._forecasting.residuals import ResidualCorrector
from .._project.file import NAME, Options, is_address, refuse_code
from .._project.writing import project_file, usual_max_age, without_fixed_end
from .._result.fitting import checked_settings
from .._support.files import write_text
from .._views.sentences import data_facts
from . import options
from .inputs import horizon_of, read_data
from .options import Correcting, FirstJudging, Pulling, Reading
from .output import Block, Output
from .project import on_disk, pull_with_progress, pulled_line, refuse_pulling

_OUTPUT = Option("--output", "-o", metavar="FILE", help="The file to write.")


def pull(
    url: Annotated[str, Argument(metavar="URL", help="The project's address, as your browser shows it.")],
    pulling: Pulling,
    output: Annotated[Path, _OUTPUT] = Path("bugs.json"),
) -> Output:
    """Fetch every bug from GitHub, GitLab, Jira, Azure DevOps or Redmine. The token is taken from HPEIAM_TOKEN."""
    pulled = pull_with_progress(url, output, pulling)
    blocks: list[Block] = [pulled_line(pulled), ("Fields for --where", ", ".join(pulled.fields))]
    blocks += [*(("Note", note) for note in pulled.notes), *(("Doubt", doubt) for doubt in pulled.doubts)]
    figures = asdict(pulled) | {"output": str(output)}
    table = pd.DataFrame([figures]).drop(columns=["fields", "notes", "doubts"])
    return Output([*blocks, f"Wrote {output}"], lambda: figures, table)


def init(
    data: Annotated[str, Argument(metavar="DATA", help="A file, a tracker's address, or a bundled dataset's name.")],
    pulling: Pulling,
    judging: FirstJudging,
    correcting: Correcting,
    reading: Reading,
    horizon: Annotated[str | None, Option(metavar=options.HORIZON, help="With a limit, makes the first gate.")] = None,
    output: Annotated[Path, _OUTPUT] = Path(NAME),
    force: Annotated[bool, Option("--force", help="Replace the file if it is there.")] = False,
) -> Output:
    """Write hpeiam.toml: the data, how it is read, and gates to start from."""
    if output.exists() and not force:
        raise ValueError(f"{output} is there already. Edit it, or add --force to replace it.")
    if data == "-":
        raise ValueError(f"{NAME} cannot name standard input. Save the data in a file.")
    limits, settings = _changed(judging), _changed(pulling) | _changed(reading) | _changed(correcting)
    refuse_pulling(settings, data)
    limits = {name: value for name, value in limits.items() if name not in ("require_growth", "max_age")}
    if limits or horizon is not None:
        Limits(**limits).checked_horizon(horizon)
    refuse_code(settings, NAME)
    checked_settings(**fit_options(asdict(correcting)))
    settings["require_growth"] = judging.require_growth
    if correcting.corrector and correcting.corrector != ResidualCorrector.name:
        settings["corrector"] = _seen_from(output, Path(correcting.corrector))
    with on_disk(data, pulling) as source:
        series, is_file = read_data(source, reading), Path(source).is_file()
        check_dated(series, judging.max_age)
        settings["max_age"] = judging.max_age or (usual_max_age(series) if is_file and limits else None)
        named = _seen_from(output, Path(data)) if is_file and not is_address(data) else data
        gate = {"horizon": horizon_of(horizon), **limits} if limits else None
        text = project_file(named, source=source if is_file else None, gate=gate, **settings)
    write_text(output, text)
    advice = f"Wrote {output}. Check what it marks CHECK, set your limits, and run: hpeiam gate"
    if output != Path(NAME):
        advice += f" --config {output}"
    blocks: list[Block] = [*data_facts(series, series.source.doubts)]
    if reading.until is not None and "until" not in without_fixed_end(settings):
        cause = f"--until {reading.until} was left out of the file, where it would hide every later bug."
        blocks.append(("Note", f"{cause} To look back, give that flag to `hpeiam gate`."))
    blocks.append(advice)
    return Output(blocks, lambda: {"data": series, "output": str(output), "text": text}, series.to_frame())


def _changed(group: Pulling | FirstJudging | Correcting | Reading) -> Options:
    defaults = asdict(type(group)())
    return {name: value for name, value in asdict(group).items() if value != defaults[name]}


def _seen_from(file: Path, path: Path) -> str:
    return Path(os.path.relpath(path, file.parent)).as_posix()
