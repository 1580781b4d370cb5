"""The report, plots, notebook views and exports."""

import re
from dataclasses import replace
from html.parser import HTMLParser

import pandas as pd
import pytest
from matplotlib.figure import Figure

import hpeiam
import psrgm

NAME = r"<script>alert(1)</script> [red] $\nope{$"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def hostile(ds1):
    source = psrgm.Source(NAME, "counts", ((NAME, NAME),), (NAME,), ((NAME, 1),), (NAME,))
    return hpeiam.fit(replace(ds1, name=NAME, unit=NAME, source=source))


def test_the_report_is_self_contained_and_names_stay_text(hostile, tmp_path):
    hpeiam.report(hostile, tmp_path / "report.html", horizon=4, max_failures=40)
    page = Page((tmp_path / "report.html").read_text())
    assert page.tags.count("svg") == 6
    assert not {"script", "link", "img"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)
    assert NAME in page.text
    order = [
        "Met: ",
        "The forecast",
        "trend test",
        "backtest",
        "estimate moved",
        "Ranking",
        "The iterations",
        "IF ",
        "was read",
    ]
    assert re.search(".*".join(order), page.text, re.DOTALL)


@pytest.mark.parametrize(
    "data", [psrgm.FailureData.from_counts([4, 3, 5, 4]), psrgm.FailureData.from_times([1, 1, 2, 4, 9, 9, 11], 12)]
)
def test_a_report_on_little_data_cannot_tell(data, tmp_path):
    hpeiam.report(hpeiam.fit(data, "goel-okumoto"), tmp_path / "report.html")
    assert "Cannot tell yet whether to release" in (tmp_path / "report.html").read_text()


def test_every_result_plots_sums_up_and_shows_in_a_notebook(hostile):
    data = hostile.data
    for item in (
        hostile,
        hostile.fits[0],
        hpeiam.backtest(data, "weibull", 1, origins=2),
        hpeiam.tune(data, "weibull", 2),
    ):
        ax = Figure().add_subplot()
        assert item.plot(ax) is ax
        assert len(ax.lines) >= 2
        ax.figure.draw_without_rendering()  # raises if the name is taken for mathematics
        page = Page(item._repr_html_())
        assert "table" in page.tags
        assert "script" not in page.tags
        assert item.summary().splitlines()[0] in page.text


def test_the_plot_shows_the_data_and_the_forecast(result):
    lines = {line.get_label(): line.get_ydata() for line in result.plot(horizon=5).lines}
    assert lines["observed"].tolist() == result.data.cumulative.tolist()
    assert lines["corrected (median)"][1:].tolist() == (138 + result.forecast(5)["median"]).tolist()


def test_exports_keep_names_as_text(tmp_path):
    table = pd.DataFrame({"n_x": [-1.5, 2.0]}, index=pd.Index(["=1+1", "[red] $x$ <b>|"], name="series"))
    assert hpeiam.to_csv(table) == "series,n_x\n'=1+1,-1.5\n[red] $x$ <b>|,2.0\n"
    assert hpeiam.to_markdown(table).splitlines()[3] == r"| \[red\] \$x\$ \<b\>\| | 2 |"
    assert r"{[}red{]} \$x\$ \textless{}b\textgreater{}\textbar{} & 2 \\" in hpeiam.to_latex(table)
    hpeiam.export(table, tmp_path / "table.tex")
    assert r"series & n\_x \\" in (tmp_path / "table.tex").read_text()
