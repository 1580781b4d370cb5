"""Notes, doubts and errors as values, which each front end puts into its own words."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from string import Formatter
from typing import Any


@dataclass(frozen=True)
class Setting:
    """An option that a remedy names, with the value to give it if that is known."""

    option: str
    """The keyword in Python, such as "date_order"."""
    value: str | bool | None = None
    """None if only the user knows it. True or False for a switch."""

    def as_flag(self) -> str:
        """For a shell: `--until`, `--closed 'Done,In QA'`, `--trust-data`, `--no-require-growth`."""
        name = self.option.replace("_", "-")
        if not isinstance(self.value, str):
            return f"--no-{name}" if self.value is False else f"--{name}"
        value = shlex.quote(self.value)
        if value == self.value and "=" in value:  # a filter stands out better in quotes
            value = f"'{value}'"
        return f"--{name} {value}"

    def as_argument(self) -> str:
        """For Python: `until=`, `closed='Done,In QA'`, `trust_data=True`."""
        return f"{self.option}={'' if self.value is None else repr(self.value)}"


Wording = Callable[[Setting], str]


@dataclass(frozen=True, init=False)
class Remedy:
    """What to do, with each option held as a `Setting` and not as words.

    In the template, `{until}` is an option, `{shape:gaps}` is one with its value, and a keyword gives a value that is
    not fixed. `{}` takes the next of the `fillers`, each a `Setting` or plain text. A user's text belongs there or in
    a keyword, and never in the template.

    >>> remedy = Remedy("Correct {}, or add {where} or {shape:gaps}.", "line 3", where="Type=Bug")
    >>> remedy.text()
    "Correct line 3, or add --where 'Type=Bug' or --shape gaps."
    >>> remedy.options
    ('where', 'shape')
    """

    parts: tuple[str | Setting, ...]

    def __init__(self, template: str = "", /, *fillers: str | Setting, **values: str | bool) -> None:
        parts: list[str | Setting] = []
        remaining = iter(fillers)
        for words, option, value, _ in Formatter().parse(template):
            parts.append(words)
            if option is not None:
                parts.append(Setting(option, values.get(option, value or None)) if option else next(remaining))
        joined: list[str | Setting] = []
        for part in filter(None, parts):
            if isinstance(part, str) and joined and isinstance(joined[-1], str):
                joined[-1] += part
            else:
                joined.append(part)
        object.__setattr__(self, "parts", tuple(joined))

    @classmethod
    def of(cls, *parts: str | Setting) -> Remedy:
        """From its words and settings, in order."""
        return cls("{}" * len(parts), *parts)

    def __bool__(self) -> bool:
        return bool(self.parts)

    @property
    def settings(self) -> tuple[Setting, ...]:
        """The likeliest first. Several are mostly alternatives."""
        return tuple(part for part in self.parts if isinstance(part, Setting))

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(setting.option for setting in self.settings))

    def text(self, wording: Wording | None = Setting.as_flag) -> str:
        """With no `wording`, a remedy that needs an option is left unsaid."""
        if wording is None:
            return "" if self.settings else self.text()
        return "".join(part if isinstance(part, str) else wording(part) for part in self.parts)


@dataclass(frozen=True)
class Finding:
    """A note, a doubt or the matter of an error. Decide by `code`, `facts` and `remedy.settings`, never by its words.

    A front end words it by passing `text` a function from a `Setting` to its own name for it:

    >>> finding = Finding("old-data", "The data is 9 days old.", Remedy("Export it again, or raise {max_age}."))
    >>> finding.text()
    'The data is 9 days old. Export it again, or raise --max-age.'
    >>> finding.text(Setting.as_argument)
    'The data is 9 days old. Export it again, or raise max_age=.'
    >>> finding.text(lambda setting: {"max_age": "the Oldest data box"}[setting.option])
    'The data is 9 days old. Export it again, or raise the Oldest data box.'
    >>> finding.text(None)
    'The data is 9 days old.'
    """

    code: str
    """What kind of thing was found, such as "guessed-status". It stays when the words change."""
    cause: str
    """In full sentences, which name no flag and no argument."""
    remedy: Remedy = field(default_factory=Remedy)
    is_doubt: bool = field(default=False, kw_only=True)
    """Whether the data is known or likely to be incomplete because of it."""
    facts: Mapping[str, str | int] = field(default_factory=dict, kw_only=True, hash=False)
    """What a program may need of the cause, such as the "sheet" that was chosen."""

    def __str__(self) -> str:
        return self.text()

    def text(self, wording: Wording | None = Setting.as_flag) -> str:
        """The cause and the remedy. With no `wording`, as in a report, a remedy that needs an option is left out."""
        return " ".join(filter(None, [self.cause, self.remedy.text(wording)]))

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""
        parts = [p if isinstance(p, str) else {"option": p.option, "value": p.value} for p in self.remedy.parts]
        words = {"cause": self.cause, "remedy": parts}
        return {"code": self.code, **words, "is_doubt": self.is_doubt, "facts": dict(self.facts)}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Finding:
        parts = (p if isinstance(p, str) else Setting(str(p["option"]), p["value"]) for p in record["remedy"])
        code, cause = str(record["code"]), str(record["cause"])
        return cls(code, cause, Remedy.of(*parts), is_doubt=bool(record["is_doubt"]), facts=dict(record["facts"]))


class Sentence(str):
    """A finding's text for the command line, which keeps the finding wherever plain text was promised."""

    finding: Finding

    @classmethod
    def of(cls, said: str | Finding) -> Sentence:
        """Plain text gets the code "remark"."""
        if isinstance(said, Sentence):
            return said
        finding = said if isinstance(said, Finding) else Finding("remark", said)
        sentence = cls(finding.text())
        sentence.finding = finding
        return sentence
