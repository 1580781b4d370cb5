import numpy as np
import pytest

import hpeiam
import psrgm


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


def test_training_refuses_a_history_it_cannot_use():
    with pytest.raises(psrgm.DataError, match=r"History 1 .* too short"):
        hpeiam.train([psrgm.FailureData.from_counts([4, 3, 2, 1])])
