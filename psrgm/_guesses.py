"""The data as it would be if the reader's guesses were wrong."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from ._findings import Finding, Remedy

Data = TypeVar("Data")
Limit = Literal["failures", "open"]
LIMITS: tuple[Limit, ...] = ("failures", "open")


@dataclass(frozen=True, eq=False)
class WorseReading(Generic[Data]):
    """One plausible way to read the source that may be worse for a release. See `FailureData.worse_readings`."""

    findings: tuple[Finding, ...]
    """The guesses that are wrong on this reading, each with the remedy that would settle it."""
    data: Mapping[Limit, Data]
    """The `FailureData` on which to try a limit on "failures", and a limit on "open" bugs.

    A limit that is missing here is not affected: try it on the data as read. The two are mostly one object. They
    differ where guesses are combined that bear on different limits.
    """

    @property
    def bears_on(self) -> frozenset[Limit]:
        return frozenset(self.data)

    @property
    def finding(self) -> Finding:
        """The one finding, or several as one with the code "several-guesses"."""
        if len(self.findings) == 1:
            return self.findings[0]
        parts = [part for finding in self.findings if finding.remedy for part in (" ", *finding.remedy.parts)]
        return Finding("several-guesses", " ".join(finding.cause for finding in self.findings), Remedy.of(*parts[1:]))

    def changed(self, change: Callable[[Data], Data | None]) -> WorseReading[Data]:
        """With `change` made once to each distinct data. Where it gives None, the limit is no longer affected."""
        changed = {id(data): change(data) for data in dict.fromkeys(self.data.values())}
        kept = {limit: new for limit, data in self.data.items() if (new := changed[id(data)]) is not None}
        return WorseReading(self.findings, kept)

    def to_dict(self, record_of: Callable[[Data], dict[str, Any]]) -> dict[str, Any]:
        series = [
            {"limits": [limit for limit, other in self.data.items() if other is data], "data": record_of(data)}
            for data in dict.fromkeys(self.data.values())
        ]
        return {"findings": [finding.to_dict() for finding in self.findings], "series": series}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any], data_of: Callable[[dict[str, Any]], Data]) -> WorseReading[Data]:
        data: dict[Limit, Data] = {}
        for series in record["series"]:
            data |= dict.fromkeys(series["limits"], data_of(series["data"]))
        return cls(tuple(map(Finding.from_dict, record["findings"])), data)


def without_repeats(
    readings: list[WorseReading[Data]], are_same: Callable[[Data, Data], bool]
) -> list[WorseReading[Data]]:
    """Without a last reading that combines several guesses, if one of them alone gives the same."""
    if not readings or len(readings[-1].findings) == 1:
        return readings
    *each, last = readings
    for reading in each:
        if reading.bears_on == last.bears_on and all(are_same(data, last.data[k]) for k, data in reading.data.items()):
            return [*(other for other in each if other is not reading), reading]
    return readings
