"""Any text as LaTeX that pdflatex compiles without a package."""

import re
import unicodedata

_TEXT = {"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "|": "textbar", "<": "textless"}
_TEXT |= {">": "textgreater", "–": "textendash", "—": "textemdash", "…": "ldots", "ß": "ss", "ı": "i"}
_TEXT |= {"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_TEXT |= {"‘": "textquoteleft", "’": "textquoteright", "“": "textquotedblleft", "”": "textquotedblright"}
_MATH = {"→": "to", "←": "leftarrow", "∞": "infty", "·": "cdot", "×": "times", "±": "pm", "≤": "leq", "≥": "geq"}
_MATH |= {"≈": "approx", "≠": "neq", "√": "surd", "µ": "mu"}
# The Greek letters that TeX names: the others look like Latin ones.
_MATH |= {
    letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda").replace("omicron", "mathit o")
    for letter in "αβγδεζηθικλμνξοπρστυφχψω"
}
_MATH |= {letter: _MATH[letter.lower()].capitalize() for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"}
_MACROS = {"−": "$-$"} | {c: rf"\{c}" for c in "&%$#_{}"} | {c: f"{{{c}}}" for c in "[]*"}
_MACROS |= {c: rf"\{name}{{}}" for c, name in _TEXT.items()} | {c: rf"$\{name}$" for c, name in _MATH.items()}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)
_SCRIPTS = {"<sub>": "textsubscript", "<super>": "textsuperscript"}

_FOREIGN = r"\hpeiamtext"
_PREAMBLE = (
    "% Shows a transliteration. With fonts for the original, define it before this file to give #1.\n"
    rf"\providecommand{{{_FOREIGN}}}[2]{{#2}}%"
    "\n"
)


def escape(text: str) -> str:
    """A word that TeX's own fonts cannot set is kept, beside a transliteration that they can."""
    return re.sub(r"[^\x00-\x7f]+|.", lambda run: _run(run[0]), unicodedata.normalize("NFC", text))


def complete(source: str) -> str:
    """With the one definition that `escape` may rely on."""
    return _PREAMBLE + source if _FOREIGN in source else source


def _run(text: str) -> str:
    spelled = [_character(character) for character in text]
    if all(spelled):
        return "".join(spelled)
    from anyascii import anyascii

    return f"{_FOREIGN}{{{text}}}{{{escape(anyascii(text) or '?')}}}"


def _character(character: str) -> str:
    """Empty if TeX has no way to set it."""
    if character in _MACROS or character.isascii():
        return _MACROS.get(character, character)
    letter = unicodedata.normalize("NFD", character)
    if letter[0].isascii() and letter[1:] in _ACCENTS:
        return f"\\{_ACCENTS[letter[1:]]}{{{letter[0]}}}"
    script, plain = unicodedata.decomposition(character).partition(" ")[0], unicodedata.normalize("NFKC", character)
    return f"\\{_SCRIPTS[script]}{{{escape(plain)}}}" if script in _SCRIPTS else ""
