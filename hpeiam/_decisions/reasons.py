"""A gate's outcome in words. Nothing here can change a verdict."""

from collections.abc import Iterator, Sequence

import psrgm
from psrgm import Finding, Remedy, Setting

from .._backlog import open_today
from .._support.horizons import Ahead
from .._support.phrases import chance, count, counted, duration, failures, open_now
from .age import age_note
from .cautions import VALIDATED_CONFIDENCE, plan_warnings
from .evidence import Evidence
from .gate import Gate, Limits
from .growth import Growth
from .later import LATER_BUGS
from .odds import Odds
from .rise import Rise

_CALIBRATED_FROM = 0.75  # below it, real test campaigns stayed within a limit less often than stated
_EMPTY_FILTERS = ("absent-value", "empty-query")


def met(odds: Odds, limits: Limits, *, doubted: bool, lacks_growth: bool) -> Gate:
    findings = [_basis("Met: ", odds, limits)]
    if doubted:
        findings.append(Finding("trusted", "The data is in doubt, and was trusted as asked."))
    if odds.evidence is not None:
        findings += _weak_passes(odds, odds.evidence, lacks_growth)
    elif later := odds.data.later[1].sum():
        findings.append(Finding("later-left-out", f"This leaves out {failures(later)} after the end that was set."))
    return Gate.of("met", [*findings, *_caveats(odds, limits)], dict(odds.chances))


def not_met(odds: Odds, limits: Limits) -> Gate:
    if odds.ahead is None or limits.max_failures is None or odds.seen <= limits.max_failures:
        return Gate.of("not-met", [_basis("Not met: ", odds, limits), *_caveats(odds, limits)], dict(odds.chances))
    text = (
        f"Not met: the limit is {_goals(odds.ahead, limits)['max_failures']}, "
        f"and the data already has {count(odds.seen)} in that time, after the end that was set."
    )
    return Gate.of("not-met", [Finding("already-exceeded", text), *_age(odds.data, limits)], dict(odds.chances))


def cannot_tell(odds: Odds, limits: Limits, obstacles: Sequence[Finding], guesses: Sequence[Finding]) -> Gate:
    if doubts := [finding for finding in obstacles if finding.is_doubt]:
        trust = Finding("trust-data", "", Remedy("If it is sound as it is, set {}.", Setting("trust_data", True)))
        findings = [Finding("in-doubt", "Cannot tell: the data is in doubt."), *doubts, trust]
    else:
        findings = [_basis("Cannot tell yet: " if obstacles else "Cannot tell: ", odds, limits)]
    findings += [finding for finding in obstacles if not finding.is_doubt]
    findings += _empty_filters(odds.data)
    if guesses:
        findings += [_rests_on(guesses, is_alone=not obstacles), *guesses]
    elif not obstacles:
        findings.append(Finding("only-age", "That would be met, but for the age of the data."))
    return Gate.of("cannot-tell", [*findings, *_age(odds.data, limits)], dict(odds.chances))


def too_little_data(data: psrgm.FailureData, limits: Limits, error: psrgm.DataError) -> Gate:
    finding = Finding(error.code, f"Cannot tell yet. {error.finding.cause}", error.remedy)
    return Gate.of("cannot-tell", [finding, *_empty_filters(data), *_age(data, limits)])


def no_growth(growth: Growth) -> Finding:
    remedy = Remedy("To judge on the odds alone, set {}.", Setting("require_growth", False))
    return Finding("no-growth", f"There is no evidence of reliability growth ({growth.reason}).", remedy)


def _rests_on(guesses: Sequence[Finding], *, is_alone: bool) -> Finding:
    opening = "But that rests" if is_alone else "The odds also rest"
    if all(guess.code == LATER_BUGS for guess in guesses):
        return Finding("rests-on-end", f"{opening} on a fixed end, and the limit does not hold without it.")
    return Finding("rests-on-guess", f"{opening} on a guess, and the limit does not hold without it.")


