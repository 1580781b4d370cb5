"""What a gate asks, and what it answers."""

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

import psrgm

from .._support.checks import probability, switch, whole
from .._support.horizons import Horizon, is_today
from .._support.wording import Sentence, Wording, refusal, worded
from .age import allowed_age

Verdict = Literal["met", "not-met", "cannot-tell", "error"]
_WORST_FIRST = ("error", "not-met", "cannot-tell", "met")


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return min(verdicts, key=_WORST_FIRST.index)


def in_words(verdict: Verdict) -> str:
    return verdict.replace("-", " ")


@dataclass(frozen=True)
class Limits:
    """What a release must stay within, and on what evidence."""

    max_failures: int | None = None
    max_open: int | None = None
    confidence: float = 0.9
    require_growth: bool = True
    trust_data: bool = False
    max_age: str | None = None

    def __post_init__(self) -> None:
        for name in self.names:
            object.__setattr__(self, name, whole(getattr(self, name), name))
        for name in ("require_growth", "trust_data"):
            object.__setattr__(self, name, switch(getattr(self, name), name))
        probability(self.confidence, "confidence")
        allowed_age(self.max_age)

    def __bool__(self) -> bool:
        return bool(self.names)

    @property
    def names(self) -> tuple[str, ...]:
        """Of the limits that are set."""
        return tuple(name for name in ("max_failures", "max_open") if getattr(self, name) is not None)

    def only(self, names: Container[str]) -> "Limits":
        """Without the limits that are not named."""
        failures = self.max_failures if "max_failures" in names else None
        return replace(self, max_failures=failures, max_open=self.max_open if "max_open" in names else None)

    def checked_horizon(self, horizon: Horizon | None) -> Horizon:
        """Refused unless it makes a gate with these limits."""
        if not self:
            raise refusal("no-limit", "The gate needs a limit.", "Give {max_failures}, {max_open} or both.")
        if horizon is None:
            raise refusal("no-horizon", "The gate needs a horizon.", "Give {horizon}: such as 4w, or 0 for today.")
        if is_today(horizon) and self.max_failures is not None:
            cause = "A horizon of 0 is today's count of open bugs."
            raise refusal("failures-today", cause, "Give {max_open} alone, or a later {horizon}.")
        return horizon


@dataclass(frozen=True)
class Gate:
    """True only if met."""

    verdict: Verdict
    """ "met", "not-met" or "cannot-tell". It is "error" only where `check` was asked to report those."""
    text: str
    probability: float
    """Of staying within the limit. With two limits, the least it can be for both together. NaN with no forecast."""
    chances: dict[str, float] = field(default_factory=dict, hash=False)
    """Of staying within each limit given: "max_failures", "max_open"."""

    @classmethod
    def of(cls, verdict: Verdict, findings: Iterable[psrgm.Finding], chances: dict[str, float] | None = None) -> "Gate":
        text = Sentence.of(*findings, wording=psrgm.Setting.as_argument)
        return cls(verdict, text, joint_chance(chances.values()) if chances else math.nan, chances or {})

    @classmethod
    def unjudged(cls, verdict: Literal["cannot-tell", "error"], error: Exception) -> "Gate":
        return cls.of(verdict, Sentence.of_error(error, "Error: " if verdict == "error" else "Cannot tell: ").findings)

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return self.verdict == "met"

    @property
    def findings(self) -> tuple[psrgm.Finding, ...]:
        """The `text` as values: first what the verdict rests on, then what stands in its way or qualifies it."""
        return (self.text if isinstance(self.text, Sentence) else Sentence(self.text)).findings

    def worded(self, wording: Wording) -> str:
        """The `text`, which names options as arguments, with `psrgm.Setting.as_flag`, your own function, or None."""
        return worded(self.text, wording)


def joint_chance(chances: Iterable[float]) -> float:
    """More failures leave more bugs open, so limits tend to hold together: the product errs on the safe side."""
    listed = list(chances)
    return 0.0 if 0 in listed else math.prod(listed)
