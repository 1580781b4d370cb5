import io
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import torch

from anfis import ANFIS, train

DATA = Path(__file__).parents[1] / "data"
RELEASE = np.loadtxt(DATA / "release-outputs.csv", delimiter=",", skiprows=1)
X, Y, OUTPUT = RELEASE[:, :2], RELEASE[:, 2], RELEASE[:, 3]
SETTINGS = {"n_mfs": [3, 2], "mf": ["bell", "triangle"]}


@pytest.mark.parametrize(
    ("saved", "other"),
    [
        ({"n_mfs": [3, 2]}, {"n_mfs": [2, 3]}),
        ({"mf": "bell"}, {"mf": "triangle"}),
        ({"mf": "trapezoid"}, {"mf": "pi"}),
        ({"mf": ["bell", "triangle"]}, {"mf": ["triangle", "bell"]}),
        ({}, {"and_method": "min"}),
    ],
)
@pytest.mark.parametrize("strict", [True, False])
def test_another_structures_state_is_refused_and_changes_nothing(saved, other, strict):
    file = io.BytesIO()
    torch.save(torch.nn.Sequential(ANFIS.from_data(X, Y, **saved)).float().state_dict(), file)
    net = ANFIS.from_data(np.eye(2), **other)
    before = net.to_dict()
    with pytest.raises(RuntimeError, match=r"state_dict is of an ANFIS with functions .* but this one has"):
        torch.nn.Sequential(net).load_state_dict(torch.load(io.BytesIO(file.getvalue()), weights_only=True), strict)
    assert net.to_dict() == before


def test_rules_in_another_order_are_another_structure():
    net = ANFIS.from_data(X, Y)
    with pytest.raises(RuntimeError, match="wired"):
        ANFIS(replace(net.system(), rules=net.system().rules[::-1])).load_state_dict(net.state_dict())


def test_the_recorded_structure_is_the_same_in_every_release():
    text = bytes(ANFIS.from_data(X, **SETTINGS).state_dict()["structure"].tolist()).decode()
    assert text == "functions [3 bell, 2 triangle], 6 prod rules wired d4b8efc3e962, 1 output(s)"


def test_the_first_releases_state_dict_loads():
    net = ANFIS.from_data(np.eye(2), **SETTINGS)
    net.load_state_dict(torch.load(DATA / "release-state.pt", weights_only=True))
    np.testing.assert_allclose(net.predict(X), OUTPUT, atol=1e-13)


def test_the_first_releases_pickle_predicts_and_refits():
    model = pickle.loads((DATA / "release-regressor.pickle").read_bytes())
    np.testing.assert_allclose(model.predict(X), OUTPUT, atol=1e-13)
    ANFIS.from_data(X, **SETTINGS).load_state_dict(model.network_.state_dict())
    np.testing.assert_allclose(model.fit(X, Y).predict(X), OUTPUT, atol=1e-10)
    assert model.set_params(warm_start=True).fit(X, Y).score(X, Y) > 0.99


@pytest.mark.parametrize("dtype", [torch.float16, torch.bfloat16])
def test_half_precision(kind, dtype):
    net = ANFIS.from_data(X, Y, mf=kind)
    train(net, X, Y, epochs=3, ridge=1e-3)
    x = torch.tensor(X).to(dtype)
    exact = net(x).detach()
    output = net.to(dtype)(x)
    output.mean().backward()
    assert output.dtype == net.strengths(x).dtype == net.premises.grad.dtype == dtype
    assert net.premises.grad.isfinite().all()
    torch.testing.assert_close(output.double(), exact, rtol=0, atol=8 * torch.finfo(dtype).eps)


def test_half_precision_keeps_ranges_that_it_cannot_hold():
    x, y = X + np.array([1e5, 3000]), Y * 1e6
    net = ANFIS.from_data(x, y)
    train(net, x, y, epochs=0, ridge=1e-3)
    exact = net.predict(x)
    np.testing.assert_allclose(net.half().predict(x), exact, atol=0.01 * y.std())
