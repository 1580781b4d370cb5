"""Versioned JSON files, written whole or not at all."""

import json
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from psrgm import DataError

PathLike = str | os.PathLike[str]
Loaded = TypeVar("Loaded")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
    given = Path(path)
    if given.exists() and not given.is_file() and not given.is_dir():
        yield given  # a device or a pipe, such as /dev/stdout, must not be replaced
        return
    target = given.resolve()
    scratch = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        yield scratch
        scratch.replace(target)
    except OSError as error:
        reason = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
        raise type(error)(f"Cannot write {path}: {reason}. Choose another place.") from None
    finally:
        if scratch.parent.is_dir():
            scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")


def write_json(path: PathLike, document: dict[str, Any]) -> None:
    write_text(path, json.dumps(document, indent=1, allow_nan=False) + "\n")


def check_format(document: Any, kind: str, version: int) -> None:
    if not isinstance(document, dict) or document.get("format") != kind:
        found = document.get("format") if isinstance(document, dict) else None
        raise DataError(f"It is not in the format {kind!r}" + (f" but {found!r}." if found else "."))
    if not isinstance(document.get("version"), int) or document["version"] < 1:
        raise DataError("It is damaged: it has no format version.")
    if document["version"] > version:
        raise DataError(f"It has format version {document['version']}, newer than {version}. Upgrade hpeiam.")


def read_json(path: PathLike, build: Callable[[Any], Loaded]) -> Loaded:
    try:
        return build(json.loads(Path(path).read_bytes()))
    except OSError as error:
        raise DataError(f"Cannot load {path}: {error.strerror}. Check the path.") from None
    except DataError as error:
        raise DataError(f"Cannot load {path}. {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, OverflowError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise DataError(f"Cannot load {path}: it is damaged ({cause}). Restore it, or make it again.") from None
