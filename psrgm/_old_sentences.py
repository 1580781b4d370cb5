"""Files from before findings were saved hold only sentences. Here alone are those read, to give them their codes."""

import re
import shlex
from collections.abc import Sequence

from ._findings import Finding, Remedy, Setting

_CODES = {
    r"No row has ": "absent-value",
    r"The filter \(": "empty-query",
    r"Taken as closed by a guess: .* with an open row above": "guessed-row-order",
    r"Taken as closed by a guess": "guessed-status",
    r"The count includes ": "other-reports",
    r"Sheet '(?P<sheet>.*?)' was read": "guessed-sheet",
    r"The text is not clean UTF-8 and was read as (?P<encoding>\S+)\. ": "guessed-encoding",
    r"(Only|Mostly) fixed or closed bugs": "closed-only",
    r"The file (holds only|says that there are more)|The server reported": "missing-pages",
    r"The export has exactly": "row-cap",
    r"The project has issues, but": "empty-default-query",
    r".* is empty mostly in recent bugs": "filled-in-later",
    r".* may be a misspelling of": "misspelt-value",
}
_ADVICE = re.compile(r"(?P<cause>.*\.) (?P<advice>[A-Z](?:(?!\. [A-Z]).)*--[a-z].*)", re.DOTALL)
_FLAG = re.compile(r"--([a-z][a-z-]*)(?: ((?:'[^']*'|\"'\"|\\')+))?")


def findings_in(notes: Sequence[str], doubts: Sequence[str]) -> list[Finding]:
    return [_finding(text, text in doubts) for text in dict.fromkeys([*notes, *doubts])]


def _finding(text: str, is_doubt: bool) -> Finding:
    matches = ((code, match.groupdict()) for start, code in _CODES.items() if (match := re.match(start, text)))
    code, facts = next(matches, ("remark", {}))
    if code != "remark" and (split := _ADVICE.fullmatch(text)):
        finding = Finding(code, split["cause"], _remedy(split["advice"]), is_doubt=is_doubt, facts=facts)
        if finding.text() == text:
            return finding
    return Finding(code, text, is_doubt=is_doubt, facts=facts)


def _remedy(advice: str) -> Remedy:
    # The remedy for a guess ends with its value, which is quoted only where a shell needs it.
    if last := re.fullmatch(r"(.*: )--(closed|resolved) ([^\s']+)", advice):
        return Remedy.of(last[1], Setting(last[2], last[3]))
    parts: list[str | Setting] = []
    position = 0
    for flag in _FLAG.finditer(advice):
        parts += [advice[position : flag.start()], Setting(flag[1], flag[2] and shlex.split(flag[2])[0])]
        position = flag.end()
    return Remedy.of(*parts, advice[position:])
