from pathlib import Path

import pytest

from tests.hpeiam.cli.running import as_json, run


@pytest.mark.parametrize(
    ("line", "code", "start"),
    [
        ("ds1 --max-failures 60", 0, "Met"),
        ("ds1 --max-failures 1", 1, "Not met"),
        ("ds2 --max-failures 999", 3, "Cannot tell yet"),
    ],
)
def test_the_gate_is_one_sentence_and_an_exit_code(line, code, start):
    outcome = run(f"gate {line} --horizon 4")
    assert (outcome.exit_code, len(outcome.stdout.splitlines())) == (code, 1)
    assert outcome.stdout.startswith(start)


def test_a_gate_on_many_series_takes_the_worst():
    assert run("gate ds1 ds3 --horizon 2 --max-failures 60").exit_code == 0
    assert run("gate ds1 negative.csv --horizon 2 --max-failures 60").exit_code == 3
    assert run("gate ds1 ds2 --horizon 2 --max-failures 0").exit_code == 1


UNTIL = "--period week --until 2025-05-25"
DOUBTED = {
    f"page.json {UNTIL}": "more pages",
    f"tracked.csv {UNTIL} --where Resolution=Fixed": "not fixed yet",
    "holiday.csv": "--exclude 2025-06-09..2025-06-22",
}


@pytest.mark.parametrize(("data", "reason"), DOUBTED.items())
def test_doubtful_data_passes_no_gate_unless_trusted(data, reason):
    line = f"gate {data} --horizon 4 --max-failures 200 --no-require-growth"
    doubted, trusted = run(line), run(f"{line} --trust-data")
    assert (doubted.exit_code, trusted.exit_code) == (3, 0)
    assert reason in doubted.stdout
    assert "--trust-data" in doubted.stdout
    assert reason in trusted.stderr


@pytest.mark.parametrize(
    "command",
    [
        "forecast",
        "decide",
        "backtest --origins 1 --model weibull",
        "tune --iterations 1 --model goel-okumoto",
        "fit",
        "compare --models weibull",
        "diagnose --refits 2",
        "inspect",
        "demonstrate --objective 0.1",
        "forecast ds1",
    ],
)
def test_every_command_says_why_data_is_in_doubt(command):
    assert "sudden silence" in run(f"{command} holiday.csv").stdout
    assert "sudden silence" in run(f"{command} holiday.csv --json").stdout


def test_excluding_the_holiday_settles_the_doubt_and_shows_no_growth():
    document = as_json("gate holiday.csv --exclude 2025-06-09..2025-06-22 --horizon 4 --max-failures 200", 3)
    assert (document["doubts"], document["growth"]["evident"]) == ([], False)
    assert "(to 2025-07-20, skipping the excluded days)" in document["text"]


def test_a_steady_product_is_judged_on_the_odds_when_asked():
    line = "gate steady.csv --horizon 4 --kind ongoing --max-failures"
    codes = [
        run(f"{line} {rest}").exit_code for rest in ("200", "200 --no-require-growth", "5", "5 --no-require-growth")
    ]
    assert codes == [3, 0, 1, 1]


def test_the_gate_prints_its_notes_and_warnings():
    outcome = run("gate bugs.csv --period week --horizon 60 --max-failures 500")
    for start in ("Data: bugs: 122 failures", "Note: Counted up to", "Kind: ongoing", "Warning: The horizon is beyond"):
        assert any(line.startswith(start) for line in outcome.stderr.splitlines()), start
    assert "Warning: No evidence of reliability growth" in run("gate steady.csv --horizon 2 --max-failures 1").stderr


def test_a_gate_on_many_series_prints_their_notes_and_warnings():
    output = run("gate steady.csv ds1 holiday.csv negative.csv --horizon 2 --max-failures 200").stdout
    assert "steady.csv: No evidence of reliability growth" in output
    assert "ds1: The paper's text says" in output
    assert "holiday.csv: In doubt: The fall in failures" in output
    assert "negative.csv: failed: " in output


