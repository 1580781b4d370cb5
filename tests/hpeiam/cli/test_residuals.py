"""--corrector residuals."""

from pathlib import Path

import pytest

import hpeiam
import psrgm
from tests.hpeiam.cli.running import as_json, run

OWN = "--model delayed-s --corrector residuals"


def test_a_forecast_is_the_librarys_and_can_be_saved():
    expected = hpeiam.fit(psrgm.load_dataset("ds3"), "delayed-s", 4, corrector="residuals").distribution(3).mean
    for line in (f"forecast ds3 {OWN} --iterations 4 --save own.json", "forecast own.json"):
        assert as_json(f"{line} --horizon 3")["forecast"][-1]["mean"] == pytest.approx(expected)


def test_tune_and_backtest_take_it():
    data = psrgm.load_dataset("ds3")
    tuning = hpeiam.tune(data, "delayed-s", 3, corrector="residuals")
    assert [row["mse"] for row in as_json(f"tune ds3 {OWN} --iterations 3")["table"]] == pytest.approx(tuning.table.mse)
    rows = hpeiam.backtest(data, "delayed-s", 1, origins=2, corrector="residuals").rows
    shown = as_json(f"backtest ds3 {OWN} --iterations 1 --origins 2")["origins"]
    assert [row["mean"] for row in shown] == pytest.approx(rows["mean"])


@pytest.mark.parametrize(("limit", "exit_code"), [(500, 0), (0, 1)])
def test_a_gate_says_that_its_odds_were_not_validated(limit, exit_code):
    line = f"gate ds1 --horizon 2 --max-failures {limit}"
    own, default = (as_json(f"{line} {more}", exit_code) for more in (OWN, ""))
    assert "unvalidated-odds" in [finding["code"] for finding in own["findings"]]
    assert "not validated" in own["text"]
    assert "validated" not in default["text"]


def test_the_project_file_keeps_it_as_a_word_wherever_the_file_lies():
    Path("ci").mkdir()
    assert run(f"init ds1 {OWN} --horizon 2 --max-failures 500 -o ci/hpeiam.toml").exit_code == 0
    assert 'corrector = "residuals"' in Path("ci/hpeiam.toml").read_text()
    assert "not validated" in run("gate --config ci/hpeiam.toml").stdout


def test_the_report_does_not_say_that_it_learned_from_other_projects():
    assert run(f"report ds1 {OWN} --iterations 2 -o own.html").exit_code == 0
    page = Path("own.html").read_text("utf-8")
    assert "earlier_residual" in page
    assert "across projects" not in page
