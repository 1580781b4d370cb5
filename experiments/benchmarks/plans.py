"""Does knowing the test plan improve the backtest? On the covariate datasets in a folder, and on Tandem's effort."""

import warnings
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer

import hpeiam
import psrgm

from .known_answers import load

FILES = ("csfrat_ds1", "csfrat_ds2", "dmetrics1", "dmetrics2", "dmetrics3")
TANDEM = ("tandem-1", "tandem-2", "tandem-3", "tandem-4")
FIRST_ORIGIN, HORIZON = 8, 2


def with_effort(name: str) -> psrgm.FailureData:
    data = psrgm.load_dataset(name)
    assert data.effort is not None
    return psrgm.FailureData.from_counts(data.counts, covariates={"effort": np.diff(data.effort, prepend=0)})


def scores(data: psrgm.FailureData) -> dict[str, float]:
    """Mean absolute errors, and the outcomes inside the 90% interval, at the origins that every way can use."""
    names = list(data.covariates)
    ways: dict[str, dict[str, Any]] = {
        "no covariates": {},
        "recent level": {"covariates": names},
        "known plan": {"covariates": names, "known_plan": True},
    }
    origins = range(FIRST_ORIGIN, len(data) - HORIZON + 1)
    rows = {
        way: hpeiam.backtest(data, horizon=HORIZON, origins=origins, kind="test", **options).rows
        for way, options in ways.items()
    }
    shared = sorted(set.intersection(*(set(table.index) for table in rows.values())))
    rows = {way: table.loc[shared] for way, table in rows.items()}
    errors = {way: (table["median"] - table.actual).abs().mean() for way, table in rows.items()}
    held = {f"held, {way}": table.actual.between(table.lower, table.upper).sum() for way, table in rows.items()}
    return {"origins": len(shared), **errors, **held}


def main(folder: Annotated[Path, typer.Argument(help="Holds C-SFRAT's and pysrat's datasets.")]) -> None:
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    series = {name: load(folder, name) for name in FILES} | {name: with_effort(name) for name in TANDEM}
    table = pd.DataFrame.from_dict({name: scores(data) for name, data in series.items()}, orient="index")
    print(hpeiam.to_markdown(table.rename_axis("data"), 3))
    print(table.filter(regex="origins|held").sum().to_string())


if __name__ == "__main__":
    typer.run(main)
