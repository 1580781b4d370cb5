import joblib
import pytest

import hpeiam
import psrgm

counts = psrgm.FailureData.from_counts


@pytest.fixture(scope="module")
def components():
    good = {name: psrgm.load_dataset(name) for name in ("ds3", "ds2", "ds1")}
    return {"short": counts([4, 2]), "unread": psrgm.DataError("no dates"), **good}


def test_many_series_are_ranked_and_failures_are_rows(components):
    table = hpeiam.forecast_many(components, 3, max_failures=12, model="weibull")
    gates = {name: hpeiam.fit(components[name], "weibull").gate(3, 12) for name in ("ds1", "ds2", "ds3")}
    assert list(table.index) == [*sorted(gates, key=lambda name: gates[name].probability), "short", "unread"]
    assert table.verdict[:3].to_dict() == {name: gate.verdict for name, gate in gates.items()}
    assert "Too few periods" in table.status["short"]
    assert table.status["unread"] == "failed: no dates"


def test_a_dask_cluster_runs_the_work_unchanged(components, ds1):
    from distributed import Client, get_task_stream

    def work():
        return (
            hpeiam.forecast_many(components, 3, model=lambda t, a, b: a * t / (b + t)),
            hpeiam.backtest(ds1, origins=2).rows,
            hpeiam.train([ds1], start=hpeiam.Corrector.shipped()).to_dict(),
        )

    with (
        Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None),
        joblib.parallel_config(backend="dask"),
        get_task_stream() as stream,
    ):
        there = work()
    here = work()
    assert len(stream.data) >= 3
    assert there[0].equals(here[0])
    assert there[1].equals(here[1])
    assert there[2] == here[2]
