"""Every output says which kind of project was assumed, and how to change it."""

from pathlib import Path

import pytest

import hpeiam
from tests.hpeiam.cli.running import WEEKLY, as_json, run

QUICK = "--period week --model goel-okumoto"


@pytest.mark.parametrize(
    "command",
    ["forecast", "backlog", "gate --horizon 2 --max-open 999", "decide", "backtest --origins 1", "tune --iterations 1"],
)
def test_the_kind_is_named(command):
    assert (
        "ongoing (a product still being developed), inferred from the export; change it with --kind"
        in run(f"{command} tracked.csv {QUICK}").output
    )
    document = as_json(f"{command} tracked.csv {QUICK} --kind release")
    assert document["kind"] == "release"
    assert "--kind test or ongoing" in document["kind_note"]


def test_a_table_names_each_series_kind():
    line = "forecast steady.csv tracked.csv --model goel-okumoto"
    assert {row["series"]: row["kind"] for row in as_json(line)["series"]} == {
        "steady.csv": None,
        "tracked.csv": "ongoing",
    }
    assert "1 not told" in run(line).stdout
    assert "Kind: test (a fixed program under test); change it" in run(f"{line} --kind test").stdout


@pytest.mark.parametrize(
    ("arguments", "kinds"),
    [
        ("past", ["test", "ongoing"]),
        ("past/ongoing ds1 bugs.csv past/test/one.csv", ["ongoing", None, "ongoing", "test"]),
        ("past --kind release", ["release", "release"]),
    ],
)
def test_training_takes_the_kind_from_the_folder(monkeypatch, arguments, kinds):
    for kind in ("test", "ongoing"):
        Path("past", kind).mkdir(parents=True)
        Path("past", kind, "one.csv").write_text("\n".join(["failures", *map(str, WEEKLY)]))
    Path("past/index.csv").write_text("name\none\n")
    told = []

    def train(histories, *, kind, **options):
        told.extend(kind)
        return hpeiam.Corrector.shipped()

    monkeypatch.setattr("hpeiam._learning.training.train", train)
    document = as_json(f"train {arguments} -o own.json")
    assert told == list(document["kinds"].values()) == kinds
    assert any("index.csv" in note for note in document["notes"]) == (arguments.split()[0] == "past")


def test_a_corrector_that_knows_no_kinds_says_so():
    corrector = Path(__file__).parents[2] / "release" / "9526b8d" / "corrector.json"
    for data in ("ds1", "ds1 ds3"):
        assert "Kind: not used" in run(f"forecast {data} --kind test --corrector '{corrector}'").stdout
