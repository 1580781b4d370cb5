"""Every method's forecasts of one series, each from what was known at its origin."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

import hpeiam
import psrgm

from .corpus import Series
from .histories import HORIZONS, History
from .peers import Peer, around
from .scores import LEVELS, TOLD, UNTOLD, quantile_loss

Row = dict[str, Any]
LIVE = 3  # recent failures, below which a gate can hardly be broken
_RECENT_DAYS = 28


def of_series(series: Series, corrector: hpeiam.Corrector | None, peers: Mapping[str, Peer]) -> list[Row]:
    """A row for each origin, horizon and method."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    rows, counts = [], series.counts
    for cut, seen, horizons in series.origins():
        past, lately = series.head(seen), counts[max(0, seen - series.tenth) : seen]
        asked = {TOLD: ("auto", series.kind), UNTOLD: ("auto", None), "goel-okumoto": ("goel-okumoto", series.kind)}
        ours = {name: hpeiam.fit(past, model, corrector=corrector, kind=kind) for name, (model, kind) in asked.items()}
        one_more = psrgm.FailureData.from_counts(np.append(counts[: seen - 1], counts[seen - 1] + 1))
        busier, others = hpeiam.fit(one_more, corrector=corrector, kind=series.kind), _fitted(peers, counts[:seen])
        known = {"series": series.name, "group": series.group, "kind": series.kind, "cut": cut}
        for span, horizon in horizons.items():
            actual = int(counts[seen : seen + horizon].sum())
            found = judged(ours, others, horizon, horizon, actual, lately.mean() * horizon)
            found[0]["lowered"] = busier.distribution(horizon).quantile(0.9) < found[0]["limit"]
            rows += [known | {"span": span, "live": lately.sum() >= LIVE} | row for row in found]
        known |= {"span": "rest", "actual": counts[seen:].sum() + series.later}
        known |= {"quiet": not counts[-(len(counts) // 4) :].any(), "doubted": bool(ours[TOLD].doubts)}
        for name in (TOLD, UNTOLD):
            left = ours[name].remaining()
            rows.append(known | {"method": name, "median": left.median, "lower": left.lower, "upper": left.upper})
    return rows


def of_history(history: History, corrector: hpeiam.Corrector, peers: Mapping[str, Peer]) -> list[Row]:
    """The same for its exports, read with the default period. The peers are given the counts by day."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    rows = []
    for age, today in history.origins():
        exports = (history.export(today, period) for period in (None, "day"))
        ours, daily = (hpeiam.fit(export, corrector=corrector, kind=history.kind) for export in exports)
        lately, others = (
            history.found(today - pd.Timedelta(days=_RECENT_DAYS), _RECENT_DAYS),
            _fitted(peers, daily.data.counts),
        )
        known = {"series": history.name, "group": history.group, "kind": "export", "span": age, "live": lately >= LIVE}
        for days in HORIZONS:
            found = judged(
                {TOLD: ours}, others, f"{days}d", days, history.found(today, days), lately * days / _RECENT_DAYS
            )
            found[0]["same"] = daily.distribution(days).quantile(0.9) == found[0]["limit"]
            found[0]["withheld"] = not ours.gate(f"{days}d", found[0]["limit"], require_growth=False)
            rows += [known | row for row in found]
    return rows


def _fitted(peers: Mapping[str, Peer], counts: np.ndarray) -> dict[str, Callable[[int], Any]]:
    return {name: peer(counts) for name, peer in peers.items()}


def judged(
    ours: Mapping[str, hpeiam.Correction],
    others: Mapping[str, Callable[[int], Any]],
    horizon: int | str,
    periods: int,
    actual: int,
    recent: float,
) -> list[Row]:
    """`recent` is what keeping up the recent rate would give."""
    rows, reference = [], quantile_loss(around(recent).ppf(LEVELS), actual)
    for name in (*ours, *others):
        coming: Any = ours[name].distribution(horizon) if name in ours else others[name](periods)
        quantiles = (coming.quantile if name in ours else coming.ppf)(LEVELS)
        limit = int(quantiles[LEVELS == 0.9].item())
        row = {"method": name, "actual": actual, "limit": limit, "reference": reference}
        row |= {
            "loss": quantile_loss(quantiles, actual),
            "fewer": coming.cdf(actual - 1),
            "at_most": coming.cdf(actual),
        }
        rows.append(row | {"met": name in ours and bool(ours[name].gate(horizon, limit))})
    return rows
