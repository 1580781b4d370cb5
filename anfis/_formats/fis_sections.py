"""The syntax of a .fis file: sections of Key=value lines. Nothing in it is evaluated."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from anfis._checks import errors_at

_HEADING = re.compile(r"\[\s*([a-z]+)\s*(\d*)\s*\]", re.IGNORECASE)
_FUNCTION = re.compile(r"'(?P<name>.*)'\s*:\s*'(?P<type>\w+)'\s*,\s*(?P<params>\[.*\])")
_PI = re.compile(r"(?P<sign>[-+]?)(?:(?P<factor>[\d.]+)\*)?pi(?:/(?P<divisor>[\d.]+))?")
_COMMENT = re.compile(r"[%#][^']*$")  # after the last quote, so not inside a name


@dataclass
class Section:
    """The lines under one heading, by key; under [Rules], by their place."""

    title: str
    entries: dict[str, tuple[int, str]] = field(default_factory=dict)

    @contextmanager
    def entry(self, key: str) -> Iterator[str]:
        """The value of `key`. A ValueError raised while it is in use gains its line number."""
        if key.lower() not in self.entries:
            raise ValueError(f"[{self.title}] has no {key} line; the file may be cut short")
        number, value = self.entries[key.lower()]
        with errors_at(f"line {number}"):
            yield value

    def text(self, key: str) -> str:
        with self.entry(key) as value:
            return value.removeprefix("'").removesuffix("'")

    def count(self, key: str) -> int:
        with self.entry(key) as value:
            if not value.isdecimal():
                raise ValueError(f"{key} must be a whole number, got {value!r}")
            return int(value)

    def choice(self, key: str, meanings: Mapping[str, str], reason: str) -> str:
        """The meaning of the value of `key`."""
        with self.entry(key) as value:
            word = value.strip("'\" ").lower()
            if word not in meanings:
                allowed = " or ".join(dict.fromkeys(meanings.values()))
                raise ValueError(f"{key} is {value}, but {reason}; only {key}={allowed} can be read")
            return meanings[word]

    def functions(self) -> Iterator[tuple[int, str, str, list[float]]]:
        """Each function's line number, name, type and parameters."""
        for index in range(1, self.count("NumMFs") + 1):
            with self.entry(f"MF{index}") as value:
                if not (match := _FUNCTION.fullmatch(value)):
                    raise ValueError(f"expected a function such as 'low':'gaussmf',[1.5 0], got {value}")
                params = numbers(match["params"])
            yield self.entries[f"mf{index}"][0], match["name"], match["type"].lower(), params


def split_sections(text: str) -> dict[str, Section]:
    sections: dict[str, Section] = {}
    current = None
    for number, line in enumerate(text.splitlines(), 1):
        line = _COMMENT.sub("", line).strip().rstrip("\x1a; \t")  # DOS editors end a file with \x1a
        if heading := _HEADING.fullmatch(line):
            title = heading[1].capitalize() + heading[2]
            if title in sections:
                raise ValueError(f"line {number}: a second [{title}] section; keep one")
            current = sections[title] = Section(title)
        elif current is None or not line or line[0] in "%#":
            continue
        elif current.title == "Rules":
            current.entries[str(number)] = number, line
        else:
            key, equals, value = (part.strip() for part in line.partition("="))
            if not equals:
                raise ValueError(f"line {number}: expected Key=value, got {line!r}")
            if key.lower() in current.entries:
                raise ValueError(f"line {number}: a second {key} line in [{current.title}]; keep one")
            current.entries[key.lower()] = number, value
    return sections


def numbers(text: str) -> list[float]:
    try:
        return [_number(word) for word in text.strip("[] ").replace(",", " ").split()]
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"expected numbers separated by spaces, got {text.strip()}") from None


def _number(word: str) -> float:
    """MATLAB evaluates these lists, and its own examples have ranges such as [-pi/4 pi/4]."""
    if match := _PI.fullmatch(word):
        return float(match["sign"] + (match["factor"] or "1")) * math.pi / float(match["divisor"] or 1)
    return float(word)
