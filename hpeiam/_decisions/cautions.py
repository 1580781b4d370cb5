"""What a reader of a forecast should be told."""

from collections.abc import Iterator

import numpy as np

import psrgm
from psrgm import Finding, Remedy

from .._forecasting.plain import Plain
from .._forecasting.run import Run
from .._support.horizons import Ahead, Horizon, is_bare
from .._support.phrases import duration
from .growth import Growth, sudden_silence

VALIDATED_CONFIDENCE = 0.95
"""The highest one-sided level at which the odds were checked against real projects."""
_FEW_PERIODS = 10
_FEW_FAILURES = 15
_BURST = 0.6


def leading_fit(plain: Plain) -> psrgm.Fit | None:
    return plain.fits[int(plain.shares.argmax())] if plain.fits else None


def plan_warnings(plain: Plain) -> tuple[str, ...]:
    leader = leading_fit(plain)
    return () if leader is None else leader.plan_warnings


def source_doubts(data: psrgm.FailureData) -> tuple[Finding, ...]:
    """Those about the export itself, which bear on today's count too."""
    return tuple(finding for finding in data.source.findings if finding.is_doubt)


def data_doubts(plain: Plain) -> tuple[Finding, ...]:
    """Why the data is known or likely to be incomplete, and what to do."""
    silence = sudden_silence(plain)
    return (*source_doubts(plain.data), *([silence] if silence else []))


def data_warnings(plain: Plain, growth: Growth) -> tuple[Finding, ...]:
    periods, finest = plain.paced.periods, plain.clock.finest()
    if periods.total == 0:
        text = "No failure so far. The odds rest on the length of that silence alone, and assume that testing went on."
        return (Finding("no-failures", text),)
    first, last = np.flatnonzero(periods.counts)[[0, -1]]
    found = {}
    if not growth.evident:
        found["no-growth"] = (
            f"No evidence of reliability growth: {growth.reason}. Do not count on the failures drying up."
        )
    if len(periods if finest.exact else finest) < _FEW_PERIODS or periods.total < _FEW_FAILURES:
        found["little-data"] = (
            f"Little data (under {_FEW_PERIODS} periods or {_FEW_FAILURES} failures): the forecast is rough."
        )
    if periods.counts.max() > _BURST * periods.total:
        found["burst"] = (
            "Most failures fall in a single period. No growth model describes a burst: check for a bulk import."
        )
    if periods.times[last] < 0.5 * periods.end:
        found["long-silence"] = "No failure in the second half of the data. The forecast assumes that testing went on."
    if first > 0 and periods.times[first - 1] > 0.25 * periods.end:
        found["late-start"] = (
            "No failure in the first quarter of the data. If testing began later, start the data there."
        )
    if plain.fitted_elsewhere:
        found["fitted-elsewhere"] = (
            "The curve was fitted elsewhere and cannot be refitted, so its validation errors are optimistic."
        )
    plans = (Finding("unusual-plan", text) for text in plan_warnings(plain))
    return (*(Finding(code, text) for code, text in found.items()), *plans)


def assurance(confidence: float) -> str:
    text = f"with {confidence * 100:g}% confidence"
    if confidence > VALIDATED_CONFIDENCE:
        text += f" (more than the {VALIDATED_CONFIDENCE:.0%} that was validated)"
    return text


def question_warnings(run: Run, horizon: Horizon | None, ahead: Ahead, level: float) -> Iterator[Finding]:
    """About a horizon or a level beyond what was validated, or a loose one. `ahead` is the `horizon` as placed."""
    data, outlook = run.plain.data, run.outlook
    period_chosen = run.settings.periods is None if data.exact else data.source.period_chosen
    if period_chosen and ahead.periods and is_bare(horizon):
        yield _bare_horizon(ahead)
    if outlook.is_far(ahead.length):
        text = f"The horizon is beyond what was validated, {outlook.validated:g} times the time observed."
        yield Finding("far-horizon", text, Remedy("Treat the later part as extrapolation."))
    if level > (widest := round(2 * VALIDATED_CONFIDENCE - 1, 9)):
        text = f"Intervals were validated up to {widest:.0%}. One of {level * 100:g}% may hold less often than it says."
        yield Finding("wide-interval", text)


def _bare_horizon(ahead: Ahead) -> Finding:
    """For a number of periods whose length the user did not choose: more data would change it."""
    remedy = Remedy("To keep it fixed, head the time column with its unit, and give the horizon one, such as 100h.")
    if ahead.with_unit is not None:
        remedy = Remedy("To keep it fixed, write {horizon}.", horizon=ahead.with_unit)
    cause = (
        f"The horizon counts periods of {duration(ahead.data, ahead.period)}, a length that was chosen from the data "
        "and can change as it grows."
    )
    return Finding("bare-horizon", cause, remedy)
