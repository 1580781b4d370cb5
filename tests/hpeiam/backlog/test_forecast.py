import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import hpeiam
import psrgm
from hpeiam._backlog import Backlog, history
from hpeiam._backlog.ledger import BANDS, Ledger


def exponential(rng, size):
    return rng.exponential(5, size)


def ageing(rng, size):
    """Survival is (1 + age) ** -0.5."""
    return rng.pareto(0.5, size)


@pytest.mark.parametrize("calendar", [{}, {"calendar": None}], ids=["dated", "undated"])
@pytest.mark.parametrize(
    ("lifetime", "open_per_arrival"),
    [(exponential, lambda t: 5 * -np.expm1(-t / 5)), (ageing, lambda t: 2 * (np.sqrt(1 + t) - 1))],
)
def test_the_median_is_that_of_a_queue_with_endless_servers(
    tracked, steady, lives, lifetime, open_per_arrival, calendar
):
    table = steady(tracked(*lives(1000, lifetime), **calendar), 1000, doubt=1e-6).table(12)
    np.testing.assert_allclose(table["median"], 1000 * open_per_arrival(table.time), rtol=0.04)


def test_the_interval_holds_what_simulated_projects_go_on_to_do(tracked, steady, lives):
    inside = above = 0
    for seed in range(60):
        created, resolved = lives(5, ageing, seed=seed)
        row = steady(tracked(created, resolved), 5, doubt=1e-6).table(8).iloc[-1]
        actual = np.sum((created <= 48) & (resolved > 48))
        inside, above = inside + (row.lower <= actual <= row.upper), above + (actual > row.upper)
    assert inside >= 54
    assert above <= 3


def test_later_closures_and_bugs_move_no_forecast(tracked, steady, lives):
    created, resolved = lives(20, ageing)
    tables = []
    for later in (resolved, np.maximum(created, 40.01), np.inf):
        whole = tracked(created, np.where(resolved > 40, later, resolved), weeks=60)
        uncensored = psrgm.FailureData.from_counts(whole.counts[:40], closures=whole.closures, calendar=whole.calendar)
        tables += [steady(data, 20).table(10) for data in (whole.head(40), uncensored)]
    for table in tables[1:]:
        pd.testing.assert_frame_equal(table, tables[0], check_exact=True)
    earlier = steady(tracked(created, np.where(resolved > 39, np.inf, resolved)), 20).table(10)
    assert (earlier["mean"] > tables[0]["mean"]).all()


def test_a_row_does_not_depend_on_the_horizon(tracked, steady, lives):
    backlog = steady(tracked(*lives(20, ageing)), 20)
    pd.testing.assert_frame_equal(backlog.table(3), backlog.table(150).head(3), check_exact=True)
    assert backlog.table(1 + 3 / 7).date.tolist() == ["2025-10-19", "2025-10-22"]


def test_old_bugs_close_more_slowly_than_new_ones(tracked, steady, lives):
    created, resolved = lives(20, ageing)
    old, new = (
        steady(tracked(np.append(created, [born] * 100), np.append(resolved, [np.inf] * 100)), 0).at(8).median
        for born in (-100, 39.9)
    )
    assert old > new + 30


@pytest.mark.parametrize("aged", [True, False])
def test_a_team_that_closes_bugs_of_any_age_alike_drains_its_backlog(tracked, steady, aged):
    rng = np.random.default_rng(0)
    created = rng.gamma(3, 1.5, 1500)
    data = tracked(created, created + rng.exponential(3, 1500), weeks=12)
    if not aged:
        closures = psrgm.Closures.from_counts(data.counts, data.to_frame().closed)
        data = psrgm.FailureData.from_counts(data.counts, closures=closures)
    backlog = steady(data, 0)
    assert backlog.at(3).median == pytest.approx(backlog.open_now / np.e, rel=0.15)


def test_bursts_of_closures_and_doubtful_arrivals_each_widen_the_interval(tracked, steady, lives):
    def width(resolved, doubt):
        lower, upper = steady(tracked(created, resolved), 50, doubt).at(4).interval()
        return upper - lower

    created, resolved = lives(50, exponential)
    assert width(np.ceil(resolved / 4) * 4, 0.01) > 1.2 * width(resolved, 0.01)
    assert width(resolved, 0.5) > 1.5 * width(resolved, 0.01)


def test_when_closures_have_stopped_the_gate_does_not_count_on_them(tracked, steady, lives):
    created, resolved = lives(50, exponential)
    stalled = steady(tracked(created, np.where(resolved > 28, np.inf, resolved)), 0)
    assert stalled.at(4).quantile(0.9) > 0.97 * stalled.open_now


def test_the_gate_allows_for_a_team_that_cannot_close_any_faster(tracked, steady):
    queue = np.arange(1, 3000)
    backlog = steady(tracked(queue / 50, queue / 35), 50, doubt=1e-6)
    assert backlog.at(8).quantile(0.9) >= (50 - 35) * 48


def test_if_nothing_was_ever_closed_the_backlog_grows_by_the_arrivals(tracked, steady):
    backlog = steady(tracked(np.arange(0.05, 40, 0.1), np.full(400, np.inf)), 10)
    assert backlog.at(5).median == pytest.approx(450, abs=4)


