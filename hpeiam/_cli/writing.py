"""The files that a command writes: none may take the place of one that it reads."""

import os
import stat
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path

from .._checking.summaries import Case, to_junit, to_summary
from .._project.file import NAME, Options, Project
from .._support.files import write_text
from .earlier import is_summary
from .exits import describe
from .options import Summaries

_OUTPUTS = ("output", "save", "plot", "export", "junit", "markdown")


class Overwriting(ValueError):
    def __init__(self, option: str, path: Path, what: str) -> None:
        super().__init__(f"--{option} {path} would overwrite {what}. Give it another name.")
        self.path = path


def refuse_overwriting(values: Options, project: Project | None = None, *, writes_project: bool = False) -> None:
    """`values` are the command's arguments. The project's files count even where a flag takes their place."""
    outputs = {option: Path(values[option]) for option in _OUTPUTS if values.get(option) is not None}
    if not outputs:
        return
    parts = [values, *([project.options, *project.gates.values()] if project else [])]
    inputs = {_identity(path): what for options in parts for path, what in _inputs(options)}
    if "-" in (name for options in parts for name in _data_names(options)):
        with suppress(OSError, ValueError, AttributeError):  # it may be closed, or no file
            inputs[_identity(sys.stdin.fileno())] = "standard input"
    for option, path in outputs.items():
        if (identity := _identity(path)) is not None and identity in inputs:
            raise Overwriting(option, path, inputs[identity])
        is_project = NAME in (path.name, path.resolve().name) or _is_same(path, Path(NAME))
        if is_project and not (writes_project and option == "output"):
            raise Overwriting(option, path, "the project file")
    for (first, one), (second, other) in combinations(outputs.items(), 2):
        if _is_same(one, other):
            raise ValueError(f"--{first} and --{second} would both write {other}. Give each its own file.")


def _data_names(options: Options) -> list[str]:
    data = options.get("data") or []
    return [data] if isinstance(data, str) else list(data)


def _inputs(options: Options) -> Iterator[tuple[Path, str]]:
    for path in map(Path, _data_names(options)):
        # A folder stands for its CSV files, and for training also for those one folder down.
        files = [*path.glob("*.csv"), *path.glob("*/*.csv")] if path.is_dir() else [path]
        yield from ((file, "the data") for file in files)
    for model in [options.get("model") or "", *",".join(options.get("models") or []).split(",")]:
        yield Path(model.strip().rpartition(":")[0]), "the model's file"
    for option, what in (("config", "the project file"), ("corrector", "the corrector"), ("start", "the corrector")):
        if isinstance(options.get(option), str | Path):
            yield Path(options[option]), what


def _identity(file: Path | int) -> tuple[int, int] | None:
    """The same for every link to a file, and every spelling of its path. None unless it is an ordinary file."""
    try:
        status = os.stat(file)  # noqa: PTH116
    except (OSError, ValueError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _is_same(one: Path, other: Path) -> bool:
    if one.exists():
        return _identity(one) is not None and _identity(one) == _identity(other)
    return one.resolve() == other.resolve()


@contextmanager
def summarising(files: Summaries) -> Iterator[Callable[[Sequence[Case]], None]]:
    """Gives the function that writes the files. Any failure is written too, so that no pass stays behind."""
    writers = [(path, make) for path, make in ((files.junit, to_junit), (files.markdown, to_summary)) if path]

    def write(cases: Sequence[Case]) -> None:
        for path, make in writers:
            write_text(path, make(cases))

    try:
        yield write
    except BaseException as error:
        message = describe(error) if isinstance(error, Exception) else "the command was interrupted."
        for path, make in writers:
            with suppress(OSError):  # the first error is the one to tell
                if not (isinstance(error, Overwriting) and error.path == path) and _is_spare(path):
                    write_text(path, make([Case("hpeiam gate", "error", f"Error: {message}")]))
        raise


def _is_spare(path: Path) -> bool:
    """A run that fails may not have learned which files are its inputs, so it keeps whatever could be one."""
    target = path.resolve()
    if not target.is_file():
        return target.name != NAME
    return target.stat().st_size == 0 or is_summary(target)
