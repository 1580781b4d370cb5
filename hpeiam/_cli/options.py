"""Options that several commands share, and the wrapper that gives every command one way to finish."""

import contextlib
import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from .._support.warning import quietly
from .._views.tables import export, printable
from .output import Output, show

Data = Annotated[str, Argument(metavar="DATA", help="A file, - for standard input, or a bundled dataset's name.")]
ManyData = Annotated[list[str], Argument(metavar="DATA...", help="Files, - for standard input, or bundled datasets.")]
Horizon = Annotated[int | None, Option(help="Periods ahead. [default: a quarter of those observed]")]
Level = Annotated[float, Option(help="The interval's probability.")]
Confidence = Annotated[float, Option(help="The probability required.")]
MaxFailures = Annotated[int | None, Option(help="The most new failures you can accept within the horizon.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Save a plot (.png, .svg or .pdf).")]
Jobs = Annotated[int | None, Option(help="Processes to use; -1 for one per core.")]
By = Annotated[str | None, Option(metavar="COLUMN", help="One series for each value of this column.")]
Method = Annotated[str, Option(help="mle, lse or cuckoo.")]
Seed = Annotated[int, Option(help="For the random parts.")]
ModelName = Annotated[str, Option(help="auto, a name from `hpeiam models`, or file.py:function.")]
CorrectorFile = Annotated[Path | None, Option(metavar="FILE", help="Your own corrector, from `hpeiam train`.")]
Text = str | None
Kind = Annotated[
    Text, Option(metavar="test|release|ongoing", help="The kind of project. [default: inferred for an export]")
]


@dataclass(frozen=True)
class Correcting:
    kind: Kind = None
    model: ModelName = "auto"
    iterations: Annotated[str, Option(metavar="N|auto", help="The most ANFIS stages; 0 is the plain model.")] = "auto"
    tolerance: Annotated[float | None, Option(help="Stop at this MSE of the fit.")] = None
    corrector: CorrectorFile = None
    method: Method = "mle"
    seed: Seed = 0


@dataclass(frozen=True)
class Reading:
    period: Annotated[Text, Option(metavar="day|week|month", help="Count dated rows into these periods.")] = None
    where: Annotated[list[str] | None, Option(metavar="COLUMN=A,B", help="Keep only these rows; repeatable.")] = None
    since: Annotated[Text, Option(metavar="DATE", help="Start on this day.")] = None
    until: Annotated[Text, Option(metavar="DATE", help="End with this day, quiet days before it included.")] = None
    end: Annotated[Text, Option(metavar="TIME", help="When observation stopped, for exact failure times.")] = None
    sheet: Annotated[Text, Option(metavar="NAME", help="The workbook's sheet.")] = None
    time: Annotated[Text, Option(metavar="COLUMN", help="The time or date column.")] = None
    failures: Annotated[Text, Option(metavar="COLUMN", help="The failures column.")] = None
    effort: Annotated[Text, Option(metavar="COLUMN", help="The effort column.")] = None
    shape: Annotated[Text, Option(metavar="KIND", help="counts, cumulative, widths, times, gaps or events.")] = None
    effort_shape: Annotated[Text, Option(metavar="KIND", help="per-period or cumulative.")] = None
    date_order: Annotated[Text, Option(metavar="dmy|mdy|ymd", help="How dates are written.")] = None
    decimal: Annotated[Text, Option(metavar="MARK", help="The decimal mark, . or ,")] = None
    encoding: Annotated[Text, Option(metavar="NAME", help="The file's encoding, such as cp1252.")] = None
    on_effort: Annotated[bool, Option("--on-effort", help="Use cumulative effort as the time axis.")] = False


@dataclass(frozen=True)
class _Showing:
    json: Annotated[bool, Option("--json", help="Print JSON and nothing else.")] = False
    export: Annotated[Path | None, Option(metavar="FILE", help="Save the table (.csv, .md or .tex).")] = None


def command(function: Callable[..., Output]) -> Callable[..., None]:
    """Spread each dataclass parameter into its options, show the result, and turn an error into exit code 2."""
    declared = inspect.signature(function).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in declared.items() if p.annotation in (Correcting, Reading)
    }
    groups["showing"] = _Showing
    order = sorted(groups.values(), key=lambda group: group is Reading)

    @functools.wraps(function)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in dataclasses.fields(group)})
        showing = given.pop("showing")
        try:
            # A user's model file may print, and standard output is for the result alone.
            with quietly(), contextlib.redirect_stdout(sys.stderr):
                output = function(**given)
            if showing.export is not None:
                export(output.table, showing.export)
        except Exception as error:  # an uncaught one would exit with 1, which means "gate not met"
            kind = "" if isinstance(error, ValueError | OSError) else f"unexpected {type(error).__name__}: "
            typer.echo(f"Error: {kind}{printable(str(error))}", err=True)
            raise typer.Exit(2) from None
        show(output, showing.json)
        raise typer.Exit(output.exit_code)

    own = [p for name, p in declared.items() if name not in groups]
    shared = [p for group in order for p in inspect.signature(group).parameters.values()]
    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in own + shared]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run
