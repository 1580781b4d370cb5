"""The failures and the models' record before some origins, as arrays of one shape whatever the series."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from ..._support.types import Array
from ..plain import Plain
from ..track import model_rates
from .blocks import Blocks
from .nets import KIND_CODES

LONGEST_WEEKS = 104  # a tracker may go back twenty years, but what bears on next month does not grow with it
_FEWEST_PARAMETERS = 2  # a curve that is handed in ready may well have been fitted to these failures
REACH = 1.0  # histories ahead, beyond which no rule was trained
_GROWTH = 0.08  # of the stretches ahead, the first of which is about this share of a period
_FARTHEST = 1e7  # histories: where "if testing never stopped" is read off


@dataclass(frozen=True)
class Past:
    """The axes are the member (where there is one), the origin, and the block (where there is one)."""

    even: Blocks
    graded: Blocks
    lately: Blocks
    """As `even`, but of a long dated history only the last two years."""
    counts: Array
    lately_counts: Array
    graded_counts: Array
    periods: Array
    """How many the history holds."""
    kinds: Array
    expected: Array
    parameters: Array
    scale: Array
    """What brings a curve that was fitted elsewhere to the level of the data; 1 for any other."""

    @classmethod
    def of(cls, plain: Plain, kind: str | None, seen: NDArray[np.intp] | None = None) -> "Past":
        """`seen` counts the rows of `plain.finest` before each origin. By default the origin is the end."""
        rows, paced = plain.finest, plain.paced
        seen = np.array([len(rows)]) if seen is None else seen
        even, graded, found = Blocks.even(rows, seen), Blocks.graded(rows, seen), rows.counts.astype(float)
        first = np.searchsorted(rows.times, rows.times[seen - 1] - LONGEST_WEEKS * plain.corrector_period - 1e-6)
        lately = Blocks.even(rows, seen, first) if plain.by_day else even
        each = np.diff([fit.mvf(rows.times) for fit in paced.fits], prepend=0).clip(min=0)
        counts, expected, scale = even.sums(found), even.sums(each), np.ones((len(each), len(seen)))
        if plain.fitted_elsewhere:
            scale = (counts.sum(-1) + 1) / (expected.sum(-1) + 1)
        return cls(
            even,
            graded,
            lately,
            counts,
            lately.sums(found),
            graded.sums(found),
            rows.times[seen - 1] / plain.corrector_period,
            np.full(len(seen), KIND_CODES[kind]),
            expected * scale[..., None],
            np.broadcast_to([[max(fit.free_parameters, _FEWEST_PARAMETERS)] for fit in paced.fits], scale.shape),
            scale,
        )

    @classmethod
    def joined(cls, parts: Sequence["Past"]) -> "Past":
        """Of many series, whose members are as many."""
        even, graded, lately, *arrays = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        plain, by_member = [np.concatenate(each) for each in arrays[:-3]], [np.hstack(each) for each in arrays[-3:]]
        return cls(Blocks.joined(even), Blocks.joined(graded), Blocks.joined(lately), *plain, *by_member)


def stretch_edges(plain: Plain) -> Array:
    """In histories ahead. They are fixed, so that the forecast for a period does not depend on the horizon."""
    period = min(plain.corrector_period / plain.paced.data.end, 0.05)
    return period * np.expm1(_GROWTH * np.arange(np.log1p(_FARTHEST / period) / _GROWTH))


def trained(times: Array) -> int:
    """How many of the rising times the rules were trained for."""
    return max(1, int(np.searchsorted(times, REACH)))


def modelled_ahead(plain: Plain, edges: Array) -> Array:
    """The members' rates between `edges`, as (member, 1, stretch)."""
    paced = plain.paced
    return np.array([model_rates(fit, paced.data.end, edges) for fit in paced.fits])[:, None]


def middles(edges: Array) -> Array:
    return (edges[..., 1:] + edges[..., :-1]) / 2
