"""Plots. matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .._data import Array, FailureData

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_curve(ax: Axes | None, data: FailureData, mvf: Callable[[Array], Array], label: str) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots()[1]
    times = np.linspace(0, data.end, 300)[1:]
    ax.plot(data.times, data.cumulative, ".", color="black", label="observed")
    ax.plot(times, mvf(times), label=label)
    ax.set_xlabel(f"time ({data.unit}s)" if data.unit else "time", parse_math=False)
    ax.set_ylabel("cumulative failures")
    ax.set_title(data.name, parse_math=False)
    for text in ax.legend().get_texts():
        text.set_parse_math(False)
    return ax
