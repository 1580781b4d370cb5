from dataclasses import replace

import pytest

import hpeiam
import psrgm

DOUBT = "Pages are missing."


@pytest.fixture(scope="module")
def doubted(ds1):
    return hpeiam.fit(replace(ds1, source=psrgm.Source(doubts=(DOUBT,), notes=("A note.",))))


def test_sound_data_leads_with_the_forecast(result):
    conclusion = hpeiam.conclude(result, 4)
    assert (conclusion.verdict, conclusion.lead) == ("", result.headline(4))


@pytest.mark.parametrize("limits", [{}, {"max_failures": 999}])
def test_doubtful_data_is_never_said_to_be_improving(doubted, limits):
    conclusion = hpeiam.conclude(doubted, 4, **limits)
    opening = " ".join([conclusion.lead, *conclusion.lines, *conclusion.doubts])
    assert conclusion.verdict == "cannot-tell"
    assert opening.count(DOUBT) == 1
    assert "growing" not in opening
    assert conclusion.notes == ("A note.",)


def test_trusted_data_still_shows_its_doubts(doubted):
    conclusion = hpeiam.conclude(doubted, 4, max_failures=999, trust_data=True)
    assert (conclusion.verdict, conclusion.doubts) == ("met", (DOUBT,))
