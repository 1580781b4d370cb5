"""Plots. matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data import Array, FailureData
from .phrases import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes


BLUE, ORANGE, INK, GREY = "#0072B2", "#D55E00", "#222222", "#8A8A8A"  # from Okabe and Ito's palette


def plot_curve(
    ax: Axes | None, data: FailureData, mvf: Callable[[Array], Array], label: str, change: float | None
) -> Axes:
    ax, times = _axes(ax), np.linspace(0, data.end, 300)[1:]
    ax.plot(data.times, data.cumulative, ".", color="black", label="observed")
    ax.plot(times, mvf(times), label=printable(label))
    if change is not None:
        ax.axvline(change, color=ORANGE, linestyle=":", label="change point")
    return _label(ax, data.name, _time_label(data), "cumulative failures")


def plot_regions(ax: Axes | None, data: FailureData, slope: float, accept: float, reject: float, first: float) -> Axes:
    """The failures between two parallel lines, given by their `slope` and their heights at time 0.

    `first` is when a line was first reached, or NaN.
    """
    ax = _axes(ax)
    right = 1.15 * max(data.end, min((data.total - accept) / slope, 3 * data.end), -1.5 * accept / slope)
    top = 1.15 * max(data.total + 1, min(reject + slope * right, 2 * data.total + 2 * reject))
    across = np.array([0, right])
    low, high = accept + slope * across, reject + slope * across
    shade: dict[str, Any] = {"alpha": 0.18, "linewidth": 0}
    ax.fill_between(across, high, np.maximum(high, top), color=ORANGE, label="reject", **shade)
    ax.fill_between(across, low, high, color=GREY, label="continue", **shade)
    ax.fill_between(across, accept, low, color=BLUE, label="accept", **shade)
    ax.plot(across, high, "--", color=ORANGE, linewidth=1)
    ax.plot(across, low, color=BLUE, linewidth=1)
    times, seen = np.r_[0, data.times, data.end], np.r_[0, data.cumulative, data.total]
    front: dict[str, Any] = {"color": INK, "clip_on": False, "zorder": 3}
    ax.plot(times, seen, drawstyle="steps-post" if data.exact else "default", label="observed", **front)
    ax.plot(data.end, data.total, "o", label="now", **front)
    if np.isfinite(first):
        ax.axvline(first, color=INK, linestyle=":", linewidth=1, label="first crossing")
    ax.set(xlim=(0, right), ylim=(0, top))
    ax.locator_params(axis="y", integer=True)
    return _label(ax, data.name, _time_label(data), "cumulative failures")


def plot_uniform(
    ax: Axes | None, values: Array, widest: tuple[float, float], critical: float, name: str, title: str
) -> Axes:
    """The distribution of values that should be uniform, against the diagonal."""
    ax, ends, (value, share) = _axes(ax), np.array([0.0, 1.0]), widest
    ax.fill_between(ends, ends - critical, ends + critical, color=GREY, alpha=0.18, linewidth=0, label="95% band")
    ax.plot(ends, ends, "--", color=GREY, linewidth=1)
    shares = np.append(np.linspace(0, 1, len(values) + 1), 1)
    ax.step(np.r_[0, np.sort(values), 1], shares, where="post", color=BLUE, label="predictions", clip_on=False)
    ax.plot([value, value], [value, share], color=ORANGE, linewidth=2.5, label=f"distance {abs(share - value):.2f}")
    ax.set(xlim=(0, 1), ylim=(0, 1))
    return _label(ax, f"{name}-plot: {title}", name, f"share of predictions up to {name}")


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots()[1]


def _time_label(data: FailureData) -> str:
    return f"time ({data.unit}s)" if data.unit else "time"


def _label(ax: Axes, title: str, xlabel: str, ylabel: str) -> Axes:
    ax.set_xlabel(printable(xlabel), parse_math=False)
    ax.set_ylabel(ylabel)
    ax.set_title(printable(title), parse_math=False)
    for text in ax.legend(fontsize="small").get_texts():
        text.set_parse_math(False)
    return ax
