"""The release gate."""

from dataclasses import dataclass
from typing import Literal

from .._forecasting.outlook import Outlook
from .._support.phrases import chance, failures, next_periods
from .answers import cannot_tell
from .growth import Growth


@dataclass(frozen=True)
class Gate:
    """True only if met."""

    verdict: Literal["met", "not-met", "cannot-tell"]
    text: str
    probability: float
    """Of staying within the limit, by the forecast."""

    def __str__(self) -> str:
        return self.text

    def __bool__(self) -> bool:
        return self.verdict == "met"


def gate(outlook: Outlook, growth: Growth, horizon: int, max_failures: int, confidence: float) -> Gate:
    plain = outlook.plain
    length = plain.lengths(horizon)[0]
    within = float(outlook.at(length).cdf(max_failures))
    if not growth.evident:
        return Gate("cannot-tell", f"{cannot_tell(growth)}.", within)
    met = within >= confidence
    far = "; the horizon is beyond what was validated" if outlook.is_far(length) else ""
    text = (
        f"{'Met' if met else 'Not met'}: the chance of at most {failures(max_failures)} "
        f"{next_periods(plain.data, plain.step, horizon)} is {chance(within, confidence)}, "
        f"and {confidence * 100:g}% is required{far}."
    )
    return Gate("met" if met else "not-met", text, within)
