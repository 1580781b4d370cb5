"""Programs written against a release keep working, and the files it saved give the numbers they gave."""

import json
from pathlib import Path

import numpy as np
import pytest

import hpeiam
import psrgm
from tests.release import record

HERE = Path(__file__).parent
RELEASES = ("9526b8d", "5858c12", "bfff568")
PROMISES = {release: json.loads((HERE / release / "promises.json").read_text()) for release in RELEASES}
each_release = pytest.mark.parametrize("release", PROMISES)


def promised(part):
    return [(release, name) for release, promises in PROMISES.items() for name in promises.get(part, ())]


def assert_same_numbers(result, expected):
    found = record.numbers(result)
    for name, values in expected.items():
        np.testing.assert_allclose(np.array(found[name], float), np.array(values, float), rtol=1e-6, err_msg=name)


@each_release
def test_every_name_takes_the_calls_it_took(release):
    now = record.names()
    assert not set(PROMISES[release]["names"]) - set(now)
    for name, then in PROMISES[release]["names"].items():
        if then is None:
            continue
        old, new = ([parameter.split() for parameter in listed] for listed in (then, now[name]))
        positional = [parameter for parameter, kind, _ in old if kind == "POSITIONAL_OR_KEYWORD"]
        assert [p for p, kind, _ in new if kind == "POSITIONAL_OR_KEYWORD"][: len(positional)] == positional, name
        assert {p for p, *_ in old} <= {p for p, *_ in new}, name
        required = [{p for p, kind, need in ps if need == "required" and "VAR" not in kind} for ps in (new, old)]
        assert required[0] <= required[1], name


@each_release
def test_every_model_is_still_listed(release):
    assert set(PROMISES[release]["models"]) <= set(psrgm.model_names())


@each_release
def test_every_flag_is_still_there_and_no_new_one_is_required(release):
    now = record.flags()
    for command, then in PROMISES[release]["flags"].items():
        assert set(then) <= set(now[command]), command
        assert all(then.get(flag) for flag, required in now[command].items() if required), command


@pytest.mark.parametrize(("release", "place"), promised("keys"))
def test_every_key_of_the_project_file_is_still_known(release, place):
    assert set(PROMISES[release]["keys"][place]) <= set(record.project_keys()[place])


@pytest.mark.parametrize("line", record.COMMANDS)
def test_every_json_key_is_still_there(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    then = {key for promises in PROMISES.values() for key in promises["json"].get(line, ())}
    assert then
    # A member's parameters are named by its model, and which models "auto" holds goes with the corrector.
    old = f"{line} --corrector {HERE / '5858c12' / 'corrector.json'}"
    missing = then - set(record.json_keys(line))
    assert all(key.startswith(".members[].params.") for key in missing)
    assert not missing or not missing - set(record.json_keys(old))


@pytest.mark.parametrize(("release", "name"), promised("results"))
def test_a_saved_result_gives_the_numbers_it_gave_and_again_once_saved_anew(release, name, tmp_path):
    function = record.hyperbola if name == "own-function" else None
    result = hpeiam.load(HERE / release / f"result-{name}.json", function)
    assert_same_numbers(result, PROMISES[release]["results"][name])
    result.save(tmp_path / "again.json")
    assert_same_numbers(hpeiam.load(tmp_path / "again.json", function), PROMISES[release]["results"][name])


@each_release
def test_a_saved_corrector_gives_the_numbers_it_gave(release):
    result = hpeiam.fit(psrgm.load_dataset("ds1"), corrector=HERE / release / "corrector.json")
    assert_same_numbers(result, PROMISES[release]["results"]["ensemble"])


@pytest.mark.parametrize(("release", "name"), promised("correctors"))
def test_a_saved_corrector_gives_the_numbers_it_gave_on_an_export(release, name):
    found = record.corrected(HERE / release / f"{name}.json")
    for key, values in PROMISES[release]["correctors"][name].items():
        np.testing.assert_allclose(np.array(found[key], float), np.array(values, float), rtol=1e-6, err_msg=key)
