"""Every method's forecasts of one series, each from the periods before its origin."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import hpeiam

from . import peers
from .corpus import Series

LEVEL = 0.9
CHANCES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
TOLD, UNTOLD = "hpeiam", "hpeiam, not told"


class Method(NamedTuple):
    corrector: hpeiam.Corrector | None
    told: bool = True
    model: str = "auto"


def forecasts(series: Series, methods: Mapping[str, Method], others: Sequence[str]) -> list[dict[str, Any]]:
    """A row for each origin, horizon and method."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    rows, counts = [], series.counts
    for cut, seen, horizons in series.origins():
        past, longest, lately = series.head(seen), max(horizons.values()), counts[max(0, seen - series.tenth) : seen]
        results = {
            name: hpeiam.fit(past, model, corrector=corrector, kind=series.kind if told else None)
            for name, (corrector, told, model) in methods.items()
        }
        tables = {name: result.forecast(longest, LEVEL) for name, result in results.items()}
        curves = {
            n: peers.pysrat(past, longest) if n == "pysrat" else peers.statsforecast(n, past, longest) for n in others
        }
        curves |= {f"{name}, plain": table["base"].to_numpy() for name, table in tables.items()}
        for span, horizon in horizons.items():
            actual = int(counts[seen : seen + horizon].sum())
            known = {"series": series.name, "kind": series.kind, "cut": cut, "span": span, "actual": actual}
            known |= {"recent": lately.mean() * horizon, "live": lately.sum() >= 3}
            rows += [known | {"method": name, "median": curve[horizon - 1]} for name, curve in curves.items()]
            for name, table in tables.items():
                row = known | {"method": name} | table[["mean", "median", "lower", "upper"]].iloc[horizon - 1].to_dict()
                rows.append(row | (_odds(results[name], horizon, actual) if name in (TOLD, UNTOLD) else {}))
        for name in {TOLD, UNTOLD} & set(results):
            left = results[name].remaining(LEVEL)
            known = {"series": series.name, "kind": series.kind, "cut": cut, "span": "rest", "method": name}
            known |= {"actual": counts[seen:].sum() + series.later, "quiet": not counts[-(len(counts) // 4) :].any()}
            rows.append(
                known
                | {
                    "median": left.median,
                    "lower": left.lower,
                    "upper": left.upper,
                    "doubted": bool(results[name].doubts),
                }
            )
    return rows


def _odds(result: hpeiam.Correction, horizon: int, actual: int) -> dict[str, Any]:
    """For each of `CHANCES`, the tightest limit that has it: the chance stated for that limit, and whether it held."""
    coming = result.distribution(horizon)
    limits = coming.quantile(np.array(CHANCES))
    limit = int(limits[CHANCES.index(LEVEL)])
    return {
        "limit": limit,
        "met": bool(result.gate(horizon, limit, LEVEL)),
        "stated": coming.cdf(limits),
        "held": actual <= limits,
    }
