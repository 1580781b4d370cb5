"""Plots. Each series has its own line or marker as well as its own colour, for print and colour-blind readers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

import psrgm

from .._forecasting.distribution import Distribution
from .._support.files import PathLike, replacing
from .tables import printable

if TYPE_CHECKING:
    from .._result.correction import Correction
    from .._studies.backtest import Backtest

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


def _choose(kind: str, kinds: tuple[str, ...]) -> None:
    if kind not in kinds:
        raise ValueError(f"There is no plot {kind!r}. Choose one of: {', '.join(kinds)}.")


def plot_correction(
    result: Correction, ax: Axes | None, horizon: int | None, level: float, kind: str, effort: float | None = None
) -> Axes:
    _choose(kind, ("cumulative", "periods", "iterations"))
    if kind == "iterations":
        table = result.history.rename_axis("iterations").reset_index()
        return plot_iterations(table, result.forecast_iterations, ax)
    ax, table = _axes(ax), result._table(horizon, level, effort)
    if kind == "cumulative":
        _cumulative(ax, result, table, result._table(horizon, 0.5, effort), level)
    else:
        _per_period(ax, result, table, level)
    ax.axvline(result.data.end, color=GREY, linewidth=0.8)
    ax.set_xlim(0, table.time.iloc[-1])
    label = "cumulative failures" if kind == "cumulative" else "failures per period"
    return _finish(ax, result.data, label)


def _cumulative(ax: Axes, result: Correction, table: pd.DataFrame, half: pd.DataFrame, level: float) -> None:
    data, ahead = result.data, np.append(result.data.end, table.time)

    def from_end(column: pd.Series) -> np.ndarray:
        return data.total + np.append(0.0, column)

    style = "o" if len(data) <= _MAX_MARKERS else "-"
    ax.plot(data.times, data.cumulative, style, color=INK, markersize=3, label="observed", zorder=4)
    ax.plot(data.times, result.fitted, color=BLUE, linewidth=1.2)
    ax.plot(ahead, from_end(table["median"]), color=BLUE, linewidth=2.2, label="corrected (median)")
    for band, width, alpha in ((table, level, 0.15), (half, 0.5, 0.3)):
        ax.fill_between(
            ahead, from_end(band.lower), from_end(band.upper), color=BLUE, alpha=alpha, linewidth=0,
            label=f"{width * 100:g}% interval",
        )  # fmt: skip
    top = ax.get_ylim()[1]  # a plain model that runs away must not flatten the rest
    ax.plot(data.times, result.plain_fitted, "--", color=ORANGE, linewidth=1.4, label="plain model")
    ax.plot(ahead, from_end(table.base), "--", color=ORANGE, linewidth=1.4)
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.3 * top))


def _per_period(ax: Axes, result: Correction, table: pd.DataFrame, level: float) -> None:
    periods = result.periods
    edges, middles = np.append(0.0, periods.times), periods.times - periods.widths / 2
    ahead = table.time - result.period / 2
    usual = result.period / periods.widths  # a short period would otherwise look like a quiet one
    ax.stairs(periods.counts * usual, edges, fill=True, color="#C4C4C4", label="observed")
    mean = np.diff(table["mean"], prepend=0)
    if result.iterations:
        ax.plot(middles, result._loop.one_period_ahead() * usual, color=BLUE, linewidth=1.2)
    ax.plot(ahead, mean, color=BLUE, linewidth=2.2, label="corrected (mean)")
    lower, upper = Distribution(mean, result._outlook.at(table.time - periods.end).relative_variance).interval(level)
    future = np.append(periods.end, table.time)
    ax.stairs(upper, future, baseline=lower, fill=True, color=BLUE, alpha=0.15, label=f"{level * 100:g}% interval")
    top = ax.get_ylim()[1]
    plain = np.diff(result._loop.plain.mvf(periods.times), prepend=0) * usual, np.diff(table.base, prepend=0)
    ax.plot(np.append(middles, ahead), np.concatenate(plain), "--", color=ORANGE, linewidth=1.4, label="plain model")
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.3 * top))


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


def plot_backtest(test: Backtest, ax: Axes | None, kind: str) -> Axes:
    _choose(kind, ("errors", "estimates"))
    ax, rows = _axes(ax), test.rows
    band: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "linewidth": 0, "label": f"{test.level * 100:g}% interval"}
    if kind == "estimates":
        ax.plot(rows.time, rows.total, "s-", color=BLUE, markersize=4, label="estimate (median)")
        ax.fill_between(rows.time, rows.total_lower, rows.total_upper, **band)
        ax.axhline(test.data.total, color=INK, linestyle="--", linewidth=1, label="actually found")
        return _finish(ax, test.data, "failures expected by today", "forecast made at")
    ax.plot(rows.time, rows.actual, "o", color=INK, label="outcome", zorder=4)
    ax.plot(rows.time, rows["median"], "s-", color=BLUE, markersize=4, label="corrected (median)")
    ax.fill_between(rows.time, rows.lower, rows.upper, **band)
    ax.plot(rows.time, rows.recent, "^:", color=GREY, markersize=4, label="recent rate")
    top = ax.get_ylim()[1]
    ax.plot(rows.time, rows.base, "--", color=ORANGE, label="plain model")
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.5 * top))
    ahead = "period" if test.horizon == 1 else f"{test.horizon} periods"
    return _finish(ax, test.data, f"failures in the next {ahead}", "forecast made at")


def plot_trend(data: psrgm.FailureData, ax: Axes | None) -> Axes:
    ax, trend = _axes(ax), psrgm.laplace_test(data)
    ax.plot(trend.times, trend.values, color=BLUE, label="Laplace factor")
    ax.axhspan(-1.96, 1.96, color=GREY, alpha=0.2, linewidth=0, label="no clear trend")
    return _finish(ax, data, "Laplace factor (below 0: growth)")
