"""MATLAB systems with min, OR, splines and several outputs, against scikit-fuzzy."""

import json
import math
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
import skfuzzy
import torch

from anfis import ANFIS, Snapshot, train

DATA = Path(__file__).parents[1] / "data"
TEXT = (DATA / "greenhouse.fis").read_text()
X = np.random.default_rng(0).random((200, 3)) * [40, 100, 1]
OPERATORS = {"min": np.minimum, "prod": np.multiply, "max": np.maximum, "probor": lambda a, b: a + b - a * b}


def expected(and_method="min", or_method="max"):
    heat, damp, sun = X.T
    cold, mild, hot = skfuzzy.zmf(heat, 5, 20), skfuzzy.pimf(heat, 4, 18, 22, 35), skfuzzy.smf(heat, 20, 32)
    dry, wet = skfuzzy.gaussmf(damp, 10, 30), skfuzzy.trimf(damp, [30, 100, 170])
    dull, bright = skfuzzy.gbellmf(sun, 0.4, 2, 0), skfuzzy.sigmf(sun, 0.5, 9)
    both, either = OPERATORS[and_method], OPERATORS[or_method]
    first, second = both(cold, dull), 0.8 * reduce(both, [mild, dry, bright])
    third, fourth, fifth = reduce(either, [hot, wet, bright]), 0.5 * dry, 0.3 * either(cold, wet)
    ajar, more = 0.5 * heat + 0.1 * damp + 5, 0.1 * heat - 0.05 * damp + 2 * sun + 4
    vent = ((second + fifth) * ajar + third * 90) / (first + second + third + fifth)
    water = ((first + fifth) * 0.5 + (second + fourth) * more) / (first + second + fourth + fifth)
    return np.column_stack([vent, water])


def load(folder, text):
    (folder / "given.fis").write_text(text)
    return ANFIS.load(folder / "given.fis")


@pytest.fixture(params=[("min", "max"), ("min", "probor"), ("prod", "max"), ("prod", "probor")])
def methods(request):
    return request.param


@pytest.fixture
def net(methods, tmp_path):
    return load(tmp_path, TEXT.replace("'min'", f"'{methods[0]}'").replace("'max'", f"'{methods[1]}'"))


def test_values_also_after_saving(net, methods, tmp_path):
    twins = [net, net.snapshot()]
    for name in ("net.fis", "net.json"):
        net.save(tmp_path / name)
        twins.append(ANFIS.load(tmp_path / name))
    for twin in twins:
        np.testing.assert_allclose(twin.predict(X), expected(*methods), atol=1e-11)
    assert twins[-1].to_dict() == net.to_dict()


def test_a_backprop_step_follows_autograds_gradient(net):
    y = expected()[::-1].copy()
    half = net.output_range.diff()[:, 0] / 2
    (((net(X) - torch.tensor(y)) / half) ** 2).mean(0).sum().backward()
    before = [parameter.detach().clone() for parameter in net.parameters()]
    train(net, X, y, trainer="backprop", epochs=1, optimizer=lambda values: torch.optim.SGD(values, lr=1e-3))
    for old, new in zip(before, net.parameters(), strict=True):
        torch.testing.assert_close((old - new) / 1e-3, new.grad, rtol=1e-7, atol=1e-11)


@pytest.mark.parametrize("rows", [15, 200])  # solved over the rows, and over the coefficients
def test_least_squares_recovers_each_output_from_its_own_rules(net, methods, rows):
    net.consequents.detach().zero_()
    train(net, X[:rows], expected(*methods)[:rows], epochs=0, ridge=0)
    np.testing.assert_allclose(net.predict(X[:rows]), expected(*methods)[:rows], atol=1e-5)


def test_hybrid_training_moves_disturbed_functions_back(net, methods):
    net.premises.detach().add_(0.15)
    history = train(net, X, expected(*methods), epochs=60)
    assert np.sqrt(np.mean((net.predict(X) - expected(*methods)) ** 2)) < 0.3 * history.train_rmse[0]
    assert net.rules()[2].count("=") == 1  # it still says nothing about water


def test_sentences():
    rules = Snapshot.load(DATA / "greenhouse.fis").rules()
    assert rules[0] == "IF heat is cold AND sun is dull THEN vent = 0; water = 0.5"
    assert rules[2] == "IF heat is hot OR damp is wet OR sun is bright THEN vent = 90"


def test_the_kept_version_2_file():
    np.testing.assert_allclose(ANFIS.load(DATA / "greenhouse-v2.json").predict(X), expected(), atol=1e-11)


def test_version_1_is_written_wherever_it_suffices():
    kept = json.loads((DATA / "mixed-v1.json").read_text())
    written = Snapshot.from_dict(kept).to_dict()
    assert (written["version"], list(written), list(written["rules"][0])) == (1, list(kept), list(kept["rules"][0]))
    for settings in ({"mf": "pi"}, {"and_method": "min"}, {"y": np.eye(2)}):
        assert ANFIS.from_data(np.eye(2), **settings).to_dict()["version"] == 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Range=[0 1]", "Range = [-pi/4 2*pi];  % radians"),
        ("Range=[0 1]", "Range=[1 1]"),
        ("'zmf',[5 20]", "'zmf',[5 20 0 0]"),
        ("Name='greenhouse'", "Name='type2 # 100%'"),
        ("Version=2.0", "Version=4.0\nEnabled=1"),
        ("3 2 2, 3 0 (1)", "3.000 2.000 2.000 , 3.000 0.000 (1.000)"),
    ],
)
def test_other_spellings(tmp_path, old, new):
    net = load(tmp_path, TEXT.replace(old, new))
    np.testing.assert_allclose(net.predict(X), expected(), atol=1e-11)
    if "pi/4" in new:
        assert net.input_ranges[2].tolist() == [-math.pi / 4, 2 * math.pi]


def test_an_output_without_rules_is_refused(tmp_path):
    text = TEXT[: TEXT.index("[Rules]")].replace("NumRules=5", "NumRules=1") + "[Rules]\n1 1 1, 1 0 (1) : 1"
    with pytest.raises(ValueError, match="no rule gives a value for the output 'water'"):
        load(tmp_path, text)
