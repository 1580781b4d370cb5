"""Covariates, change points, the models of the gaps and the diagnostics, on the command line."""

from pathlib import Path

import pytest

import psrgm
from tests.hpeiam.cli.running import as_json, run

HOURS = "hours.csv --covariates f --model goel-okumoto"


def test_a_fit_explains_its_covariates_and_prices_them():
    document = as_json(f"fit {HOURS} --costs F=50")
    (effect,), (found,) = document["effects"], document["yields"]
    assert effect["lower"] > 1
    assert found["failures_per_cost"] == pytest.approx(found["failures_per_unit"] / 50)
    assert found["text"] in run(f"decide {HOURS} --costs F=50").stdout


def test_compare_ranks_subsets_of_covariates():
    rows = as_json("compare hours.csv --covariates F --models goel-okumoto")["models"]
    assert [row["model"] for row in rows] == ["goel-okumoto + F", "goel-okumoto"]


def test_more_planned_testing_finds_more():
    means = [
        as_json(f"forecast {HOURS} --horizon 2 --plan F={hours}")["forecast"][-1]["mean"]
        for hours in ("3", "3,11", "11")
    ]
    assert means[0] < means[1] < means[2]


@pytest.mark.parametrize("command", ["forecast", "gate --horizon 2 --max-failures 999", "decide", "report"])
def test_a_plan_is_named_and_one_outside_the_data_is_warned_of(command):
    output = run(f"{command} {HOURS} --plan F=40").output
    assert "Plan: F = 40 in every period" in output
    assert "Warning: The plan sets F to 40, outside the 2 to 12 observed" in output


def test_a_saved_result_keeps_its_plan_and_takes_another():
    planned = as_json(f"forecast {HOURS} --plan F=3,11 --save saved.json")
    assert as_json("forecast saved.json") == planned
    assert as_json("forecast saved.json --plan F=5")["forecast"] == as_json(f"forecast {HOURS} --plan F=5")["forecast"]


@pytest.mark.parametrize("command", ["backtest --origins 2", "tune --iterations 1"])
def test_the_studies_use_the_covariates_and_the_change_point(command):
    plain, *others = (
        as_json(f"{command} hours.csv --model goel-okumoto {flags}")
        for flags in ("", "--covariates F", "--change-point 5")
    )
    key = "origins" if "origins" in plain else "table"
    assert all(other[key] != plain[key] for other in others)


@pytest.mark.parametrize("command", ["fit", "forecast --model goel-okumoto"])
def test_a_change_point_is_said_and_tested(command):
    line = f"{command} ds1 --change-point 7"
    assert "The pace fell to 0.19 of what it was" in run(line).stdout
    assert as_json(line)["change_point"]["p_value"] < 0.01


def test_a_model_of_the_gaps_gives_the_time_to_the_next_failure():
    # Jelinski-Moranda on NTDS has M = 31.216 and φ = 0.0068494, so the 27th gap is exponential.
    wait = as_json("fit ntds --model jelinski-moranda")["next_failure"]
    assert wait["median"] == pytest.approx(0.693147 / (0.0068494 * (31.216 - 26)), rel=1e-3)
    assert "The next failure is" in run("decide ntds --model jelinski-moranda").stdout
    assert "jelinski-moranda" in run("models").stdout


def test_the_diagnostics_are_the_librarys():
    document = as_json("diagnose ntds --model geometric --refits 3 --plot both.png")
    predictions = psrgm.prequential(psrgm.fit(psrgm.load_dataset("ntds"), "geometric"), refits=3)
    assert (document["u_distance"], document["y_distance"]) == (predictions.u_distance, predictions.y_distance)
    assert Path("both.png").stat().st_size > 1000


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("forecast hours.csv --plan F=3", "--covariates"),
        (f"forecast {HOURS} --plan G=3", "'G'"),
        (f"forecast {HOURS} --plan F=lots", "--plan F=10"),
        (f"forecast {HOURS} --plan F=1 --plan F=2", "twice"),
        (f"gate hours.csv {HOURS} --plan F=1 --horizon 1 --max-failures 1", "one series"),
        (f"fit {HOURS} --costs F=1,2", "one number"),
        ("forecast ds1 --model geometric", "exact"),
    ],
)
def test_what_cannot_be_done_is_refused(line, message):
    outcome = run(line)
    assert outcome.exit_code == 2
    assert message in outcome.stderr


def test_a_covariates_name_may_hold_a_comma():
    header, *rows = Path("hours.csv").read_text().splitlines()
    lines = [header.replace("F", '"Hours, total",C'), *(f"{row},{number % 3}" for number, row in enumerate(rows))]
    Path("hours.csv").write_text("\n".join(lines))
    line = "forecast hours.csv --model goel-okumoto --covariates 'Hours, total' --covariates C"
    assert as_json(f"{line} --plan 'C=1,2,0,Hours, total=5'")["plan"] == {"C": [1, 2, 0], "Hours, total": 5}
