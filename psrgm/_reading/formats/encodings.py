"""Text in any common encoding, turned into UTF-8."""

import codecs
import re
from itertools import islice

from ..._errors import DataError
from ..._findings import Finding, Remedy
from ..text.column_roles import is_known

_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
# Most used first: that order breaks ties.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1254", "cp1255"]
_NOT_WESTERN = re.compile(r"\ufffd|[^\x00-\x7f]{4}|[^\W\d][³¹¥£¼¾¿¯][^\W\d]")
_DECLARED = re.compile(rb"""(?i)<\?xml[^>]*encoding=["'](iso-8859-(?:[1-9]|1[35])|windows-125[0-8]|shift_jis)["']""")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, list[Finding]]:
    """The text as UTF-8 without byte-order marks or NULs, and a note if its encoding had to be guessed."""
    notes: list[Finding] = []
    encoding = encoding or _wide_encoding(data)
    if encoding:
        data = _recode(data, encoding)
    start = data[:4096].rstrip(b"\0")
    if len(_CONTROL.findall(start)) > max(2, len(start) // 20):
        raise DataError("it is not text or a workbook. Save it as CSV, JSON, xlsx, xls or ods.")
    if not encoding and not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            declared = _DECLARED.match(data)
            encoding = declared[1].decode() if declared else _guess(data)
            data = data.decode(encoding, "replace").encode()
            cause = f"The text is not clean UTF-8 and was read as {encoding}."
            remedy = Remedy("If names look wrong, set {encoding}.")
            notes.append(Finding("guessed-encoding", cause, remedy, facts={"encoding": encoding}))
    # Files joined end to end carry a mark each.
    return data.replace(codecs.BOM_UTF8, b"").replace(b"\0", b"").rstrip(b"\x1a"), notes


def _wide_encoding(data: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        value = data[error.start : error.end].hex(" ")
        cause = f"line {line}: the bytes {value} are not {encoding}."
    except UnicodeError:
        cause = f"it is not {encoding} text."
    raise DataError(cause, code="wrong-encoding", remedy=Remedy("Set the right {encoding}."))


def _guess(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only the cells with unusual bytes tell code pages apart, and the rest would drown them.
    cells = (match[0][:400] for match in re.finditer(rb"[^\r\n,;\t\"]+", data) if not match[0].isascii())
    sample = list(islice(cells, 200))
    joined = b"\n".join(sample)
    as_utf8 = joined.decode(errors="replace")
    if 3 * as_utf8.count("\ufffd") <= sum(character > "\x7f" for character in as_utf8):
        return "utf-8"
    headings = {page: sum(_is_heading(cell, page) for cell in sample[:20]) for page in _CODE_PAGES}
    best = max(_CODE_PAGES, key=headings.__getitem__)
    if headings[best] > headings["cp1252"]:
        return best
    if not _NOT_WESTERN.search(joined.decode("cp1252", "replace")):
        return "cp1252"  # a few accents are too little for statistics, which then pick any Latin page
    match = from_bytes(joined, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "cp1252"


def _is_heading(cell: bytes, page: str) -> bool:
    return is_known(cell.decode(page, "replace"))
