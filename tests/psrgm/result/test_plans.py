"""Forecasts under a test plan, and what one more unit finds."""

import numpy as np
import pandas as pd
import pytest

import psrgm

HOURS = np.array([4, 20, 2, 2, 30, 32, 24, 24, 20, 30, 3, 8, 8, 12, 20.0])
STAFF = HOURS / 4 + np.arange(15) % 3
COUNTS = [3, 9, 2, 3, 14, 15, 8, 7, 5, 6, 1, 2, 1, 1, 2]
DATA = psrgm.FailureData.from_counts(COUNTS, np.arange(1, 16) * 7, covariates={"hours": HOURS, "staff": STAFF})
FIT = psrgm.fit(DATA, covariates=["hours", "staff"])


def by_hand(hours, staff):
    """The failures expected in coming weeks with these covariates."""
    a, b, per_hour, per_head = FIT.params.values()
    hazard = np.cumsum(7 * b * np.exp(per_hour * np.append(HOURS, hours) + per_head * np.append(STAFF, staff)))
    return a * (np.exp(-hazard[14]) - np.exp(-hazard[-1]))


def test_the_default_is_the_recent_level():
    assert FIT.between(105, 119) == pytest.approx(by_hand([HOURS[-3:].mean()] * 2, [STAFF[-3:].mean()] * 2))


def test_a_number_holds_for_good_and_a_list_for_its_periods():
    planned = FIT.under({"hours": [20, 22], "staff": 5}, warn=False)
    assert planned.between(105, 126) == pytest.approx(by_hand([20, 22, HOURS[-3:].mean()], [5, 5, 5]))
    assert (planned.plan, FIT.plan) == ({"hours": [20, 22], "staff": 5}, {})
    assert planned.fitted.tolist() == FIT.fitted.tolist()
    assert planned.refit(DATA).between(105, 126) == FIT.between(105, 126)
    table = pd.DataFrame({"hours": [20], "staff": [6]})
    assert FIT.under(table).between(105, 112) == pytest.approx(by_hand([20], [6]))


def test_a_running_total_stays_where_it_is():
    data = psrgm.FailureData.from_counts(COUNTS, covariates={"so far": HOURS.cumsum()})
    assert psrgm.fit(data, covariates="so far").yields().level.item() == HOURS.sum()


@pytest.mark.parametrize(
    ("plan", "words"),
    [({"hours": [20, 1e9]}, "hours to 1,000,000,000, outside the 2 to 32"), ({"hours": 32, "staff": 1}, "mix of")],
)
def test_a_plan_outside_the_data_warns(plan, words):
    with pytest.warns(psrgm.PlanWarning, match=words):
        planned = FIT.under(plan)
    assert words in planned.summary()
    assert 0 < planned.between(105, 1e9) <= FIT.total


def test_a_period_that_was_observed_does_not():
    assert FIT.under({"hours": HOURS, "staff": STAFF}).plan_warnings == ()


def test_one_more_unit_and_its_cost():
    table = FIT.under({"hours": 20, "staff": 6}).yields({"hours": 50, "staff": 400})
    gains = np.array([by_hand([21], [6]), by_hand([20], [7])]) - by_hand([20], [6])
    assert table.failures_per_unit.to_numpy() == pytest.approx(gains)
    assert table.failures_per_cost.to_numpy() == pytest.approx(gains / [50, 400])
    assert (table.lower < gains).all() and (gains < table.upper).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FIT.under({"hour": 3}), "no covariate 'hour'"),
        (lambda: FIT.under({"hours": [3, np.nan]}), "plan for 'hours'"),
        (lambda: FIT.under({"hours": "lots"}), "plan for 'hours'"),
        (lambda: FIT.under([3]), "A plan maps"),
        (lambda: psrgm.fit(DATA).under({"hours": 3}), "has no covariates"),
        (lambda: FIT.yields({"hours": 0, "staff": 1}), "cost of 'hours'"),
        (lambda: FIT.yields({"hours": 1}), "no cost for 'staff'"),
    ],
)
def test_bad_plans_and_costs(call, message):
    with pytest.raises(psrgm.DataError, match=message):
        call()
