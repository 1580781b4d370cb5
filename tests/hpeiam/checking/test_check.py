import io
import math
import pickle
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import get_args, get_origin

import pandas as pd
import pytest

import hpeiam
import psrgm
from hpeiam._checking import check as checking
from hpeiam._cli import options
from hpeiam._project.keys import FILE_KEYS
from tests.hpeiam.decisions.exports import FALLING, export, fixed_since, sunday
from tests.psrgm.trackers.standins import SETTINGS, Redmine, issues, serving

EXPORT = Path(__file__).parents[3] / "docs" / "examples" / "export.csv"
QUIET, FEW_OPEN = {"horizon": "4w", "max_failures": 32}, {"horizon": 0, "max_open": 5}


@pytest.fixture(scope="module")
def data():
    return psrgm.read(export(FALLING), until=sunday(12))


def test_the_verdict_is_the_worst_and_the_chance_that_of_all(data):
    gates = {"quiet": QUIET, "few open": FEW_OPEN, "later": {"horizon": "2w", "max_open": 8, "confidence": 0.5}}
    verdicts = hpeiam.check(data, gates)
    quiet, few_open, later = verdicts.gates.values()
    assert verdicts and few_open.probability == 1
    assert quiet.probability + later.probability - 1 < verdicts.probability < min(quiet.probability, later.probability)
    short = hpeiam.check(data.head(3), {"quiet": QUIET, "many open": FEW_OPEN | {"max_open": 99}})
    assert (short.verdict, bool(short), math.isnan(short.probability)) == ("cannot-tell", False, True)
    failed = hpeiam.check(data.head(3), {"quiet": QUIET, "few open": FEW_OPEN})
    assert (failed.verdict, failed.probability) == ("not-met", 0)


@pytest.mark.parametrize("opened", [str, Path, pd.read_csv, lambda path: io.BytesIO(path.read_bytes())])
def test_each_gate_reads_the_source_with_its_own_filter_beside_the_shared_one(opened):
    gates = {grade: FEW_OPEN | {"where": {"Priority": grade}} for grade in ("Critical", "Major")}
    outcomes = hpeiam.check(opened(EXPORT), gates, where="Issue Type=Bug").outcomes
    bugs = pd.read_csv(EXPORT).query("`Issue Type` == 'Bug'").Priority.value_counts()
    assert {grade: outcome.data.total for grade, outcome in outcomes.items()} == dict(bugs[list(gates)])


def test_a_files_address_is_pulled_once(tmp_path, monkeypatch):
    for name in SETTINGS:
        monkeypatch.delenv(name, raising=False)
    gates = "".join(f"[[gate]]\nhorizon = 0\nmax-open = {most}\n" for most in (8, 9))
    with serving(Redmine(issues(30))) as server:
        (tmp_path / "hpeiam.toml").write_text(f'data = "{server.url}"\ntracker = "redmine"\n{gates}')
        verdicts = hpeiam.check(tmp_path / "hpeiam.toml")
    assert [gate.verdict for gate in verdicts.gates.values()] == ["not-met", "met"]
    assert sum(request.path.endswith("issues.json") for request in server.requests) == 1


def test_gates_share_one_fit_and_todays_count_needs_none(data, monkeypatch):
    fits, fit_with = [], checking.fit_with
    monkeypatch.setattr(checking, "fit_with", lambda *given: fits.append(given) or fit_with(*given))
    hpeiam.check(data, {"few open": FEW_OPEN})
    assert len(fits) == 0
    hpeiam.check(data, {"quiet": QUIET, "quieter": QUIET | {"max_failures": 3}})
    assert len(fits) == 1


def test_a_check_loads_neither_torch_nor_the_command_line():
    code = (
        f"import hpeiam, sys; hpeiam.check('ds1', {{'q': {QUIET}}}); assert not {{'torch', 'typer'}} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=EXPORT.parents[2], capture_output=True)


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        (None, "at least one gate"),
        ({}, "at least one gate"),
        (QUIET, "by name"),
        ({"a": {"horizon": 0, "max_opn": 1}}, "nearest known one is max_open"),
        ({"a": {"horizon": 4}}, "Give max_failures=, max_open= or both"),
        ({"a": {"max_open": 1}}, "needs a horizon"),
        ({"a": QUIET | {"horizon": 0}}, "today's count"),
        ({"a": QUIET | {"trust_data": "false"}}, "True or False"),
        ({"a": QUIET | {"where": "Priority=Blocker"}}, "read already"),
        ({"a": QUIET | {"by": "Team"}}, "read already"),
    ],
)
def test_gates_that_cannot_be_are_refused(data, gates, message):
    with pytest.raises(ValueError, match=message):
        hpeiam.check(data, gates)


