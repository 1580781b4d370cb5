import copy
import math
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from anfis import ANFIS, Membership, Rule, System, Variable, train


@pytest.fixture
def two_rules():
    speed = [Membership("slow", "bell", (2, 1, 0)), Membership("fast", "bell", (2, 1, 4))]
    load = [Membership("light", "gaussian", (1, 0)), Membership("heavy", "gaussian", (2, 3))]
    inputs = [Variable("speed", (0, 4), speed), Variable("load", (-1, 5), load)]
    return ANFIS(System(inputs, Variable("wear", (0, 20)), [Rule([0, 0], [1, 2, 3]), Rule([1, 1], [-1, 0.5, 10])]))


def test_two_rules_by_hand(two_rules):
    first = 1 / (1 + (1 / 2) ** 2) * math.exp(-(2**2) / 2)
    second = 1 / (1 + (3 / 2) ** 2) * math.exp(-((1 / 2) ** 2) / 2)
    assert two_rules.strengths([[1, 2]])[0].tolist() == pytest.approx(
        [first / (first + second), second / (first + second)]
    )
    assert two_rules([[1, 2]]).item() == pytest.approx((first * 8 + second * 10) / (first + second), rel=1e-13)


def test_rules_are_in_the_users_names_and_units(two_rules):
    assert two_rules.rules() == [
        "IF speed is slow AND load is light THEN wear = 1 * speed + 2 * load + 3",
        "IF speed is fast AND load is heavy THEN wear = -1 * speed + 0.5 * load + 10",
    ]


def test_gradcheck(kind):
    generator = torch.Generator().manual_seed(0)
    x = torch.rand(9, 2, dtype=torch.float64, generator=generator)
    net = ANFIS.from_data([[0, 0], [1, 1]], n_mfs=[2, 3], mf=kind)
    consequents = torch.randn(6, 3, dtype=torch.float64, generator=generator)

    def output(x, premises, consequents):
        return torch.func.functional_call(net, {"premises": premises, "consequents": consequents}, x)

    assert torch.autograd.gradcheck(output, [t.detach().requires_grad_() for t in (x, net.premises, consequents)])


def test_gradients_are_finite_on_centres_corners_and_far_away(kind):
    net = ANFIS.from_data([0, 1], n_mfs=3, mf=kind)
    with torch.no_grad():
        net.consequents[:, 1] = torch.arange(3)
    for dtype in (torch.float64, torch.float32):
        net.to(dtype)(torch.tensor([[0], [0.5], [1], [1e9]])).sum().backward()
        assert net.premises.grad.isfinite().all()


@given(
    st.sampled_from(["bell", "gaussian", "gaussian2", "sigmoid", "triangle", "trapezoid", "s", "z", "pi"]),
    st.lists(st.floats(-1e200, 1e200), min_size=2, max_size=2),
    st.integers(0, 1000),
)
def test_strengths_sum_to_one_anywhere_under_any_premises(kind, point, seed):
    net = ANFIS.from_data([[0, 0], [1, 1]], n_mfs=3, mf=kind)
    with torch.no_grad():
        net.premises += 3 * torch.from_numpy(np.random.default_rng(seed).normal(size=net.premises.shape))
    strengths = net.strengths([point])
    assert strengths.min() >= 0
    assert strengths.sum().item() == pytest.approx(1)
    net.system()  # raises if a width is negative or corners are out of order


def test_the_nearest_rule_answers_where_none_fires():
    functions = [Membership("a", "triangle", (0, 1, 2)), Membership("b", "triangle", (20, 21, 22))]
    net = ANFIS(
        System([Variable("x", (0, 22), functions)], Variable("y", (0, 9)), [Rule([0], [0, 3]), Rule([1], [0, 7])])
    )
    assert net.predict([-50, 3, 11, 19, 90]) == pytest.approx([3, 3, 5, 7, 7], abs=1e-5)


def test_learns_as_a_layer_in_a_float32_network():
    x = torch.linspace(-1, 1, 60).reshape(20, 3).sin()
    y = x[:, 0] * x[:, 1]
    linear = torch.nn.Linear(3, 2)
    with torch.no_grad():
        linear.weight.copy_(torch.eye(2, 3))
        linear.bias.zero_()
    model = torch.nn.Sequential(linear, torch.nn.Tanh(), ANFIS.from_data([[-1, -1], [1, 1]])).to(torch.float32)
    optimizer = torch.optim.Adam(model.parameters(), lr=0.03)
    for _ in range(100):
        optimizer.zero_grad()
        loss = ((model(x) - y) ** 2).mean()
        loss.backward()
        optimizer.step()
    assert loss.dtype == torch.float32
    assert loss < 0.02 * y.var()
    assert linear.weight.grad.abs().sum() > 0
    assert model(x.reshape(4, 5, 3)).shape == (4, 5)
    assert model.to("meta")(x.to("meta")).shape == (20,)


def test_state_dict_pickle_and_copy_carry_everything(wave):
    x, y = wave
    net = ANFIS.from_data(x, y)
    train(net, x, y, epochs=5)
    blank = ANFIS.from_data([[0, 0], [1, 1]])
    blank.load_state_dict(net.state_dict())
    for twin in (blank, copy.deepcopy(net), pickle.loads(pickle.dumps(net))):
        assert np.array_equal(twin.predict(x), net.predict(x))
        assert twin.rules() == net.rules()


def test_wrong_inputs_are_named(two_rules):
    with pytest.raises(ValueError, match=r"shape \(rows, 2\)"):
        two_rules(torch.zeros(4, 3))
    with pytest.raises(ValueError, match="row 1, column 0"):
        two_rules.predict([[0, 0], [np.nan, 0]])
    with pytest.raises(ValueError, match="put them in the order"):
        two_rules.predict(pd.DataFrame({"load": [1], "speed": [2]}))
    with pytest.raises(TypeError, match="from_data"):
        ANFIS(3)


def test_importing_and_training_load_no_heavy_library():
    script = (
        "import sys, anfis; anfis.train(anfis.ANFIS.from_data([0, 1, 2]), [0, 1, 2], [0, 1, 4]);"
        "print({'sklearn', 'skfuzzy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
