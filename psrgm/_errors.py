"""The error that bad input raises."""

from collections.abc import Iterable


class DataError(ValueError):
    """Bad input. The message gives the cause, the place and the remedy."""

    def __init__(self, *args: object, option: str | None = None, choices: Iterable[str] = ()) -> None:
        super().__init__(*args)
        self.option = option
        """The keyword of `read` that settles the matter, if one does."""
        self.choices = tuple(choices)
        """The plausible values of that option, where they are known."""
