"""The error that bad input raises."""

from collections.abc import Iterable

from ._findings import Finding, Remedy, Setting


class DataError(ValueError):
    """Bad input. The message gives the cause, the place and the remedy, in the command line's words.

    `finding` has the same as a value, for other front ends: `error.finding.text(Setting.as_argument)`.
    Make one as `DataError("The cause.", code="a-code", remedy=Remedy("Set {until}."))`.
    """

    def __init__(
        self,
        *args: object,
        option: str | None = None,
        choices: Iterable[str] = (),
        code: str = "bad-data",
        remedy: Remedy | None = None,
    ) -> None:
        self.finding = Finding(code, str(ValueError(*args)), remedy or Remedy())
        super().__init__(*([self.finding.text()] if remedy else args))
        self.option = option or next(iter(self.remedy.options), None)
        """The keyword of `read` that settles the matter, if one does."""
        offered = (s.value for s in self.remedy.settings if s.option == self.option and isinstance(s.value, str))
        self.choices = tuple(choices) or tuple(offered)
        """The plausible values of that option, where they are known."""

    @property
    def code(self) -> str:
        """What is wrong, such as "unclear-date-order". It is "bad-data" where only the input can be put right."""
        return self.finding.code

    @property
    def remedy(self) -> Remedy:
        return self.finding.remedy


def bad_option(cause: str, advice: str, *fillers: str | Setting) -> DataError:
    """For a value that an option cannot have. `advice` and `fillers` make a `Remedy`."""
    return DataError(cause, code="bad-option", remedy=Remedy(advice, *fillers))
