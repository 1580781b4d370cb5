"""The command lines that reproduce the page."""

import os
import re
import shlex
from collections.abc import Iterator
from typing import NamedTuple

import psrgm

from .analysis import Analysis, shared_options
from .gates import Keywords
from .inputs import Input

SHELL = "PowerShell" if os.name == "nt" else "a POSIX shell"


class Command(NamedTuple):
    gives: str
    words: list[str]

    @property
    def line(self) -> str:
        return " ".join(map(quote_for_powershell if SHELL == "PowerShell" else shlex.quote, self.words))


def commands(analysis: Analysis) -> list[Command]:
    choices, data, opened, gates = analysis.choices, analysis.data, analysis.opened, analysis.gates
    shared = shared_options(opened, analysis.series, choices)
    reading = analysis.series.reading | ({} if choices.head is None else {"head": choices.head})
    model = choices.fitting | ({"plan": shared["plan"]} if choices.plan else {})
    forecast = choices.forecast

    def command(gives: str, name: str, keywords: Keywords) -> Command:
        return Command(gives, ["hpeiam", name, _argument(opened), *_flags(opened.pulling | reading | keywords)])

    found = [Command("All the gates, beside the project file", ["hpeiam", "gate"])] if gates.is_listed else []
    for name, gate in gates.to_check.items():
        where = {"where": [*shared.get("where", ()), *gate.get("where", ())]}
        found.append(
            command(f"The gate “{name}”" if gates.is_listed else "The gate, for CI", "gate", shared | gate | where)
        )
    if not analysis.has_forecast:
        return found
    found.append(command("The forecast", "forecast", model | forecast))
    if data.closures is not None:
        goal = {name: value for name, value in choices.gate.items() if name in ("max_open", "confidence")}
        found.append(command("The backlog", "backlog", model | forecast | (goal if analysis.has_backlog_goal else {})))
    if choices.by is not None:
        found.append(command("The components", "forecast", choices.fitting | forecast | {"by": choices.by}))
    if choices.demonstration:
        found.append(command("The demonstration chart", "demonstrate", choices.demonstration))
    if not opened.is_saved_result:
        found.append(command("The models compared", "compare", choices.comparing))
    if gates.is_listed:
        return [*found, Command("The report, beside that file too", ["hpeiam", "report", *_flags(forecast)])]
    return [*found, command("The report", "report", model | forecast | gates.options)]


def _argument(opened: Input) -> str:
    """A file must not be taken for an option, a home folder or a bundled dataset."""
    mistakable = opened.name.startswith(("-", "~")) or opened.name in psrgm.dataset_names()
    return f"./{opened.name}" if mistakable and opened.origin != "dataset" else opened.name


def _flags(keywords: Keywords) -> Iterator[str]:
    for name, value in keywords.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            if value != (name == "require_growth"):  # the one switch that is on by default
                yield f"--{flag}" if value else f"--no-{flag}"
        else:
            for item in value if isinstance(value, list) else [value]:
                yield from (f"--{flag}", _text(item))


def _text(value: object) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def quote_for_powershell(word: str) -> str:
    """It takes curly apostrophes for quotes too."""
    return (
        word if re.fullmatch(r"(--)?\w[\w-]*", word, re.ASCII) else "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"
    )
