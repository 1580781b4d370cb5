"""From a path, a stream or a DataFrame to a table. Formats are told by content, never by file name."""

import os
import re
import sys
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from ..._errors import DataError
from ..limits import MAX_BYTES, check_size
from ..options import Options
from ..table import Table
from .casre import read_casre
from .dataframes import read_frame
from .delimited import read_delimited
from .encodings import to_utf8
from .json_records import is_json, read_json
from .workbooks import is_workbook, read_workbook
from .xml_records import read_xml

Input: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | pd.DataFrame | pd.Series

_OTHER_FORMATS = {
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd"): "compressed. Unpack it first",
    (b"%PDF",): "a PDF. Save its table as CSV",
    (b"PAR1", b"ARROW1"): "Parquet or Arrow. Load it with pandas and pass the DataFrame, or save it as CSV",
    (b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which could run code if loaded. Save the data as CSV",
}


def identify(source: Input) -> tuple[str, str]:
    """How messages call the source, and the name of its series."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return type(source).__name__, ""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if path in ("-", "<stdin>"):
        return "standard input", ""
    if isinstance(path, str | os.PathLike):
        return os.fsdecode(path), Path(os.fsdecode(path)).stem
    return "input", ""


def open_table(source: Input, options: Options) -> tuple[Table, str]:
    """The table, and its sheet's name if it was one of several."""
    if isinstance(source, pd.DataFrame | pd.Series):
        options.refuse("sheet encoding", "this is not a file")
        return read_frame(source), ""
    data = _content(source)
    if isinstance(data, str):
        options.refuse("encoding", "the stream is decoded already")
        data = data.encode(errors="replace")
    if is_workbook(data):
        options.refuse("encoding", "a workbook states its own")
        return read_workbook(data, options.sheet)
    for starts, problem in _OTHER_FORMATS.items():
        if data.startswith(starts):
            raise DataError(f"it is {problem}.")
    options.refuse("sheet", "this is text, not a workbook")
    data, findings = to_utf8(data, options.encoding)
    if re.match(rb"\s*<(\?xml|!doctype|!--|html|table|rss|meta|head|bugzilla|issues)", data, re.IGNORECASE):
        table = read_xml(data)
    elif is_json(data):
        table = read_json(data)
    else:
        table = read_casre(data, options.shape or options.failures or options.time) or read_delimited(
            data, options.decimal
        )
    table.findings += findings
    return table, ""


def _content(source: Any) -> bytes | str:
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise DataError(
            f"{type(source).__name__} cannot be read. Give a path, an open file, a DataFrame or a Series;"
            " for a list of numbers, use FailureData.from_counts or FailureData.from_times."
        )
    try:
        if not isinstance(source, str | os.PathLike):
            return _read_limited(source)
        path = Path(source).expanduser()
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            return _read_limited(file)
    except DataError:
        raise
    except FileNotFoundError:
        raise DataError("there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise DataError("it is a folder. Name a file in it.") from None
    except UnicodeError as error:
        raise DataError(f"it cannot be decoded ({error}). Pass its path, or open it in binary mode.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"it cannot be read ({reason}). Check the path and its permissions.") from None


def _read_limited(stream: IO[Any]) -> bytes | str:
    """A pipe has no size to check beforehand, and may hand over less than was asked for."""
    blocks, size = [], 0
    while block := stream.read(min(2**24, MAX_BYTES + 1)):
        blocks.append(block)
        size += len(block)
        check_size(size)
    return blocks[0][:0].join(blocks) if blocks else b""
