"""Words for a table of many series."""

import pandas as pd

from .._support.phrases import count, plural


def ahead_line(table: pd.DataFrame) -> str:
    """Such as "the next 4 weeks"."""
    if table.horizon.nunique() > 1 or table.horizon.iloc[0] % 1:
        return f"the time up to {table.until.max()}"
    periods, period = count(table.horizon.iloc[0]), table.period.iloc[0]
    if table.period.nunique() > 1:
        return f"the next {plural(periods, 'period')} of each"
    if period.startswith("1 "):
        return f"the next {plural(periods, period.removeprefix('1 ')).removeprefix('1 ')}"
    return f"the next {plural(periods, 'period').removeprefix('1 ')} of {period}"


def remarks(table: pd.DataFrame) -> list[tuple[str, str]]:
    """Each doubt, warning or failure once, labelled with the series that it concerns."""
    concerned: dict[str, list[str]] = {}
    for name, row in table.iterrows():
        for finding in (row.warnings if row.status == "ok" else row.status).findings:
            text = f"In doubt: {finding.text()}" if finding.is_doubt else finding.text()
            concerned.setdefault(text, []).append(str(name))
    everywhere = len(table) if len(table) > 1 else None
    return [("All" if len(names) == everywhere else ", ".join(names), text) for text, names in concerned.items()]
