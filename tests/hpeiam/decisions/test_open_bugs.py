import pytest

import hpeiam
import psrgm


def fitted(found, closed, kind):
    closures = psrgm.Closures.from_counts(found, closed)
    return hpeiam.fit(psrgm.FailureData.from_counts(found, closures=closures, unit="week"), kind=kind)


@pytest.fixture(scope="module")
def shrinking():
    """138 found and 117 closed leave 21 open."""
    return fitted([30, 24, 20, 15, 13, 9, 8, 6, 4, 4, 3, 2], [5, 12, 15, 16, 14, 13, 10, 9, 8, 6, 5, 4], "release")


@pytest.fixture(scope="module")
def growing():
    return fitted([10] * 12, [5] * 12, "ongoing")


def test_the_time_to_a_backlog_is_when_its_gate_is_first_met(shrinking):
    weeks = int(shrinking.time_to_backlog(15, 0.6).value)
    assert [bool(shrinking.gate(ahead, None, 0.6, max_open=15)) for ahead in (weeks - 1, weeks)] == [False, True]


def test_the_closing_rate_clears_what_is_open_and_what_may_come(shrinking):
    arrivals = shrinking.distribution(4).quantile(0.9)
    assert shrinking.closing_rate(5, 4).value == pytest.approx((21 + arrivals - 5) / 4)
    assert shrinking.closing_rate(500, 4).text.startswith("No bug need be closed")


def test_never_is_an_answer(growing):
    answer = growing.time_to_backlog(10)
    assert (answer.status, answer.value) == ("never", None)
    assert answer.text.startswith("Never, at this pace")


def test_a_backlog_that_is_small_enough_but_growing_is_said_to_be(growing):
    answer = growing.time_to_backlog(65)
    assert answer.value == 0
    assert "may not stay so" in answer.text
