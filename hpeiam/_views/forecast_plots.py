"""Plots of the past and the forecast: failures, and open bugs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

import psrgm

from .._support.types import Array
from .axes import BLUE, GREY, INK, ORANGE, axes_or_new, band, finish

_MAX_MARKERS = 400
_GREEN = "#009E73"


class Marks(NamedTuple):
    """What else to draw on a forecast."""

    change_point: float | None = None
    later: psrgm.FailureData | None = None
    """The same series, observed for longer."""


def plot_cumulative(
    data: psrgm.FailureData,
    fitted: tuple[Array, Array],
    table: pd.DataFrame,
    half: pd.DataFrame,
    level: float,
    marks: Marks,
    ax: Axes | None,
) -> Axes:
    """`fitted` is the corrected and the plain curve at the data's times; `half` is the forecast at a level of 50%."""
    ax, ahead = axes_or_new(ax), np.append(data.end, table.time)

    def from_end(column: pd.Series) -> np.ndarray:
        return data.total + np.append(0.0, column)

    style = "o" if len(data) <= _MAX_MARKERS else "-"
    ax.plot(data.times, data.cumulative, style, color=INK, markersize=3, label="observed", zorder=4)
    ax.plot(data.times, fitted[0], color=BLUE, linewidth=1.2)
    ax.plot(ahead, from_end(table["median"]), color=BLUE, linewidth=2.2, label="corrected (median)")
    for rows, width, alpha in ((table, level, 0.15), (half, 0.5, 0.3)):
        ax.fill_between(
            ahead, from_end(rows.lower), from_end(rows.upper), color=BLUE, alpha=alpha, linewidth=0,
            label=f"{width * 100:g}% interval",
        )  # fmt: skip
    if marks.later is not None:
        shown = _between(marks.later, data.end, ahead[-1])
        _plot_outcome(ax, marks.later.times[shown], marks.later.cumulative[shown])
    top = ax.get_ylim()[1]  # a plain model that runs away must not flatten the rest
    if data.total:
        ax.plot(data.times, fitted[1], "--", color=ORANGE, linewidth=1.4, label="plain model")
        ax.plot(ahead, from_end(table.base), "--", color=ORANGE, linewidth=1.4)
    return _finish_forecast(ax, data, ahead[-1], top, "cumulative failures", marks.change_point)


def plot_periods(
    periods: psrgm.FailureData,
    fitted: tuple[Array | None, Array],
    steps: pd.DataFrame,
    level: float,
    marks: Marks,
    ax: Axes | None,
) -> Axes:
    """`fitted` is the corrected and the plain failures in each past period; `steps` has those of each coming one."""
    ax, period = axes_or_new(ax), steps.time.iloc[0] - periods.end
    edges, middles = np.append(0.0, periods.times), periods.times - periods.widths / 2
    ahead, future = steps.time - period / 2, np.append(periods.end, steps.time)
    usual = period / periods.widths  # a short period would otherwise look like a quiet one
    ax.stairs(periods.counts * usual, edges, fill=True, color="#C4C4C4", label="observed")
    if fitted[0] is not None:
        ax.plot(middles, fitted[0] * usual, color=BLUE, linewidth=1.2)
    ax.plot(ahead, steps["median"], color=BLUE, linewidth=2.2, label="corrected (median)")
    ax.stairs(steps.upper, future, baseline=steps.lower, fill=True, **band(level))
    if marks.later is not None:
        ends, found = _later_periods(marks.later, future)
        _plot_outcome(ax, ends - period / 2, found)
    top = ax.get_ylim()[1]
    plain = np.append(fitted[1] * usual, steps.base)
    if periods.total:
        ax.plot(np.append(middles, ahead), plain, "--", color=ORANGE, linewidth=1.4, label="plain model")
    return _finish_forecast(ax, periods, future[-1], top, "failures per period", marks.change_point)


def plot_backlog(
    data: psrgm.FailureData,
    past: pd.DataFrame,
    table: pd.DataFrame,
    level: float,
    later: psrgm.FailureData | None,
    ax: Axes | None,
) -> Axes:
    """`past` has the bugs found, closed and open in each period; `table` has those open after each coming one."""
    ax, ahead, now = axes_or_new(ax), np.append(data.end, table.time), past.open.iloc[-1]
    ax.plot(np.append(0.0, past.time), np.append(_open_at_first(past), past.open), color=INK, label="open")
    ax.plot(ahead, np.append(now, table["median"]), color=BLUE, linewidth=2.2, label="forecast (median)")
    ax.fill_between(ahead, np.append(now, table.lower), np.append(now, table.upper), **band(level))
    if later is not None and later.closures is not None:
        times = ahead[1:][ahead[1:] <= later.end * (1 + 1e-9)]
        _plot_outcome(ax, times, later.closures.open_at(times))
    return _finish_forecast(ax, data, ahead[-1], np.inf, "open bugs")


def plot_flow(data: psrgm.FailureData, past: pd.DataFrame, ax: Axes | None) -> Axes:
    """The gap between the two lines is the backlog."""
    ax, times, earlier = axes_or_new(ax), np.append(0.0, past.time), _open_at_first(past)
    found, closed = earlier + np.append(0, past.found.cumsum()), np.append(0, past.closed.cumsum())
    ax.plot(times, found, color=INK, label="found, or open at the start" if earlier else "found")
    ax.plot(times, closed, "--", color=BLUE, label="closed")
    ax.fill_between(times, closed, found, color=GREY, alpha=0.25, linewidth=0, label="open")
    ax.set(xlim=(0, data.end), ylim=(0, None))
    return finish(ax, data, "bugs so far")


def _open_at_first(past: pd.DataFrame) -> int:
    first = past.iloc[0]
    return int(first.open - first.found + first.closed)


def _between(data: psrgm.FailureData, start: float, stop: float) -> np.ndarray:
    return (data.times > start) & (data.times <= stop * (1 + 1e-9))


def _later_periods(later: psrgm.FailureData, edges: Array) -> tuple[Array, Array]:
    """The ends of the periods that followed and their failures, scaled to the length between the edges."""
    if not later.exact:
        shown = _between(later, edges[0], edges[-1])
        return later.times[shown], (later.counts * (edges[1] - edges[0]) / later.widths)[shown]
    seen = edges[edges <= later.end * (1 + 1e-9)]
    return seen[1:], np.diff(np.searchsorted(later.times, seen, side="right")).astype(float)


def _plot_outcome(ax: Axes, times: Array, values: np.ndarray) -> None:
    style = "D" if len(times) <= _MAX_MARKERS else "-"
    ax.plot(times, values, style, color=_GREEN, markersize=3.5, label="what then happened", zorder=5)


def _finish_forecast(
    ax: Axes, data: psrgm.FailureData, last: float, top: float, ylabel: str, change_point: float | None = None
) -> Axes:
    ax.set_ylim(0, max(min(ax.get_ylim()[1], 1.3 * top), 1))
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.axvline(data.end, color=GREY, linewidth=0.8)
    if change_point is not None:
        ax.axvline(change_point, color=INK, linestyle=":", linewidth=1.2, label="change point")
    ax.set_xlim(0, last)
    return finish(ax, data, ylabel)
