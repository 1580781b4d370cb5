"""The page's gates, handed to `hpeiam.check`."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import hpeiam
import psrgm

from .gates import JUDGING, GateList, Keywords
from .inputs import Input

Fitted: TypeAlias = hpeiam.Correction | psrgm.DataError
"""The error says that the data is too short for a forecast."""


@dataclass(frozen=True, eq=False)
class Judged:
    shared: Keywords
    gates: dict[str, Keywords]
    verdicts: hpeiam.Verdicts | None
    """None if no gate has a limit."""

    def has_failed(self, name: str) -> bool:
        """Whether that gate could not be run."""
        return self.verdicts is not None and name in self.gates and self.verdicts.gates[name].verdict == "error"

    def outcome_of(self, shared: Keywords, gate: Keywords) -> Any:
        """If such a gate is among these, under whatever name."""
        if self.verdicts is None or shared != self.shared:
            return None
        return next((self.verdicts.outcomes[name] for name, own in self.gates.items() if own == gate), None)


def judge(opened: Input, shared: Keywords, fitted: Fitted, gates: GateList, previous: Judged | None) -> Judged:
    """In a list, a gate that cannot be run says so in its row. Alone, it raises its error."""
    outcomes = {}
    for name, gate in gates.to_check.items():
        outcome = previous.outcome_of(shared, gate) if previous else None
        if outcome is None:
            source, options = _source(opened, shared, fitted, gate)
            verdicts = hpeiam.check(source, {name: gate}, errors="report" if gates.is_listed else "raise", **options)
            outcome = verdicts.outcomes[name]
        outcomes[name] = outcome
    return Judged(shared, gates.to_check, hpeiam.Verdicts(outcomes) if outcomes else None)


def _source(opened: Input, shared: Keywords, fitted: Fitted, gate: Keywords) -> tuple[Any, Keywords]:
    """The page's own result, unless the gate reads or fits the data in another way."""
    if opened.is_saved_result:
        return fitted, shared
    is_as_shown = gate.keys() <= set(JUDGING) and not opened.uncontrolled and not opened.has_stored_end(shared)
    if isinstance(fitted, hpeiam.Correction) and is_as_shown:
        return fitted, {}
    return opened.stream() if opened.is_table else psrgm.load_dataset(opened.name), shared
