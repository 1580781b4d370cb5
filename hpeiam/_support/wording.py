"""Text that keeps the findings it was made from, so that each front end can name the options in its own way."""

from collections.abc import Callable
from dataclasses import replace
from typing import Self

from psrgm import Finding, Remedy, Setting

Wording = Callable[[Setting], str] | None
"""How an option is named. With None, a remedy that needs one is left out."""

_ON_FILTERS = ("near-value", "ungraded", "contradictory-filters")


class Sentence(str):
    """Text with its `findings`: each has a code to decide by, and a remedy whose options are values."""

    findings: tuple[Finding, ...]
    separator: str

    def __new__(cls, text: str, findings: tuple[Finding, ...] | None = None, separator: str = " ") -> Self:
        sentence = super().__new__(cls, text)
        sentence.findings = (Finding("remark", str(text)),) if findings is None else findings
        sentence.separator = separator
        return sentence

    @classmethod
    def of(cls, *findings: Finding, wording: Wording = Setting.as_flag, separator: str = " ") -> Self:
        return cls(separator.join(filter(None, (finding.text(wording) for finding in findings))), findings, separator)

    @classmethod
    def of_error(cls, error: BaseException, opening: str = "") -> Self:
        finding = getattr(error, "finding", None) or Finding("error", str(error))
        return cls.of(Finding(finding.code, opening + finding.cause, finding.remedy, facts=finding.facts))

    @property
    def parts(self) -> list[str | Setting]:
        """The words and the options, in order, for a front end that shows options as more than text."""
        parts: list[str | Setting] = []
        for finding in self.findings:
            parts += [self.separator, finding.cause, " " if finding.cause and finding.remedy else ""]
            parts += finding.remedy.parts
        return parts[1:]

    def worded(self, wording: Wording) -> "Sentence":
        """`psrgm.Setting.as_flag`, `psrgm.Setting.as_argument`, your own function, or None for no options at all."""
        return Sentence.of(*self.findings, wording=wording, separator=self.separator)


def worded(text: str, wording: Wording) -> str:
    """Plain text names no option, and stays as it is."""
    return text.worded(wording) if isinstance(text, Sentence) else text


def with_filters_spelled(text: str, spell: Callable[[Finding, str], str | None]) -> str:
    """For a filter that is not changed by a flag or an argument: `spell` gives the words for each one to paste."""

    def spelled(finding: Finding) -> Finding:
        if finding.code not in _ON_FILTERS:
            return finding
        parts = list(finding.remedy.parts)
        for place, part in enumerate(parts):
            if isinstance(part, Setting) and isinstance(part.value, str):
                parts[place] = spell(finding, part.value) or part
        return replace(finding, remedy=Remedy.of(*parts))

    if not isinstance(text, Sentence) or not any(finding.code in _ON_FILTERS for finding in text.findings):
        return text
    return Sentence.of(*map(spelled, text.findings), separator=text.separator)


def is_said_in(text: str, other: str) -> bool:
    """Whether the other has all its findings."""
    return isinstance(text, Sentence) and isinstance(other, Sentence) and set(text.findings) <= set(other.findings)


class Refusal(ValueError):
    """A question that cannot be answered as it was put. As with `psrgm.DataError`, its `finding` has the remedy."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return self.finding.text(Setting.as_argument)


def refusal(code: str, cause: str, remedy: str = "", *fillers: str | Setting) -> Refusal:
    """`remedy` is the template of a `psrgm.Remedy`."""
    return Refusal(Finding(code, cause, Remedy(remedy, *fillers)))
