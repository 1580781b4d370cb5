"""The list of commands, and the wrapper that gives each one way to take options and to finish."""

import contextlib
import copy
import dataclasses
import functools
import inspect
import itertools
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .._support.warning import quietly
from .._views.tables import export
from . import deciding, describing, forecasting, gating, modelling, serving, starting, studying
from .earlier import withdraw_summaries
from .exits import Finished, guarded
from .options import Config, ManyData, ManyProjectData, ProjectData, Pulling, Reading, Showing, Summaries
from .output import Output, show
from .project import Criteria, filled, with_project
from .writing import refuse_overwriting, summarising

_TASKS: dict[str, list[Callable[..., Any]]] = {
    "Get the data": [starting.pull, describing.inspect, starting.init, describing.datasets],
    "Decide on a release": [
        gating.gate,
        forecasting.forecast,
        forecasting.backlog,
        deciding.decide,
        deciding.demonstrate,
        deciding.report,
        serving.app,
    ],
    "Check and improve the forecast": [studying.backtest, studying.tune, studying.train],
    "Study growth models": [describing.models, modelling.fit, modelling.compare, modelling.diagnose],
}
_TAKE_PROJECT = (gating.gate, forecasting.forecast, forecasting.backlog, deciding.report)


class _ByTask(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        withdraw_summaries(args)  # `main` has done so too, but a program may call `app` itself
        return super().parse_args(ctx, args)

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for task, functions in _TASKS.items():
            rows = [(f.__name__.ljust(width), str(f.__doc__)) for f in functions if f.__name__ in self.commands]
            if rows:
                with formatter.section(task):
                    formatter.write_dl(rows)


app = typer.Typer(
    cls=_ByTask,
    help="How many failures are still to come, and can we release?",
    epilog="Exit codes: 0 done or met, 1 not met, 2 an error, 3 cannot tell.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"hpeiam {version('hpeiam')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _command(function: Callable[..., Output]) -> Callable[..., None]:
    """Spread each dataclass parameter into its options, show the result, and exit with its code."""
    declared = inspect.signature(function).parameters
    takes_project = function in _TAKE_PROJECT
    groups: dict[str, Any] = {
        name: p.annotation
        for name, p in declared.items()
        if dataclasses.is_dataclass(p.annotation) and p.annotation is not Criteria
    }
    extras = [*[Summaries] * (function is gating.gate), *[Pulling] * takes_project, Showing]
    order = sorted([*groups.values(), *extras], key=lambda group: group is Reading)

    @functools.wraps(function)
    def run(**given: Any) -> None:
        with guarded(working=True), summarising(filled(Summaries, given)) as summarise:
            refuse_overwriting(given, writes_project=function is starting.init)
            showing = filled(Showing, given)
            # A user's model file may print, and standard output is for the result alone.
            with (
                quietly(),
                contextlib.redirect_stdout(sys.stderr),
                with_project(given) if takes_project else contextlib.nullcontext(given) as values,
            ):
                output = function(**{n: filled(groups[n], values) if n in groups else values[n] for n in declared})
                document = output.document() if showing.json else None
            if showing.export is not None:
                export(output.table, showing.export)
            summarise(output.cases)
            show(output, document)
        if output.exit_code:
            raise Finished(output.exit_code)

    own = {name: p for name, p in declared.items() if name not in groups and p.annotation is not Criteria}
    if takes_project:
        data, many = own["data"], own["data"].annotation is ManyData
        own["data"] = data.replace(annotation=ManyProjectData if many else ProjectData, default=None)
        own["config"] = data.replace(name="config", annotation=Config, default=None)
        own["context"] = data.replace(name="context", annotation=typer.Context)
    shared = [p for group in order for p in inspect.signature(group).parameters.values()]
    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in [*own.values(), *shared]]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


for _function in itertools.chain(*_TASKS.values()):
    app.command(_function.__name__)(_function if _function is serving.app else _command(_function))


def app_for(first_argument: list[str]) -> typer.Typer:
    """With only the command named, if one is: Typer builds every command's options before it runs any."""
    narrowed = copy.copy(app)
    named = [command for command in app.registered_commands if command.name in first_argument]
    narrowed.registered_commands = named or app.registered_commands
    return narrowed
