"""A predictive curve as tables: period by period, and member by member."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._support.types import Array
from .distribution import Distribution, Scenarios
from .outlook import Outlook
from .plain import Plain, member_name


def forecast_table(outlook: Outlook, periods: float, level: float, effort: ArrayLike | None = None) -> pd.DataFrame:
    """A fraction makes the last period shorter."""
    data, ahead = outlook.plain.data, _ends(periods)
    lengths = outlook.plain.lengths(ahead)
    reach = lengths if effort is None else outlook.at_usual_pace(lengths, _planned(outlook.plain, effort, ahead))
    coming = outlook.at(reach)
    figures = {"time": data.end + lengths, **_figures(coming, level)}
    figures |= {"cumulative": data.total + coming.mean, "base": outlook.base(reach)}
    # Failures already counted cannot go away, though a widening distribution may suggest a lower quantile.
    table = pd.DataFrame({name: np.maximum.accumulate(column) for name, column in figures.items()})
    if data.calendar is not None:
        table["date"] = table.time.map(data.calendar.day)
    return table


def last_row(outlook: Outlook, periods: float, level: float) -> dict[str, float]:
    """The time, mean, median and interval with which `forecast_table` ends."""
    lengths = outlook.plain.lengths(_ends(periods))
    only_rises = isinstance(outlook.coming, Scenarios) and outlook.corrected
    figures = _figures(outlook.at(lengths[-1:] if only_rises else lengths), level)
    return {"time": outlook.plain.data.end + lengths[-1]} | {name: column.max() for name, column in figures.items()}


def _ends(periods: float) -> Array:
    return np.minimum(np.arange(1, np.ceil(periods) + 1), periods)


def _figures(coming: Distribution, level: float) -> dict[str, Array]:
    lower, median, upper = coming.quantile(np.array([[(1 - level) / 2], [0.5], [(1 + level) / 2]]))
    return {"mean": coming.mean, "median": median, "lower": lower, "upper": upper}


def period_table(outlook: Outlook, table: pd.DataFrame, level: float) -> pd.DataFrame:
    """The failures in each period of a forecast table, where that gives their running sum."""
    mean, base = (np.diff(table[name], prepend=0) for name in ("mean", "base"))
    steps = outlook.at(np.append(0.0, table.time - outlook.plain.data.end)).steps()
    return pd.DataFrame({"time": table.time, **_figures(replace(steps, mean=mean), level), "base": base})


def _planned(plain: Plain, effort: ArrayLike, ahead: Array) -> Array:
    if not any(fit.model.needs_effort for fit in plain.fits) or plain.data.effort is None:
        raise ValueError(f"{plain.name} does not use effort. Choose dhaka-1 or dhaka-2, or run it on data.on_effort().")
    plan, rows = np.asarray(effort, dtype=float), len(ahead)
    if plan.shape not in ((), (1,), (rows,)) or not (np.isfinite(plan) & (plan >= 0)).all():
        raise ValueError(f"The planned effort must be one number of 0 or more, or one for each of {rows} periods.")
    return plain.data.effort[-1] + np.cumsum(plan * np.diff(ahead, prepend=0))


def members_table(outlook: Outlook, length: float) -> pd.DataFrame:
    fits, end, length = outlook.basis.fits, outlook.basis.data.end, outlook.clock.ahead(length)
    table = {
        "share": outlook.basis.shares,
        "base": [fit.between(end, end + length) for fit in fits],
        "mean": [np.interp(length, outlook.lengths, member) for member in outlook.members],
        "total": [fit.total for fit in fits],
        "status": [fit.status for fit in fits],
    }
    return pd.DataFrame(table, index=pd.Index(map(member_name, fits), name="model"))


def disagreement(members: pd.DataFrame) -> float:
    mean = members["share"] @ members["mean"]
    return float(np.sqrt(members["share"] @ (members["mean"] / mean - 1) ** 2))
