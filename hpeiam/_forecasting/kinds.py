"""The kinds of project. The same falling counts mean "nearly done" for one and "a quiet month" for another."""

import psrgm

from .._support.checks import one_of

KINDS = {
    "test": "a fixed program under test",
    "release": "reports against one version",
    "ongoing": "a product still being developed",
}


def check_kind(kind: str | None) -> str | None:
    return None if kind is None else one_of(kind, "kind", list(KINDS))


def kind_of(data: psrgm.FailureData, told: str | None) -> str | None:
    """As told, or else as a tracker export shows it."""
    return told or check_kind(data.source.kind or None)
