"""The result of `hpeiam.check`."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

import psrgm

from .._decisions.gate import Gate, Verdict, in_words, joint_chance, worst
from .._result.correction import Correction
from .terms import Terms


@dataclass(frozen=True, eq=False)
class Outcome:
    """One gate, and what it was judged on."""

    gate: Gate
    terms: Terms | None = None
    """None if the gate could not be run."""
    data: psrgm.FailureData | None = None
    """None for many series."""
    result: Correction | None = None
    """None if nothing was fitted."""
    table: pd.DataFrame | None = None
    """For many series, as from `forecast_many`."""
    series: Mapping[str, Gate] = field(default_factory=dict)
    """For many series, the gate of each."""


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts:
    """True only if every gate is met."""

    outcomes: Mapping[str, Outcome]
    """By the gate's name: its `gate`, and the `data`, the `result` or the `series` that it was judged on."""

    def __repr__(self) -> str:
        return f"<Verdicts: {self.text}>"

    def __str__(self) -> str:
        return "\n".join([*(f"{name}: {gate.text}" for name, gate in self.gates.items()), f"Verdict: {self.text}"])

    def __bool__(self) -> bool:
        return self.verdict == "met"

    @property
    def gates(self) -> dict[str, Gate]:
        """By name. A gate on many series has the worst of their verdicts."""
        return {name: outcome.gate for name, outcome in self.outcomes.items()}

    @property
    def cases(self) -> dict[str, Gate]:
        """The same with a gate for each series, as the summaries and the report list them."""
        cases: dict[str, Gate] = {}
        for name, outcome in self.outcomes.items():
            cases |= {f"{name}: {series}": gate for series, gate in outcome.series.items()} or {name: outcome.gate}
        return cases

    @property
    def verdict(self) -> Verdict:
        """The worst."""
        return worst(gate.verdict for gate in self.gates.values())

    @property
    def probability(self) -> float:
        """The chance that all limits hold, as the product of the gates' own.

        That is exact for gates on unrelated bugs, and too low for gates on the same ones, which tend to hold together.
        It is NaN if a gate has no odds, unless another is certain to fail.
        """
        return joint_chance(gate.probability for gate in self.gates.values())

    @property
    def text(self) -> str:
        """Such as "not met (1 of 3 gates met)"."""
        return tally([gate.verdict for gate in self.cases.values()])


def tally(verdicts: list[Verdict]) -> str:
    gates = "gates" if len(verdicts) > 1 else "gate"
    return f"{in_words(worst(verdicts))} ({verdicts.count('met')} of {len(verdicts)} {gates} met)"


def gate_of_all(series: Mapping[str, Gate]) -> Gate:
    """The worst, in the words of the first series that has it."""
    verdict = worst(gate.verdict for gate in series.values())
    name, example = next((name, gate) for name, gate in series.items() if gate.verdict == verdict)
    opening = f"{in_words(verdict).capitalize()}: {sum(map(bool, series.values()))} of {len(series)} series met."
    lead = psrgm.Finding("series", f"{opening} The worst is {name}.", facts={"series": name})
    text = Gate.of(verdict, [lead, *example.findings]).text
    return Gate(verdict, text, joint_chance(gate.probability for gate in series.values()))
