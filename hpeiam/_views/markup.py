"""Templates, which escape everything but our own tables and SVG."""

import io
import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
import pandas as pd
from markupsafe import Markup

from .._support.wording import with_filters_spelled, worded
from .tables import printable, to_html

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_TEMPLATES = Path(__file__).with_name("templates")


def _shown(value: Any) -> Any:
    """A page's reader has neither flags nor controls, so it names no option. A filter can be given as it is."""
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    return printable(worded(with_filters_spelled(value, lambda _, clause: f"“{clause}”"), None))


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    environment.globals["show"] = lambda table, digits=3: Markup(to_html(table, digits))
    return environment


def render(template: Path, **context: Any) -> str:
    return _environment(template.parent).get_template(template.name).render(context)


def notebook_html(summary: str, table: pd.DataFrame) -> str:
    return render(_TEMPLATES / "notebook.html", lines=summary.splitlines(), table=table)


def inline_svg(ax: "Axes", name: str) -> Markup:
    """The figure as an element that scales with the page. `name` keeps its ids apart from the other figures'."""
    import matplotlib

    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        ax.figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))  # type: ignore[union-attr]
    svg = buffer.getvalue()
    opening = re.search(r'<svg[^>]*(viewBox="[^"]*")[^>]*>', svg)
    assert opening is not None
    body = re.sub(r'<g id="[^"]*"', "<g", svg[opening.end() :]).replace("xlink:href", "href")
    body = re.sub(r"<style.*?</style>", "", body, flags=re.DOTALL)
    return Markup(f'<svg {opening[1]} aria-hidden="true">{body}')
