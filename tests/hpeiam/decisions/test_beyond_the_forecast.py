"""What a gate weighs besides the forecast: later rows, guessed statuses, and too few failures."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpeiam
import psrgm
from hpeiam._decisions.later import chance_given
from tests.hpeiam.decisions.exports import FALLING, export, sunday

TRAPS = Path(__file__).parents[2] / "psrgm" / "reading" / "traps"
READING = {name: entry.get("options", {}) for name, entry in json.loads((TRAPS / "expected.json").read_text()).items()}
counts = psrgm.FailureData.from_counts


@pytest.mark.parametrize(
    ("name", "horizon", "max_failures", "max_open"),
    [
        ("fixed-only.csv", 4, 25, None),
        ("more-pages.json", 2, 40, None),
        ("row-cap.csv", 4, 60, None),
        ("shutdown.csv", 4, 25, None),
        ("stray-report.csv", 4, 40, None),
        ("weekends.csv", "2025-04-11", 34, None),
        ("already-over.jsonl", 2, 25, None),
        ("being-fixed.csv", 1, None, 15),
        ("failed-retest.csv", 1, None, 16),
        ("pending-resolution.csv", 1, None, 13),
        ("promised-date.csv", 0, None, 10),
        ("reopened-column.csv", 1, None, 8),
        ("reopened-later.csv", 1, None, 16),
        ("status-category.json", 1, None, 19),
        ("closed-flag.json", 1, None, 19),
    ],
)
def test_a_trap_passes_no_gate(name, horizon, max_failures, max_open):
    assert not hpeiam.gate(psrgm.read(TRAPS / name, **READING[name]), horizon, max_failures, max_open=max_open)


def until_week_12(*later, lifetime=9):
    return hpeiam.fit(psrgm.read(export([*FALLING, *later], lifetime), until=sunday(12)), "goel-okumoto")


def test_later_failures_count_against_a_gate_but_never_for_it():
    unseen, burst, quiet = until_week_12(), until_week_12(25), until_week_12(1, 0, 0, 0, 1)
    assert burst.forecast("4w").equals(unseen.forecast("4w"))
    assert unseen.gate("4w", 24) and unseen.gate("4w", 30)
    assert "already has 25" in burst.gate("4w", 24, trust_data=True, require_growth=False).text
    assert burst.gate("4w", 24).probability == 0
    assert burst.gate("4w", 30).verdict == "not-met"
    seen, blind = quiet.gate("4w", 5), unseen.gate("4w", 5)  # all but the export's age is the same
    assert (seen.verdict, seen.chances, seen.findings[:-1]) == (blind.verdict, blind.chances, blind.findings[:-1])


def test_later_open_bugs_count_against_a_gate():
    assert until_week_12().gate("2w", max_open=20)
    assert until_week_12(0, 60, 1).gate("2w", max_open=20).probability == 0
    assert not until_week_12(60, lifetime=60).gate("2w", max_open=90)
    assert until_week_12(lifetime=60).gate("2w", max_open=90)


def test_the_odds_given_the_first_failures_agree_with_a_simulation():
    class Outlook:
        def at(self, length):
            return hpeiam.Distribution.mixture([(0.7, 2.0 * length, 0.1), (0.3, 6.0 * length, 0.25)])

    random, size = np.random.default_rng(0), 400_000
    rates = np.where(random.random(size) < 0.7, random.gamma(10, 0.2, size), random.gamma(4, 1.5, size))
    rest = random.poisson(3 * rates[random.poisson(rates) == 5])
    assert chance_given(Outlook(), 4, 15, 5, 1) == pytest.approx(np.mean(rest <= 10), abs=0.01)


@pytest.mark.parametrize("horizon", [0, "1w"])
def test_a_limit_is_not_met_on_a_guessed_status(horizon):
    rows = export(FALLING)
    rows.loc[:29, "Status"] = "Bounced back"
    data = psrgm.read(rows, until=sunday(12))
    gate = hpeiam.gate(data, horizon, max_open=20, trust_data=True)
    assert gate.verdict == "cannot-tell"
    assert [finding.facts["bugs"] for finding in gate.findings if finding.code == "guessed-status"] == [30]
    assert "(30)" in gate.text
    assert hpeiam.gate(data, horizon, max_open=60)
    assert hpeiam.gate(psrgm.read(rows, until=sunday(12), closed="Closed"), horizon, max_open=20).verdict == "not-met"


def test_todays_count_needs_only_statuses():
    rows = pd.DataFrame({"Key": ["A-1", "A-2"], "Created": "2025-03-03", "Status": ["Done", "Open"]})
    assert hpeiam.gate(psrgm.read(rows), 0, max_open=0).verdict == "not-met"
    assert hpeiam.gate(psrgm.read(rows, closed="Done,Open"), 0, max_open=0).verdict == "met"
    with pytest.raises(ValueError, match="no kind"):
        hpeiam.gate(psrgm.read(rows), 0, max_open=0, kind="nightly")


def test_a_bug_closed_after_the_last_new_one_is_closed_today():
    rows = pd.DataFrame({"Key": ["A-1", "A-2"], "Created": "2025-03-03", "Resolved": ["2025-03-03", "2025-03-20"]})
    assert hpeiam.gate(psrgm.read(rows), 0, max_open=0)
    assert not hpeiam.gate(psrgm.read(rows, until="2025-03-10"), 0, max_open=0)


def test_todays_count_is_not_met_on_missing_pages():
    data = counts([1], standing=(0, 0), source=psrgm.Source(doubts=("Pages are missing.",)))
    assert hpeiam.gate(data, 0, max_open=0).verdict == "cannot-tell"
    assert hpeiam.gate(data, 0, max_open=0, trust_data=True)


@pytest.mark.parametrize("found", [[1] + [0] * 199, [0, 9] + [0] * 198, [0, 1] + [0] * 30 + [1] + [0] * 20])
def test_failures_too_few_to_show_growth_are_judged_on_the_odds(found):
    assert hpeiam.gate(counts(found), 4, 3).verdict == "met"


@pytest.mark.parametrize("found", [[1] * 12, [0] * 40 + [2, 3]])
def test_a_steady_trickle_or_a_late_rise_still_needs_growth(found):
    assert hpeiam.gate(counts(found), 4, 1000).verdict == "cannot-tell"


def test_a_level_above_what_was_validated_comes_with_a_caution(result):
    assert "not validated" in result.gate(2, 500, 0.99).text
    assert "validated" not in result.gate(2, 500, 0.95).text
    assert "95% that was validated" in result.time_to_rate(1000, 0.99).text
    assert result.warnings_for(2, level=0.9) == result.warnings
    with pytest.warns(hpeiam.ForecastWarning, match="validated up to 90%"):
        result.forecast(2, 0.95)
