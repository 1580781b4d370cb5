"""Gates and backlogs of a team that works in sprints of two weeks."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from tests.release import record

BEFORE = Path(__file__).parent / "before_sprints"
"""What release bfff568 saved of `fitted(RUSH, RUSH, "2025-05-06", lag=14)`, and the numbers that it gave."""
RUSH = [0] * 9 + [10, 10, 10, 0, 0]
STEADY = [3, 3, 3, 3, 3, 0, 0] * 2


def fitted(filed, closed, until, lag=0):
    """The oldest bugs are closed first, from `lag` days on."""
    days = pd.date_range("2025-01-06", until)
    created, resolved = (pd.Series(days.repeat(np.resize(sprint, len(days)))) for sprint in (filed, closed))
    resolved = resolved[resolved >= days[lag]].reset_index(drop=True)
    return hpeiam.fit(psrgm.read(pd.DataFrame({"created": created, "resolved": resolved}), until=until), kind="release")


@pytest.mark.parametrize(("until", "limit", "met"), [("2025-05-06", 20, False), ("2025-04-27", 2, True)])
def test_a_gate_knows_whether_the_rush_lies_within_its_horizon(until, limit, met):
    gate = fitted(RUSH, RUSH, until, lag=14).gate("1w", limit, require_growth=False)
    assert gate.probability > 0.9 if met else gate.probability < 0.5


def test_no_closures_are_counted_on_before_the_sprints_end():
    result = fitted(STEADY, RUSH, "2025-04-27", lag=28)
    assert result.data.open_now == 60
    assert result.backlog("1w")["median"].iloc[-1] == pytest.approx(60 + 15, abs=3)


def test_a_rush_of_reports_does_not_hurry_their_closing():
    result = fitted(RUSH, STEADY, "2025-05-04", lag=28)
    assert result.data.open_now == 45
    assert result.backlog("1w")["median"].iloc[-1] == pytest.approx(45 + 30 - 15, abs=6)


def test_a_result_keeps_its_sprint_when_saved(tmp_path):
    result = fitted(RUSH, RUSH, "2025-05-06", lag=14)
    result.save(tmp_path / "result.json")
    pd.testing.assert_frame_equal(hpeiam.load(tmp_path / "result.json").backlog(4), result.backlog(4))


@pytest.mark.parametrize("saved_anew", [False, True])
def test_a_result_that_was_saved_on_a_plain_week_keeps_its_numbers(saved_anew, tmp_path):
    result = hpeiam.load(BEFORE / "result.json")
    if saved_anew:
        result.save(tmp_path / "again.json")
        result = hpeiam.load(tmp_path / "again.json")
    found = record.numbers(result)
    for name, values in json.loads((BEFORE / "numbers.json").read_text()).items():
        np.testing.assert_allclose(np.array(found[name], float), np.array(values, float), rtol=1e-6, err_msg=name)
