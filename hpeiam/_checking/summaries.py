"""Gates' verdicts as a table, as JUnit XML and as Markdown."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

import pandas as pd

from .._decisions.gate import Verdict, in_words
from .._views.tables import printable, to_markdown
from .verdicts import tally

_JUNIT = {"not-met": "failure", "cannot-tell": "error", "error": "error"}


@dataclass(frozen=True)
class Case:
    """One gate on one series, in the command line's words."""

    name: str
    verdict: Verdict
    text: str
    notes: tuple[str, ...] = ()
    """What the verdict rests on."""


def overall(cases: Sequence[Case]) -> str:
    return tally([case.verdict for case in cases])


def to_junit(cases: Sequence[Case]) -> str:
    tags = [_JUNIT.get(case.verdict) for case in cases]
    counts = {"tests": str(len(tags)), "failures": str(tags.count("failure")), "errors": str(tags.count("error"))}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": "hpeiam", **counts})
    for case, tag in zip(cases, tags, strict=True):
        element = ElementTree.SubElement(suite, "testcase", classname="hpeiam", name=printable(case.name))
        text = printable(case.text)  # XML cannot hold control characters, even escaped
        if tag:
            ElementTree.SubElement(element, tag, type=case.verdict, message=text).text = text
        ElementTree.SubElement(element, "system-out").text = "\n".join([text, *map(printable, case.notes)])
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def to_summary(cases: Sequence[Case]) -> str:
    rows = [(case.name, in_words(case.verdict), case.text) for case in cases]
    parts = [
        f"## Release gates: {overall(cases)}\n",
        to_markdown(pd.DataFrame(rows, columns=["Gate", "Verdict", "Why"])),
    ]
    if notes := shared_notes(cases):
        table = to_markdown(pd.DataFrame({"Notes": notes}))
        parts.append(f"<details><summary>What this rests on</summary>\n\n{table}\n</details>\n")
    # In a pull request, @name would notify someone. The joiner is invisible.
    return "\n".join(parts).replace("@", "@\N{WORD JOINER}")


def shared_notes(cases: Sequence[Case]) -> list[str]:
    """Each note once, under its gates' names unless it holds for all."""
    gates: dict[str, list[str]] = {}
    for case in cases:
        for note in dict.fromkeys(case.notes):
            gates.setdefault(note, []).append(case.name)
    return [note if len(names) == len(cases) else f"[{', '.join(names)}] {note}" for note, names in gates.items()]
