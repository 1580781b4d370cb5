"""Reading hpeiam.toml. Its keys are the command line's flags."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import psrgm

from .._forecasting.residuals import ResidualCorrector
from .keys import APP_KEYS, FILE_KEYS, GATE_KEYS

NAME = "hpeiam.toml"
VERSION = 1
ONLY_GATE = "Release"
Options = dict[str, Any]
Keys = Mapping[str, type]

_WANTED = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotation marks",
    Path: "a file's name in quotation marks",
    list: 'a list, such as ["a", "b"]',
}


class StoredEnd(str):
    """An `until` from the file, which unlike a flag's does not say that someone is looking back on purpose."""


@dataclass(frozen=True)
class Project:
    options: Options
    """By the flags' names in Python, such as max_open."""
    gates: dict[str, Options]
    """What each named gate sets itself."""
    app: Options = field(default_factory=dict)
    path: Path = Path(NAME)

    @property
    def data(self) -> str:
        if "data" not in self.options:
            raise ValueError(f'{self.path} names no data. Add a line such as data = "bugs.csv".')
        return str(self.options["data"])

    def gates_under(self, flags: Options) -> dict[str, Options]:
        """All the options of each gate. A file that names none has one, of the keys at its top.

        A flag overrides the gate, and the gate the top of the file. The exception is a gate's `where`, which always
        holds, beside the flag's or else the one at the top.
        """
        shared, flags = (_without_file_keys(options) for options in (self.options, flags))
        where = clauses((shared | flags).get("where"))
        return {
            name: shared | own | flags | {"where": [*where, *clauses(own.get("where"))] or None}
            for name, own in (self.gates or {ONLY_GATE: {}}).items()
        }


def _without_file_keys(options: Options) -> Options:
    return {name: value for name, value in options.items() if name in GATE_KEYS or name not in FILE_KEYS}


def clauses(where: Any) -> list[str]:
    """From any form that `psrgm.read` takes."""
    if not isinstance(where, Mapping):
        return [where] if isinstance(where, str) else list(where or ())
    listed = {
        column: values if isinstance(values, list | tuple | set) else [values] for column, values in where.items()
    }
    return [psrgm.condition(str(column), []) + ",".join(map(str, values)) for column, values in listed.items()]


def is_address(data: str) -> bool:
    return re.match(r"(?i)https?://", data) is not None


def refuse_code(options: Options, place: str) -> None:
    if re.search(r":|\.py$", options.get("model", "")):
        raise ValueError(f"{place}: this file never names code to run. Give your own model with the flag --model.")


def load_project(path: Path) -> Project:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise ValueError(f"Cannot read {path}: {error.strerror}. `hpeiam init DATA` writes one.") from None
    except ValueError as error:
        raise ValueError(f"{path} is not valid TOML in UTF-8: {error}. Correct it.") from None
    listed = table.pop("gate", [])
    if not isinstance(listed, list) or not all(isinstance(gate, dict) for gate in listed):
        raise ValueError(f"{path}: begin each gate with a line [[gate]], in double brackets.")
    if table.pop("version", VERSION) != VERSION:
        raise ValueError(f"{path} is not of format version {VERSION}. Upgrade hpeiam.")
    if not isinstance(app := table.pop("app", {}), dict):
        raise ValueError(f"{path}: begin the app's choices with a line [app].")
    options = _checked(table, {**FILE_KEYS, "gate": list, "version": int}, path, str(path))
    gates: dict[str, Options] = {}
    for number, gate in enumerate(listed, 1):
        place = f"{path}, gate {number}"
        if misplaced := sorted(gate.keys() & (FILE_KEYS.keys() - GATE_KEYS.keys())):
            raise ValueError(f"{place}: {misplaced[0]} is for the whole file. Move it above the first [[gate]].")
        own = _checked(gate, {**GATE_KEYS, "name": str}, path, place)
        name = own.pop("name", "").strip() or f"Gate {number}"
        if name in gates:
            raise ValueError(f"{place}: an earlier gate is named {name!r} too. Give each its own name.")
        gates[name] = own
    return Project(options, gates, _checked(app, APP_KEYS, path, f"{path}, [app]"), path)


def _checked(table: Mapping[str, Any], keys: Keys, path: Path, place: str) -> Options:
    spelled = {name.replace("_", "-"): name for name in keys}
    options = {}
    for key, value in table.items():
        if key not in spelled:
            (nearest,) = difflib.get_close_matches(key.lower(), spelled, n=1, cutoff=0)
            advice = "A token goes in HPEIAM_TOKEN." if key == "token" else f"The nearest known one is {nearest}."
            raise ValueError(f"{place}: there is no key {key!r}. {advice}")
        kind = keys[spelled[key]]
        if (converted := _converted(value, kind)) is None:
            raise ValueError(f"{place}: {key} must be {_WANTED[kind]}. Correct it.")
        if (key, value) == ("corrector", ResidualCorrector.name):
            options[key] = value
        elif key == "until":
            options[key] = StoredEnd(converted)
        else:
            options[spelled[key]] = path.parent / converted if kind is Path else converted
    refuse_code(options, place)
    if (data := options.get("data")) is not None and not is_address(data):
        beside = path.parent / data
        options["data"] = data if data in psrgm.dataset_names() and not beside.is_file() else str(beside)
    return options


def _converted(value: Any, kind: type) -> Any:
    """As the flag would give it, or None if it cannot be."""
    if kind is list:
        items = [_converted(item, str) for item in (value if isinstance(value, list) else [value])]
        return None if None in items else items
    if kind is str and isinstance(value, date):
        return value.isoformat()
    accepted = {float: (int, float), str: (str, int, float), Path: (str,)}.get(kind, (kind,))
    return kind(value) if type(value) in accepted else None
