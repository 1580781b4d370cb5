"""The one warning that hpeiam issues."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from psrgm import Setting

from .wording import worded


class ForecastWarning(UserWarning):
    """The forecast stands on less than it should."""


def warn(messages: Iterable[str], stacklevel: int = 2) -> None:
    """`stacklevel` counts from the caller, as if it had called `warnings.warn`."""
    for message in messages:
        warnings.warn(str(worded(message, Setting.as_argument)), ForecastWarning, stacklevel=stacklevel + 1)


@contextmanager
def quietly() -> Iterator[None]:
    """For callers that show a result's warnings themselves."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ForecastWarning)
        yield
