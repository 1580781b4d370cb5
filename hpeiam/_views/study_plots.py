"""Plots of iterations, backtests and the trend."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

import psrgm

from .._support.phrases import counted
from .axes import BLUE, GREY, INK, ORANGE, axes_or_new, band, finish


def plot_iterations(table: pd.DataFrame, picked: int, ax: Axes | None) -> Axes:
    """The root of the MSE is drawn, so that both errors are in failures and share an axis."""
    ax = axes_or_new(ax)
    groups = table.groupby("n_mfs") if "n_mfs" in table else [("", table)]
    for number, (sets, part) in enumerate(groups):
        marker, suffix = "osD^v<>"[number % 7], f", {sets} sets" if sets else ""
        look: dict[str, Any] = {"marker": marker, "markersize": 4, "fillstyle": "none" if number % 2 else "full"}
        ax.plot(part.iterations, np.sqrt(part.mse), "--", color=ORANGE, label=f"fit (√MSE){suffix}", **look)
        ax.plot(part.iterations, part.validation_error, color=BLUE, label=f"validation{suffix}", **look)
    ax.axvline(picked, color=GREY, linestyle=":", label="used to forecast")
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(ax, None, "error in failures", "iterations")


def plot_estimates(data: psrgm.FailureData, rows: pd.DataFrame, level: float, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax)
    ax.plot(rows.time, rows.total, "s-", color=BLUE, markersize=4, label="estimate (median)")
    ax.fill_between(rows.time, rows.total_lower, rows.total_upper, **band(level))
    ax.axhline(data.total, color=INK, linestyle="--", linewidth=1, label="actually found")
    return finish(ax, data, "failures expected by today", "forecast made at")


def plot_backtest(data: psrgm.FailureData, rows: pd.DataFrame, horizon: int, level: float, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax)
    ax.plot(rows.time, rows.actual, "o", color=INK, label="outcome", zorder=4)
    ax.plot(rows.time, rows["median"], "s-", color=BLUE, markersize=4, label="corrected (median)")
    ax.fill_between(rows.time, rows.lower, rows.upper, **band(level))
    ax.plot(rows.time, rows.recent, "^:", color=GREY, markersize=4, label="recent rate")
    top = ax.get_ylim()[1]
    ax.plot(rows.time, rows.base, "--", color=ORANGE, label="plain model")
    ax.set_ylim(0, min(ax.get_ylim()[1], 1.5 * top))
    return finish(ax, data, f"failures in the next {counted(horizon, 'period').removeprefix('1 ')}", "forecast made at")


def plot_backlog_backtest(
    data: psrgm.FailureData, rows: pd.DataFrame, horizon: int, level: float, ax: Axes | None
) -> Axes:
    ax = axes_or_new(ax)
    ax.plot(rows.time, rows.open_actual, "o", color=INK, label="outcome", zorder=4)
    ax.plot(rows.time, rows.open_median, "s-", color=BLUE, markersize=4, label="forecast (median)")
    ax.fill_between(rows.time, rows.open_lower, rows.open_upper, **band(level))
    ax.plot(rows.time, rows.open_then, "^:", color=GREY, markersize=4, label="no change")
    ax.set_ylim(bottom=0)
    return finish(ax, data, f"bugs open {counted(horizon, 'period')} later", "forecast made at")


def plot_trend(data: psrgm.FailureData, ax: Axes | None) -> Axes:
    ax, trend = axes_or_new(ax), psrgm.laplace_test(data)
    ax.plot(trend.times, trend.values, color=BLUE, label="Laplace factor")
    ax.axhspan(-1.96, 1.96, color=GREY, alpha=0.2, linewidth=0, label="no clear trend")
    return finish(ax, data, "Laplace factor (below 0: growth)")
