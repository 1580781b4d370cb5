"""Does the correction improve a model that is named, and are the odds of the residual loop true?"""

import warnings
from itertools import product
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import typer

import hpeiam
import psrgm

from .forecasting import scores
from .forecasting.__main__ import run, show
from .forecasting.corpus import Series, read_corpus, textbook
from .forecasting.forecasts import LIVE, Row, judged

MODELS = ("goel-okumoto", "delayed-s", "weibull", "inflection-s", "musa-okumoto")
SHARES = (0.5, 0.7, 0.9)
# The corrector and the iterations.
CORRECTIONS = {"default": (None, 1), "residuals": ("residuals", 1), "residuals, 10 iterations": ("residuals", 10)}
_NEAR_COPIES = ("m12", "misra")  # of ds3


def bundled() -> list[Series]:
    named = {name: psrgm.load_dataset(name) for name in psrgm.dataset_names() if name not in _NEAR_COPIES}
    return [
        Series(name, "test", name, (data.grouped(20) if data.exact else data).counts) for name, data in named.items()
    ]


def gains(series: Series) -> list[Row]:
    """The log of the corrected over the plain model's squared error on the held-out periods."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    rows = []
    for model, share, (name, (corrector, iterations)) in product(MODELS, SHARES, CORRECTIONS.items()):
        seen = int(share * len(series.counts))
        if seen >= 5 and series.counts[:seen].sum() >= 5:
            table = hpeiam.evaluate(
                series.head(), model, iterations, share=share, corrector=corrector, kind="test"
            ).table
            errors = (
                table.sse_predict + (len(series.counts) - seen) / 4
            )  # counts are whole, so half a failure is no miss
            rows.append({"correction": name, "model": model, "gain": np.log(errors["improved"] / errors["plain"])})
    return rows


def ratios(rows: pd.DataFrame) -> pd.DataFrame:
    gain = rows.groupby("correction").gain
    worst = rows.groupby(["correction", "model"]).gain.mean().groupby("correction").max()
    wins = (rows.gain < 0).groupby(rows.correction).mean()
    return pd.DataFrame(
        {"cases": gain.size(), "ratio": np.exp(gain.mean()), "wins": wins, "worst model": np.exp(worst)}
    )


def forecasts(series: Series, model: str) -> list[Row]:
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    rows = []
    for _, seen, horizons in series.origins():
        lately = series.counts[max(0, seen - series.tenth) : seen]
        results = {
            name: hpeiam.fit(series.head(seen), model, iterations, corrector=corrector, kind=series.kind)
            for name, (corrector, iterations) in CORRECTIONS.items()
        }
        for span, horizon in horizons.items():
            known = {"series": series.name, "kind": series.kind, "span": span, "live": lately.sum() >= LIVE}
            actual = int(series.counts[seen : seen + horizon].sum())
            rows += [known | row for row in judged(results, {}, horizon, horizon, actual, lately.mean() * horizon)]
    return rows


def main(
    folder: Annotated[
        Path | None, typer.Argument(help="Holds test/, release/ and ongoing/. By default, Musa's series.")
    ] = None,
    jobs: int = 2,
) -> None:
    corpus = read_corpus(folder)
    for title, campaigns in (("Bundled", bundled()), ("Other", [series for series in corpus if series.kind == "test"])):
        rows = run(gains, [(series,) for series in campaigns], jobs)
        show(f"{title} test campaigns: squared error, corrected over plain", ratios(rows))
    rows = run(forecasts, [(series, "goel-okumoto") for series in corpus], jobs)
    show("From Goel-Okumoto", scores.by_method(rows))
    show("Their odds", scores.odds(rows))
    for title, tasks in (
        ("the same series, from delayed S", [(series, "delayed-s") for series in corpus]),
        ("the bundled campaigns, from Goel-Okumoto", [(series, "goel-okumoto") for series in bundled()]),
        ("simulated processes, from their own model", [(series, series.group) for series in textbook()]),
    ):
        show(f"The odds on {title}", scores.odds(run(forecasts, tasks, jobs)))


if __name__ == "__main__":
    typer.run(main)
