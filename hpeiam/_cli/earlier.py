"""The summaries that an earlier run left. This imports no library, so that it works before anything can fail."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

_UNFINISHED = "The command did not finish, so there is no verdict. Its log says why."
_PLACEHOLDERS = {
    "--junit": (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<testsuites tests="1" failures="0" errors="1">\n'
        '  <testsuite name="hpeiam" tests="1" failures="0" errors="1">\n'
        '    <testcase classname="hpeiam" name="hpeiam gate">\n'
        f'      <error type="error" message="{_UNFINISHED}">{_UNFINISHED}</error>\n'
        "    </testcase>\n"
        "  </testsuite>\n"
        "</testsuites>\n"
    ),
    "--markdown": f"## Release gates: error\n\n{_UNFINISHED}\n",
}
_OPENING = re.compile(rb"\s*(<\?xml[^>]*>\s*)?<testsuites?\b|## Release gates: ")


def is_summary(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _OPENING.match(file.read(256)) is not None


def withdraw_summaries(arguments: Sequence[str]) -> None:
    """Before the arguments are parsed, so that no pass outlives a usage error, Ctrl-C or a killed process.

    Only a file that holds a summary is touched: which of the others are inputs is not known yet.
    """
    if "--help" in arguments:
        return
    for word, following in pairwise([*arguments, ""]):
        flag, joined, value = word.partition("=")
        if flag in _PLACEHOLDERS:
            path = Path(value if joined else following)
            with suppress(OSError, ValueError):  # the command will say so, when it cannot write its own
                if is_summary(path):
                    path.write_text(_PLACEHOLDERS[flag], encoding="utf-8")
