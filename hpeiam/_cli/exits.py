"""Exit codes. 1 means "not met" and nothing else, though Python, click and rich all use it for their own failures."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

ERROR, INTERRUPTED = 2, 130
VERDICTS = {"met": 0, "not-met": 1, "cannot-tell": 3, "error": ERROR, "accept": 0, "reject": 1, "continue": 3}


class Finished(SystemExit):
    """An exit that a command meant."""


@contextmanager
def guarded(*, working: bool = False) -> Iterator[None]:
    """Turn any other ending into a message and a code of its own.

    While a command is `working`, not even an exit with 0 (by a user's model file, say) is let through.
    """
    try:
        yield
    except Finished:
        raise
    except KeyboardInterrupt:
        raise _failure("interrupted.", INTERRUPTED) from None
    except BrokenPipeError:
        raise Finished(ERROR) from None  # the reader has all it wants, as with `| head`
    except SystemExit as stop:
        if not working and stop.code in (None, 0, ERROR, INTERRUPTED):
            raise
        if isinstance(stop.__context__, BrokenPipeError):  # as click and rich report it
            raise Finished(ERROR) from None
        raise _failure(f"the command was stopped before it could finish (exit {stop.code!r}).") from None
    except BaseException as error:
        raise _failure(describe(error)) from None


def silence_broken_streams() -> None:
    """Python flushes them again on its way out, and would replace the exit code if that failed."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if stream is not None:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def describe(error: BaseException) -> str:
    if (finding := getattr(error, "finding", None)) is not None:
        return str(finding.text())  # with flags for its options
    if isinstance(error, ImportError):
        return f"a library cannot be loaded ({error}). Install hpeiam again."
    if isinstance(error, OSError) and error.strerror and not error.filename:
        return f"cannot read or write: {error.strerror}."
    return str(error) if isinstance(error, ValueError | OSError) else f"unexpected {type(error).__name__}: {error}"


def _failure(message: str, code: int = ERROR) -> Finished:
    with suppress(OSError, ValueError, AttributeError):  # standard error may be closed or full too
        sys.stderr.write(f"Error: {''.join(c if c.isprintable() else ' ' for c in message)}\n")
    return Finished(code)
