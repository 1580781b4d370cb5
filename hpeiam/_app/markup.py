"""Templates, which escape all text, and plots as images."""

import base64
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import hpeiam
import psrgm

_SIZE = (5.2, 3.4)  # small, so that the lettering stays legible on a phone
LABELS = {
    "time": "Column of times or dates",
    "failures": "Column of failures",
    "resolved": "Column of resolutions",
    "effort": "Column of test effort",
    "shape": "The rows are",
    "effort_shape": "The effort is",
    "date_order": "Dates are written",
    "decimal": "Decimal mark",
    "sheet": "Sheet of the workbook",
    "encoding": "Text encoding",
    "end": "Observation stopped at",
    "period": "Count per",
    "since": "From",
    "until": "Up to",
    "workdays": "Working days",
    "holidays": "Public holidays of",
    "sprint": "Length of a sprint",
    "where": "Write a filter",
    "exclude": "Breaks in testing",
    "statuses": "Which bugs are closed",
    "closed": "Closed statuses",
    "also_closed": "Also closed",
    "also_open": "Also open",
    "kind": "Kind of project",
    "covariates": "Covariates",
    "plan": "Planned per period",
    "horizon": "Time ahead",
    "max_failures": "New failures, at most",
    "max_open": "Open bugs, at most",
    "require_growth": "Require evidence of growth",
    "trust_data": "Trust the data",
    "max_age": "Age of the data, at most",
}
"""Of the controls, by their ids, which are the library's keywords."""
_ADDED_BY_A_CLICK = ("where", "exclude")


def _linked(text: str) -> Markup:
    """Each option that a remedy names becomes a link to its control."""
    if not isinstance(text, hpeiam.Sentence):
        return escape(text)
    parts = hpeiam.Sentence(text, tuple(map(_for_the_page, text.findings)), text.separator).parts
    answers = {setting: link for finding in text.findings for setting, link in _filter_links(finding)}
    return Markup("").join(escape(part) if isinstance(part, str) else answers.get(part, _link(part)) for part in parts)


def _filter_links(finding: psrgm.Finding) -> Iterator[tuple[psrgm.Setting, Markup]]:
    """Each answer to a doubt about a filter takes that filter's place, but a later one with != goes beside it."""
    if "filter" not in finding.facts:
        return
    link = Markup('<a class="flag" href="#where" data-adds="{0}" data-settles="{1}" data-how="{2}">“{0}”</a>')
    for place, setting in enumerate(finding.remedy.settings):
        how = "beside" if place > 0 and "!=" in str(setting.value) else "instead"
        yield setting, link.format(setting.value, finding.facts["filter"], how)


def _for_the_page(finding: psrgm.Finding) -> psrgm.Finding:
    """A list of statuses to edit and paste is for those who have no ticks."""
    if finding.code in ("guessed-status", "unknown-status") and "closed" in finding.remedy.options:
        return replace(finding, remedy=psrgm.Remedy("Check the ticks under {statuses}."))
    return finding


def _link(setting: psrgm.Setting) -> Markup:
    option, value = setting.option, setting.value
    if option not in LABELS:
        return escape(f"{option.replace('_', '-')} in hpeiam.toml")
    words = f"“{LABELS[option]}”"
    if value is not None:
        words += {True: " on", False: " off"}[value] if isinstance(value, bool) else f": {value}"
    added = value if option in _ADDED_BY_A_CLICK and isinstance(value, str) else ""
    return Markup('<a class="flag" href="#{}" data-adds="{}">{}</a>').format(option, added, words)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["linked"] = _linked
    environment.globals["LABELS"] = LABELS
    environment.filters["table"] = lambda table, digits=3: Markup(hpeiam.to_html(table, digits))
    return environment


def fill(template: str, macro: str, /, **values: Any) -> str:
    return str(getattr(_environment().get_template(template).module, macro)(**values))


def picture(draw: Callable[[Axes], object]) -> str:
    """The plot as an image's address. No script runs in an image, whatever text it holds."""
    figure, buffer = Figure(figsize=_SIZE, layout="constrained"), io.BytesIO()
    draw(figure.add_subplot())
    figure.savefig(buffer, format="svg")
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
