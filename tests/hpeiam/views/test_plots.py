from matplotlib.figure import Figure

import hpeiam
import psrgm


def test_the_plot_shows_the_data_and_the_forecast(result):
    lines = {line.get_label(): line.get_ydata() for line in result.plot(horizon=5).lines}
    assert lines["observed"].tolist() == result.data.cumulative.tolist()
    assert lines["corrected (median)"][1:].tolist() == (138 + result.forecast(5)["median"]).tolist()


def drawn(ax):
    return {line.get_label(): line.get_ydata().tolist() for line in ax.lines if not line.get_label().startswith("_")}


def test_what_then_happened_is_drawn_over_the_forecast(ds1):
    earlier = hpeiam.fit(ds1.head(10), "weibull")
    for kind, outcome in (("cumulative", ds1.cumulative[10:13]), ("periods", ds1.counts[10:13])):
        ax = earlier.plot(Figure().add_subplot(), horizon=3, kind=kind, later=ds1)
        assert drawn(ax)["what then happened"] == outcome.tolist()


def test_the_backlogs_plots_show_found_closed_and_open():
    found, closed = [9, 7, 4, 3, 1], [2, 5, 5, 4, 3]
    result = hpeiam.fit(psrgm.FailureData.from_counts(found, closures=psrgm.Closures.from_counts(found, closed)))
    flow, backlog = (drawn(result.plot(Figure().add_subplot(), kind=kind)) for kind in ("closures", "backlog"))
    assert (flow["found"], flow["closed"]) == ([0, 9, 16, 20, 23, 24], [0, 2, 7, 12, 16, 19])
    assert backlog["open"] == [0, 7, 9, 8, 7, 5]
    assert backlog["forecast (median)"] == [5, *result.backlog()["median"]]


def test_a_change_point_is_marked(ds1):
    result = hpeiam.fit(ds1, "weibull", change_point=7)
    for kind in ("cumulative", "periods"):
        lines = result.plot(Figure().add_subplot(), kind=kind).lines
        assert [line.get_xdata()[0] for line in lines if line.get_label() == "change point"] == [7]
