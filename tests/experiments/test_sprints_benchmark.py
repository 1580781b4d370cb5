import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from experiments.benchmarks import sprints


def test_a_simulated_team_has_its_rate_and_its_rush():
    team = sprints.Team(3, "last three days", 0.6, 700, "Poisson", "ongoing")
    assert team.pattern()[16:19].sum() / 21 == pytest.approx(0.6 + 0.4 * 3 / 15.3)
    assert team.bugs(np.random.default_rng(0), 210)[:210].mean() == pytest.approx(100, rel=0.03)


def test_the_benchmarks_shortcut_gives_the_odds_of_an_export():
    bugs = sprints.Team(2, "rising", 0.6, 20, "by day", "release").bugs(np.random.default_rng(0), 94)[:94]
    days = pd.date_range(str(sprints.MONDAY), periods=94)
    export = psrgm.read(pd.DataFrame({"created": days.repeat(bugs.astype(int))}), since=days[0], until=days[-1].date())
    [(_, result)] = sprints.results([sprints.export(bugs)], ["release"])
    expected = hpeiam.fit(export, kind="release").distribution("1w").cdf(40)
    assert result.distribution("1w").cdf(40) == pytest.approx(expected, rel=1e-3)
