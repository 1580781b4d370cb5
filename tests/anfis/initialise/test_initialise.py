import numpy as np
import pytest
import skfuzzy
from hypothesis import given, settings
from hypothesis import strategies as st

from anfis import ANFIS, train

CENTRES = np.array([[0, 100], [5, 300], [10, 150]])


@pytest.fixture
def blobs():
    return np.repeat(CENTRES, 40, axis=0) + np.random.default_rng(0).normal(size=(120, 2)) * [0.3, 6]


@pytest.mark.parametrize("kind", ["bell", "gaussian", "gaussian2", "sigmoid", "triangle", "trapezoid", "pi"])
def test_neighbours_in_a_grid_cross_at_one_half(kind):
    low, medium, high = ANFIS.from_data([10, 30], n_mfs=3, mf=kind).system().inputs[0].functions
    assert [low(15), medium(15), high(25)] == pytest.approx([0.5] * 3)
    assert low(10) > 0.9 > 0.5 > high(10)


def test_kinds_and_counts_differ_by_input():
    net = ANFIS.from_data(np.eye(3), n_mfs=[3, 1, 2], mf=["triangle", "bell", "gaussian"])
    kinds = [[function.kind for function in variable.functions] for variable in net.system().inputs]
    assert kinds == [["triangle"] * 3, [], ["gaussian"] * 2]
    assert net.consequents.shape == (6, 4)


def test_jangs_network_has_his_104_parameters():
    net = ANFIS.from_data(np.eye(4))
    assert (net.premises.numel(), net.consequents.numel()) == (24, 80)


@pytest.mark.parametrize("init", ["fcm", "subtractive"])
def test_clustering_finds_the_blobs(blobs, init):
    inputs = ANFIS.from_data(blobs, init=init, n_mfs=3, mf="gaussian").system().inputs
    found = sorted(zip(*([function.params[1] for function in variable.functions] for variable in inputs), strict=True))
    assert (np.abs(found - CENTRES) < [0.3, 6]).all()


def test_a_smaller_radius_gives_more_rules(wave):
    counts = [ANFIS.from_data(*wave, init="subtractive", radius=radius).n_rules for radius in (0.2, 0.5, 5)]
    assert counts[0] > counts[1] > counts[2] == 1


@pytest.mark.parametrize("init", ["fcm", "subtractive"])
def test_twelve_inputs_by_clustering_beat_a_line(init):
    x = np.random.default_rng(0).random((3000, 12))
    y = np.sin(5 * x[:, 0]) + x[:, 1] ** 2 + 0.2 * x.sum(axis=1)
    net = ANFIS.from_data(x[:2100], y[:2100], init=init, n_mfs=4)
    train(net, x[:600], y[:600], epochs=60)
    design = np.column_stack([x, np.ones(len(x))])
    line_error = np.std(design @ np.linalg.lstsq(design, y)[0] - y)
    assert np.std(net.predict(x[2100:]) - y[2100:]) < 0.4 * line_error


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.eye(12), {"n_mfs": 4}, r'16,777,216 rules.*init="subtractive"'),
        (np.eye(300), {}, r"about 10\^90 rules"),
        (np.eye(2), {"n_mfs": [2, 2, 2]}, "3 entries but x has 2"),
        (np.eye(2), {"n_mfs": 0}, "at least 1"),
        (np.eye(2), {"n_mfs": 2.5}, "whole number"),
        (np.eye(2), {"n_mfs": [2, 3], "init": "fcm"}, "number of clusters"),
        (np.eye(2), {"mf": "cone", "n_mfs": 1}, "choose from bell"),
        (np.eye(2), {"init": "random"}, "choose from grid"),
        (np.eye(2), {"init": "subtractive", "radius": 0}, "radius must be positive"),
        (np.eye(2), {"input_names": ["a", "a"]}, "2 inputs are called 'a'"),
        (np.empty((0, 2)), {}, "not be empty"),
        ([["a", "b"]], {}, "only numbers"),
    ],
)
def test_bad_settings_are_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        ANFIS.from_data(x, **options)


def test_fuzzy_c_means_agrees_with_scikit_fuzzy(wave):
    unit = (wave[0] - wave[0].min(axis=0)) / np.ptp(wave[0], axis=0)
    inputs = ANFIS.from_data(unit, init="fcm", n_mfs=4, mf="gaussian").system().inputs
    ours = sorted(zip(*([function.params[1] for function in variable.functions] for variable in inputs), strict=True))
    start = np.random.default_rng(0).dirichlet(np.ones(4), len(unit)).T
    theirs = skfuzzy.cmeans(unit.T, 4, 2, error=1e-8, maxiter=1000, init=start)[0]
    np.testing.assert_allclose(ours, sorted(theirs.tolist()), atol=1e-4)


@pytest.mark.parametrize("init", ["fcm", "subtractive", "auto"])
@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 3), min_size=25, max_size=25).filter(lambda counts: np.count_nonzero(counts) > 8))
def test_in_clustering_a_weight_is_the_same_as_repeating_the_row(init, counts):
    x = np.random.default_rng(0).random((25, 6))
    weighted = ANFIS.from_data(x, x[:, 0], init=init, sample_weight=counts)
    repeated = ANFIS.from_data(x.repeat(counts, axis=0), x[:, 0].repeat(counts), init=init)
    np.testing.assert_allclose(weighted.snapshot().premises, repeated.snapshot().premises, atol=1e-8)
