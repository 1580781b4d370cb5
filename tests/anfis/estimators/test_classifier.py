import re

import numpy as np
import pytest
from scipy.special import expit, softmax
from sklearn.datasets import load_wine, make_circles
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.utils.estimator_checks import parametrize_with_checks

from anfis import ANFIS, ANFISClassifier


@parametrize_with_checks(
    [ANFISClassifier(epochs=1)]
    + [ANFISClassifier(epochs=1, init=init, ridge=0.01) for init in ("grid", "fcm", "subtractive")]
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_unscaled_wine():
    assert cross_val_score(ANFISClassifier(), *load_wine(return_X_y=True), cv=5).mean() >= 0.95


def test_each_wine_has_a_rule_and_the_saved_network_gives_the_probabilities(tmp_path):
    wine = load_wine(as_frame=True)
    model = ANFISClassifier().fit(wine.data, wine.target_names[wine.target])
    found = [
        re.fullmatch(r"IF alcohol is about ([\d.]+) AND .* THEN (\w+) \((\d+)%\).*", rule) for rule in model.rules()
    ]
    assert sorted(match[2] for match in found) == list(wine.target_names)
    for match in found:
        assert int(match[3]) > 90
        assert float(match[1]) == pytest.approx(wine.data.alcohol[wine.target == int(match[2][-1])].mean(), abs=0.3)
    np.testing.assert_allclose(model.rule_shares_.sum(axis=0), np.array([59, 71, 48]) / 178)
    model.network_.save(tmp_path / "wine.fis")
    scores = ANFIS.load(tmp_path / "wine.fis").predict(wine.data)
    np.testing.assert_allclose(softmax(scores, axis=1), model.predict_proba(wine.data), atol=1e-9)


def test_one_rule_without_a_ridge_is_logistic_regression():
    rng = np.random.default_rng(0)
    x, y, weight = rng.normal(size=(150, 2)), rng.integers(3, size=150), rng.random(150)
    x[:, 0] += y
    theirs = LogisticRegression(C=1e12, tol=1e-9).fit(x, y, weight).predict_proba(x)
    np.testing.assert_allclose(ANFISClassifier(1, ridge=0).fit(x, y, weight).predict_proba(x), theirs, atol=1e-4)


def test_the_probabilities_are_near_the_true_ones():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, (3000, 2))
    chance = expit(6 * x[:, 0] * x[:, 1])
    model = ANFISClassifier().fit(x[:1000], rng.random(1000) < chance[:1000])
    assert np.abs(model.predict_proba(x[1000:])[:, 1] - chance[1000:]).mean() < 0.05


def test_labels_that_are_noise_get_their_shares():
    rng = np.random.default_rng(0)
    x, y = rng.random((700, 12)), rng.random(200) < 0.2
    assert np.abs(ANFISClassifier().fit(x[:200], y).predict_proba(x[200:])[:, 1] - y.mean()).mean() < 0.05


def test_validation_data_and_bad_labels():
    x, y = make_circles(200, noise=0.1, factor=0.4, random_state=0)
    y = np.array(["out", "in"])[y]
    model = ANFISClassifier().fit(x[:120], y[:120], validation_data=(x[120:], y[120:]))
    assert model.history_.best_epoch == model.history_.validation_rmse.argmin()
    assert model.score(x[120:], y[120:]) > 0.95
    with pytest.raises(ValueError, match="the class 'edge', which y lacks"):
        model.fit(x, y, validation_data=(x[:1], ["edge"]))
    with pytest.raises(ValueError, match="only one class, 'in'"):
        model.fit(x, y, sample_weight=y == "in")
