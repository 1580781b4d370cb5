import csv
from pathlib import Path

from tests.hpeiam.cli.running import as_json, run

DATA = "tracked.csv --period week --until 2025-05-25"


def unresolved(component=None):
    with Path("tracked.csv").open() as file:
        return sum(not row["Resolved"] and component in (None, row["Component"]) for row in csv.DictReader(file))


def test_the_backlog_and_its_two_answers():
    document = as_json(f"backlog {DATA} --horizon 2025-06-04 --max-open 3")
    assert document["open"] == document["data"]["open"] == unresolved()
    assert [row["date"] for row in document["backlog"]] == ["2025-06-01", "2025-06-04"]
    assert document["answers"]["closing_rate"]["value"] > (unresolved() - 3) / (10 / 7)
    output = run(f"backlog {DATA} --max-open 3 --kind ongoing").stdout
    assert f"{unresolved()} bugs are open now" in output
    assert "Never, at this pace" in output


def test_tables_by_component_have_the_backlog():
    for command in ("forecast", "backlog"):
        rows = as_json(f"{command} {DATA} --by Component")["series"]
        assert [(row["series"], row["open"]) for row in rows] == [("Core", unresolved("Core")), ("Docs", 0)]
        assert "open_median" in run(f"{command} {DATA} --by Component").stdout


def test_a_saved_result_keeps_the_backlog():
    assert as_json(f"backlog {DATA} --save saved.json")["backlog"] == as_json("backlog saved.json")["backlog"]


def test_the_backtest_scores_the_backlog():
    assert "The forecast of open bugs was off by" in run(f"backtest {DATA} --origins 2 --model weibull").stdout


def test_data_without_closures_is_told_what_to_export():
    for line in (
        "backlog bugs.csv",
        f"backlog {DATA} --resolved none",
        "backlog ds1 ds3",
        "gate ds1 --horizon 2 --max-open 3",
    ):
        outcome = run(line)
        assert outcome.exit_code == 2
        assert "resolution date" in outcome.stderr
