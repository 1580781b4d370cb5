"""Whether the days show a rhythm of two to four weeks, and how busy each of its days is."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, gammaincc

from .._data import Array
from .diary import Diary, moving_sum, without_bulk

_WEEKS = (2, 3, 4)
_LOOKS_BACK = (6, 16, 32)  # sprints. A weak rhythm needs many, and one that began lately shows only in few
_FEWEST_SPRINTS = 2.5  # with two, any pair of bursts would do
# Many lengths, looks back and harmonics are tried. Below this chance, one or two in a hundred teams with no sprints
# are given one. A stricter bound would let more weak rushes go unseen, and the gates before them break.
_PLAIN = 5e-4
_AGAINST = -0.1  # a sprint runs against the earlier ones below this agreement. A silent one has 0, and a usual one 1
_PRIOR = 1.0  # bursts of failures that a sprint starts with, spread as a plain week's are


@dataclass(frozen=True)
class Rhythm:
    weeks: int
    chance: float
    """That noise alone would look as regular."""
    days: int
    """How many of the latest days its shape is to be learned from."""


def find_rhythm(diary: Diary, weekdays: Array, otherwise: int = 1) -> Rhythm | None:
    """That of the stated sprint, or else the one that the days plainly show, or else one of `otherwise` weeks.

    None for a plain week, and where there is not one whole sprint of days or weeks to go by.
    """
    if diary.resolution not in (1, 7) or not diary.found.any():
        return None
    stated = diary.calendar.sprint
    possible = [weeks for weeks in _WEEKS if stated in (None, weeks) and diary.observed >= 7 * weeks]
    surpluses = [_Surplus.of(diary, weekdays, weeks) for weeks in possible]
    # A slip holds for every length, or two weeks that have slipped would still pass for four.
    days = min((surplus.days_since_slip() or diary.observed for surplus in surpluses), default=0)
    tried = {surplus.weeks: surplus.rhythm(days) for surplus in surpluses}
    best = min(tried.values(), key=lambda rhythm: rhythm.chance, default=None)
    if best is not None and best.chance < _PLAIN:
        return best
    return tried.get(stated or otherwise)


def sprint_factors(diary: Diary, weekdays: Array, rhythm: Rhythm) -> Array:
    """How much busier than its weekday each day of the sprint is. The first is that of the diary's first date."""
    length = 7 * rhythm.weeks
    found, plain = _latest(diary, weekdays, length, rhythm.days)
    position = np.arange(diary.observed - len(found), diary.observed) % length
    failures, due = np.bincount(position, found, length), np.bincount(position, plain, length)
    ratios = np.divide(failures, due, out=np.ones(length), where=due > 1e-9)
    total = float(found.sum())
    burst = max(float(((found - plain * ratios[position]) ** 2).sum()) / max(total, 1.0), 1.0)  # as in a week
    factors: Array = 1 + (ratios - 1) * total / (total + _PRIOR * burst)
    return factors


def _latest(diary: Diary, weekdays: Array, length: int, most: int) -> tuple[Array, Array]:
    """For the `most` latest days: the failures, and how many a plain week would have put there.

    The rate is that of the whole sprint around each day, which follows a trend and is blind to the rhythm.
    """
    days = slice(max(diary.observed - most, 0), diary.observed)
    found, work = diary.found[days], diary.seen[days]
    if diary.resolution == 1:
        found, work = found * ~diary.off[days], work * ~diary.off[days] * weekdays[diary.weekday[days]]
    if len(found) >= 2 * length:  # before that, a rush may have no other to be held against
        found = without_bulk(found, length)
    return found, work * moving_sum(found, length) / np.maximum(moving_sum(work, length), 1e-9)


@dataclass(frozen=True, eq=False)
class _Surplus:
    """How far each day, or each week of a table by week, lies above a plain week's. The latest comes first."""

    values: Array
    least_noise: Array
    """About the variance that each value would have if it came from a Poisson count."""
    weeks: int
    resolution: int

    @classmethod
    def of(cls, diary: Diary, weekdays: Array, weeks: int) -> _Surplus:
        step = diary.resolution
        found, expected = (
            values[::-1][: len(values) // step * step].reshape(-1, step).sum(axis=1)
            for values in _latest(diary, weekdays, 7 * weeks, _LOOKS_BACK[-1] * 7 * weeks)
        )
        # Square roots even out the noise of busy and quiet times, and keep a burst from outweighing the other sprints.
        return cls(2 * (np.sqrt(found + 3 / 8) - np.sqrt(expected + 3 / 8)), expected / (1 + expected), weeks, step)

    @property
    def length(self) -> int:
        """The values in a sprint."""
        return 7 * self.weeks // self.resolution

    def part(self, start: int, stop: int | None = None) -> _Surplus:
        return replace(self, values=self.values[start:stop], least_noise=self.least_noise[start:stop])

    def rhythm(self, days: int) -> Rhythm:
        """The plainest within so many of the latest days. If none is plain, all of them are to be learned from."""
        most = min(days // self.resolution, len(self.values))
        sizes = sorted({min(sprints * self.length, most) for sprints in _LOOKS_BACK}, reverse=True)
        chances = {size: self.part(0, size).chance() for size in sizes}
        best = min(chances, key=chances.__getitem__)
        return Rhythm(self.weeks, chances[best], self.resolution * (best if chances[best] < _PLAIN else most))

    def chance(self) -> float:
        """Thomson's F test of each harmonic of the sprint, and Fisher's combination of them.

        A harmonic is held against how much it varies from one sprint to the next, so that noise counts in full however
        many days it lasts. A single burst varies as much as it shows, and so is no evidence.
        """
        sprints, position = len(self.values) / self.length, np.arange(len(self.values)) % self.length
        if sprints < _FEWEST_SPRINTS:
            return 1.0
        usual = np.bincount(position, self.values) / np.bincount(position)
        unusual = np.zeros((int(np.ceil(sprints)), self.length))
        unusual.flat[: len(position)] = self.values - usual[position]
        harmonics = np.flatnonzero(np.arange(self.length // 2 + 1) % self.weeks)  # the others belong to the week
        signal = sprints * np.abs(np.fft.rfft(usual)[harmonics]) ** 2
        noise = (np.abs(np.fft.rfft(unusual)[:, harmonics]) ** 2).sum(axis=0) / (sprints - 1)
        ratios = signal / np.maximum(noise, self.length * self.least_noise.mean() + 1e-9)
        freedom = np.where(2 * harmonics == self.length, 1, 2)  # the fastest harmonic has no phase
        evidence = -np.log(np.maximum(fdtrc(freedom, freedom * (sprints - 1), ratios), 1e-300))
        # A gradual rise shows in the first harmonic alone and a sharp rush in all, so the first so many are tried.
        return float(gammaincc(np.arange(1, len(harmonics) + 1), np.cumsum(evidence)).min())

    def days_since_slip(self) -> int | None:
        """If the last two sprints or more run against a plain rhythm, as they do after a week's holiday."""
        sprints = len(self.values) // self.length
        if sprints < 2 + _FEWEST_SPRINTS:
            return None
        by_week = self.values[: sprints * self.length].reshape(sprints, self.weeks, -1)
        shapes = (by_week - by_week.mean(axis=1, keepdims=True)).reshape(sprints, -1)
        earlier = shapes[2:].mean(axis=0)
        against = shapes @ earlier < _AGAINST * (earlier @ earlier)
        slipped = int(np.argmin(against))
        if slipped >= 2 and self.part(slipped * self.length).chance() < _PLAIN:
            return slipped * 7 * self.weeks
        return None
