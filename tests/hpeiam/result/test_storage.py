import json
from pathlib import Path

import pandas as pd
import pytest

import hpeiam
import psrgm

FILES = Path(__file__).parent / "files"
CORRECTOR = Path(__file__).parents[2] / "release" / "9526b8d" / "corrector.json"


def hyperbola(t, a, b):
    return a * t / (b + t)


@pytest.mark.parametrize(
    ("name", "model", "iterations"),
    [
        ("ds1", "auto", "auto"),
        ("ntds", "auto", 3),
        ("ntds", "vtub", 0),
        ("tandem-3", "dhaka-1", 2),
        ("ds2", hyperbola, 4),
    ],
)
def test_a_loaded_result_is_identical(tmp_path, name, model, iterations):
    saved = hpeiam.fit(psrgm.load_dataset(name), model, iterations)
    saved.save(tmp_path / "result.json")
    loaded = hpeiam.load(tmp_path / "result.json", model if callable(model) else None)
    assert loaded.forecast(12).equals(saved.forecast(12))
    assert loaded.history.equals(saved.history)
    assert loaded.fitted.tolist() == saved.fitted.tolist()
    assert loaded.summary() == saved.summary()
    assert loaded.fits[0].intervals().equals(saved.fits[0].intervals())


@pytest.mark.parametrize(("name", "model", "iterations"), [("ds1", "auto", "auto"), ("ntds", "weibull", 6)])
def test_a_loaded_residual_loop_is_identical(tmp_path, name, model, iterations):
    saved = hpeiam.fit(psrgm.load_dataset(name), model, iterations, corrector="residuals")
    saved.save(tmp_path / "result.json")
    loaded = hpeiam.load(tmp_path / "result.json")
    assert loaded.forecast(12).equals(saved.forecast(12))
    assert loaded.history.equals(saved.history)
    assert (loaded.summary(), loaded.rules(), loaded.corrector) == (saved.summary(), saved.rules(), saved.corrector)


@pytest.mark.parametrize(("periods", "warned"), [(None, True), (26, False), (20, False)])
def test_a_loaded_result_warns_of_what_the_saved_one_did(tmp_path, periods, warned):
    saved = hpeiam.fit(psrgm.load_dataset("ntds"), periods=periods)
    saved.save(tmp_path / "result.json")
    assert (saved.warnings_for(3) != saved.warnings) == warned
    assert hpeiam.load(tmp_path / "result.json").warnings_for(3) == saved.warnings_for(3)


def test_your_own_function_is_handed_in_again(tmp_path, ds1):
    hpeiam.fit(ds1, hyperbola, 1).save(tmp_path / "own.json")
    with pytest.raises(psrgm.DataError, match="Pass it again"):
        hpeiam.load(tmp_path / "own.json")
    with pytest.raises(psrgm.DataError, match="does not reproduce"):
        hpeiam.load(tmp_path / "own.json", lambda t, a, b: a * t**b)


def test_a_result_of_format_1_forecasts_as_it_did():
    expected = pd.read_csv(FILES / "result-1-forecast.csv")
    pd.testing.assert_frame_equal(hpeiam.load(FILES / "result-1.json").forecast(len(expected)), expected, rtol=1e-8)


def test_a_result_of_format_2_opens_whole_and_forecasts_as_it_did():
    result, expected = hpeiam.load(FILES / "result-2.json"), pd.read_csv(FILES / "result-2-forecast.csv")
    backlog = result.backlog(len(expected)).drop(columns=["time", "date"]).add_prefix("open_")
    pd.testing.assert_frame_equal(result.forecast(len(expected)).join(backlog), expected, rtol=1e-6)
    assert (result.kind, result.fits[0].plan, result.fits[0].change_point.time) == ("release", {"Hours": [10, 3]}, 7)
    assert expected.date[:2].tolist() == ["2025-06-15", "2025-06-29"]  # the week between is excluded


def test_a_result_of_format_3_keeps_its_working_clock_and_forecasts_as_it_did():
    result, expected = hpeiam.load(FILES / "result-3.json"), pd.read_csv(FILES / "result-3-forecast.csv")
    pd.testing.assert_frame_equal(result.forecast("10d"), expected, rtol=1e-6)
    assert "DE-BY" in dict(result.facts())["Working days"]


def test_a_result_of_format_4_keeps_its_residual_loop_its_sprint_and_its_worse_readings():
    result, expected = hpeiam.load(FILES / "result-4.json"), pd.read_csv(FILES / "result-4-forecast.csv")
    pd.testing.assert_frame_equal(result.forecast("4w"), expected, rtol=1e-6)
    assert (result.corrector.name, result.forecast_iterations, result.data.calendar.sprint) == ("residuals", 3, 2)
    assert "near-value" in [reading.finding.code for reading in result.data.worse_readings()]


@pytest.mark.parametrize("shape", ["events", "times"])
@pytest.mark.parametrize("model", ["auto", "weibull"])
def test_a_dated_result_is_identical_when_loaded(tmp_path, model, shape):
    saved = hpeiam.fit(psrgm.read(Path(__file__).parents[3] / "docs" / "examples" / "export.csv", shape=shape), model)
    saved.save(tmp_path / "result.json")
    assert hpeiam.load(tmp_path / "result.json").forecast("10d").equals(saved.forecast("10d"))


def test_the_kind_the_doubts_and_a_silence_are_saved(tmp_path):
    source = psrgm.Source(kind="ongoing", doubts=("Pages are missing.",))
    saved = hpeiam.fit(psrgm.FailureData.from_counts([0] * 6, source=source))
    saved.save(tmp_path / "result.json")
    loaded = hpeiam.load(tmp_path / "result.json")
    assert (loaded.kind, loaded.doubts, loaded.summary()) == ("ongoing", source.doubts, saved.summary())


def test_the_order_of_keys_does_not_matter(tmp_path):
    reversed_keys = json.loads((FILES / "result-1.json").read_text(), object_pairs_hook=lambda pairs: dict(pairs[::-1]))
    (tmp_path / "result.json").write_text(json.dumps(reversed_keys))
    loaded = hpeiam.load(tmp_path / "result.json")
    assert loaded.forecast(6).equals(hpeiam.load(FILES / "result-1.json").forecast(6))
    assert list(loaded.fits[0].params) == ["a", "b"]


def test_a_corrector_of_format_1_opens():
    path = CORRECTOR
    assert hpeiam.Corrector.load(path).rules() == json.loads(path.read_text())["rules"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace('"forecast_iterations": ', '"forecast_iterations": 1'), "checksum"),
        (lambda text: text.replace('"version": 1', '"version": 99', 1), "Upgrade hpeiam"),
        (lambda text: "[]", "not in the format"),
        (lambda text: (CORRECTOR).read_text(), "but 'hpeiam-corrector'"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_error(tmp_path, spoil, message):
    (tmp_path / "bad.json").write_text(spoil((FILES / "result-1.json").read_text()))
    with pytest.raises(psrgm.DataError, match=f"bad.json.*{message}"):
        hpeiam.load(tmp_path / "bad.json")


def test_a_failed_write_keeps_the_old_file(tmp_path, result, monkeypatch):
    def full_disk(path, *arguments, **options):
        path.write_bytes(b"{")
        raise OSError(28, "No space left on device")

    (tmp_path / "result.json").write_text("old")
    monkeypatch.setattr(Path, "write_text", full_disk)
    with pytest.raises(OSError, match="No space left"):
        result.save(tmp_path / "result.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.json", "old")]
