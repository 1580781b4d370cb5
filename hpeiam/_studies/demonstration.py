"""The demonstration chart, held to the gate's standard of evidence."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

import psrgm

from .._result.fitting import doubts
from .._support.wording import Sentence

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
        return (*self.doubts, *self.chart.cautions[len(self.doubts) :])

    def plot(self, ax: Axes | None = None) -> Axes:
        return self.chart.plot(ax)

    def to_frame(self) -> pd.DataFrame:
        return self.chart.to_frame()


def demonstrate(
    data: psrgm.FailureData, objective: float | None = None, *, trust_data: bool = False, **options: Any
) -> Demonstration:
    """`psrgm.demonstrate`, with its options. Doubts withhold only a pass: missing failures cause no rejection."""
    doubted = doubts(data)
    source = data.source.with_findings(finding for doubt in doubted for finding in doubt.findings)
    chart = psrgm.demonstrate(replace(data, source=source), objective, **options)
    if chart.verdict == "accept" and doubted and not trust_data:
        remedy = psrgm.Remedy("If it is sound, set {}.", psrgm.Setting("trust_data", True))
        finding = psrgm.Finding("in-doubt", "Cannot tell: the chart would accept, but the data is in doubt.", remedy)
        return Demonstration("continue", Sentence.of(finding, wording=psrgm.Setting.as_argument), doubted, chart)
    return Demonstration(chart.verdict, chart.text, doubted, chart)
