import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_friedman1
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from anfis import ANFISRegressor


@parametrize_with_checks([ANFISRegressor(epochs=2, init=init) for init in ("auto", "grid", "fcm", "subtractive")])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_a_grid_search_over_a_pipeline_prefers_rules_to_a_line(wave):
    pipeline = make_pipeline(StandardScaler(), ANFISRegressor(epochs=5))
    search = GridSearchCV(pipeline, {"anfisregressor__n_mfs": [1, [3, 2]]}, cv=3).fit(*wave)
    assert search.best_params_ == {"anfisregressor__n_mfs": [3, 2]}
    assert search.best_score_ > 0.99


def test_names_come_from_the_data_frame(wave):
    frame = pd.DataFrame(wave[0], columns=["speed", "tilt"])
    model = ANFISRegressor(epochs=1).fit(frame, pd.Series(wave[1], name="wear"))
    assert model.network_.rules()[0].startswith("IF speed is low AND tilt is low THEN wear = ")
    with pytest.raises(ValueError, match="same order"):
        model.predict(frame[["tilt", "speed"]])


@pytest.mark.parametrize("warm_start", [True, False])
def test_a_second_fit_continues_only_with_warm_start(wave, warm_start):
    model = ANFISRegressor(epochs=10, ridge=1e-9, warm_start=warm_start)
    first, second = model.fit(*wave).history_, model.fit(*wave).history_
    start = -1 if warm_start else 0
    assert (second.train_rmse[0], second.step_size[0]) == (first.train_rmse[start], first.step_size[start])
    assert first.train_rmse[-1] < first.train_rmse[0]


def test_validation_rows_are_not_trained_on():
    rng = np.random.default_rng(0)
    x, noise = rng.random((20, 2)), rng.normal(size=20)
    history = ANFISRegressor(4, ridge=0, epochs=0, validation_fraction=0.25).fit(x, noise).history_
    assert history.train_rmse[0] < 0.01 < 0.5 < history.validation_rmse[0]
    with pytest.raises(ValueError, match="validation_fraction=2"):
        ANFISRegressor(validation_fraction=2).fit(x, noise)


def test_given_validation_data_is_scored(wave):
    x, y = wave
    model = ANFISRegressor(epochs=5).fit(x[:80], y[:80], validation_data=(x[80:], y[80:]))
    assert model.history_.validation_rmse.min() == pytest.approx(
        np.sqrt(np.mean((model.predict(x[80:]) - y[80:]) ** 2))
    )


def test_an_outlier_without_weight_changes_nothing(wave):
    x, y = wave
    weighted = ANFISRegressor(epochs=5).fit([*x, [1e9, 1e9]], [*y, -1e9], sample_weight=[1] * len(y) + [0])
    assert np.array_equal(weighted.predict(x), ANFISRegressor(epochs=5).fit(x, y).predict(x))


def test_a_huge_grid_is_refused_unless_the_rows_allow_only_one_rule():
    x = np.random.default_rng(0).random((25, 24))
    with pytest.raises(ValueError, match="clustering"):
        ANFISRegressor(init="grid").fit(x, x[:, 0])
    assert ANFISRegressor(init="grid").fit(x[:24], x[:24, 0]).network_.n_rules == 1


@pytest.mark.parametrize(
    ("inputs", "n_mfs", "init", "rules"),
    [
        (5, 2, "grid", 32),
        (4, 3, "grid", 81),
        (6, 2, "fcm", 3),
        (5, 4, "fcm", 4),
        (6, [2] * 6, "grid", 64),
        (30, 1, "grid", 1),
    ],
)
def test_the_default_is_the_grid_while_that_is_small(inputs, n_mfs, init, rules):
    x = np.random.default_rng(0).random((200, inputs))
    model = ANFISRegressor(n_mfs, epochs=1).fit(x, x[:, 0] ** 2)
    assert (model.init_, model.network_.n_rules) == (init, rules)
    if init == "grid":
        assert np.array_equal(
            model.predict(x), ANFISRegressor(n_mfs, epochs=1, init="grid").fit(x, x[:, 0] ** 2).predict(x)
        )


def test_the_defaults_beat_a_plane_on_thirty_inputs():
    x, y = make_friedman1(1400, 30, noise=1, random_state=1)
    design = np.column_stack([x, np.ones(len(x))])
    plane = design[400:] @ np.linalg.lstsq(design[:400], y[:400])[0]
    assert np.std(ANFISRegressor().fit(x[:400], y[:400]).predict(x[400:]) - y[400:]) < 0.9 * np.std(plane - y[400:])


def test_premises_from_a_sample_and_consequents_from_all_rows(wave):
    x, y = wave
    model = ANFISRegressor(epochs=5, ridge=0, premise_rows=10).fit(x, y)
    assert model.history_.train_rmse.max() < 1e-3  # twelve coefficients pass through ten rows
    terms = np.column_stack([(x - x.mean(0)) / x.std(0), np.ones(len(x))])
    design = (model.network_.snapshot().strengths(x)[:, :, None] * terms[:, None]).reshape(len(x), -1)
    np.testing.assert_allclose(model.predict(x), design @ np.linalg.lstsq(design, y)[0], atol=1e-6)
