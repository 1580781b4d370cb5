import numpy as np
import pandas as pd
import pytest

import psrgm
from experiments.benchmarks.forecasting import scores
from experiments.benchmarks.forecasting.corpus import Series, folds_of
from experiments.benchmarks.forecasting.forecasts import TOLD, Method, forecasts


def test_the_measure_by_hand():
    rows = pd.DataFrame({"series": ["a", "a", "b"], "actual": [10, 10, 0], "median": [11, 8, 3], "recent": [13, 6, 0]})
    assert scores.by_series(rows).tolist() == [2 / 4, 3.5 / 0.5]
    table = scores.errors(rows.assign(kind="test", span="short", method="ours"), ["ours"])
    assert table.loc["ours", "test, short"] == pytest.approx(np.sqrt(0.5 * 7))


def test_it_forecasts_from_the_past_alone():
    counts = psrgm.load_dataset("tandem-1").counts
    first, second = (
        pd.DataFrame(forecasts(Series("x", "test", "x", found), {TOLD: Method(None)}, []))
        for found in (counts, np.append(counts[:16], [50] * 4))
    )
    forecast = ["mean", "median", "lower", "upper", "limit", "met", "recent"]
    assert first[forecast].equals(second[forecast])
    assert not first.actual.equals(second.actual)


def test_a_project_stays_in_one_fold():
    corpus = [Series(f"{n}", ("release", "ongoing")[n % 2], f"project {n % 7}", np.ones(9)) for n in range(30)]
    folds = pd.Series(folds_of(corpus, 4), [series.project for series in corpus])
    assert (folds.groupby(level=0).nunique() == 1).all()
    assert set(folds) == {0, 1, 2, 3}