def sudden_rise(rise: Rise, data: psrgm.FailureData) -> Finding:
    lately = duration(data, float(f"{rise.length:.3g}")).removeprefix("1 ")
    cause = (
        f"There is a sudden rise at the very end: {failures(rise.seen)} in the last {lately}, where about "
        f"{count(rise.forecast)} had been forecast. The limit would not hold if that lasted."
    )
    remedy = Remedy("Wait for more data, or if you know that it will not last, set {}.", Setting("trust_data", True))
    return Finding("sudden-rise", cause, remedy)


def _basis(opening: str, odds: Odds, limits: Limits) -> Finding:
    """The count or the odds, against what is required."""
    data, confidence = odds.data, limits.confidence
    if odds.ahead is None:
        day = f" ({data.calendar.day(data.end)})" if data.calendar else ""
        return Finding("count", f"{opening}{open_now(open_today(data))}{day}, and the limit is {limits.max_open:,}.")
    goals = _goals(odds.ahead, limits)
    text = " and of ".join(f"{goal} is {chance(odds.chances[name], confidence)}" for name, goal in goals.items())
    if len(goals) > 1:
        text += f", which gives {chance(odds.probability, confidence)} for both"
    return Finding("odds", f"{opening}the chance of {text}, and {confidence * 100:g}% is required.")


def _goals(ahead: Ahead, limits: Limits) -> dict[str, str]:
    goals = {}
    if limits.max_failures is not None:
        goals["max_failures"] = f"at most {failures(limits.max_failures)} {ahead.within}"
    if limits.max_open is not None:
        goals["max_open"] = f"at most {counted(limits.max_open, 'open bug')} {'then' if goals else ahead.then}"
    return goals


def _weak_passes(odds: Odds, evidence: Evidence, lacks_growth: bool) -> Iterator[Finding]:
    if "max_failures" not in odds.chances:
        return
    if lacks_growth:
        text = f"There is no evidence of growth ({evidence.growth.reason}), so this rests on the odds alone."
        yield Finding("odds-alone", text)
    elif odds.data.total > 0 and not evidence.growth.evident:
        yield Finding("odds-alone", "The failures are too few to show growth, so this rests on the odds alone.")
    if evidence.run.outlook.kind in ("test", None) and odds.chances["max_failures"] < _CALIBRATED_FROM:
        yield Finding("middling-odds", "On test campaigns, odds this low have proved too good.")


def _caveats(odds: Odds, limits: Limits) -> Iterator[Finding]:
    """What qualifies the odds, whichever way they went."""
    if odds.evidence is not None and odds.ahead is not None:
        run = odds.evidence.run
        if odds.data.total == 0:
            yield Finding("no-failures", "There has been no failure so far.")
        if odds.lowered:
            yield Finding("later-rows", "This allows for what the data shows after the end that was set.")
        if plan_warnings(run.plain):
            yield Finding("unusual-plan", "This is under a test plan unlike any testing observed.")
        elif any(fit.plan for fit in run.plain.fits):
            yield Finding("planned", "This is under the test plan.")
        if run.settings.own_residuals and run.plain.fits:
            text = "These odds come from the series' own residuals, and were not validated as the default's are."
            yield Finding("unvalidated-odds", text)
        if run.outlook.is_far(odds.ahead.length):
            yield Finding("far-horizon", "The horizon is beyond what was validated.")
        if limits.confidence > VALIDATED_CONFIDENCE:
            yield Finding("high-confidence", f"Odds above {VALIDATED_CONFIDENCE:.0%} were not validated.")
    yield from _empty_filters(odds.data)
    yield from _age(odds.data, limits)


def _age(data: psrgm.FailureData, limits: Limits) -> list[Finding]:
    note = age_note(data, limits.max_age)
    return [] if note is None else [note]


def _empty_filters(data: psrgm.FailureData) -> list[Finding]:
    """A misspelt filter finds no bug, and so passes: the gate's own line must show that."""
    return [finding for finding in data.source.findings if finding.code in _EMPTY_FILTERS and not finding.is_doubt]
