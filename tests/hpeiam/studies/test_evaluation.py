import numpy as np
import pytest
from matplotlib.figure import Figure

import hpeiam
import psrgm


@pytest.mark.parametrize("model", ["auto", "goel-okumoto", "pham-zhang"])
@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_held_out_rows_move_no_evaluated_forecast(ds1, changed, model, corrector):
    first, second = (hpeiam.evaluate(data, model, 3, corrector=corrector) for data in (ds1, changed(15)))
    assert first.rows_fitted == 15
    assert first.curves[["plain", "improved"]].equals(second.curves[["plain", "improved"]])


def test_the_papers_protocol_returns_whatever_the_answers_are(changed):
    evaluation = hpeiam.evaluate(changed(15), protocol="paper")
    assert evaluation.table.sse_predict["improved"] < 1e-6
    assert "held-out residuals" in evaluation.label


@pytest.mark.parametrize("corrector", [None, "residuals"])
def test_the_prediction_is_the_median_forecast(ds1, corrector):
    improved = hpeiam.evaluate(ds1, "weibull", share=0.7, corrector=corrector).curves.improved
    median = hpeiam.fit(ds1.head(11), "weibull", 1, corrector=corrector).forecast(6)["median"]
    assert improved.iloc[11:].tolist() == (ds1.cumulative[10] + median).tolist()
    assert improved.is_monotonic_increasing


@pytest.mark.parametrize("options", [{}, {"corrector": "residuals"}, {"protocol": "paper"}])
def test_a_tolerance_is_pursued_and_no_further(ds1, options):
    met = hpeiam.evaluate(ds1, tolerance=0.5, **options)
    short = hpeiam.evaluate(ds1, iterations=met.iterations - 1, tolerance=0.5, **options)
    assert (met.stop_reason, short.stop_reason) == ("tolerance", "iterations")
    assert met.table.mse["improved"] <= 0.5 < short.table.mse["improved"]


def test_the_method_and_the_settings_of_the_network_are_used(ds1):
    plain = hpeiam.evaluate(ds1, method="lse").curves.plain
    assert plain.to_numpy() == pytest.approx(psrgm.fit(ds1.head(15), method="lse").mvf(ds1.times))
    coarse, fine = (hpeiam.evaluate(ds1, corrector="residuals", anfis={"n_mfs": [sets, 2]}) for sets in (1, 8))
    assert fine.table.mse["improved"] < 0.8 * coarse.table.mse["improved"]


@pytest.mark.parametrize("protocol", ["causal", "paper"])
def test_the_plot_says_whether_the_answers_were_given(ds1, protocol):
    evaluation = hpeiam.evaluate(ds1, protocol=protocol)
    lines = {line.get_label(): line.get_ydata() for line in evaluation.plot(Figure().add_subplot()).lines}
    assert np.array_equal(lines[evaluation.label], evaluation.curves.improved)
    assert np.array_equal(lines["observed"], ds1.cumulative)
