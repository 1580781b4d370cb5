"""Where a command's options come from: the flags, over hpeiam.toml. And the data behind an address."""

import inspect
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from rich.console import Console
from rich.text import Text

import psrgm

from .._project.file import NAME, Options, Project, is_address, load_project
from .._support.phrases import counted
from .._views.tables import printable
from . import options
from .inputs import Fetched
from .options import Correcting, Judging, Pulling, Reading
from .writing import refuse_overwriting

Group = TypeVar("Group")
_LOG_EVERY = 10  # seconds between lines of progress, where they cannot overwrite each other


def _value_type(annotation: Any) -> type:
    """Of Annotated[list[str] | None, ...], list."""
    declared = get_args(annotation)[0]
    declared = get_args(declared)[0] if type(None) in get_args(declared) else declared
    return get_origin(declared) or declared


def _keys(*groups: type, **single: Any) -> dict[str, type]:
    spread = {name: p.annotation for group in groups for name, p in inspect.signature(group).parameters.items()}
    return {name: _value_type(annotation) for name, annotation in (spread | single).items()}


GATE_KEYS = _keys(Reading, Correcting, Judging, horizon=options.Horizon, plan=options.Plan, by=options.By)
FILE_KEYS = GATE_KEYS | _keys(Pulling, data=options.Data, level=options.Level)


@dataclass(frozen=True)
class Criteria:
    """The file's gates, and the flags that override them."""

    project: Project
    flags: Options


def filled(group: type[Group], values: Options) -> Group:
    return group(**{item.name: values[item.name] for item in fields(group) if item.name in values})  # type: ignore[arg-type]


@contextmanager
def with_project(given: Options) -> Iterator[Options]:
    """A command's arguments, with the file's values wherever no flag was given, and with its data on disk."""
    context, data = given["context"], given["data"]
    project = find_project(given["config"], data)
    typed = [name for name in given if getattr(context.get_parameter_source(name), "name", "") == "COMMANDLINE"]
    flags = {name: given[name] for name in typed}
    values = given | project.options | flags
    refuse_overwriting(values, project)
    sources = [values["data"]] if isinstance(values["data"], str) else values["data"]
    refuse_pulling(flags, *sources)
    with ExitStack() as stack:
        pulling, reread = filled(Pulling, values), bool(project.gates)
        names = [stack.enter_context(on_disk(source, pulling, keep_input=reread)) for source in sources]
        takes_many = next(parameter.nargs for parameter in context.command.params if parameter.name == "data") != 1
        yield values | {"data": names if takes_many else names[0], "criteria": Criteria(project, flags)}


def find_project(config: Path | None, data: object) -> Project:
    """A command that is given its data ignores the file, unless --config names it."""
    if config is None and data:
        return Project({}, {})
    if config is None and not Path(NAME).exists():
        raise ValueError(f"Give the DATA, or run this beside a {NAME}. `hpeiam init DATA` writes one.")
    project = load_project(config or Path(NAME), FILE_KEYS, GATE_KEYS)
    if not data and "data" not in project.options:
        raise ValueError(f'{config or NAME} names no data. Add a line such as data = "bugs.csv".')
    return project


@contextmanager
def on_disk(data: str, pulling: Pulling, *, keep_input: bool = False) -> Iterator[str]:
    """A name to read as often as need be. An address is pulled once, into a file that is then removed."""
    if not (is_address(data) or (keep_input and data == "-")):
        yield data
        return
    with tempfile.TemporaryDirectory(prefix="hpeiam-") as folder:
        path = Fetched(Path(folder, "data"))
        if data == "-":
            path.name = "standard input"
            with Path(path).open("wb") as file:
                shutil.copyfileobj(sys.stdin.buffer, file)
        else:
            pulled = pull_with_progress(data, Path(path), pulling)
            path.name = pulled.url.rstrip("/").removesuffix("/issues").removesuffix("/-")
            sys.stderr.write(f"{pulled_line(pulled)}\n")
        yield path


def refuse_pulling(flags: Options, *data: str) -> None:
    if (given := sorted(flags.keys() & {"tracker", "query"})) and not any(map(is_address, data)):
        raise ValueError(f"--{given[0]} applies to a tracker's address. To filter a file, use --where.")


def pull_with_progress(url: str, path: Path, pulling: Pulling) -> psrgm.Pull:
    with _status() as show:
        return psrgm.pull(url, path, pulling.tracker, pulling.query, progress=show)


def pulled_line(pulled: psrgm.Pull) -> str:
    return printable(
        f"Pulled {counted(pulled.bugs, 'bug')} ({pulled.open:,} open) from {pulled.url}. Filter: {pulled.query}"
    )


@contextmanager
def _status() -> Iterator[Callable[[str], None]]:
    console, due = Console(stderr=True), 0.0

    def log(line: str) -> None:
        nonlocal due
        if time.monotonic() >= due or line.startswith("Waiting"):
            due = time.monotonic() + _LOG_EVERY
            sys.stderr.write(f"{line}\n")

    if console.is_terminal:
        with console.status("Connecting") as status:
            yield lambda line: status.update(Text(line))
    else:
        yield log
