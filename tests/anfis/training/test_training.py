import copy
import random
import tracemalloc
from functools import partial

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from anfis import ANFIS, train
from anfis._training.steps import JangStep


def rmse(net, x, y):
    return np.sqrt(np.mean((net.predict(x) - y) ** 2))


def trained(x, y, *, n_mfs=2, mf="bell", init="grid", **settings):
    net = ANFIS.from_data(x, y, n_mfs=n_mfs, mf=mf, init=init)
    return net, train(net, x, y, **settings)


def documented_loss(net, x, y, weight, ridge):
    """The loss as the manual states it, through autograd."""
    y, weight = torch.tensor(y), torch.tensor(weight / weight.sum())
    middle, half = net.output_range.mean(), net.output_range.diff()[0] / 2
    mean_rule = net.consequents.mean(0)
    best_constant = torch.zeros_like(mean_rule)
    best_constant[-1] = (weight @ y - middle) / half
    trend = ((mean_rule - best_constant) ** 2).sum() / (900 if net.n_rules > 1 else 1)
    return weight @ ((net(x) - y) / half) ** 2 + ridge * (((net.consequents - mean_rule) ** 2).sum() + trend)


@pytest.mark.parametrize("n_mfs", [1, 2, [1, 3]])
def test_zero_epochs_is_least_squares(wave, n_mfs):
    x, y = wave
    net, history = trained(x, y, n_mfs=n_mfs, epochs=0, ridge=0)
    terms = np.column_stack([(x - x.mean(0)) / x.std(0), np.ones(len(x))])
    design = (net.strengths(x).detach().numpy()[:, :, None] * terms[:, None]).reshape(len(x), -1)
    np.testing.assert_allclose(net.predict(x), design @ np.linalg.lstsq(design, y)[0], atol=1e-6)
    assert history.train_rmse == pytest.approx([rmse(net, x, y)])


@pytest.mark.parametrize(("rows", "n_mfs"), [(7, 3), (100, 3), (100, 1), (2, 1), (12_000, 3)])
def test_consequents_minimise_the_documented_loss(rows, n_mfs):
    rng = np.random.default_rng(0)
    x, y, weight = rng.random((rows, 2)), rng.normal(5, 2, rows), rng.random(rows)
    net, _ = trained(x, y, n_mfs=n_mfs, epochs=0, ridge=0.01, sample_weight=weight)
    documented_loss(net, x, y, weight, 0.01).backward()
    assert net.consequents.grad.abs().max() < 1e-10


@pytest.mark.parametrize("rows", [40, 9000])  # one block, and several
def test_a_backprop_step_follows_autograds_gradient(kind, rows):
    rng = np.random.default_rng(1)
    x, weight = rng.random((rows, 2)), rng.random(rows)
    y = np.sin(4 * x[:, 0]) * x[:, 1]
    net = ANFIS.from_data(x, y, n_mfs=[3, 2], mf=[kind, "gaussian"])
    with torch.no_grad():
        for parameter in net.parameters():
            parameter += 0.2 * torch.from_numpy(rng.normal(size=parameter.shape))
    before = copy.deepcopy(net)
    documented_loss(before, x, y, weight, 0.1).backward()
    descent = partial(torch.optim.SGD, lr=1e-3)
    train(net, x, y, trainer="backprop", epochs=1, ridge=0.1, sample_weight=weight, optimizer=descent)
    for old, new in zip(before.parameters(), net.parameters(), strict=True):
        torch.testing.assert_close((old - new) / 1e-3, old.grad, rtol=1e-7, atol=1e-11)


@pytest.mark.parametrize(
    ("losses", "size"),
    [([5, 4, 3, 2], 1), ([5, 4, 3, 2, 1], 1.1), ([5, 6, 4, 5, 3], 0.9), ([5, 6, 7, 4, 3], 1), (range(9, 0, -1), 1.21)],
)
def test_jangs_step_size_rule(losses, size):
    values = np.zeros(2)
    step = JangStep(values, 1.0)
    for loss in losses:
        start = values.copy()
        step(lambda loss=loss: (loss, np.array([30.0, 40.0])))
    assert step.size == pytest.approx(size)
    assert start - values == pytest.approx([0.6 * size, 0.8 * size])


