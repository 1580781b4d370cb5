import copy
import doctest
import io
import json
import pickle
import shlex
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import psrgm
from psrgm import Finding, Remedy, Setting, _findings

EXPORT = """Key,Type,Status,Created,Resolved
A-1,Bug,Done,2025-03-03,2025-03-04
A-2,Bug,In QA,2025-03-04,2025-03-05
A-3,Story,Open,2025-03-05,
A-4,Bug,Open,2025-03-06,
"""


def read(text=EXPORT, **options):
    return psrgm.read(io.StringIO(text), **options)


def by_code(data):
    return {finding.code: finding for finding in data.source.findings}


def test_the_examples_in_the_docstrings_hold():
    failed, tried = doctest.testmod(_findings)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    ("setting", "flag", "argument"),
    [
        (Setting("date_order"), "--date-order", "date_order="),
        (Setting("closed", "Done,In QA"), "--closed 'Done,In QA'", "closed='Done,In QA'"),
        (Setting("trust_data", True), "--trust-data", "trust_data=True"),
        (Setting("require_growth", False), "--no-require-growth", "require_growth=False"),
    ],
)
def test_a_setting_is_worded_for_each_front_end(setting, flag, argument):
    assert (setting.as_flag(), setting.as_argument()) == (flag, argument)


@given(st.text(st.characters(exclude_characters="\0"), max_size=20))
def test_a_users_text_stays_text_and_survives_a_shell_and_a_file(text):
    finding = Finding("code", text, Remedy("{} {where}", text, where=text), is_doubt=True, facts={"name": text})
    assert finding.remedy.settings == (Setting("where", text),)
    assert shlex.split(finding.remedy.settings[0].as_flag()) == ["--where", text]
    assert Finding.from_dict(json.loads(json.dumps(finding.to_dict()))) == finding


def test_the_readers_notes_are_findings_whose_causes_name_no_option():
    data = read(where="Status!=Invalid", since="2025-03-04")
    found = by_code(data)
    assert found["guessed-status"].remedy.settings == (Setting("closed", "Done,In QA"),)
    assert found["other-reports"].remedy.settings == (Setting("where", "Type=Bug"),)
    assert "absent-value" in found
    assert tuple(map(str, data.source.findings)) == data.source.notes
    assert not any("--" in finding.text(None) for finding in data.source.findings)
    assert data.source.left_out == (("before --since", 1),)
    assert data.source.left_out_in(None) == (("before the start", 1),)
    assert data.source.left_out_in(lambda setting: setting.option.upper()) == (("before SINCE", 1),)


def test_findings_survive_copying_and_the_released_ways_to_change_a_source():
    doubt = Finding("old", "It is old.", Remedy("Set {until}."), is_doubt=True)
    source = psrgm.Source(notes=("Plain.",)).with_findings([doubt])
    assert (source.notes, source.doubts) == (("Plain.", "It is old. Set --until."), ("It is old. Set --until.",))
    for same in (copy.deepcopy(source), pickle.loads(pickle.dumps(source)), replace(source, kind="release")):
        assert same.findings == (Finding("remark", "Plain."), doubt)
    assert [finding.code for finding in replace(source, notes=(*source.notes, "More.")).findings][1:] == [
        "old",
        "remark",
    ]
    assert not any(finding.is_doubt for finding in replace(source, doubts=()).findings)


def test_findings_are_saved_and_an_older_file_gets_its_codes_back():
    data = read(where="Status!=Invalid")
    record = json.loads(json.dumps(data.to_dict()))
    assert psrgm.FailureData.from_dict(record).source.findings == data.source.findings
    del record["source"]["findings"]
    old = psrgm.FailureData.from_dict(record)
    assert old.source == data.source
    for code in ("guessed-status", "other-reports", "absent-value"):
        assert by_code(old)[code].remedy == by_code(data)[code].remedy


def test_an_error_has_a_code_and_a_remedy():
    with pytest.raises(psrgm.DataError) as caught:
        read("Created\n01/02/2025\n03/02/2025\n")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.option, error.choices) == ("unclear-date-order", "date_order", ("dmy", "mdy"))
    assert str(error).endswith("Say which, with --date-order dmy or --date-order mdy.")
    assert error.finding.text(Setting.as_argument).endswith("with date_order='dmy' or date_order='mdy'.")
    assert "--" not in error.finding.cause
