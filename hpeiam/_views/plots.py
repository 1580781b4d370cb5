"""Plots. Each series has its own line or marker as well as its own colour, for print and colour-blind readers."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

import psrgm

from .._support.files import PathLike, replacing
from .._support.types import Array
from .tables import printable

BLUE, ORANGE, INK, GREY = "#0072B2", "#D55E00", "#222222", "#8A8A8A"  # from Okabe and Ito's palette
_MAX_MARKERS = 400


def new_axes(width: float = 7.0, height: float = 4.2) -> Axes:
    """Axes that pyplot does not track, for files and pages."""
    return Figure(figsize=(width, height), layout="constrained").add_subplot()


def save_plot(ax: Axes, path: PathLike) -> None:
    figure = ax.get_figure()
    assert isinstance(figure, Figure)
    with replacing(path) as scratch:
        figure.savefig(scratch, dpi=150, format=scratch.suffix.lower().lstrip(".") or "png")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def _finish(ax: Axes, data: psrgm.FailureData | None, ylabel: str, xlabel: str = "time") -> Axes:
    calendar = data.calendar if data is not None else None
    if calendar is not None:
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: calendar.day(time) if time >= 0 else ""))
    elif data is not None:
        ax.xaxis.set_major_locator(MaxNLocator("auto", integer=data.end >= 4, steps=[1, 2, 5, 10]))
    unit = f" ({printable(data.unit)}s)" if data is not None and data.unit and calendar is None else ""
    ax.set_xlabel("" if calendar and xlabel == "time" else xlabel + unit, parse_math=False)
    ax.set_ylabel(ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#E4E4E4")
    ax.set_axisbelow(True)
    ax.legend(frameon=False, fontsize="small", ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.2)
    return ax


def plot_cumulative(
    data: psrgm.FailureData,
    fitted: tuple[Array, Array],
    table: pd.DataFrame,
    half: pd.DataFrame,
    level: float,
    ax: Axes | None,
) -> Axes:
    """`fitted` is the corrected and the plain curve at the data's times; `half` is the forecast at a level of 50%."""
    ax, ahead = _axes(ax), np.append(data.end, table.time)

    def from_end(column: pd.Series) -> np.ndarray:
        return data.total + np.append(0.0, column)

    style = "o" if len(data) <= _MAX_MARKERS else "-"
    ax.plot(data.times, data.cumulative, style, color=INK, markersize=3, label="observed", zorder=4)
    ax.plot(data.times, fitted[0], color=BLUE, linewidth=1.2)
    ax.plot(ahead, from_end(table["median"]), color=BLUE, linewidth=2.2, label="corrected (median)")
    for band, width, alpha in ((table, level, 0.15), (half, 0.5, 0.3)):
        ax.fill_between(
            ahead, from_end(band.lower), from_end(band.upper), color=BLUE, alpha=alpha, linewidth=0,
            label=f"{width * 100:g}% interval",
        )  # fmt: skip
    top = ax.get_ylim()[1]  # a plain model that runs away must not flatten the rest
    ax.plot(data.times, fitted[1], "--", color=ORANGE, linewidth=1.4, label="plain model")
    ax.plot(ahead, from_end(table.base), "--", color=ORANGE, linewidth=1.4)
    return _finish_forecast(ax, data, ahead[-1], top, "cumulative failures")


def plot_periods(
    periods: psrgm.FailureData, fitted: tuple[Array | None, Array], steps: pd.DataFrame, level: float, ax: Axes | None
) -> Axes:
    """`fitted` is the corrected and the plain failures in each past period; `steps` has those of each coming one."""
    ax, period = _axes(ax), steps.time.iloc[0] - periods.end
    edges, middles = np.append(0.0, periods.times), periods.times - periods.widths / 2
    ahead, future = steps.time - period / 2, np.append(periods.end, steps.time)
    usual = period / periods.widths  # a short period would otherwise look like a quiet one
    ax.stairs(periods.counts * usual, edges, fill=True, color="#C4C4C4", label="observed")
    if fitted[0] is not None:
        ax.plot(middles, fitted[0] * usual, color=BLUE, linewidth=1.2)
    ax.plot(ahead, steps["mean"], color=BLUE, linewidth=2.2, label="corrected (mean)")
    ax.stairs(steps.upper, future, baseline=steps.lower, fill=True, **_band(level))
    top = ax.get_ylim()[1]
    plain = np.append(fitted[1] * usual, steps.base)
    ax.plot(np.append(middles, ahead), plain, "--", color=ORANGE, linewidth=1.4, label="plain model")
    return _finish_forecast(ax, periods, future[-1], top, "failures per period")


def _finish_forecast(ax: Axes, data: psrgm.FailureData, last: float, top: float, ylabel: str) -> Axes:
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.3 * top))
    ax.axvline(data.end, color=GREY, linewidth=0.8)
    ax.set_xlim(0, last)
    return _finish(ax, data, ylabel)


def plot_iterations(table: pd.DataFrame, picked: int, ax: Axes | None) -> Axes:
    """The root of the MSE is drawn, so that both errors are in failures and share an axis."""
    ax = _axes(ax)
    groups = table.groupby("n_mfs") if "n_mfs" in table else [("", table)]
    for number, (sets, part) in enumerate(groups):
        marker, suffix = "osD^v<>"[number % 7], f", {sets} sets" if sets else ""
        look: dict[str, Any] = {"marker": marker, "markersize": 4, "fillstyle": "none" if number % 2 else "full"}
        ax.plot(part.iterations, np.sqrt(part.mse), "--", color=ORANGE, label=f"fit (√MSE){suffix}", **look)
        ax.plot(part.iterations, part.validation_error, color=BLUE, label=f"validation{suffix}", **look)
    ax.axvline(picked, color=GREY, linestyle=":", label="used to forecast")
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return _finish(ax, None, "error in failures", "iterations")


def _band(level: float) -> dict[str, Any]:
    return {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": f"{level * 100:g}% interval"}


def plot_estimates(data: psrgm.FailureData, rows: pd.DataFrame, level: float, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    ax.plot(rows.time, rows.total, "s-", color=BLUE, markersize=4, label="estimate (median)")
    ax.fill_between(rows.time, rows.total_lower, rows.total_upper, **_band(level))
    ax.axhline(data.total, color=INK, linestyle="--", linewidth=1, label="actually found")
    return _finish(ax, data, "failures expected by today", "forecast made at")


def plot_backtest(data: psrgm.FailureData, rows: pd.DataFrame, horizon: int, level: float, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    ax.plot(rows.time, rows.actual, "o", color=INK, label="outcome", zorder=4)
    ax.plot(rows.time, rows["median"], "s-", color=BLUE, markersize=4, label="corrected (median)")
    ax.fill_between(rows.time, rows.lower, rows.upper, **_band(level))
    ax.plot(rows.time, rows.recent, "^:", color=GREY, markersize=4, label="recent rate")
    top = ax.get_ylim()[1]
    ax.plot(rows.time, rows.base, "--", color=ORANGE, label="plain model")
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.5 * top))
    ahead = "period" if horizon == 1 else f"{horizon} periods"
    return _finish(ax, data, f"failures in the next {ahead}", "forecast made at")


def plot_trend(data: psrgm.FailureData, ax: Axes | None) -> Axes:
    ax, trend = _axes(ax), psrgm.laplace_test(data)
    ax.plot(trend.times, trend.values, color=BLUE, label="Laplace factor")
    ax.axhspan(-1.96, 1.96, color=GREY, alpha=0.2, linewidth=0, label="no clear trend")
    return _finish(ax, data, "Laplace factor (below 0: growth)")
