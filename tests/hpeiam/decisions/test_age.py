"""Old data does not stay green. Every file here is dated back from the day on which the tests run."""

from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest

import hpeiam
import psrgm
from tests.hpeiam.decisions.exports import FALLING, export


def rows_ending(days_ago):
    rows = export(FALLING).assign(Team=lambda rows: ["Early" if n < 20 else "Late" for n in rows.index])
    shift = pd.Timestamp(date.today() - timedelta(days=days_ago)) - max(rows.Created.max(), rows.Resolved.max())
    return rows.assign(Created=rows.Created + shift, Resolved=rows.Resolved + shift)


def codes(gate):
    return [finding.code for finding in gate.findings]


@pytest.mark.parametrize("terms", [{"horizon": 0, "max_open": 99}, {"horizon": "2w", "max_failures": 99}])
def test_older_data_cannot_tell_even_if_it_is_trusted(terms):
    terms = terms | {"trust_data": True, "require_growth": False, "max_age": "3d"}
    assert hpeiam.gate(psrgm.read(rows_ending(2)), **terms)
    old = hpeiam.gate(psrgm.read(rows_ending(5)), **terms)
    assert old.verdict == "cannot-tell" and codes(old)[-2:] == ["only-age", "old-data"]
    assert hpeiam.gate(psrgm.read(rows_ending(5)), **terms | {"max_age": "1w"})


def test_odds_that_fail_stay_not_met():
    gate = hpeiam.gate(psrgm.read(rows_ending(30)), 0, max_open=0, max_age="3d")
    assert gate.verdict == "not-met" and "old-data" in codes(gate)


def test_without_a_limit_the_verdict_gives_an_age_of_over_a_week():
    fresh, old = (hpeiam.gate(psrgm.read(rows_ending(days)), 0, max_open=99) for days in (6, 31))
    assert fresh and "old" not in fresh.text
    assert old and f"30 days old (its latest date is {date.today() - timedelta(days=31)})" in old.text


def test_the_age_is_that_of_the_whole_file():
    terms = {"horizon": 0, "max_open": 99, "max_age": "3d"}
    assert hpeiam.gate(psrgm.read(rows_ending(30), until="today"), **terms).verdict == "cannot-tell"
    assert hpeiam.gate(psrgm.read(rows_ending(1), where="Team=Early"), **terms)
    assert hpeiam.gate(psrgm.read(rows_ending(1), until=date.today() - timedelta(days=40)), **terms)


def test_data_that_does_not_say_when_it_was_taken_goes_by_its_end():
    for days, verdict in ((1, "met"), (9, "cannot-tell")):
        data = psrgm.read(rows_ending(days))
        data = replace(data, source=replace(data.source, as_of=""))
        assert hpeiam.gate(data, 0, max_open=99, max_age="3d").verdict == verdict


@pytest.mark.parametrize("wrong", ["3", 3, "0d", "soon", "2025-03-03", True])
def test_an_age_needs_a_unit(wrong, ds1):
    with pytest.raises(ValueError, match="12h, 3d"):
        hpeiam.gate(ds1, 4, 99, max_age=wrong)


def test_undated_data_has_no_age(result):
    with pytest.raises(ValueError, match="no dates"):
        result.gate(4, 99, max_age="3d")
    assert result.gate(4, 99, max_age="none")
