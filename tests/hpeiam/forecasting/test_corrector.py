import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import torch

import anfis
import hpeiam
import psrgm
from hpeiam._forecasting.corrector.inputs import FLOOR, Situation
from hpeiam._forecasting.corrector.past import Past
from hpeiam._forecasting.plain import Plain

counts = psrgm.FailureData.from_counts
FILES = Path(__file__).parent / "files"
KINDS = ["test", "release", "ongoing", None]


@pytest.mark.parametrize(("rate", "weeks"), [(8, 12), (8, 52), (2, 30), (60, 20)])
def test_a_steady_product_is_forecast_steady(rate, weeks):
    table = hpeiam.fit(counts([rate] * weeks), kind="ongoing").forecast(12).iloc[[3, 11]]
    assert table["median"].tolist() == pytest.approx([4 * rate, 12 * rate], rel=0.1)
    assert table["mean"].tolist() == pytest.approx([4 * rate, 12 * rate], rel=0.2)  # the upper tail is the longer


def test_poissons_scatter_is_not_taken_for_a_trend():
    random = np.random.default_rng(0)
    series = [counts(random.poisson(8, 26)) for _ in range(20)]
    means = [hpeiam.fit(data, kind="ongoing").distribution(4).mean for data in series]
    assert np.mean(means) == pytest.approx(32, rel=0.1)


def test_the_same_fall_promises_most_for_a_release():
    data = counts([30, 24, 20, 12, 11, 6, 7, 3, 4, 2, 1, 2, 0, 1, 1, 0])
    means = {kind: hpeiam.fit(data, kind=kind).distribution(16).mean for kind in KINDS}
    assert min(means, key=means.get) == "release"


def test_the_kind_is_as_told_or_else_as_the_export_shows(ds1):
    export = replace(ds1, source=psrgm.Source(kind="release"))
    assert [hpeiam.fit(ds1).kind, hpeiam.fit(export).kind, hpeiam.fit(export, kind="test").kind] == [
        None,
        "release",
        "test",
    ]
    assert hpeiam.fit(export).forecast(4).equals(hpeiam.fit(ds1, kind="release").forecast(4))


@pytest.mark.parametrize("kind", KINDS)
def test_a_lone_failure_promises_no_flood(kind):
    assert hpeiam.fit(counts([1] + [0] * 9), kind=kind).forecast(5)["median"].iloc[-1] <= 2


def test_the_inputs_at_an_origin_use_no_later_period():
    """With a curve that is given, no parameter can carry the later periods back."""
    first = np.random.default_rng(1).poisson(9, 70)
    second = np.where(np.arange(70) < 45, first, 3 * first[::-1])
    curve = psrgm.fit(counts(first))
    seen = np.array([1, 7, 33, 45])
    before, after = (Situation.of(Past.of(Plain(d, d, (curve,)), None, seen)) for d in (counts(first), counts(second)))
    assert all(np.array_equal(before.inputs[name], after.inputs[name]) for name in before.inputs)
    assert np.array_equal(before.recent, after.recent)


def test_the_inputs_of_a_level_series_have_their_closed_forms():
    data = counts([5] * 20)
    situation = Situation.of(Past.of(Plain.fit(data, lambda t: 5 * t), None))
    inputs = {name: value.item() for name, value in situation.inputs.items()}
    assert situation.recent.item() == pytest.approx(100 + FLOOR)
    evidence = (20 - 2) * np.log(1 + 5) / 2  # nothing is left over
    assert [inputs["earned"], inputs["size"], inputs["failures"]] == pytest.approx(
        [np.arcsinh(evidence), np.log(102), np.log(102)]
    )
    level = set(inputs) - {"earned", "size", "failures", "kind"}
    assert [inputs[name] for name in level] == pytest.approx([0] * len(level), abs=1e-9)


def test_the_shipped_networks_give_what_the_torch_module_gives():
    corrector, random = hpeiam.Corrector.shipped(), np.random.default_rng(0)
    for net in (*corrector.stages, *corrector.spreads):
        x = random.uniform(*net.input_ranges.T, (50, net.n_inputs))
        x[:, 0] = x[:, 0].round() if net.input_names[0] == "kind" else x[:, 0]
        module = anfis.ANFIS.from_snapshot(net)
        assert net.predict(x) == pytest.approx(module(torch.from_numpy(x)).detach().numpy(), abs=1e-10)


def test_every_input_of_the_rules_is_explained():
    corrector = hpeiam.Corrector.shipped()
    assert set(corrector.glossary()) == {
        name for net in corrector.stages + corrector.spreads for name in net.input_names
    }
    assert "IF earned is high THEN log_multiplier = 1 * model_rate" in corrector.rules()
    assert len(corrector.rules()) <= 24
    assert len(corrector.glossary()) <= 16


def test_a_default_forecast_loads_no_torch():
    code = "import sys, hpeiam, psrgm; hpeiam.fit(psrgm.load_dataset('ds1')).summary(); print('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "False\n"


@pytest.mark.parametrize("kind", KINDS)
def test_a_corrector_of_format_2_gives_the_numbers_it_gave(kind):
    expected = pd.read_csv(FILES / "corrector-2-ds3.csv", index_col=["kind", "row"]).loc[kind or "untold"]
    table = hpeiam.fit(psrgm.load_dataset("ds3"), kind=kind, corrector=FILES / "corrector-2.json").forecast(60)
    assert table.loc[expected.index, list(expected)].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)


def test_an_unknown_input_is_refused():
    text = (FILES / "corrector-2.json").read_text().replace('"name":"lull"', '"name":"moon"')
    with pytest.raises(psrgm.DataError, match="moon"):
        hpeiam.Corrector.from_dict(json.loads(text))


@pytest.mark.parametrize("kind", KINDS)
def test_a_corrector_of_format_3_gives_the_numbers_it_gave(kind):
    expected = pd.read_csv(FILES / "corrector-3-ds3.csv", index_col=["kind", "row"]).loc[kind or "untold"]
    table = hpeiam.fit(psrgm.load_dataset("ds3"), kind=kind, corrector=FILES / "corrector-3.json").forecast(60)
    assert table.loc[expected.index, list(expected)].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_the_ensemble_forecasts_in_format_4_as_in_format_3(kind):
    data = psrgm.load_dataset("ds3")
    old, new = (hpeiam.fit(data, kind=kind, corrector=FILES / f"corrector-{n}.json").forecast(60) for n in (3, 4))
    assert new.to_numpy() == pytest.approx(old.to_numpy(), rel=1e-9)


def test_a_corrector_of_format_4_gives_the_numbers_it_gave_for_a_named_model():
    expected = pd.read_csv(FILES / "corrector-4-ds3.csv", index_col="row")
    result = hpeiam.fit(psrgm.load_dataset("ds3"), "delayed-s", 1, kind="test", corrector=FILES / "corrector-4.json")
    assert result.forecast(60).loc[expected.index].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)


@pytest.mark.parametrize("version", [2, 3, 4])
def test_a_corrector_keeps_its_format_when_it_is_saved_or_refined(version):
    corrector = hpeiam.Corrector.load(FILES / f"corrector-{version}.json")
    assert corrector.with_stages(corrector.stages[:1]).to_dict()["version"] == version
