"""Whether the days show a rhythm of two to four weeks, and how busy each of its days is."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, gammaincc

from .._data import Array
from .diary import Diary, moving_sum, without_bulk

_WEEKS = (2, 3, 4)
# The latest so many sprints are tried as well as more, because sprints slip, as over a holiday.
_LOOKS_BACK = (6, 16, 32)
_FEWEST_SPRINTS = 2.5  # with two, any pair of bursts would do
# Many lengths, looks back and harmonics are tried. Below this chance, about one in a hundred teams with no sprints is
# given one, in simulation and on real histories.
_PLAIN = 5e-4
_PRIOR = 1.0  # bursts of failures that a sprint starts with, spread as a plain week's are


@dataclass(frozen=True)
class Rhythm:
    weeks: int
    chance: float
    """That noise alone would look as regular."""
    days: int
    """How many of the latest days show it best."""


def find_rhythm(diary: Diary, weekdays: Array, otherwise: int = 1) -> Rhythm | None:
    """That of the stated sprint, or else the one that the days plainly show, or else one of `otherwise` weeks.

    None for a plain week, and where there is not one whole sprint of days or weeks to go by.
    """
    if diary.resolution not in (1, 7):
        return None
    stated = diary.calendar.sprint
    tried = {weeks: _rhythm(diary, weekdays, weeks) for weeks in _WEEKS if stated in (None, weeks)}
    best = min(tried.values(), key=lambda rhythm: rhythm.chance, default=None)
    if best is not None and best.chance < _PLAIN:
        return best
    weeks = stated or otherwise
    if weeks == 1 or diary.observed < 7 * weeks or not diary.found.any():
        return None
    return replace(tried[weeks], days=min(diary.observed, _LOOKS_BACK[-1] * 7 * weeks))


def _rhythm(diary: Diary, weekdays: Array, weeks: int) -> Rhythm:
    """How well the days repeat after so many weeks."""
    length, step = 7 * weeks, diary.resolution
    if diary.observed < _FEWEST_SPRINTS * length:
        return Rhythm(weeks, 1.0, diary.observed)
    # Latest first, so that every look back starts with the same day of the sprint.
    found, expected = (moving_sum(values[::-1], step)[step // 2 :: step] for values in _latest(diary, weekdays, length))
    # Square roots even out the noise of busy and quiet times, and keep a burst from outweighing the other sprints.
    surplus = 2 * (np.sqrt(found + 3 / 8) - np.sqrt(expected + 3 / 8))
    least_noise = expected / (1 + expected)  # about the variance of the surplus of a Poisson count
    rhythms = []
    for days in sorted({min(sprints * length, diary.observed) for sprints in _LOOKS_BACK}, reverse=True):
        recent = slice(days // step)
        rhythms.append(Rhythm(weeks, _chance(surplus[recent], least_noise[recent].mean(), length // step, weeks), days))
    return min(rhythms, key=lambda rhythm: rhythm.chance)


def _latest(diary: Diary, weekdays: Array, length: int) -> tuple[Array, Array]:
    """For the days that are looked back on: the failures, and how many a plain week would have put there.

    The rate is that of the whole sprint around each day, which follows a trend and is blind to the rhythm.
    """
    days = slice(max(diary.observed - _LOOKS_BACK[-1] * length, 0), diary.observed)
    found, work = diary.found[days], diary.seen[days]
    if diary.resolution == 1:
        found, work = found * ~diary.off[days], work * ~diary.off[days] * weekdays[diary.weekday[days]]
    if len(found) >= 2 * length:  # before that, a rush has no other to be held against
        found = without_bulk(found, length)
    return found, work * moving_sum(found, length) / np.maximum(moving_sum(work, length), 1e-9)


def _chance(surplus: Array, least_noise: float, length: int, weeks: int) -> float:
    """Thomson's F test of each harmonic of a sprint of `length` values, and Fisher's combination of them.

    A harmonic is held against how much it varies from one sprint to the next, so that noise counts in full however
    many days it lasts. A single burst varies as much as it shows, and so is no evidence at all.
    """
    sprints, position = len(surplus) / length, np.arange(len(surplus)) % length
    usual = np.bincount(position, surplus) / np.bincount(position)
    unusual = np.zeros((int(np.ceil(sprints)), length))
    unusual.flat[: len(surplus)] = surplus - usual[position]
    harmonics = np.flatnonzero(np.arange(length // 2 + 1) % weeks)  # the others belong to the week
    signal = sprints * np.abs(np.fft.rfft(usual)[harmonics]) ** 2
    noise = (np.abs(np.fft.rfft(unusual)[:, harmonics]) ** 2).sum(axis=0) / (sprints - 1)
    ratios = signal / np.maximum(noise, length * least_noise + 1e-9)
    freedom = np.where(2 * harmonics == length, 1, 2)  # the fastest harmonic has no phase
    chances = fdtrc(freedom, freedom * (sprints - 1), ratios)
    # A gradual rise shows in the first harmonic alone and a sharp rush in all, so the first so many are tried.
    evidence = np.cumsum(-np.log(np.maximum(chances, 1e-300)))
    return float(gammaincc(np.arange(1, len(harmonics) + 1), evidence).min())


def sprint_factors(diary: Diary, weekdays: Array, rhythm: Rhythm) -> Array:
    """How much busier than its weekday each day of the sprint is. The first is that of the diary's first date."""
    length = 7 * rhythm.weeks
    found, plain = (values[-rhythm.days :] for values in _latest(diary, weekdays, length))
    position = np.arange(diary.observed - len(found), diary.observed) % length
    failures, due = np.bincount(position, found, length), np.bincount(position, plain, length)
    ratios = np.divide(failures, due, out=np.ones(length), where=due > 1e-9)
    total = max(float(found.sum()), 1.0)
    burst = max(float(((found - plain * ratios[position]) ** 2).sum()) / total, 1.0)  # so many say as much as one
    factors: Array = 1 + (ratios - 1) * total / (total + _PRIOR * burst)
    return factors