def test_the_heavy_tail_of_the_arrivals_reaches_the_backlog(tracked):
    def arrivals(lengths):
        return hpeiam.Distribution.mixture([(0.8, 10 * lengths + 1e-12, 0.05), (0.2, 100 * lengths + 1e-12, 0.2)])

    never_closed = tracked([1, 20, 39], [np.inf] * 3, counts=[30] * 3)
    new = np.array([8, 15, 60, 150])
    exact = 0.8 * stats.nbinom.cdf(new, 20, 20 / 30) + 0.2 * stats.nbinom.cdf(new, 5, 5 / 105)
    np.testing.assert_allclose(Backlog.of(never_closed, arrivals, 1.0).at(1).cdf(90 + new), exact, atol=0.05)


@pytest.mark.parametrize("bugs", [0, 1, 3, 10**12])
def test_without_arrivals_the_backlog_cannot_grow(tracked, steady, bugs):
    backlog = steady(tracked([1, 2, 30], [9, 35, np.inf], counts=[bugs] * 3), 0)
    table = backlog.table(30)
    assert backlog.open_now == bugs == backlog.at(0).quantile(0.001) == backlog.at(0).quantile(0.999)
    assert table["mean"].is_monotonic_decreasing
    assert (table.upper <= bugs * (1 + 1e-3)).all()


def test_the_ledger_counts_bugs_from_before_the_start_only_while_they_are_watched(tracked):
    ledger = Ledger.of(tracked([-2.5, 0.5, 1.2, 2.5], [1.5, np.inf, 1.7, 9], weeks=3, calendar=None), 1.0)
    assert BANDS[:4].tolist() == [0, 1, 2, 4]
    assert ledger.at_risk[:, :4].tolist() == [[1, 0, 1, 0], [1, 1, 0, 1], [1, 0, 1, 0]]
    assert ledger.closed[:, :4].tolist() == [[0, 0, 0, 0], [1, 0, 0, 1], [0, 0, 0, 0]]
    assert (ledger.ages.tolist(), ledger.still_open.tolist()) == ([1, 3], [1, 1])


def test_a_late_start_keeps_the_earlier_bugs_in_the_backlog(tracked, steady, lives):
    created, resolved = lives(500, ageing, start=-60)
    backlog = steady(tracked(created[resolved > 0], resolved[resolved > 0]), 500, doubt=1e-6)
    assert backlog.open_now == np.sum((created <= 40) & (resolved > 40))
    assert backlog.at(10).median == pytest.approx(500 * 2 * (np.sqrt(111) - 1), rel=0.03)


@pytest.mark.parametrize(
    ("ends", "period"),
    [(np.arange(1, 281) / 7, 1 / 7), (np.arange(4, 41, 4), 4), (np.cumsum([1, 3, 2, 0.5, 1.5] * 5), 1.5)],
    ids=["daily", "monthly", "uneven"],
)
def test_a_table_of_counts_forecasts_what_the_bugs_own_dates_do(tracked, steady, lives, ends, period):
    created, resolved = lives(200, ageing)
    found, closed = (np.histogram(times, np.append(0, ends))[0] for times in (created, resolved))
    counts = psrgm.FailureData.from_counts(found, ends, closures=psrgm.Closures.from_counts(found, closed, ends))
    dated, counted = steady(tracked(created, resolved), 200), steady(counts, 200, period=period)
    assert counted.open_now == dated.open_now
    assert counted.at(8).median == pytest.approx(dated.at(8).median, rel=0.05)


@given(
    st.lists(st.tuples(st.floats(-50, 12), st.floats(0, 30), st.sampled_from([1, 2, 40, 10**9])), max_size=12),
    st.sampled_from([0, 0.01, 3, 1e6]),
    st.integers(1, 12),
    st.booleans(),
)
def test_the_table_and_the_gate_agree_on_any_history(steady, bugs, rate, periods, aged):
    created, lifetimes, counts = np.reshape(bugs, (-1, 3)).T
    closures = psrgm.Closures(created, created + lifetimes, counts, aged)
    backlog = steady(psrgm.FailureData.from_counts([1] * periods, closures=closures), rate)
    assert backlog.open_now == closures.open_at(periods + 1e-9)
    for length, row in enumerate(backlog.table(3, level=0.8).itertuples(), 1):
        assert 0 <= row.lower <= row.median <= row.upper < np.inf
        assert (
            backlog.probability_at_most(row.upper - 1, length) < 0.9 <= backlog.probability_at_most(row.upper, length)
        )


def test_the_history_balances(tracked):
    table = history(tracked([-2.5, 0.5, 1.2, 2.5], [1.5, np.inf, 1.7, 9], weeks=3))
    assert table.to_dict("list") == {
        "time": [1, 2, 3],
        "found": [1, 1, 1],
        "closed": [0, 2, 0],
        "open": [2, 1, 2],
        "date": ["2025-01-12", "2025-01-19", "2025-01-26"],
    }


def test_data_without_closures_is_told_what_to_export(steady):
    with pytest.raises(psrgm.DataError, match=r"resolution date.*Fixed or Closed.*--resolved"):
        steady(psrgm.load_dataset("ds1"), 1)
