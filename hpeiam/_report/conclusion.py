"""What a reader should be told first."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import psrgm

from .._decisions.gate import Gate, Limits
from .._forecasting.plain import default_horizon
from .._result.correction import Correction
from .._result.fitting import gate
from .._support.horizons import Ahead, Horizon, is_today
from .._support.warning import quietly
from .._support.wording import is_said_in
from .._views.sentences import notes_on, quiet_line


@dataclass(frozen=True)
class Conclusion:
    verdict: str
    """The gate's. With no limit it is "cannot-tell" if the data is in doubt or shows no growth, else empty."""
    lead: str
    lines: tuple[str, ...]
    """The sentences that go with the lead."""
    answers: tuple[str, ...]
    doubts: tuple[str, ...]
    notes: tuple[str, ...]
    """The notes on the data, and the warnings."""


def conclude(
    result: Correction,
    horizon: Horizon | None = None,
    level: float = 0.9,
    *,
    max_failures: int | None = None,
    max_open: int | None = None,
    confidence: float = 0.9,
    require_growth: bool = True,
    trust_data: bool = False,
    max_age: str | None = None,
) -> Conclusion:
    """The report's opening, as sentences. With a limit it leads with the gate's verdict."""
    limits = Limits(max_failures, max_open, confidence, require_growth, trust_data, max_age)
    return opening(result, horizon, level, limits, {})


def opening(
    result: Correction, horizon: Horizon | None, level: float, limits: Limits, gates: Mapping[str, Gate]
) -> Conclusion:
    """Under named `gates`, only a limit of its own gives it a verdict."""
    if gates and not limits:
        limits = replace(limits, require_growth=False, trust_data=True)
    max_open, confidence = limits.max_open, limits.confidence
    judged = result.default_horizon if horizon is None else horizon
    data, horizon = result.data, forecast_horizon(result, horizon, limits)
    forecasts = [result.headline(horizon, level)]
    forecasts += [] if data.closures is None else [result.backlog_headline(horizon, level)]
    with quietly():
        verdict, lead, *lines = _lead(result, judged, limits, forecasts)
        quiet = quiet_line(Ahead(data, result.period, 1), result.reliability(result.period))
    answers = [result.remaining(level), result.failure_rate(level), result.mtbf(level)]
    if max_open is not None and data.closures is not None:
        answers[:0] = [result.time_to_backlog(max_open, confidence), result.closing_rate(max_open, horizon, confidence)]
    warnings = result.warnings_for(horizon, level=level)
    doubts = tuple(doubt for doubt in result.doubts if not is_said_in(doubt, lead))
    notes = (*notes_on(data), *warnings)
    return Conclusion(verdict, lead, tuple(lines), (*map(str, answers), quiet), doubts, notes)


def gates_alone(
    data: psrgm.FailureData, horizon: Horizon | None, limits: Limits, gates: Mapping[str, Gate]
) -> dict[str, Gate]:
    """What a report has to say without a forecast: the named gates, and its own if it has a limit."""
    if not limits:
        return dict(gates)
    own = gate(data, default_horizon(len(data)) if horizon is None else horizon, **asdict(limits))
    return {**gates, "This report's limit": own}


def forecast_horizon(result: Correction, horizon: Horizon | None, limits: Limits) -> Horizon | None:
    """Beside a gate on today's count, the forecast covers the near future."""
    return result.near_horizon if limits and is_today(horizon) else horizon


def _lead(result: Correction, horizon: Horizon, limits: Limits, forecasts: list[str]) -> list[str]:
    """The verdict, the lead and the lines under it."""
    growth = result.growth
    trend = [f"Reliability is growing: {growth.reason}." if growth.evident else f"The trend: {growth.reason}."]
    if result.doubts and growth.evident:  # missing failures look like growth
        trend = []
    if limits:
        outcome = result.gate(horizon, **asdict(limits))
        return [outcome.verdict, outcome.text, *forecasts, *trend]
    if result.doubts and not limits.trust_data:
        return ["cannot-tell", "Cannot tell whether to release: the data is in doubt.", *forecasts]
    if result.data.total and limits.require_growth and not growth.evident:
        return ["cannot-tell", f"Cannot tell yet whether to release: {growth.reason}.", *forecasts]
    return ["", *forecasts, *trend]