def test_a_file_takes_no_other_gates_and_a_result_no_other_fit(data):
    with pytest.raises(ValueError, match="its own gates"):
        hpeiam.check("hpeiam.toml", {"a": QUIET})
    with pytest.raises(ValueError, match="leave out kind="):
        hpeiam.check(hpeiam.fit(data), {"a": QUIET | {"kind": "test"}})


def test_a_reported_error_does_not_stop_the_other_gates(data):
    verdicts = hpeiam.check(data, {"broken": {"horizon": 4}, "few open": FEW_OPEN}, errors="report")
    assert [gate.verdict for gate in verdicts.gates.values()] == ["error", "met"]
    assert verdicts.verdict == "error" and not verdicts


def test_the_files_keys_are_the_flags():
    def type_of(annotation):
        declared = get_args(annotation)[0]
        declared = get_args(declared)[0] if type(None) in get_args(declared) else declared
        return get_origin(declared) or declared

    groups = (options.Reading, options.Correcting, options.Judging, options.Pulling)
    flags = {field.name: type_of(field.type) for group in groups for field in fields(group)}
    assert flags.items() <= (FILE_KEYS | {"corrector": str}).items()  # a word, or a path from the file's folder
    assert FILE_KEYS.keys() - flags.keys() == {"data", "horizon", "level", "plan", "by"}


@pytest.mark.parametrize("model", ["auto", "weibull", "fitted"])
def test_a_pass_that_rests_on_the_guessed_end_asks_for_it(model):
    def gate(most, **reading):
        data = psrgm.read(fixed_since(), **reading)
        chosen = psrgm.fit(data, "weibull") if model == "fitted" else model
        return hpeiam.gate(data, "4w", most, model=chosen, require_growth=False, trust_data=True)

    guessed, late, early = gate(16), gate(16, until="2025-05-23"), gate(16, until="2025-04-25")
    assert [guessed.verdict, late.verdict, early.verdict] == ["cannot-tell", "met", "not-met"]
    assert guessed.probability == pytest.approx(late.probability)
    assert "until" in {finding.code: finding for finding in guessed.findings}["guessed-end"].remedy.options
    assert gate(200)


def test_the_backlog_starts_from_todays_count():
    result = hpeiam.fit(psrgm.read(fixed_since()))
    assert result.gate(0, max_open=3) and not result.gate(0, max_open=2)
    assert result.backlog_headline("1w").startswith("3 bugs are open now")


def test_a_kind_of_guess_that_the_gate_has_never_heard_of_is_tried(data):
    guess = psrgm.Finding("made-up", "Some rows were dropped.", psrgm.Remedy("Add {where:Type=*}."))
    worse = psrgm.read(export([3 * bugs for bugs in FALLING]), until=sunday(12))

    def verdicts(*limits):
        guessed = replace(data, alternatives=(psrgm.WorseReading((guess,), dict.fromkeys(limits, worse)),))
        return [gate.verdict for gate in hpeiam.check(guessed, {"a": QUIET, "b": FEW_OPEN}).gates.values()]

    assert verdicts("failures") == ["cannot-tell", "met"]
    assert verdicts("open") == ["met", "cannot-tell"]


def test_each_front_end_names_an_option_in_its_own_way():
    gate = hpeiam.gate(psrgm.FailureData.from_counts([9] * 12), 2, 90)
    for kept in (gate, pickle.loads(pickle.dumps(gate))):
        assert kept.text.endswith("set require_growth=False.")
        assert kept.worded(psrgm.Setting.as_flag).endswith("set --no-require-growth.")
        assert kept.worded(None).endswith("no clear fall).")


def test_too_little_data_is_not_met_if_later_rows_break_the_limit():
    early = psrgm.read(export(FALLING), period="week", until=sunday(2))
    assert [hpeiam.gate(early, "1w", most).verdict for most in (FALLING[2] - 1, FALLING[2])] == [
        "not-met",
        "cannot-tell",
    ]


def test_a_change_point_may_be_a_label_without_a_number():
    data = psrgm.FailureData.from_counts(FALLING, labels=tuple("ABCDEFGHIJKL"))
    by_label, by_time = (hpeiam.gate(data, 2, 9, model="goel-okumoto", change_point=point) for point in ("F", 6.0))
    assert by_label.probability == pytest.approx(by_time.probability)
