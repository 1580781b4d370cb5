"""The report and the notebook views."""

import re
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import hpeiam
import psrgm
from hpeiam._views.axes import page_figure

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
        "Why the forecast is what it is",
        "IF ",
        "was read",
    ]
    assert re.search(".*".join(order), page.text, re.DOTALL)


def test_a_default_report_does_not_load_torch(tmp_path):
    export = Path(__file__).parents[3] / "docs" / "examples" / "export.csv"
    script = "import sys, hpeiam, psrgm; hpeiam.report(hpeiam.fit(psrgm.read(sys.argv[1])), sys.argv[2])"
    script += "; print('torch' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, export, tmp_path / "r.html"], capture_output=True, text=True)
    assert done.stdout == "False\n", done.stderr
    assert "The iterations" not in (tmp_path / "r.html").read_text()


def test_the_iterations_are_shown_to_whoever_asked_for_some(ds1, tmp_path):
    hpeiam.report(hpeiam.fit(ds1.head(8), "goel-okumoto", 2), tmp_path / "report.html")
    assert "<h2>The iterations</h2>" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("kind", ["cumulative", "periods", "explain"])
@pytest.mark.parametrize("scale", [1, 2000])
def test_a_figure_of_the_report_holds_all_its_lettering(ds1, kind, scale):
    result = hpeiam.fit(psrgm.FailureData.from_counts(ds1.counts * scale))
    ax = page_figure(lambda ax: result.plot(ax, kind=kind))
    drawn, frame = ax.get_tightbbox(), ax.figure.bbox
    assert (drawn.min >= frame.min).all() and (drawn.max <= frame.max).all()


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


def test_the_report_has_the_backlog_the_doubts_and_the_kind(tmp_path):
    found, closed = [9, 8, 9, 8, 9, 8], [2, 5, 5, 4, 3, 6]
    labels = {"closures": psrgm.Closures.from_counts(found, closed), "source": psrgm.Source(doubts=("Cut short.",))}
    result = hpeiam.fit(psrgm.FailureData.from_counts(found, **labels), "goel-okumoto", kind="ongoing")
    limits = {"max_failures": 999, "max_open": 999, "require_growth": False, "trust_data": True}
    hpeiam.report(result, tmp_path / "report.html", **limits)
    text = Page((tmp_path / "report.html").read_text()).text
    order = ["Met: ", "In doubt: Cut short.", "26 bugs are open now", "project: ongoing", "found and closed so far"]
    assert re.search(".*".join([*order, "forecast of open bugs was off"]), text, re.DOTALL)
    assert "--kind" not in text