def test_hybrid_training_improves_every_kind(wave, kind):
    net, history = trained(*wave, mf=kind, epochs=60)
    assert rmse(net, *wave) == pytest.approx(history.train_rmse[history.best_epoch])
    assert rmse(net, *wave) < 0.6 * history.train_rmse[0]
    assert (len(history.train_rmse), history.stop_reason, history.validation_rmse) == (61, "epochs", None)


@pytest.mark.parametrize("trainer", ["hybrid", "backprop"])
@pytest.mark.parametrize(
    "optimizer", [None, partial(torch.optim.Adam, lr=0.05), partial(torch.optim.LBFGS, max_iter=3, lr=0.5)]
)
def test_each_trainer_learns_with_each_optimiser(wave, trainer, optimizer):
    net, history = trained(*wave, trainer=trainer, optimizer=optimizer)
    assert rmse(net, *wave) < 0.5 * history.train_rmse[0]


def test_a_diverging_run_keeps_its_best_epoch(wave, kind):
    net, history = trained(*wave, mf=kind, trainer="backprop", optimizer=partial(torch.optim.SGD, lr=1e9))
    assert history.stop_reason == "diverged"
    assert rmse(ANFIS.from_dict(net.to_dict()), *wave) == pytest.approx(history.train_rmse.min())


def test_the_error_goal_stops_the_run(wave):
    net, history = trained(*wave, error_goal=0.4)
    assert history.stop_reason == "goal"
    assert rmse(net, *wave) <= 0.4 < history.train_rmse[:-1].min()


def test_early_stopping_restores_the_best_epoch(wave):
    x, y = wave[0], wave[1] + np.random.default_rng(3).normal(0, 3, 120)
    net, history = trained(x[:30], y[:30], ridge=0, epochs=500, validation_data=(x[30:], y[30:]), patience=7)
    assert history.stop_reason == "patience"
    assert history.best_epoch == history.validation_rmse.argmin() == len(history.train_rmse) - 8
    assert rmse(net, x[30:], y[30:]) == pytest.approx(history.validation_rmse.min())


def test_the_automatic_ridge_resists_noise(wave):
    x, y = wave
    noisy = y[:60] + np.random.default_rng(0).normal(0, 3, 60)
    automatic, none = (rmse(trained(x[:60], noisy, n_mfs=4, ridge=r)[0], x[60:], y[60:]) for r in ("auto", 0))
    assert automatic < 3 < none


@given(st.lists(st.integers(0, 3), min_size=20, max_size=20).filter(any))
def test_a_weight_is_the_same_as_repeating_the_row(counts):
    x = np.random.default_rng(0).random((20, 2))
    y = np.sin(4 * x[:, 0]) * x[:, 1]
    weighted, repeated = ANFIS.from_data(x, y), ANFIS.from_data(x, y)
    train(weighted, x, y, epochs=3, sample_weight=counts)
    train(repeated, x.repeat(counts, axis=0), y.repeat(counts), epochs=3)
    np.testing.assert_allclose(weighted.predict(x), repeated.predict(x), atol=1e-5)


@given(st.integers(-100, 100), st.integers(-100, 100), st.floats(-1000, 1000))
def test_units_do_not_matter(x_power, y_power, shift):
    x = np.random.default_rng(0).random((40, 2))
    y = np.sin(4 * x[:, 0]) * x[:, 1]
    other_x = (x + shift) * 10.0**x_power
    converted = trained(other_x, (y + shift) * 10.0**y_power, epochs=3)[0].predict(other_x) / 10.0**y_power - shift
    np.testing.assert_allclose(converted, trained(x, y, epochs=3)[0].predict(x), atol=1e-6)


@pytest.mark.parametrize("init", ["grid", "fcm", "subtractive"])
@pytest.mark.parametrize("rows", [8, 200])
def test_a_plane_is_extrapolated(kind, init, rows):
    x = np.random.default_rng(0).random((rows, 2))
    net, _ = trained(x, x.mean(axis=1), mf=kind, init=init, epochs=30)
    assert net.predict([[100, 100], [-100, 50]]) == pytest.approx([100, -25], abs=1)


