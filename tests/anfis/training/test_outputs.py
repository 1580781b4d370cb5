"""Several outputs on shared rules."""

import numpy as np
import pandas as pd
import pytest
import torch

from anfis import ANFIS, ANFISRegressor, plot_surface, train


@pytest.fixture
def pair(wave):
    x, y = wave
    return x, np.column_stack([y, 1e-4 * np.cos(x[:, 0] / 20)])


@pytest.mark.parametrize("ridge", ["auto", 1e-4])
@pytest.mark.parametrize("rows", [9, 120])
def test_under_fixed_premises_each_output_is_solved_as_if_alone(pair, ridge, rows):
    x, y = (part[:rows] for part in pair)
    together = ANFISRegressor(epochs=0, ridge=ridge).fit(x, y)
    alone = [ANFISRegressor(epochs=0, ridge=ridge).fit(x, column) for column in y.T]
    np.testing.assert_allclose(together.predict(x).T, [model.predict(x) for model in alone], rtol=1e-6)
    assert together.history_.ridge.tolist() == [model.history_.ridge for model in alone]


def test_both_outputs_are_learnt_whatever_their_units(pair):
    x, y = pair
    first, second = (
        ANFISRegressor(3, epochs=20, validation_fraction=0.2).fit(x, y * units).predict(x) / units
        for units in ([1, 1], [1e-3, 1e9])
    )
    assert ((first - y).std(axis=0) < 0.05 * y.std(axis=0)).all()
    assert (np.abs(first - second) < 1e-4 * y.std(axis=0)).all()


def test_shapes_names_and_history(pair):
    x, y = pair[0], pd.DataFrame(pair[1], columns=["wear", "drift"])
    net = ANFIS.from_data(x, y)
    history = train(net, x, y, epochs=3)
    assert net.output_names == ANFISRegressor(epochs=0).fit(x, y).network_.output_names == ["wear", "drift"]
    assert ANFIS.from_data(*pair).output_names == ["y1", "y2"]
    assert net(torch.tensor(x).reshape(6, 20, 2)).shape == (6, 20, 2)
    assert history.train_rmse[history.best_epoch] == pytest.approx(np.sqrt(np.mean((net.predict(x) - pair[1]) ** 2)))
    curve = plot_surface(net, "x1", output="drift").axes[0]
    assert curve.get_ylabel() == "drift"
    assert np.abs(curve.lines[0].get_ydata()).max() < 2e-4
    with pytest.raises(ValueError, match="put them in the order"):
        train(net, x, y[["drift", "wear"]])
    with pytest.raises(ValueError, match=r"shape \(120, 2\)"):
        train(net, x, y["wear"])


def test_a_single_column_is_one_flat_output(wave):
    assert ANFISRegressor(epochs=0).fit(wave[0], wave[1][:, None]).predict(wave[0]).shape == (120,)
