"""The demonstration chart, held to the gate's standard of evidence."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

import psrgm

from .._result.fitting import doubts

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Demonstration:
    verdict: str
    """The chart's "accept", "reject" or "continue"; but data in doubt is not accepted unless it is trusted."""
    text: str
    doubts: tuple[str, ...]
    chart: psrgm.Demonstration

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return self.verdict == "accept"

    @property
    def cautions(self) -> tuple[str, ...]:
        """Why the stated risks may not hold: the doubts first."""
        return self.chart.cautions

    def plot(self, ax: Axes | None = None) -> Axes:
        return self.chart.plot(ax)

    def to_frame(self) -> pd.DataFrame:
        return self.chart.to_frame()


def demonstrate(
    data: psrgm.FailureData, objective: float | None = None, *, trust_data: bool = False, **options: Any
) -> Demonstration:
    """`psrgm.demonstrate`, with its options. Doubts withhold only a pass: missing failures cause no rejection."""
    doubted = doubts(data)
    chart = psrgm.demonstrate(replace(data, source=replace(data.source, doubts=doubted)), objective, **options)
    if chart.verdict == "accept" and doubted and not trust_data:
        text = "Cannot tell: the chart would accept, but the data is in doubt. If it is sound, add --trust-data."
        return Demonstration("continue", text, doubted, chart)
    return Demonstration(chart.verdict, chart.text, doubted, chart)
