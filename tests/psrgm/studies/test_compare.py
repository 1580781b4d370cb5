"""Rankings of models."""

import numpy as np
import pytest

import psrgm
from psrgm import FailureData


def test_the_default_ranking_has_each_curve_once():
    table = psrgm.compare(psrgm.load_dataset("ds2"))
    assert table.aic.is_monotonic_increasing
    assert np.isfinite(table.loglik).all()
    assert not {"chiu", "schneidewind", "dhaka-1"} & set(table.index)
    assert "chiu" in table.same_curve["inflection-s"]


def test_names_of_one_curve_share_a_rank_and_a_failure_is_a_row():
    def broken(t, a):
        raise RuntimeError("boom")

    table = psrgm.compare(psrgm.load_dataset("ds1"), [broken, "dhaka-1", "goel-okumoto", "schneidewind", "weibull"])
    assert table["rank"].iloc[:3].to_dict() == {"weibull": 1, "goel-okumoto": 2, "schneidewind": 2}
    assert "boom" in table.status["broken"]
    assert "needs effort" in table.status["dhaka-1"]


def test_holdout_reproduces_dhakas_predictive_analysis():
    table = psrgm.compare(psrgm.load_dataset("telecom"), ["delayed-s", "inflection-s"], "lse", holdout=0.25)
    assert table.presse.to_dict() == pytest.approx({"inflection-s": 36.131, "delayed-s": 128.71}, rel=0.01)
    assert table.index[0] == "inflection-s"


def test_exact_times_bring_in_the_models_of_the_gaps():
    data = psrgm.load_dataset("ntds")
    assert psrgm.compare(data).aic["jelinski-moranda"] == pytest.approx(4 + 2 * 81.8958, abs=1e-3)
    table = psrgm.compare(data.grouped(12))
    assert not table.status.str.startswith("failed").any()


def with_covariates(count):
    """Only x1 and x2 matter."""
    random = np.random.default_rng(3)
    columns = random.normal(size=(count, 40))
    hazard = np.cumsum(0.04 * np.exp(0.5 * columns[1] - 0.4 * columns[2]))
    found = random.poisson(-np.diff(900 * np.exp(-np.append(0, hazard))))
    return FailureData.from_counts(found, covariates={f"x{i}": column for i, column in enumerate(columns)})


def test_few_covariates_are_tried_in_every_subset():
    data = with_covariates(3)
    table = psrgm.compare(data, ["delayed-s", "goel-okumoto"], rank_by="bic")
    assert (len(table), table.index[0]) == (16, "goel-okumoto + x1, x2")
    best = table.iloc[0]
    assert best.bic == psrgm.fit(data, best.baseline, covariates=best.covariates).criteria["bic"]
    assert list(psrgm.compare(data, ["weibull"], covariates=[]).index) == ["weibull"]


def test_many_covariates_are_searched_stepwise():
    table = psrgm.compare(with_covariates(10), ["power-law", "delayed-s", "goel-okumoto"], rank_by="bic")
    assert table.index[0] == "goel-okumoto + x1, x2"
    assert len(table) < 2**10 / 5


def test_a_missing_covariate_is_refused_and_a_collinear_subset_is_a_row():
    data = with_covariates(3)
    with pytest.raises(psrgm.DataError, match="no covariate 'x7'"):
        psrgm.compare(data, covariates="x1,x7")
    twice = FailureData.from_counts(data.counts, covariates={"a": data.covariates["x1"], "b": -data.covariates["x1"]})
    assert "'b' is collinear with 'a'" in psrgm.compare(twice, ["goel-okumoto"]).status.iloc[-1]


def test_a_change_point_goes_to_every_model():
    table = psrgm.compare(psrgm.load_dataset("ds1"), ["goel-okumoto", "delayed-s"], change_point=7)
    assert (table.k.tolist(), table.change_time.tolist()) == ([3, 3], [7, 7])
