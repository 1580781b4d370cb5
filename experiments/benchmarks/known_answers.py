"""Log-likelihoods with covariates, gap models and a change point, beside known ones; and the time `compare` takes."""

import time
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

import psrgm
from hpeiam import to_markdown

TOLERANCE = 0.01
ACTIVITIES, METRICS = ["E", "F", "C"], ["day", "tc", "ctc", "cov", "ccov"]
# (data, model, options, log-likelihood, its source). C-SFRAT's own are read from its table.
KNOWN: list[tuple[str, str, dict[str, Any], float, str]] = [
    ("csfrat_ds1", "delayed-s", {"covariates": ["F"]}, -28.9288, "scipy"),
    ("csfrat_ds1", "weibull", {"covariates": ACTIVITIES}, -27.4209, "scipy"),
    ("csfrat_ds1", "gamma", {"covariates": ACTIVITIES}, -27.3178, "scipy"),
    ("dmetrics1", "goel-okumoto", {"covariates": METRICS}, -33.7236, "pysrat 0.2.7"),
    ("dmetrics2", "goel-okumoto", {"covariates": METRICS}, -44.5857, "pysrat 0.2.7"),
    ("dmetrics3", "goel-okumoto", {"covariates": METRICS}, -40.9231, "pysrat 0.2.7"),
    ("musa_sys1", "jelinski-moranda", {}, -973.2671, "scipy"),
    ("musa_sys1", "geometric", {}, -966.5171, "scipy"),
    ("musa_sys1", "littlewood-verrall", {}, -968.4168, "scipy"),
    ("ntds", "jelinski-moranda", {}, -81.8958, "scipy"),
    ("ntds", "geometric", {}, -82.6655, "scipy"),
    ("ntds", "littlewood-verrall", {}, -81.4749, "scipy"),
    ("musa_sys1", "goel-okumoto", {"change_point": "auto"}, -966.1574, "scipy"),
]


def load(folder: Path, name: str) -> psrgm.FailureData:
    if name in psrgm.dataset_names():
        return psrgm.load_dataset(name)
    covariates = ACTIVITIES if name.startswith("csfrat") else METRICS if name.startswith("dmetrics") else None
    return psrgm.read(folder / f"{name}.csv", covariates=covariates)


def likelihoods(folder: Path) -> pd.DataFrame:
    # Only its geometric hazard is proportional hazards on a model with a total: Goel-Okumoto.
    published = pd.read_csv(folder / "cox_published.csv").query("hazard == 'GM'")
    theirs = [
        (f"csfrat_{data}", "goel-okumoto", {"covariates": list(letters.strip("-"))}, loglik, "C-SFRAT")
        for data, letters, loglik in zip(published.data, published["cov"], published.loglik, strict=True)
    ]
    rows = []
    for name, model, options, known, source in theirs + KNOWN:
        found = psrgm.fit(load(folder, name), model, **options).loglik
        added = "a change point" if "change_point" in options else ", ".join(options.get("covariates", ()))
        rows.append((name, model, added, source, known, found, found - known))
    return pd.DataFrame(rows, columns=["data", "model", "with", "source", "known", "found", "lead"]).set_index("data")


def rankings(folder: Path) -> pd.DataFrame:
    rows = {}
    for name in ("csfrat_ds1", "csfrat_ds2", "dmetrics1", "dmetrics2", "dmetrics3"):
        data, started = load(folder, name), time.process_time()
        table = psrgm.compare(data)
        seconds = time.process_time() - started
        rows[name] = {"fits": len(table), "CPU (s)": seconds, "best": table.index[0], "aic": table.aic.iloc[0]}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("data")


def main(
    folder: Annotated[
        Path, typer.Argument(help="Holds csfrat_ds*.csv, cox_published.csv, dmetrics*.csv, musa_sys1.csv.")
    ],
) -> None:
    table = likelihoods(folder)
    missed = int((~(table.lead.abs() <= TOLERANCE)).sum())
    print(to_markdown(table, digits=7))
    print(
        f"{len(table) - missed} of {len(table)} within {TOLERANCE}; the furthest is {table.lead.abs().max():.2g} off.\n"
    )
    print(to_markdown(rankings(folder)))
    raise typer.Exit(missed > 0)


if __name__ == "__main__":
    typer.run(main)
