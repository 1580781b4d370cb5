from pathlib import Path

import numpy as np
import pytest

import hpeiam
import psrgm

FORMAT_1 = Path(__file__).parents[2] / "release" / "9526b8d" / "corrector.json"


def relapsing(seed):
    """A team whose failures always come back in the last third."""
    rates = np.append(40 * np.exp(-0.15 * np.arange(10)), [45] * 5)
    return psrgm.FailureData.from_counts(np.random.default_rng(seed).poisson(rates))


def test_training_is_repeatable_and_learns_a_teams_pattern(tmp_path):
    histories = [relapsing(seed) for seed in range(6)]
    refined, again = (hpeiam.train(histories, start=hpeiam.Corrector.shipped(), jobs=jobs) for jobs in (1, 2))
    assert refined.to_dict() == again.to_dict()
    refined.save(tmp_path / "team.json")
    unseen = relapsing(99)

    def error(corrector):
        forecast = hpeiam.fit(unseen.head(10), iterations=1, corrector=corrector).forecast(5)
        return abs(forecast["mean"].iloc[-1] - unseen.counts[10:].sum())

    assert error(tmp_path / "team.json") == error(refined) < 0.9 * error(None)


def test_a_corrector_of_format_1_can_be_refined(tmp_path):
    hpeiam.train([relapsing(seed) for seed in range(6)], start=FORMAT_1).save(tmp_path / "team.json")
    before, after = (
        hpeiam.fit(relapsing(99).head(10), iterations=1, corrector=path).distribution(5).mean
        for path in (FORMAT_1, tmp_path / "team.json")
    )
    assert 1.2 * before < after < 5 * 45


def bursty(random, fall):
    return psrgm.FailureData.from_counts(random.negative_binomial(3, 3 / (3 + 20 * np.exp(-fall * np.arange(16)))))


def test_training_from_nothing_tells_the_kinds_apart_and_states_true_odds(monkeypatch):
    monkeypatch.setattr("hpeiam._learning.training._SIMULATED_SERIES", 8)  # the full number takes half a minute
    random = np.random.default_rng(0)
    falls = {"ongoing": 0, "release": 0.2}
    kinds = list(falls) * 25
    corrector = hpeiam.train(hpeiam.rehearse([bursty(random, falls[kind]) for kind in kinds], kind=kinds))
    assert (corrector.projects, len(corrector.stages)) == (50, len(hpeiam.Corrector.shipped().stages))
    for kind, fall in falls.items():
        series = [bursty(random, fall) for _ in range(40)]
        coming = [hpeiam.fit(data.head(10), kind=kind, corrector=corrector).distribution(6) for data in series]
        truth = 20 * np.exp(-fall * np.arange(10, 16)).sum()
        assert np.median([each.median for each in coming]) == pytest.approx(truth, rel=0.3)
        assert sum(data.counts[10:].sum() > each.quantile(0.9) for data, each in zip(series, coming, strict=True)) <= 8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hpeiam.train([psrgm.FailureData.from_counts([4, 3, 2, 1])]), r"History 1 .* too short"),
        (lambda: hpeiam.train([]), "no histories"),
        (lambda: hpeiam.train([relapsing(0)], kind=["test", "test"]), "kinds number 2 and the histories 1"),
        (lambda: hpeiam.train([relapsing(0)], kind="beta"), "no kind"),
        (lambda: hpeiam.train(hpeiam.rehearse([relapsing(0)]), start=FORMAT_1), "Give the histories"),
    ],
)
def test_training_refuses_what_it_cannot_use(call, message):
    with pytest.raises(ValueError, match=message):
        call()
