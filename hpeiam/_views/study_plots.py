"""Plots of a forecast's reasons, iterations, backtests and the trend."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

import psrgm

from .._support.phrases import counted, number
from .axes import BLUE, GREY, INK, ORANGE, axes_or_new, band, finish


def plot_explanation(steps: pd.DataFrame, ax: Axes | None) -> Axes:
    """A waterfall: the first and last bars are whole, and those between show what each reason adds or takes."""
    ax, failures = axes_or_new(ax), steps.failures.to_numpy()
    ends = np.isin(np.arange(len(steps)), [0, len(steps) - 1])
    before = np.where(ends, 0, np.roll(failures, 1))
    colours = np.where(ends, GREY, np.where(failures > before, ORANGE, BLUE))
    reasons = [fill(reason, 36) for reason in steps.reason]
    bars = ax.barh(reasons, abs(failures - before), 0.6, np.minimum(failures, before), color=colours)
    labels = np.where(ends, list(map(number, failures)), [f"× {factor:.2f}" for factor in steps.factor])
    ax.bar_label(bars, labels, padding=3, fontsize="small")
    ax.set(xlim=(0, 1.2 * max(failures.max(), 1)), ylim=(len(steps) - 0.5, -0.5), xlabel="new failures")
    ax.tick_params(axis="y", length=0, labelsize="small")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def plot_iterations(table: pd.DataFrame, picked: int, ax: Axes | None) -> Axes:
    """The root of the MSE is drawn, so that both errors are in failures and share an axis."""
    ax = axes_or_new(ax)
    groups = table.groupby("n_mfs") if "n_mfs" in table else [("", table)]
    for place, (sets, part) in enumerate(groups):
        marker, suffix = "osD^v<>"[place % 7], f", {sets} sets" if sets else ""
        look: dict[str, Any] = {"marker": marker, "markersize": 4, "fillstyle": "none" if place % 2 else "full"}
        ax.plot(part.iterations, np.sqrt(part.mse), "--", color=ORANGE, label=f"fit (√MSE){suffix}", **look)
        ax.plot(part.iterations, part.validation_error, color=BLUE, label=f"validation{suffix}", **look)
    ax.axvline(picked, color=GREY, linestyle=":", label="used to forecast")
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(ax, None, "error in failures", "iterations")


def plot_evaluation(
    data: psrgm.FailureData | None, curves: pd.DataFrame, rows_fitted: int, label: str, ax: Axes | None
) -> Axes:
    ax, times = axes_or_new(ax), curves.index
    ax.plot(curves.observed, "o", color=INK, markersize=3, label="observed", zorder=4)
    ax.plot(curves.improved, color=BLUE, linewidth=1.8, label=label)
    top = ax.get_ylim()[1]  # a plain model that runs away must not flatten the rest
    ax.plot(curves.plain, "--", color=ORANGE, linewidth=1.4, label="plain model")
    ax.axvspan(times[rows_fitted - 1], times[-1], color=GREY, alpha=0.15, linewidth=0, label="held out")
    ax.set(xlim=(0, None), ylim=(0, min(ax.get_ylim()[1], 1.3 * top)))
    return finish(ax, data, "cumulative failures")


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
