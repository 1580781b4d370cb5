"""app."""

import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import psrgm

from .._checking.sources import Fetched
from .._project.file import NAME
from .._project.keys import PULLING
from .exits import guarded
from .options import Config, Pulling
from .project import filled, find_project, on_disk

if TYPE_CHECKING:
    from .._app.inputs import Input


def app(
    data: Annotated[
        str | None,
        Argument(metavar="DATA", help="A file or a bundled dataset. [default: as in hpeiam.toml]", show_default=False),
    ] = None,
    config: Config = None,
    port: Annotated[
        int,
        Option(min=0, max=65535, metavar="N", help="The port to listen on. [default: a free one]", show_default=False),
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a page in the browser: drop a file on it, and get the decision."""
    with guarded():
        if find_spec("shiny") is None:
            raise ValueError(
                'The app needs Shiny, from the extra "app". In hpeiam\'s folder, run: pip install ".[app]"'
            )
        start = _start(data, config) if data or config or Path(NAME).exists() else None
        from .._app.server import serve

        serve(start, port, not no_browser, lambda address: typer.echo(f"hpeiam is at {address} (Ctrl-C stops it)"))


def _start(data: str | None, config: Path | None) -> "Input":
    project = find_project(config, data)
    options = {name: value for name, value in project.options.items() if name != "data"}
    with on_disk(data or project.data, filled(Pulling, options)) as path:
        opened = _open(path)
    if isinstance(path, Fetched):
        opened = replace(opened, name=path.name)
    else:
        options = {name: value for name, value in options.items() if name not in PULLING}
    folder = project.path.parent if config or not data else None
    opened = replace(opened, options=options, gates=project.gates, app=project.app, folder=folder)
    for name in opened.uncontrolled:
        typer.echo(f"The page has no control for {name.replace('_', '-')}, and uses it only in the gates.", err=True)
    return opened


def _open(data: str) -> "Input":
    from .._app.inputs import TOO_LARGE, Input

    path = Path(data)
    if data in psrgm.dataset_names() and not path.is_file():
        return Input(data, "dataset")
    if data != "-" and (path.is_dir() or not path.exists()):
        raise ValueError(f"There is no file or bundled dataset named {data}. `hpeiam datasets` lists the datasets.")
    with sys.stdin.buffer if data == "-" else path.open("rb") as file:
        content = file.read(psrgm.MAX_BYTES + 1)
    if len(content) > psrgm.MAX_BYTES:
        raise ValueError(f"{data}: {TOO_LARGE}")
    return Input.uploaded(None, content) if data == "-" else Input(data, "path", content)
