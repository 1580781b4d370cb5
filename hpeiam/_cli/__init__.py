"""The command line. Until the commands load, no library does, so that a broken one cannot pass for a verdict."""

import gc
import io
import sys
from typing import Any

from .earlier import withdraw_summaries
from .exits import guarded, silence_broken_streams


def main() -> None:
    try:
        with guarded():
            withdraw_summaries(sys.argv[1:])
            for stream in (sys.stdout, sys.stderr):
                if isinstance(stream, io.TextIOWrapper):
                    stream.reconfigure(errors="replace")  # a legacy code page lacks the formulas' letters
            # What the libraries load lives to the end, so searching it for garbage only slows the start and the exit.
            gc.disable()
            from .commands import app_for

            gc.freeze()
            gc.enable()
            app_for(sys.argv[1:2])(prog_name="hpeiam")
    finally:
        silence_broken_streams()


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .commands import app

    return app
