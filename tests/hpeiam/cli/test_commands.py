import json
from datetime import date, timedelta
from pathlib import Path

import pytest
from typer.testing import CliRunner

from hpeiam._cli import app

WEEKLY = [14, 12, 9, 8, 6, 4, 3, 2, 1, 1, 0, 1]
NAMES = ["=1+1", "[red]x[/red]\x1b[31m"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    days = [
        date(2025, 3, 3) + timedelta(weeks=week, days=n % 7) for week, found in enumerate(WEEKLY) for n in range(found)
    ]
    rows = [f"B-{i}{j},{day},{name}" for i, day in enumerate(days) for j, name in enumerate(NAMES)]
    Path("bugs.csv").write_text("\n".join(["Issue key,Created,Component", *rows]))
    Path("negative.csv").write_text("week,failures\n1,5\n2,-1\n3,2\n4,1\n5,0\n")
    Path("mine.py").write_text("print('hello')\ndef curve(t, a, b):\n    return a * t / (b + t)\n")


def run(line, **options):
    return CliRunner().invoke(app, line.split(), **options)


def as_json(line):
    outcome = run(f"{line} --json")
    assert outcome.exit_code == 0, outcome.output
    return json.loads(outcome.stdout, parse_constant=pytest.fail)


def test_the_default_forecast_fits_one_screen():
    output = run("forecast ds1").stdout
    assert len(output.splitlines()) <= 24
    assert all(part in output for part in ("138 failures in 17 periods", "Model:", "Iterations:", "90% interval"))


def test_json_is_the_librarys_forecast(result):
    document = as_json("forecast ds1 --horizon 3")
    assert (document["data"]["total"], document["data"]["end"]) == (138, 17)
    assert document["forecast"] == result.forecast(3).to_dict("records")


@pytest.mark.parametrize(
    ("line", "key"),
    [
        ("fit ds2", "params"),
        ("fit ntds --model mine.py:curve --plot fit.svg", "intervals"),
        ("compare ds2 --models weibull,dhaka-1,mine.py:curve --holdout 0.2", "models"),
        ("forecast tandem-1 --on-effort --model mine.py:curve --plot plot.png", "forecast"),
        ("backtest ds1 --model weibull --origins 2 --plot plot.pdf", "origins"),
        ("tune ds1 --model weibull --iterations 2 --n-mfs 2,3 --plot plot.png", "table"),
        ("decide ds1 --max-failures 5 --target-rate 1 --test-cost 1 --fix-cost 1 --field-cost 9", "answers"),
        ("gate ds1 --horizon 2 --max-failures 50", "verdict"),
        ("inspect bugs.csv", "data"),
        ("models", "models"),
        ("datasets", "datasets"),
    ],
)
def test_every_command_prints_text_or_standard_json(line, key):
    assert as_json(line)[key]
    assert run(f"{line} --export table.md").stdout.strip()
    assert Path("table.md").read_text().startswith("| ")
    assert "--plot" not in line or Path(line.split()[-1]).stat().st_size > 1000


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


def test_answers_come_in_the_datas_dates():
    document = as_json("forecast bugs.csv --period week --until 2025-05-25 --horizon 2")
    assert document["data"]["counts"] == [2 * found for found in WEEKLY]
    assert [row["date"] for row in document["forecast"]] == ["2025-06-01", "2025-06-08"]


def test_component_names_stay_text():
    output = run("forecast bugs.csv --by Component --period week --export ranked.csv").stdout
    assert "[red]x[/red]" in output
    assert "\x1b" not in output
    assert "'=1+1" in Path("ranked.csv").read_text()


def test_standard_input():
    assert "9 failures" in run("inspect -", input="week,failures\n1,5\n2,3\n3,1\n").stdout


def test_a_saved_result_serves_as_data():
    assert as_json("forecast ds1 --save saved.json")["forecast"] == as_json("forecast saved.json")["forecast"]
    assert run("forecast saved.json --iterations 5").exit_code == 2


def test_a_trained_corrector_is_used():
    assert as_json("train ds3 tandem-1 --start shipped -o own.json")["series"] == 2
    assert as_json("forecast ds1 --corrector own.json")["forecast"] != as_json("forecast ds1")["forecast"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("forecast nowhere.csv", "no file or bundled dataset"),
        ("forecast negative.csv", "negative"),
        ("forecast ds1 --model weibul", "Did you mean"),
        ("forecast ds1 --model mine.py:nothing", "no function"),
        ("forecast ds1 --model absent.py:f", "no Python file"),
        ("forecast ds1 --horizon 0", "horizon"),
        ("forecast ds1 --horizon 100001", "100,000"),
        ("forecast ds1 --iterations lots", "iterations"),
        ("forecast ds1 --period week", "applies to files"),
        ("forecast ds1 --plot no/such/plot.png", "folder does not exist"),
        ("forecast ds1 --corrector bugs.csv", "damaged"),
        ("gate ds1 --horizon 2 --max-failures 3 --confidence 90", "probability"),
        ("decide ds1 --test-cost 1", "all three"),
        ("fit ds1 --export table.xlsx", ".csv"),
    ],
)
def test_bad_input_is_one_message_and_exit_code_2(line, message):
    outcome = run(f"{line} --json")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
    assert "unexpected" not in outcome.stderr
