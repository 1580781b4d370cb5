"""All rehearsals as one weighted table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .._forecasting.corrector.inputs import KIND_CODES, Inputs
from .._support.types import Array
from .rehearsal import Rehearsal

SIMULATED = "simulated"
_BY_HORIZON = np.array([0.5, 1, 1, 1, 1, 1, 0.5])
_ALONE = 0.3
# The weight of a history's untold copy. Test campaigns are the fewest, and their gates the easiest to break.
_UNTOLD = {"test": 0.82, "release": 0.5, "ongoing": 0.5, SIMULATED: 0.5}
_SIMULATED_SERIES = 22.0  # all the simulated histories together count as this many real ones


@dataclass(frozen=True)
class Examples:
    """Arrays are (forecast, horizon), or have one column. A history of a known kind is in twice, once untold."""

    inputs: Inputs
    recent: Array
    start: Array
    horizons: Array
    outcome: Array
    repeated: Array
    gated: Array
    weights: Array
    """Those of one real history add up to 1."""
    series: NDArray[np.intp]
    """Numbers each history, told and untold apart."""
    kinds: NDArray[np.str_]
    """What the history was, told or not."""
    told: NDArray[np.bool_]

    @classmethod
    def of(cls, real: Sequence[Rehearsal], simulated: Sequence[Rehearsal] = ()) -> "Examples":
        sources = [(part, part.kind or "", 1.0) for part in real]
        sources += [(part, SIMULATED, _SIMULATED_SERIES / len(simulated)) for part in simulated]
        copies = [(*source, source[0].kind) for source in sources]
        copies += [(part, kind, weight * _UNTOLD[kind], None) for part, kind, weight in sources if part.kind]
        parts, kinds, weights, told = zip(*copies, strict=True)
        series = np.repeat(np.arange(len(parts)), [len(part.recent) for part in parts])[:, None]
        inputs = {name: np.vstack([part.inputs[name] for part in parts]) for name in parts[0].inputs}
        shared = ("recent", "start", "horizons", "outcome", "repeated", "gated")
        return cls(
            inputs=inputs | {"kind": np.array([KIND_CODES[kind] for kind in told])[series]},
            **{name: np.vstack([getattr(part, name) for part in parts]) for name in shared},
            weights=np.vstack([_weights(part) * weight for part, weight in zip(parts, weights, strict=True)]),
            series=series,
            kinds=np.array(kinds)[series],
            told=np.array([kind is not None for kind in told])[series],
        )

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.horizons, prepend=0)

    @cached_property
    def real(self) -> NDArray[np.bool_]:
        return (self.weights > 0) & (self.kinds != SIMULATED)

    def evened(self, least_share: float, simulated: float) -> Array:
        """The weights, raised for a kind with few histories until it has about that share of them all."""
        histories = Counter(self.kinds[np.unique(self.series, return_index=True)[1], 0].tolist())
        del histories[SIMULATED]
        weights = self.weights * np.where(self.kinds == SIMULATED, simulated, 1)
        for kind, count in histories.items():
            weights = weights * np.where(self.kinds == kind, max(1, least_share * histories.total() / count), 1)
        return weights


def _weights(part: Rehearsal) -> Array:
    weights = (np.diff(part.horizons, prepend=0) > 0) * _BY_HORIZON * np.where(part.alone, _ALONE, 1)
    return weights / weights.sum()
