"""Tables and a plot from the rows of forecasts."""

from pathlib import Path

import numpy as np
import pandas as pd

import hpeiam

from .corpus import Series
from .forecasts import CHANCES, LEVEL, TOLD, UNTOLD

SPANS = ("short", "long")


def by_series(rows: pd.DataFrame) -> pd.Series:
    """Mean absolute error over the recent rate's; half a failure is added to both, for quiet series."""
    ours, theirs = ((rows[name] - rows.actual).abs().groupby(rows.series).mean() + 0.5 for name in ("median", "recent"))
    return ours / theirs


def errors(rows: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Their geometric mean, by method, kind and horizon."""
    parts = rows[rows.method.isin(methods) & rows.span.isin(SPANS)].groupby(["kind", "span", "method"], sort=False)
    table: dict[str, dict[str, float]] = {}
    for (kind, span, method), part in parts:
        table.setdefault(f"{kind}, {span}", {})[method] = float(np.exp(np.log(by_series(part)).mean()))
    return pd.DataFrame(table).reindex(methods).dropna(how="all").rename_axis("error")


def odds(rows: pd.DataFrame) -> pd.DataFrame:
    table = {}
    for (method, kind), part in _judged(rows).groupby(["method", "kind"], sort=False):
        live = part[part.live.astype(bool)]
        met = live[live.met.astype(bool)]
        totals = part.groupby("series")[["mean", "actual"]].sum() + 0.5
        share = (totals["mean"] / totals.sum(axis=1)).mean()
        table[kind + method.removeprefix(TOLD)] = {
            "met": len(met),
            "broken": (met.actual > met.limit).mean(),
            "gates": len(met) / len(live),
            "above": (part.actual > part.upper).mean(),
            "below": (part.actual < part.lower).mean(),
            "above 99%": 1 - np.vstack(part.held)[:, -1].mean(),
            "mean / outcome": share / (1 - share),
            "lost": (by_series(part[part.span == "short"]) > 1).mean(),
        }
    return pd.DataFrame(table).T.rename_axis("odds")


def remaining(groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Where the question was answered. Half a failure is added to both sides of the ratio."""
    table = {}
    for name, rows in groups.items():
        rows = rows[rows.span == "rest"].dropna(subset="median")
        table[name] = {
            "answers": len(rows),
            "median / truth": ((rows["median"] + 0.5) / (rows.actual + 0.5)).median(),
            "inside": rows.actual.between(rows.lower, rows.upper).mean(),
            "above": (rows.actual > rows.upper).mean(),
        }
    return pd.DataFrame(table).T.rename_axis("failures remaining")


def silences(corpus: list[Series]) -> pd.DataFrame:
    """Gates on stretches with no failure, for as long again. Every series counts the same."""
    rows = []
    for length in (2, 4, 8, 16):
        limits = {
            kind: hpeiam.fit(Series("", kind, "", np.zeros(length)).head(), kind=kind)
            .distribution(length)
            .quantile(LEVEL)
            for kind in hpeiam.KINDS
        }
        for series in corpus:
            sums = series.counts[: len(series.counts) // length * length].reshape(-1, length).sum(axis=1)
            rows += [(series.kind, series.name, then > limits[series.kind]) for then in sums[1:][sums[:-1] == 0]]
    table = pd.DataFrame(rows, columns=["kind", "series", "broken"])
    broken = table.groupby(["kind", "series"]).broken.mean().groupby("kind").mean()
    return pd.DataFrame({"silences": table.groupby("kind").size(), "broken": broken})


def plot_calibration(rows: pd.DataFrame, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    rows, figure = _judged(rows), Figure(figsize=(9.6, 3.9), layout="constrained")
    gates = rows.live.astype(bool) & rows.met.astype(bool)
    lines = (
        ("every forecast", rows.method == TOLD, "o-", "#222222"),
        ("where a gate can pass", (rows.method == TOLD) & gates, "s--", "#0072B2"),
        ("the same, kind not told", (rows.method == UNTOLD) & gates, "^:", "#D55E00"),
    )
    axes = figure.subplots(1, rows.kind.nunique(), sharey=True, squeeze=False)[0]
    for ax, kind in zip(axes, rows.kind.unique(), strict=True):
        ax.plot([0, 1], [0, 1], color="#BBBBBB", linewidth=1)
        for label, chosen, style, colour in lines:
            part = rows[chosen & (rows.kind == kind)]
            stated, held = (
                np.reshape(part[name].tolist(), (-1, len(CHANCES))).mean(axis=0) for name in ("stated", "held")
            )
            ax.plot(stated, held, style, color=colour, markersize=4, label=label)
        ax.set(title=kind, xlabel="stated chance of staying within a limit", aspect="equal")
        ax.spines[["top", "right"]].set_visible(False)
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    axes[0].yaxis.set_major_formatter(PercentFormatter(1))
    axes[0].set_ylabel("how often it did")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=100)


def _judged(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.method.isin([TOLD, UNTOLD]) & rows.span.isin(SPANS)]
