"""From what names or holds the data, to series."""

import io
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

import psrgm

from .._decisions.later import with_stored_end
from .._project.file import Options, StoredEnd, is_address
from .._project.keys import READING
from .._result.storage import is_saved_result, load_data
from .._support.wording import refusal

Series = dict[str, psrgm.FailureData | Exception]


class Fetched(str):
    """The path of a temporary file, which messages call by the name that the user knows."""

    name: str


@dataclass(frozen=True, eq=False)
class Held:
    """What an open file held, so that each gate can read it."""

    name: str | None
    content: bytes | str


Readable: TypeAlias = str | Held | pd.DataFrame | pd.Series | psrgm.FailureData


def _opened(source: Readable) -> Any:
    if isinstance(source, Fetched):
        source = Held(source.name, Path(source).read_bytes())
    if not isinstance(source, Held):
        return source
    stream: Any = io.BytesIO(source.content) if isinstance(source.content, bytes) else io.StringIO(source.content)
    if source.name is not None:
        stream.name = source.name
    return stream


def _given(options: Options) -> Options:
    return {name: value for name, value in options.items() if name in READING and value is not None}


def _noted(data: psrgm.FailureData, finding: psrgm.Finding) -> psrgm.FailureData:
    return replace(data, source=data.source.with_findings([finding]))


def _reshaped(data: psrgm.FailureData, options: Options) -> psrgm.FailureData:
    if isinstance(options.get("until"), StoredEnd):
        data = with_stored_end(data)
    if (rows := options.get("head")) is not None and rows != len(data):
        cut = f"The last {len(data) - rows:,} of {len(data):,} rows are left out, as asked."
        if data.source.notes:
            cut += " The notes above are on them all."
        data = _noted(data.head(rows), psrgm.Finding("head", cut))
    return data.on_effort() if options.get("on_effort") else data


def _refuse_reading(options: Options, what: str) -> None:
    if given := _given(options):
        remedy = "Leave out {}, which applies to files of data."
        raise refusal(
            "needless-option", f"{what}, so it cannot be read differently.", remedy, psrgm.Setting(min(given))
        )


def read_data(source: Readable, options: Options) -> psrgm.FailureData:
    """Of the `options`, those of `psrgm.read` count, and `head` and `on_effort`."""
    if isinstance(source, psrgm.FailureData):
        _refuse_reading(options, "The data has been read already")
        return _reshaped(source, options)
    if isinstance(source, str):
        if source in psrgm.dataset_names() and not Path(source).is_file():
            _refuse_reading(options, f"{source} is a bundled dataset")
            return _reshaped(psrgm.load_dataset(source), options)
        if is_saved_result(source):
            _refuse_reading(options, f"{source} is a saved result")
            note = psrgm.Finding("data-alone", "Of this saved result only the data is used, not its model or settings.")
            return _reshaped(_noted(load_data(source), note), options)
        if source != "-" and not Path(source).exists():
            raise ValueError(f"There is no file or bundled dataset named {source}. `hpeiam datasets` lists those.")
    return _reshaped(psrgm.read(_opened(source), **_given(options)), options)


def is_many(sources: Sequence[Readable], by: str | None) -> bool:
    return len(sources) > 1 or by is not None or _is_folder(sources[0])


def _is_folder(source: Readable) -> bool:
    return isinstance(source, str) and Path(source).is_dir() and source not in psrgm.dataset_names()


def read_many(sources: Sequence[Readable], by: str | None, options: Options) -> Series:
    """A source that cannot be read stays in, as its error. A folder stands for the CSV files in it."""
    files: list[Readable] = []
    for source in sources:
        files += sorted(map(str, Path(str(source)).glob("*.csv"))) if _is_folder(source) else [source]
    series: Series = {}
    for file in files:
        label = str(getattr(file, "name", file)) if isinstance(file, str) else "data"
        try:
            if by is None:
                series[label] = read_data(file, options)
                continue
            if isinstance(file, psrgm.FailureData):
                cause = "The data has been read already, so it has no columns to group by."
                raise refusal("needless-option", cause, "Give its file, or leave out {by}.")
            for name, group in psrgm.read_groups(_opened(file), by, **_given(options)).items():
                key = name if len(files) == 1 else f"{label}: {name}"
                series[key] = group if isinstance(group, Exception) else _reshaped(group, options)
        except ValueError as error:
            if len(files) == 1:
                raise
            series[label] = error
    if not series:
        raise ValueError(f"There are no CSV files in {', '.join(map(str, sources))}. Name the files themselves.")
    return series


@contextmanager
def on_disk(data: str, pull: Callable[[str, Path], psrgm.Pull], *, keep_input: bool = False) -> Iterator[str]:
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
            path.name = pull(data, Path(path)).url.rstrip("/").removesuffix("/issues").removesuffix("/-")
        yield path
