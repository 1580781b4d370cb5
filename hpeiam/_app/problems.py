"""Errors as messages on the page."""

import logging

import hpeiam
import psrgm

from .choices import READING, Fields
from .markup import fill


def problem(error: Exception, fields: Fields, *, kept: bool, in_controls: bool) -> str:
    """The message, with a way to set each reading option that it names.

    Args:
        kept: An earlier result is on screen.
        in_controls: The cause is in a control, where it can be put right. Only ready-made choices are then offered.
    """
    offers: dict[str, tuple[str, ...]] = {}
    if isinstance(error, psrgm.DataError) and error.option in READING:
        offers = {error.option: error.choices}
        offers |= {option: () for option in error.remedy.options if option in READING and option not in offers}
    offers = {option: choices for option, choices in offers.items() if choices or not in_controls}
    state = {"fields": fields, "kept": kept, "in_controls": in_controls}
    return fill("parts.html", "problem", message=_message(error), offers=offers, **state)


def unavailable(error: Exception) -> str:
    """In the place of a panel that this data cannot fill."""
    return fill("parts.html", "unavailable", message=_message(error))


def withheld() -> str:
    """In the place of a verdict, while the page does not show what was last asked for."""
    return fill("parts.html", "withheld")


def _message(error: Exception) -> str:
    if isinstance(error, ValueError):
        return hpeiam.Sentence.of_error(error)
    logging.getLogger("hpeiam").error("Unexpected error", exc_info=error)
    return f"Unexpected {type(error).__name__}: {error}. The terminal has the details."
