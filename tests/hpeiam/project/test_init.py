import tomllib
from datetime import date
from pathlib import Path

import pytest

import hpeiam
from hpeiam._project.writing import _settings
from tests.hpeiam.cli.running import as_json, run
from tests.psrgm.trackers.standins import Redmine, issues, serving


def written(line, name="hpeiam.toml"):
    outcome = run(f"init {line}")
    assert outcome.exit_code == 0, outcome.output
    return tomllib.loads(Path(name).read_text("utf-8"))


def statuses(*rows):
    lines = [f"B-{n},2025-03-{n:02},{row}" for n, row in enumerate(rows * 4, 1)]
    Path("bugs.csv").write_text("\n".join(["Key,Created,Resolved,Status", *lines]))


def test_the_guesses_are_written_down_and_the_example_gate_is_strict():
    file = written("export.csv --where 'Issue Type=Bug'")
    expected = {"data": "export.csv", "kind": "ongoing", "period": "week", "time": "Created", "resolved": "Resolved"}
    assert file.items() >= (expected | {"where": ["Issue Type=Bug"]}).items()
    assert file["gate"] == [{"name": "No open blockers", "where": ["Priority!=Minor"], "horizon": 0, "max-open": 0}]
    assert run("gate").exit_code == 1


def test_the_order_of_dates_the_decimal_mark_and_the_encoding_are_guesses_too():
    rows = [f"{day:02}/03/2025;{found};{found},5" for day, found in zip((3, 10, 17, 24), (9, 7, 8, 2), strict=True)]
    content = "\n".join(["Datum;Fehler;Aufwand;Prüfer", *(f"{row};Jürgen Müller" for row in rows)]).encode("cp1252")
    file = tomllib.loads(hpeiam.project_file("fehler.csv", source=content))
    expected = {"date-order": "dmy", "decimal": ",", "encoding": "cp1252", "failures": "Fehler", "shape": "counts"}
    assert file.items() >= expected.items()


def test_known_statuses_are_listed_and_a_guessed_one_passes_no_gate_until_it_is_confirmed():
    statuses("2025-03-20,Closed", ",Open")
    assert written("bugs.csv")["closed"] == ["Closed"]
    statuses("2025-03-20,Closed", '2025-03-20,"Parked, for now"')
    assert "closed" not in written("bugs.csv --max-age none --force")
    text = Path("hpeiam.toml").read_text("utf-8")
    assert "only guessed to be closed: Parked, for now (4)" in text and run("gate").exit_code == 3
    Path("hpeiam.toml").write_text(text.replace("# closed =", "closed ="), "utf-8")
    assert run("gate").exit_code == 0


def test_limits_make_the_gate_and_paths_start_from_the_file():
    Path("ci").mkdir()
    file = written("export.csv -o ci/my.toml --horizon 0 --max-open 500 --kind release", "ci/my.toml")
    assert (file["data"], file["kind"]) == ("../export.csv", "release")
    assert as_json("gate --config ci/my.toml --max-age none")["gates"][0]["max_open"] == 500


@pytest.mark.parametrize("words", ["", "--horizon 0 --max-open 500"])
def test_dated_data_gets_a_greatest_age_and_a_hint_on_sprints(words):
    assert written(f"export.csv {words}")["max-age"] == "3d"
    assert '# sprint = "2w"' in Path("hpeiam.toml").read_text("utf-8")
    file = written(f"export.csv {words} --max-age 2w --sprint 3w --force")
    assert (file["max-age"], file["sprint"]) == ("2w", "3w")


def test_a_table_of_weeks_may_be_a_week_older_and_undated_data_has_no_age():
    Path("weeks.csv").write_text("Week starting,Defects\n2025-03-03,9\n2025-03-10,6\n2025-03-17,4\n2025-03-24,1")
    assert written("weeks.csv")["max-age"] == "10d"
    Path("plain.csv").write_text("week,failures\n1,9\n2,6\n3,4\n4,1")
    assert "max-age" not in written("plain.csv --force")


def test_no_date_is_frozen_into_the_file():
    outcome = run("init export.csv --until 2025-06-01")
    assert "--until 2025-06-01 was left out" in outcome.stdout and "2025-06-01" not in Path("hpeiam.toml").read_text()
    assert written("export.csv --until today --force")["until"] == "today"
    gates = {"It": {"until": date(2025, 6, 1), "horizon": 0, "max_open": 0}}
    assert "2025-06-01" not in hpeiam.project_file("export.csv", gates=gates, until="2025-06-01")


def test_a_bundled_dataset_gets_a_gate_that_runs():
    assert written("ds1")["data"] == "ds1" and run("gate").exit_code == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("export.csv -o export.csv --force", "would overwrite the data"),
        ("ds1 -o export.csv", "--force"),
        ("export.csv --model mine.py:f", "never names code"),
        ("export.csv --max-open 3", "--horizon"),
        ("export.csv --query bug", "use --where"),
        ("ds1 --max-age 3d", "no dates"),
        ("export.csv --max-age 3", "12h, 3d"),
        ("-", "standard input"),
    ],
)
def test_what_would_not_run_is_not_written(words, message):
    outcome = run(f"init {words}")
    assert outcome.exit_code == 2 and message in outcome.stderr and not Path("hpeiam.toml").exists()


def test_an_address_is_written_without_a_key_that_it_holds():
    with serving(Redmine(issues(3))) as server:
        address = server.url.replace("//", "//s3cret@")
        assert written(f"{address}?key=s3cret --tracker redmine")["data"] == server.url


def test_any_text_comes_back_from_the_file():
    text = "".join(map(chr, [*range(300), 0x2028, 0x1F41B]))
    assert tomllib.loads("\n".join(_settings({"where": [text]}))) == {"where": [text]}


def test_an_address_is_never_old_as_each_run_pulls_it():
    with serving(Redmine(issues(3))) as server:
        assert written(f"{server.url} --tracker redmine --horizon 0 --max-open 9")["max-age"] == "3d"
        assert run("gate").exit_code == 0
