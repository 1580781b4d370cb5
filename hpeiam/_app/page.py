"""The page's frame, which is the same for every tab."""

from htmltools import HTMLDependency
from shiny import ui

import psrgm

from .inputs import TOO_LARGE
from .markup import fill


def page() -> ui.TagList:
    datasets = {name: psrgm.load_dataset(name).source.origin.partition(";")[0] for name in psrgm.dataset_names()}
    head = ui.head_content(
        ui.tags.title("hpeiam"),
        ui.tags.meta(name="viewport", content="width=device-width, initial-scale=1"),
        ui.tags.link(rel="icon", href="data:,"),
        ui.tags.link(rel="stylesheet", href="static/app.css"),
        ui.tags.script(src="static/app.js", type="module"),
    )
    body = fill("page.html", "body", datasets=datasets, max_bytes=psrgm.MAX_BYTES, too_large=TOO_LARGE)
    # An empty, newer version displaces Shiny's spinners, whose inline script the page's security policy forbids.
    return ui.TagList(head, HTMLDependency("shiny-busy-indicators", "999"), ui.HTML(body))
