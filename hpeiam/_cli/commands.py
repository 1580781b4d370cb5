"""The list of commands, and the wrapper that gives each one way to take options and to finish."""

import contextlib
import copy
import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from .._support.warning import quietly
from .._views.tables import export
from . import deciding, describing, forecasting, modelling, serving, studying
from .exits import Finished, guarded
from .options import Reading, Showing
from .output import Output, show

app = typer.Typer(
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
    groups: dict[str, Any] = {
        name: p.annotation for name, p in declared.items() if dataclasses.is_dataclass(p.annotation)
    }
    groups["showing"] = Showing
    order = sorted(groups.values(), key=lambda group: group is Reading)

    @functools.wraps(function)
    def run(**given: Any) -> None:
        with guarded(working=True):
            for name, group in groups.items():
                given[name] = group(**{field.name: given.pop(field.name) for field in dataclasses.fields(group)})
            showing = given.pop("showing")
            # A user's model file may print, and standard output is for the result alone.
            with quietly(), contextlib.redirect_stdout(sys.stderr):
                output = function(**given)
                document = output.document() if showing.json else None
            if showing.export is not None:
                export(output.table, showing.export)
            show(output, document)
        if output.exit_code:
            raise Finished(output.exit_code)

    own = [p for name, p in declared.items() if name not in groups]
    shared = [p for group in order for p in inspect.signature(group).parameters.values()]
    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in own + shared]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


for _function in (
    forecasting.forecast,
    forecasting.backlog,
    deciding.gate,
    deciding.decide,
    deciding.demonstrate,
    deciding.report,
    studying.backtest,
    studying.tune,
    studying.train,
    modelling.fit,
    modelling.compare,
    modelling.diagnose,
    describing.inspect,
    describing.models,
    describing.datasets,
):
    app.command(_function.__name__)(_command(_function))
app.command()(serving.app)


def app_for(first_argument: list[str]) -> typer.Typer:
    """With only the command named, if one is: Typer builds every command's options before it runs any."""
    narrowed = copy.copy(app)
    named = [command for command in app.registered_commands if command.name in first_argument]
    narrowed.registered_commands = named or app.registered_commands
    return narrowed