QUIET = f"tracked.csv {UNTIL} --since 2025-03-31"


def test_no_failures_are_good_news_with_honest_odds():
    # After eight silent weeks, a flat prior on the rate gives four more a chance of 8 / (8 + 4).
    line = f"gate {QUIET} --where Component=Docs --kind release --horizon 4 --max-failures"
    assert as_json(f"{line} 0", 1)["probability"] == pytest.approx(2 / 3)
    assert as_json(f"{line} 2")["probability"] == pytest.approx(1 - 1 / 27)


def test_a_group_with_no_failures_is_judged_like_the_rest():
    line = f"gate {QUIET} --by Component --horizon 4 --max-failures 200"
    assert {row["series"]: row["verdict"] for row in as_json(line, 3)["series"]} == {
        "Core": "cannot-tell",
        "Docs": "met",
    }
    outcome = run(f"{line} --no-require-growth")
    assert outcome.exit_code == 0
    assert "in the next 4 weeks" in outcome.stdout


@pytest.mark.parametrize(
    "command",
    [
        "forecast --plot plot.png --save saved.json",
        "backlog --max-open 0 --plot plot.png",
        "decide --target-rate 0.1 --max-failures 1 --test-cost 1 --fix-cost 1 --field-cost 9",
        "backtest",
        "inspect",
        "demonstrate --objective 1",
        "report --max-failures 3",
    ],
)
def test_every_command_takes_data_with_no_failures(command):
    assert as_json(f"{command} {QUIET} --where Component=Docs")["data"]["total"] == 0


def test_a_filter_value_that_occurs_nowhere_is_an_error():
    assert run(f"gate {QUIET} --where Component=Dcos --horizon 4 --max-failures 9").exit_code == 2


def test_the_horizon_may_be_a_date():
    line = f"gate bugs.csv {UNTIL} --max-failures 3 --confidence 0.01 --horizon"
    one, inside, two, dated = (as_json(f"{line} {ahead}") for ahead in (1, "2025-06-04", 2, "2025-06-08"))
    assert inside["horizon"] == pytest.approx(10 / 7)
    assert "by 2025-06-04" in inside["text"]
    assert one["probability"] > inside["probability"] > two["probability"] == dated["probability"]


def test_a_limit_on_open_bugs_needs_no_growth():
    line = f"gate tracked.csv {UNTIL} --where Component=Core --horizon 4"
    assert [run(f"{line} {limits}").exit_code for limits in ("--max-open 200", "--max-open 2")] == [0, 1]
    assert run(f"{line} --max-open 200 --max-failures 200").exit_code == 3
    assert run(f"gate tracked.csv {UNTIL} --by Component --horizon 4 --max-open 5").exit_code == 1


@pytest.mark.parametrize(("goal", "code", "verdict"), [("--objective 20", 0, "accept"), ("--mtbf 1", 1, "reject")])
def test_the_demonstration_has_the_gates_exit_codes(goal, code, verdict):
    assert as_json(f"demonstrate steady.csv {goal} --plot chart.png", code)["verdict"] == verdict
    assert Path("chart.png").stat().st_size > 1000


def test_the_demonstration_continues_between_its_boundaries():
    # Musa's chart accepts no failures at λt = 2.197, and eight weeks at 0.25 a week fall short of that.
    document = as_json(f"demonstrate {QUIET} --where Component=Docs --objective 0.25", 3)
    assert document["further_testing"] == pytest.approx(2.197 / 0.25 - 8, abs=0.01)


@pytest.mark.parametrize("data", DOUBTED)
def test_the_demonstration_accepts_doubtful_data_only_on_trust(data):
    line = f"demonstrate {data} --objective 30"
    assert (as_json(line, 3)["verdict"], as_json(f"{line} --trust-data")["verdict"]) == ("continue", "accept")
    assert "Accept" not in run(line).stdout
