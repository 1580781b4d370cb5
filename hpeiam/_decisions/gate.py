"""The release gate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from .._backlog import Backlog
from .._forecasting.outlook import Outlook
from .._support.checks import probability, whole
from .._support.phrases import after_periods, chance, counted, failures, next_periods
from .answers import cannot_tell
from .cautions import plan_warnings
from .growth import Growth

Verdict = Literal["met", "not-met", "cannot-tell"]
# At three to one against, a limit fails on any evidence: growth cannot rescue it, and missing data only hides failures.
_PLAINLY_EXCEEDED = 0.25
_CALIBRATED_FROM = 0.85  # below it, real test campaigns stayed within a limit less often than stated


@dataclass(frozen=True)
class Limits:
    """What a release must stay within, and on what evidence."""

    max_failures: int | None = None
    max_open: int | None = None
    confidence: float = 0.9
    require_growth: bool = True
    trust_data: bool = False

    def __post_init__(self) -> None:
        for name in ("max_failures", "max_open"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole(getattr(self, name), name))
        probability(self.confidence, "confidence")

    def __bool__(self) -> bool:
        return self.max_failures is not None or self.max_open is not None

    def required(self) -> "Limits":
        if not self:
            raise ValueError(
                "The gate needs a limit. Give max_failures (--max-failures), max_open (--max-open) or both."
            )
        return self


@dataclass(frozen=True)
class Gate:
    """True only if met."""

    verdict: Verdict
    text: str
    probability: float
    """Of staying within the limit, by the forecast. With two limits, the least it can be for both together."""
    chances: dict[str, float] = field(default_factory=dict, hash=False)
    """Of staying within each limit given: "max_failures", "max_open"."""

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return self.verdict == "met"


def gate(
    outlook: Outlook, backlog: Backlog | None, growth: Growth, doubts: Sequence[str], horizon: float, limits: Limits
) -> Gate:
    """`backlog` is needed only for a limit on open bugs."""
    plain, confidence = outlook.plain, limits.confidence
    length, ahead = plain.lengths(horizon)[0], (plain.data, plain.step, horizon)
    chances, goals = {}, []
    if limits.max_failures is not None:
        chances["max_failures"] = float(outlook.at(length).cdf(limits.max_failures))
        goals.append(f"at most {failures(limits.max_failures)} {next_periods(*ahead)}")
    if limits.max_open is not None:
        assert backlog is not None
        chances["max_open"] = backlog.probability_at_most(limits.max_open, length)
        goals.append(f"at most {counted(limits.max_open, 'open bug')} {'then' if goals else after_periods(*ahead)}")
    # More failures leave more bugs open, so the two limits tend to hold together: the product errs on the safe side.
    within = math.prod(chances.values())
    each = " and of ".join(
        f"{goal} is {chance(p, confidence)}" for goal, p in zip(goals, chances.values(), strict=True)
    )
    both = f", which gives {chance(within, confidence)} for both" * (len(goals) > 1)
    odds = f"the chance of {each}{both}, and {confidence * 100:g}% is required"

    # A backlog can shrink while bugs arrive steadily, and where there has been no failure nothing could fall.
    lacks_growth = limits.max_failures is not None and plain.data.total > 0 and not growth.evident
    if min(chances.values()) >= min(_PLAINLY_EXCEEDED, confidence):
        if doubts and not limits.trust_data:
            text = f"Cannot tell: the data is in doubt. {' '.join(doubts)} If it is sound as it is, add --trust-data."
            return Gate("cannot-tell", text, within, chances)
        if lacks_growth and limits.require_growth:
            text = f"{cannot_tell(growth)}. On the odds alone (--no-require-growth), {odds}."
            return Gate("cannot-tell", text, within, chances)
    met, planned = within >= confidence, any(fit.plan for fit in plain.fits)
    middling = outlook.kind in ("test", None) and chances.get("max_failures", 1) < _CALIBRATED_FROM
    caveats = {
        "there has been no failure so far": plain.data.total == 0,
        "there is no evidence of growth, so this rests on the odds alone": met and lacks_growth,
        "the data is in doubt, and was trusted as asked": met and bool(doubts),
        "on test campaigns, odds this low have proved too good": met and middling,
        "this is under the test plan": planned and not plan_warnings(plain),
        "this is under a test plan unlike any testing observed": bool(plan_warnings(plain)),
        "the horizon is beyond what was validated": outlook.is_far(length),
    }
    text = "; ".join([f"{'Met' if met else 'Not met'}: {odds}", *(words for words, holds in caveats.items() if holds)])
    return Gate("met" if met else "not-met", f"{text}.", within, chances)
