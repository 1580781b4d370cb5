"""The one warning that hpeiam issues."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class ForecastWarning(UserWarning):
    """The forecast stands on less than it should."""


@contextmanager
def quietly() -> Iterator[None]:
    """For callers that show a result's warnings themselves."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ForecastWarning)
        yield
