"""Where a series came from and how it was understood."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import UTC, datetime, timedelta
from typing import Any

from ._findings import Finding, Sentence, Setting, Wording
from ._old_sentences import findings_in

BEFORE_START, AFTER_END, EXCLUDED = "before --since", "after --until", "in --exclude"
_BY_OPTION = {
    BEFORE_START: ("before", "since", "the start"),
    AFTER_END: ("after", "until", "the end"),
    EXCLUDED: ("in", "exclude", "an excluded span"),
}


@dataclass(frozen=True)
class Source:
    """Plain text and numbers only, so that it saves as JSON."""

    origin: str = ""
    """The file, or the credit of a bundled dataset."""
    shape: str = ""
    """What the rows meant, such as "counts per period"."""
    columns: tuple[tuple[str, str], ...] = ()
    """(role, heading) of each column used."""
    ignored: tuple[str, ...] = ()
    """Headings of the columns not used."""
    left_out: tuple[tuple[str, int], ...] = ()
    """(reason, number of rows) for the rows not counted."""
    notes: tuple[str, ...] = ()
    """What the reader should know, such as an unfinished last period. `findings` has them as values."""
    kind: str = ""
    """For a tracker export: "release" if it is filtered or grouped by a version or milestone, else "ongoing"."""
    doubts: tuple[str, ...] = ()
    """Why the data is known or likely to be incomplete, and what to do. Each is among the `notes` too."""
    statuses: tuple[tuple[str, int, str, str], ...] = ()
    """(status, bugs, "open" or "closed", evidence). The evidence is "option", "tracker", "known", "no date" or
    "guess". A status that was taken in two ways has two entries."""
    closed_advice: str = ""
    """The `--closed` option that confirms the statuses as they were taken, quoted for a shell; empty with no guess."""
    period_chosen: bool = False
    """Whether dated bugs were counted into a period that the user did not give."""
    as_of: str = field(default="", kw_only=True)
    """When the bugs were pulled, or else the end of the source's latest date, whatever `until` or a filter leaves out.

    In ISO form, with the time zone if the source has one. Empty for data without dates."""
    is_pulled: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        unnoted = tuple(doubt for doubt in self.doubts if doubt not in self.notes)
        object.__setattr__(self, "notes", tuple(map(Sentence.of, (*unnoted, *self.notes))))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The `notes` as values, in their order; the `doubts` are those with `is_doubt`.

        A note that was given as plain text has the code "remark". docs/input-formats.md lists the codes to act on.
        """
        return tuple(replace(Sentence.of(note).finding, is_doubt=note in self.doubts) for note in self.notes)

    def age(self, now: datetime | None = None) -> timedelta | None:
        """The time since `as_of`, and never below 0. None if the data has no dates."""
        if not self.as_of:
            return None
        then, now = datetime.fromisoformat(self.as_of), (now or datetime.now(UTC)).astimezone()
        return max(now - then.replace(tzinfo=then.tzinfo or now.tzinfo), timedelta(0))

    def with_findings(self, findings: Iterable[Finding]) -> Source:
        """A copy with these added to its `findings`, and so to its `notes` and `doubts`."""
        added = list(map(Sentence.of, findings))
        doubts = tuple(dict.fromkeys([*self.doubts, *(text for text in added if text.finding.is_doubt)]))
        return replace(self, notes=tuple(dict.fromkeys([*self.notes, *added])), doubts=doubts)

    def left_out_in(self, wording: Wording | None) -> tuple[tuple[str, int], ...]:
        """`left_out` in the words of a front end, as for `Finding.text`."""

        def worded(reason: str) -> str:
            if reason not in _BY_OPTION:
                return reason
            place, option, plain = _BY_OPTION[reason]
            return f"{place} {plain if wording is None else wording(Setting(option))}"

        return tuple((worded(reason), rows) for reason, rows in self.left_out)

    def to_dict(self) -> dict[str, Any]:
        record = {each.name: getattr(self, each.name) for each in fields(self)}
        sentences = {"notes": tuple(map(str, self.notes)), "doubts": tuple(map(str, self.doubts))}
        return record | sentences | {"findings": [finding.to_dict() for finding in self.findings]}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> Source:
        values = {key: as_tuples(value) for key, value in record.items() if key != "findings"}
        notes, doubts = values.pop("notes", ()), values.pop("doubts", ())
        saved = record.get("findings")
        return cls(**values).with_findings(
            findings_in(notes, doubts) if saved is None else map(Finding.from_dict, saved)
        )


def as_tuples(value: Any) -> Any:
    """JSON's lists, however nested."""
    return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value
