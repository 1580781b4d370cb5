import pytest

import hpeiam


@pytest.mark.parametrize("model", ["auto", "goel-okumoto", "pham-zhang"])
def test_held_out_rows_move_no_evaluated_forecast(ds1, changed, model):
    first, second = (hpeiam.evaluate(data, model, 3) for data in (ds1, changed(15)))
    assert first.rows_fitted == 15
    assert first.curves[["plain", "improved"]].equals(second.curves[["plain", "improved"]])


def test_the_papers_protocol_returns_whatever_the_answers_are(changed):
    evaluation = hpeiam.evaluate(changed(15), protocol="paper")
    assert evaluation.table.sse_predict["improved"] < 1e-6
    assert "held-out residuals" in evaluation.label
