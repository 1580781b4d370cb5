"""Programs written against a release keep working, and the files it saved give the numbers they gave."""

import json
from pathlib import Path

import numpy as np
import pytest

import hpeiam
import psrgm
from tests.release import record

FOLDER = Path(__file__).parent / "9526b8d"
PROMISES = json.loads((FOLDER / "promises.json").read_text())


def assert_same_numbers(result, expected):
    found = record.numbers(result)
    for name, values in expected.items():
        np.testing.assert_allclose(np.array(found[name], float), np.array(values, float), rtol=1e-6, err_msg=name)


def test_every_name_takes_the_calls_it_took():
    now = record.names()
    assert not set(PROMISES["names"]) - set(now)
    for name, then in PROMISES["names"].items():
        if then is None:
            continue
        old, new = ([parameter.split() for parameter in listed] for listed in (then, now[name]))
        positional = [parameter for parameter, kind, _ in old if kind == "POSITIONAL_OR_KEYWORD"]
        assert [p for p, kind, _ in new if kind == "POSITIONAL_OR_KEYWORD"][: len(positional)] == positional, name
        assert {p for p, *_ in old} <= {p for p, *_ in new}, name
        required = [{p for p, kind, need in ps if need == "required" and "VAR" not in kind} for ps in (new, old)]
        assert required[0] <= required[1], name


def test_every_model_is_still_listed():
    assert set(PROMISES["models"]) <= set(psrgm.model_names())


def test_every_flag_is_still_there_and_no_new_one_is_required():
    now = record.flags()
    for command, then in PROMISES["flags"].items():
        assert set(then) <= set(now[command]), command
        assert all(then.get(flag) for flag, required in now[command].items() if required), command


@pytest.mark.parametrize("line", PROMISES["json"])
def test_every_json_key_is_still_there(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not set(PROMISES["json"][line]) - set(record.json_keys(line))


@pytest.mark.parametrize("name", PROMISES["results"])
def test_a_saved_result_gives_the_numbers_it_gave_and_again_once_saved_anew(name, tmp_path):
    function = record.hyperbola if name == "own-function" else None
    result = hpeiam.load(FOLDER / f"result-{name}.json", function)
    assert_same_numbers(result, PROMISES["results"][name])
    result.save(tmp_path / "again.json")
    assert_same_numbers(hpeiam.load(tmp_path / "again.json", function), PROMISES["results"][name])


def test_a_saved_corrector_gives_the_numbers_it_gave():
    result = hpeiam.fit(psrgm.load_dataset("ds1"), corrector=FOLDER / "corrector.json")
    assert_same_numbers(result, PROMISES["results"]["ensemble"])
