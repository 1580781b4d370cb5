"""The bugs that will still be open: those open now and those to come, less those that get closed."""

from .answers import Clearing, NeededRate, clearing, needed_rate
from .forecast import Backlog
from .history import NO_CLOSURES, closures_of, history, no_closures, open_today
from .open_bugs import OpenBugs

__all__ = [
    "NO_CLOSURES",
    "Backlog",
    "Clearing",
    "NeededRate",
    "OpenBugs",
    "clearing",
    "closures_of",
    "history",
    "needed_rate",
    "no_closures",
    "open_today",
]
