"""The failures still to come if testing never stopped."""

import numpy as np

from .._forecasting.outlook import Outlook
from .._support.phrases import count, failures
from .answers import NEVER, Answer, cannot_tell
from .growth import Growth


def remaining(outlook: Outlook, growth: Growth, level: float) -> Answer:
    if outlook.kind == "ongoing":
        return Answer("unbounded", "An ongoing product has no total of failures remaining: new code brings new bugs.")
    if not growth.evident:
        return Answer("cannot-tell", f"{cannot_tell(growth)}, so the data cannot bound the failures remaining.")
    if not all(np.isfinite(fit.total) for fit in outlook.plain.fits):
        which = "at least one model that fits it" if len(outlook.plain.fits) > 1 else "the model"
        return Answer("unbounded", f"The data cannot bound the failures remaining: {which} has no finite total.")
    if outlook.at(NEVER * outlook.plain.data.end).mean < 0.9 * outlook.mean[-1]:
        return Answer("unbounded", "The data cannot bound the failures remaining: the rate falls too slowly.")
    left = outlook.at(outlook.lengths[-1])
    lower, upper = outlook.fewest_remaining((1 - level) / 2), float(left.quantile((1 + level) / 2))
    condition = "If testing never stopped" if outlook.kind else "If no new code came and testing never stopped"
    text = (
        f"{condition}, about {failures(left.median)} would still be found "
        f"({level * 100:g}% interval {count(lower)} to {count(upper)}; an extrapolation)."
    )
    return Answer("answered", text, float(left.mean), lower, upper, median=float(left.median))
