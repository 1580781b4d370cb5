"""Where a command's options come from: the flags, over hpeiam.toml. And the data behind an address."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TypeVar

from rich.console import Console
from rich.text import Text

import psrgm

from .._checking import sources
from .._project.file import NAME, Options, Project, is_address, load_project
from .._project.keys import FILE_KEYS as FILE_KEYS
from .._project.keys import GATE_KEYS as GATE_KEYS
from .._support.phrases import counted
from .._support.wording import with_filters_spelled, worded
from .._views.tables import printable
from .options import Pulling
from .writing import refuse_overwriting

Group = TypeVar("Group")
_LOG_EVERY = 10  # seconds between lines of progress, where they cannot overwrite each other


@dataclass(frozen=True)
class Criteria:
    """The file's gates, and the flags that go over them."""

    project: Project
    flags: Options

    def said(self, gate: str, text: str) -> str:
        """In flags, but for the filters that stand in the file: a flag would not take the place of just that one."""
        typed = self.flags.get("where") or []
        filed = [clause for clause in self.project.gates_under(self.flags)[gate]["where"] or () if clause not in typed]

        def spell(finding: psrgm.Finding, clause: str) -> str | None:
            if not filed or _bare(str(finding.facts.get("filter"))) in map(_bare, typed):
                return None
            return f"{json.dumps(clause, ensure_ascii=False)} in {self.project.path.name}"

        return worded(with_filters_spelled(text, spell), psrgm.Setting.as_flag)


def _bare(clause: str) -> str:
    return re.sub(r'[\s"]', "", clause)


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
    named = data or project.data
    places = [named] if isinstance(named, str) else named
    refuse_pulling(flags, *places)
    criteria = Criteria(project, {name: value for name, value in flags.items() if name in GATE_KEYS})
    with ExitStack() as stack:
        pulling, reread = filled(Pulling, values), bool(project.gates)
        names = [stack.enter_context(on_disk(place, pulling, keep_input=reread)) for place in places]
        takes_many = next(parameter.nargs for parameter in context.command.params if parameter.name == "data") != 1
        yield values | {"data": names if takes_many else names[0], "criteria": criteria}


def find_project(config: Path | None, data: object) -> Project:
    """A command that is given its data ignores the file, unless --config names it."""
    if config is None and data:
        return Project({}, {})
    if config is None and not Path(NAME).exists():
        raise ValueError(f"Give the DATA, or run this beside a {NAME}. `hpeiam init DATA` writes one.")
    return load_project(config or Path(NAME))


def on_disk(data: str, pulling: Pulling, *, keep_input: bool = False) -> AbstractContextManager[str]:
    """A name to read as often as need be. An address is pulled once, with its progress shown."""

    def pull(url: str, path: Path) -> psrgm.Pull:
        pulled = pull_with_progress(url, path, pulling)
        sys.stderr.write(f"{pulled_line(pulled)}\n")
        return pulled

    return sources.on_disk(data, pull, keep_input=keep_input)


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