@pytest.mark.parametrize("init", ["grid", "fcm", "subtractive"])
@pytest.mark.parametrize("ridge", ["auto", 0])
def test_degenerate_data(wave, init, ridge):
    x, y = wave
    padded = np.column_stack([x, np.full(len(x), 0.1), x[:, 0]])
    net, _ = trained(padded, y, init=init, ridge=ridge, epochs=10)
    assert rmse(net, padded, y) < 0.4 * y.std()
    np.testing.assert_allclose(net.predict(padded + np.array([0, 0, 5, 0])), net.predict(padded), atol=1e-3)
    assert trained(x, np.full(len(x), 7.0), init=init, ridge=ridge, epochs=3)[0].predict(x) == pytest.approx(7)
    assert trained(x[:1], y[:1], init=init, ridge=ridge, epochs=3)[0].predict(x) == pytest.approx(y[0])
    assert rmse(trained(x[:10], y[:10], n_mfs=4, init=init, ridge=ridge, epochs=10)[0], x, y) < 2 * y.std()


@pytest.mark.parametrize("init", ["grid", "fcm", "subtractive"])
def test_repeatable_and_leaves_global_state_alone(wave, init):
    def state():
        numpy_state = np.random.get_state()  # noqa: NPY002
        settings = torch.get_default_dtype(), torch.get_num_threads(), torch.is_grad_enabled(), np.geterr()
        return random.getstate(), numpy_state[1].tolist(), numpy_state[2], torch.get_rng_state().tolist(), settings

    before = state()
    first, second = (trained(*wave, init=init, epochs=30)[0].to_dict() for _ in range(2))
    assert first == second
    assert state() == before


def test_memory_stays_far_below_the_design_matrix():
    x = np.random.default_rng(0).random((60_000, 4))
    tracemalloc.start()
    trained(x, x.prod(axis=1), epochs=0, ridge=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(x) * 80 * 8 / 2


def test_least_squares_too_large_to_solve_is_refused():
    x = np.random.default_rng(0).random((9000, 10))
    with pytest.raises(ValueError, match=r"11,264 coefficients.*backprop"):
        trained(x, x[:, 0])


def test_a_broken_network_is_refused(wave):
    net = ANFIS.from_data(*wave)
    net.premises.data[0] = np.nan
    with pytest.raises(ValueError, match="holds NaN"):
        train(net, *wave)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"trainer": "adam"}, "choose from hybrid"),
        ({"optimizer": "adam"}, "torch.optim.Adam"),
        ({"epochs": -1}, "epochs"),
        ({"ridge": -1}, "ridge"),
        ({"ridge": "gcv"}, "auto"),
        ({"step_size": 0}, "step_size"),
        ({"patience": 0}, "patience"),
        ({"sample_weight": np.zeros(120)}, "zero for every row"),
        ({"sample_weight": -np.ones(120)}, "negative at row 0"),
        ({"sample_weight": [1]}, "each of the 120 rows"),
        ({"validation_data": np.eye(2)}, r"\(x, y\)"),
        ({"validation_data": (np.eye(2), [1, np.inf])}, "validation y has a missing or infinite value at row 1"),
    ],
)
def test_bad_settings_are_named(wave, settings, message):
    with pytest.raises(ValueError, match=message):
        trained(*wave, **settings)


@pytest.mark.parametrize(("n_mfs", "share"), [(2, 0.95), (3, 0.5), (4, 0.5)])
def test_the_automatic_ridge_does_not_take_misfit_for_noise(n_mfs, share):
    axis = np.linspace(-10, 10, 11)
    x = np.array([(a, b) for a in axis for b in axis])
    y = np.sinc(x / np.pi).prod(axis=1)
    assert rmse(trained(x, y, n_mfs=n_mfs, epochs=20)[0], x, y) < share * y.std()


def test_the_automatic_ridge_does_not_take_noise_for_misfit():
    rng = np.random.default_rng(0)
    x = rng.uniform(-10, 10, (121, 2))
    net, history = trained(x, rng.normal(size=121), n_mfs=4, epochs=20)
    assert history.ridge > 0.01
    assert net.predict(x).std() < 0.25
