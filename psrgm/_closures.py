"""When bugs were opened and closed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import DataError


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Closures:
    """The life of each bug, on the data's time axis. A bug is open at t if created <= t < resolved."""

    created: NDArray[np.float64]
    """At most 0 for bugs from before the data's start that were still open then."""
    resolved: NDArray[np.float64]
    """Infinite for bugs that are open at the data's end."""
    counts: NDArray[np.int64]
    """How many bugs each row stands for; one unless given."""
    aged: bool
    """False for a table of counts: its bugs are paired first in, first out, and their true ages are unknown."""

    def __init__(
        self, created: ArrayLike, resolved: ArrayLike, counts: ArrayLike | None = None, aged: bool = True
    ) -> None:
        try:
            opened, closed = np.array(created, np.float64), np.array(resolved, np.float64)
            bugs = np.ones(opened.shape) if counts is None else np.array(counts, np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise DataError(f"Closures are numbers on the data's time axis ({error}). Use psrgm.read.") from None
        if opened.ndim != 1 or not opened.shape == closed.shape == bugs.shape:
            raise DataError("Give `created`, `resolved` and `counts` as flat lists of one length.")
        for good, problem in (
            (np.isfinite(opened), "has no time of creation. Fill it in"),
            (closed >= opened, "is not resolved at or after its creation. Correct it; an open bug's time is inf"),
            (np.isfinite(bugs) & (bugs >= 0) & (bugs == np.round(bugs)), "has no whole count of bugs. Correct it"),
        ):
            if not good.all():
                raise DataError(f"Row {good.argmin() + 1} of the closures {problem}.")
        for name, values in (("created", opened), ("resolved", closed), ("counts", bugs.astype(np.int64))):
            values.setflags(write=False)
            object.__setattr__(self, name, values)
        object.__setattr__(self, "aged", bool(aged))

    @classmethod
    def from_counts(
        cls, found: ArrayLike, closed: ArrayLike, times: ArrayLike | None = None, *, earlier: int = 0
    ) -> Closures:
        """From the bugs found and closed in each period, placed at its middle.

        `times` are the period ends, and `earlier` bugs were open at time 0.
        """
        arrivals, departures = earlier + np.cumsum(found), np.cumsum(closed)
        ends = np.arange(1.0, len(arrivals) + 1) if times is None else np.asarray(times, np.float64)
        if not len(arrivals) == len(departures) == len(ends):
            raise DataError("Give one count of bugs found, one of bugs closed and one time per period.")
        if (departures > arrivals).any():
            period = (departures > arrivals).argmax() + 1
            raise DataError(f"More bugs are closed than found by period {period}. Count the earlier bugs too.")
        middles = np.concatenate([[0], ends - np.diff(ends, prepend=0) / 2, [np.inf]])
        arrivals, departures = np.append(earlier, arrivals), np.append(0, departures)
        batches = np.setdiff1d(np.concatenate([arrivals, departures]), [0])
        created, resolved = (middles[np.searchsorted(totals, batches)] for totals in (arrivals, departures))
        return cls(created, resolved, np.diff(batches, prepend=0), aged=False)

    def __len__(self) -> int:
        return len(self.created)

    def __repr__(self) -> str:
        return f"<Closures: {self.counts[np.isinf(self.resolved)].sum():,} open of {self.counts.sum():,}>"

    def open_at(self, times: ArrayLike) -> NDArray[np.int64]:
        """How many bugs were open at each time."""
        return self._count_by(self.created, times) - self.closed_by(times)

    def closed_by(self, times: ArrayLike) -> NDArray[np.int64]:
        """How many bugs had been closed by each time."""
        return self._count_by(self.resolved, np.minimum(times, np.finfo(np.float64).max))

    def until(self, end: float) -> Closures:
        """What was known at `end`: later bugs are gone, and later closures have not happened."""
        known = self.created <= end
        resolved = np.where(self.resolved <= end, self.resolved, np.inf)
        return Closures(self.created[known], resolved[known], self.counts[known], self.aged)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON, which has no infinity: an open bug's time is None."""
        return {
            "created": self.created.tolist(),
            "resolved": [None if time == np.inf else time for time in self.resolved.tolist()],
            "counts": self.counts.tolist(),
            "aged": self.aged,
        }

    @classmethod
    def from_dict(cls, record: dict[str, Any]) -> Closures:
        resolved = [np.inf if time is None else time for time in record["resolved"]]
        return cls(record["created"], resolved, record["counts"], record["aged"])

    def _count_by(self, events: NDArray[np.float64], times: ArrayLike) -> NDArray[np.int64]:
        order = np.argsort(events)
        totals = np.concatenate([[0], np.cumsum(self.counts[order])])
        return totals[np.searchsorted(events[order], np.asarray(times, np.float64), side="right")]
