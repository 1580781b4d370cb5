"""One project's failures over time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._calendar import Calendar
from ._checks import MAX_PERIODS as MAX_PERIODS
from ._checks import checked_numbers, checked_periods, checked_times
from ._closures import Closures
from ._days import Days
from ._errors import DataError
from ._findings import Finding, Remedy
from ._guesses import LIMITS, WorseReading, without_repeats
from ._labels import label_numbers
from ._source import Source, as_tuples
from ._states import BugStates, StateField

Array = NDArray[np.float64]
_STATUS_GUESSES = ("guessed-status", "guessed-row-order")


@dataclass(frozen=True, eq=False, repr=False)
class FailureData:
    """Failure counts per period, or exact failure times. Build one with `from_counts` or `from_times`."""

    times: Array
    """Period ends, or one time per failure when `exact`. Observation starts at 0."""
    counts: NDArray[np.int64]
    end: float
    """When observation stopped."""
    exact: bool = False
    effort: Array | None = None
    """Cumulative effort at `times`."""
    name: str = ""
    unit: str = ""
    """The unit of `times` in the singular, such as "week"; empty when unknown."""
    calendar: Calendar | None = None
    source: Source = field(default_factory=Source)
    closures: StateField[Closures] = StateField()  # noqa: RUF009
    """When each bug was opened and closed, if the data says."""
    covariates: dict[str, Array] = field(default_factory=dict)
    """What else was measured, by name, with one value per period."""
    days: Days | None = None
    """The day of each failure, if the data says."""
    labels: tuple[str, ...] = ()
    """The file's own name for each period, such as "17" or "Sprint 7", where periods have no dates."""
    later: tuple[Array, NDArray[np.int64]] = field(default_factory=lambda: (np.empty(0), np.empty(0, np.int64)))
    """(times, counts) of the failures that the source holds after `end`. They are for judging, never for fitting."""
    later_closures: StateField[Closures] = StateField()  # noqa: RUF009
    """The closures with all that the source holds after `end` left in; None if it holds nothing. For judging only."""
    unguessed: StateField[Closures] = StateField()  # noqa: RUF009
    """The closures if every bug that is closed only by a guess is open. None if nothing was guessed."""
    standing: StateField[tuple[int, int]] = StateField()  # noqa: RUF009
    """The bugs that the export shows as open, and as closed only by a guess. Beside closures it is set only if no end
    was given."""
    pauses: tuple[tuple[float, float], ...] | None = None
    """For failure times without dates, even when grouped: the spans of the file's clock that were excluded."""
    alternatives: tuple[WorseReading[FailureData], ...] = field(default=(), kw_only=True)
    """The reader's other counts of the source, from which `worse_readings` are made. The last has all the guesses."""
    with_later_bugs: FailureData | None = field(default=None, kw_only=True)
    """The data as it is read without `until`, if that leaves out later failures. See `worse_readings`."""

    def __post_init__(self) -> None:
        for values in (self.times, self.counts, self.effort, *self.covariates.values(), *self.later):
            if values is not None:
                values.setflags(write=False)

    @classmethod
    def from_counts(
        cls,
        counts: ArrayLike,
        times: ArrayLike | None = None,
        effort: ArrayLike | None = None,
        *,
        covariates: Mapping[str, ArrayLike] | pd.DataFrame | None = None,
        **labels: Any,
    ) -> FailureData:
        """Failures per period. `times` are period ends (default 1..n) and `effort` is cumulative.

        `labels` may set the other fields, such as `name`, `unit`, `calendar`, `source` and `closures`.
        """
        found, ends, spent, measured = checked_periods(counts, times, effort, covariates)
        return cls(ends, found, float(ends[-1]), False, spent, covariates=measured, **labels)

    @classmethod
    def from_times(cls, times: ArrayLike, end: float | None = None, **labels: Any) -> FailureData:
        """One time per failure, ties allowed. An `end` after the last one is a failure-free tail."""
        moments, end = checked_times(times, end)
        return cls(moments, np.ones(len(moments), dtype=np.int64), end, True, **labels)

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<FailureData {self.describe()}>"

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    @property
    def cumulative(self) -> NDArray[np.int64]:
        return np.cumsum(self.counts)

    @property
    def widths(self) -> Array:
        """Period lengths, or the gaps between failures when `exact`."""
        return np.diff(self.times, prepend=0.0)

    @property
    def resolution(self) -> float:
        """Half the shortest time between two distinct times: how long "at time 0" may have been."""
        gaps = np.diff(self.times, prepend=0.0, append=self.end)
        return float(gaps[gaps > 0].min() / 2)

    @property
    def states(self) -> BugStates:
        """All that is known of open bugs. `closures`, `later_closures`, `unguessed` and `standing` are its parts."""
        states: BugStates = vars(self)["_states"]
        return states

    def with_states(self, states: BugStates) -> FailureData:
        return replace(self, **vars(states))

    @property
    def open_now(self) -> int | None:
        """The bugs open at the end. None if the data does not say, or says it only of a later day."""
        bugs = self.states.count_at(self.end)
        return None if bugs is None else bugs[0]

    @property
    def guessed_closed(self) -> int:
        """How many more bugs are open at the end if every guess at a status is wrong."""
        bugs = self.states.count_at(self.end)
        return 0 if bugs is None else bugs[1]

    def with_guesses_open(self) -> FailureData:
        """The same data, with every bug open that was closed only by a guess."""
        return self.with_states(self.states.with_guesses_open())

    def worse_readings(self, *, later_bugs: bool = False) -> tuple[WorseReading[FailureData], ...]:
        """For everything that the reader had to guess, the data as it would be if the guess were wrong.

        A gate is met only if it is met on the data as read and on each of these. There is one reading for each guess,
        and, if there are several, a last one on which all are wrong together. Their data has no guesses of its own
        to try. A gate needs to know nothing of the kinds of guess:

            for reading in data.worse_readings():
                on_failures = reading.data.get("failures", data)
                on_open_bugs = reading.data.get("open", data)
                if not is_met(on_failures, on_open_bugs):
                    return "Cannot tell. " + reading.finding.text()

        Such data may start and end at other times than this does, and its horizon runs from its own end. It may be
        too short to fit. docs/input-formats.md lists the guesses, and their codes.

        Args:
            later_bugs: Add the readings without `until`, if it leaves out later failures. Their first finding has the
                code "later-bugs". That end is no guess when someone looks back on purpose, but it is in a stored file.
        """
        readings = [reading.changed(self._lend_labels) for reading in self.alternatives]
        together = readings[-1] if readings else WorseReading[FailureData]((), {})
        bare = replace(self, alternatives=(), with_later_bugs=None)
        opened = together.data.get("open", bare)
        if self.guessed_closed or opened.guessed_closed:
            each = [reading for reading in readings if len(reading.findings) == 1]
            if self.guessed_closed:
                each.insert(0, WorseReading(self._status_guesses(), {"open": bare.with_guesses_open()}))
            series = {**together.data, "open": opened.with_guesses_open()}
            together = WorseReading((*self._status_guesses(), *together.findings), series)
            readings = [*each, together] if readings else each
        return (*readings, *(self._later_readings() if later_bugs else ()))

    def _later_readings(self) -> Iterator[WorseReading[FailureData]]:
        if self.with_later_bugs is None:
            return
        whole = self._lend_labels(self.with_later_bugs)
        findings = tuple(finding for finding in self.source.findings if finding.code == "later-bugs")
        as_read = WorseReading(findings, dict.fromkeys(LIMITS, replace(whole, alternatives=())))
        yield as_read
        for reading in whole.worse_readings():
            # Nobody is asked to settle a guess at the end by an `until`, which is what is in doubt.
            guesses = (finding for finding in reading.findings if finding.code != "guessed-end")
            yield WorseReading((*findings, *guesses), {**as_read.data, **reading.data})

    def _status_guesses(self) -> tuple[Finding, ...]:
        remedy = Remedy("Name the statuses of closed bugs with {closed}.")
        found = tuple(finding for finding in self.source.findings if finding.code in _STATUS_GUESSES)
        return found or (Finding("guessed-status", "Some bugs were taken as closed by a guess.", remedy),)

    def _lend_labels(self, other: FailureData) -> FailureData:
        return replace(other, name=self.name, source=self.source)

    def counts_the_same_as(self, other: FailureData) -> bool:
        """Whether the failures, their times, and the bugs open at the end are the same."""
        ends = [(data.end, data.states.count_at(data.end), data.later[1].sum()) for data in (self, other)]
        same = np.array_equal(self.times, other.times) and np.array_equal(self.counts, other.counts)
        return bool(same and ends[0] == ends[1])

    def span_of(self, first: int, last: int) -> str:
        """The FROM..TO with which `exclude` removes the rows at these positions from 0, both included.

        A label may hold spaces, so quote it for a shell.
        """
        start, stop = float(self.times[first - 1]) if first else 0.0, float(self.times[last])
        if self.calendar is not None:
            return self.calendar.span(start, stop)
        if self.labels:
            return f"{self.labels[first]}..{self.labels[last]}"
        if not self.exact and self.pauses is None:
            return f"{first + 1}..{last + 1}"
        for begin, resume in self.pauses or ():
            start, stop = start + (resume - begin) * (start >= begin), stop + (resume - begin) * (stop > begin)
        return f"{start:.12g}..{stop:.12g}"

    def label_at(self, time: float) -> str:
        """The label of the period that holds `time`, or that ends there; empty where labels do not tell the time."""
        row = int(np.searchsorted(self.times, time - 1e-9))
        return self.labels[row] if row < len(self) and label_numbers(self.labels, self.times) is not None else ""

    def head(self, rows: int) -> FailureData:
        """What was known after the first `rows` periods or failures."""
        if not 1 <= rows <= len(self):
            raise DataError(f"Cannot take the first {rows} of {len(self)} rows. Ask for 1 to {len(self)}.")
        end = float(self.times[rows - 1])
        head = replace(
            self,
            times=self.times[:rows],
            counts=self.counts[:rows],
            end=end,
            effort=None if self.effort is None else self.effort[:rows],
            covariates={name: values[:rows] for name, values in self.covariates.items()},
            days=self.days and self.days.earliest(self.counts[:rows].sum()),
            labels=self.labels[:rows],
            later=(self.later[0][:0], self.later[1][:0]),
            alternatives=(),
            with_later_bugs=None,
            **vars(self.states.until(end, is_whole=(rows, end) == (len(self), self.end))),
        )
        cut = [reading.changed(head._cut_alike) for reading in self.alternatives]
        kept = without_repeats([reading for reading in cut if reading.data], FailureData.counts_the_same_as)
        return replace(head, alternatives=tuple(kept)) if kept else head

    def _cut_alike(self, other: FailureData) -> FailureData | None:
        """Another count of the same source, up to the same moment as this. None if it then adds nothing."""
        end = self.end
        if self.calendar is not None and other.calendar is not None:
            end = float(other.calendar.clock(self.calendar.moment(end)))
        elif self.labels and self.labels[-1] in other.labels:
            end = float(other.times[other.labels.index(self.labels[-1])])
        rows = int(np.searchsorted(other.times, end + 1e-6, side="right"))
        cut = other.head(rows) if rows else None
        return None if cut is None or cut.counts_the_same_as(self) else cut

    def grouped(self, periods: int) -> FailureData:
        """Exact failure times counted into equal periods. Counts come back as they are."""
        if not self.exact:
            return self
        ends = np.linspace(0, self.end, periods + 1)[1:]
        counts = np.diff(np.searchsorted(self.times, ends, side="right"), prepend=0)
        others = tuple(reading.changed(lambda other: other.grouped(periods)) for reading in self.alternatives)
        return replace(
            self,
            times=ends,
            counts=counts.astype(np.int64),
            exact=False,
            pauses=self.pauses or (),
            alternatives=others,
            with_later_bugs=None if self.with_later_bugs is None else self.with_later_bugs.grouped(periods),
        )

    def on_effort(self) -> FailureData:
        """The same failures with cumulative effort as the time axis. Periods with no effort join a neighbour.

        Their covariates are added up. The calendar and the closures belong to the other axis, and are left behind.
        """
        if self.effort is None or self.effort[-1] == 0:
            raise DataError("The data has no effort. Add an effort column, or use time as the axis.")
        closes = (np.diff(self.effort, append=np.inf) > 0) & (self.effort > 0)
        counts = np.diff(self.cumulative[closes], prepend=0)
        joined = {name: np.diff(np.cumsum(values)[closes], prepend=0) for name, values in self.covariates.items()}
        return FailureData.from_counts(
            counts,
            self.effort[closes],
            covariates=joined,
            name=self.name,
            unit="effort unit",
            source=self.source,
            standing=self.states.count_at(self.end),
            alternatives=tuple(reading.changed(FailureData.on_effort) for reading in self.alternatives),
        )

    def span(self, length: float) -> str:
        """A length of time in words, such as "3 weeks"."""
        number = f"{length:,.0f}" if 1e3 <= length < 1e15 else f"{length:.4g}"
        return f"{number} {self.unit or 'time unit'}{'' if number == '1' else 's'}"

    def describe(self) -> str:
        """One line on what the data holds."""
        periods = "" if self.exact else f" in {counted(len(self), 'period')}"
        text = f"{counted(self.total, 'failure time' if self.exact else 'failure')}{periods} over {self.span(self.end)}"
        if self.calendar is not None:
            text += f" ({self.calendar.day(0)} to {self.calendar.day(self.end)})"
        if self.effort is not None:
            text += ", with effort"
        if self.covariates:
            text += f", with the covariate{'s' * (len(self.covariates) > 1)} {', '.join(self.covariates)}"
        if self.open_now is not None:
            text += f", {self.open_now:,} still open"
        return f"{self.name}: {text}" if self.name else text

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""
        return {
            "name": self.name,
            "unit": self.unit,
            "exact": self.exact,
            "total": self.total,
            "end": self.end,
            "times": self.times.tolist(),
            "counts": self.counts.tolist(),
            "effort": None if self.effort is None else self.effort.tolist(),
            "calendar": self.calendar and self.calendar.to_dict(),
            "source": self.source.to_dict(),
            **self.states.to_dict(),
            "covariates": {name: values.tolist() for name, values in self.covariates.items()},
            "days": self.days and self.days.to_dict(),
            "labels": list(self.labels),
            "later": {"times": self.later[0].tolist(), "counts": self.later[1].tolist()},
            "pauses": None if self.pauses is None else [list(span) for span in self.pauses],
            "alternatives": [reading.to_dict(_unlabelled_record) for reading in self.alternatives],
            "with_later_bugs": None if self.with_later_bugs is None else _unlabelled_record(self.with_later_bugs),
        }

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> FailureData:
        """The data that `to_dict` recorded, checked as new data is."""
        calendar = record["calendar"]
        later = record.get("later") or {"times": [], "counts": []}
        times = checked_numbers(later["times"], "time", "later failure")
        counts = checked_numbers(later["counts"], "count", "later failure", len(times))
        labels = {
            "name": str(record["name"]),
            "unit": str(record["unit"]),
            "calendar": calendar and Calendar.from_dict(calendar),
            **vars(BugStates.from_dict(record)),
            "days": Days.from_dict(record["days"]) if record.get("days") else None,
            "source": Source.from_dict(record["source"]),
            "labels": tuple(map(str, record.get("labels") or ())),
            "later": (times, counts.astype(np.int64)),
            "alternatives": tuple(
                WorseReading.from_dict(saved, cls.from_dict) for saved in record.get("alternatives", ())
            ),
            "with_later_bugs": cls.from_dict(whole) if (whole := record.get("with_later_bugs")) else None,
            "pauses": as_tuples(record.get("pauses")),
        }
        if record["exact"]:
            return cls.from_times(record["times"], record["end"], **labels)
        covariates = dict(record.get("covariates") or {})
        return cls.from_counts(record["counts"], record["times"], record["effort"], covariates=covariates, **labels)

    def to_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({"time": self.times, "failures": self.counts, "cumulative": self.cumulative})
        if self.effort is not None:
            frame["effort"] = self.effort
        if self.closures is not None:
            frame["closed"] = np.diff(self.closures.closed_by(self.times), prepend=0)
            frame["open"] = self.closures.open_at(self.times)
        for name, values in self.covariates.items():
            frame[f"{name} (covariate)" if name in frame else name] = values
        return frame


def _unlabelled_record(data: FailureData) -> dict[str, Any]:
    """Of a reading, which takes its name and source from the data as read."""
    return data.to_dict() | {"name": "", "source": {}}


def counted(number: float, noun: str) -> str:
    """A number with its noun: "1 failure", "1,200 failures"."""
    return f"{number:,.16g} {noun}{'' if number == 1 else 's'}"
