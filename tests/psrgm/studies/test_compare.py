"""Rankings of models."""

import numpy as np
import pytest

import psrgm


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
