"""Fits as plain values, and back."""

import json
import pickle

import numpy as np
import pytest

import psrgm

DS1, NTDS = psrgm.load_dataset("ds1"), psrgm.load_dataset("ntds")
DATA = psrgm.FailureData.from_counts(DS1.counts, covariates={"z": np.arange(17) % 3, "a": np.arange(17) % 2})


def hyperbola(t, a, b):
    return a * t / (b + t)


@pytest.mark.parametrize(
    "make",
    [
        lambda: psrgm.fit(DATA, "weibull", covariates="z,a").under({"z": [1, 2], "a": 1}, warn=False),
        lambda: psrgm.fit(DATA, hyperbola, covariates="z", change_point="auto"),
        lambda: psrgm.fit(DATA, "delayed-s", "lse", change_point=7, half_life=0.5),
        lambda: psrgm.fit(DATA, change_point=12).refit(DATA.head(9)),
        lambda: psrgm.fit(NTDS, "jelinski-moranda", change_point="auto"),
        lambda: psrgm.fit(NTDS, "littlewood-verrall"),
    ],
)
def test_a_saved_fit_gives_the_same_numbers(make):
    fit, times = make(), np.geomspace(0.5, 1e4, 30)
    record = json.loads(json.dumps(fit.to_dict(), allow_nan=False, sort_keys=True))
    for copy in (psrgm.Fit.from_dict(record, fit.data, hyperbola), pickle.loads(pickle.dumps(fit))):
        assert copy.mvf(times).tolist() == fit.mvf(times).tolist()
        assert (list(copy.params.items()), copy.notes) == (list(fit.params.items()), fit.notes)
        assert copy.criteria == fit.criteria
        assert copy.standard_errors == pytest.approx(fit.standard_errors, nan_ok=True)


def test_a_plain_fit_records_nothing_of_the_additions():
    record = psrgm.fit(DATA).to_dict()
    assert set(record["curve"]) == {"time_unit", "values"}
    assert set(record["settings"]) == {"first_period", "half_life", "seed", "generations"}


def test_data_that_does_not_belong_is_refused():
    with pytest.raises(psrgm.DataError, match="no covariate 'z'"):
        psrgm.Fit.from_dict(psrgm.fit(DATA, covariates="z").to_dict(), DS1)
    with pytest.raises(psrgm.DataError, match="exact failure times"):
        psrgm.Fit.from_dict(psrgm.fit(NTDS, "geometric").to_dict(), DS1)
