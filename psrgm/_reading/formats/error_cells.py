"""A spreadsheet's error cells, such as #REF!, which python-calamine would give as empty."""

import io
import re
import struct
import zipfile
from collections import Counter

_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])""")
_XLSX_NUMBER = re.compile(rb'<c r="([A-Z]+)[0-9]+"(?: s="[0-9]+")?(?: t="n")?>(?:<f>[^<]*</f>)?<v>[^<]')
_XLSX_UNCALCULATED = re.compile(rb'(<c r="([A-Z]+)[0-9]+")(?: s="[0-9]+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
_ODS_ERROR = re.compile(rb"""<table:table-cell\s[^<>]*?calcext:value-type=["']error[^<>]*>""")
_ODS_VALUE = re.compile(rb"""\s(?:office|calcext):(?:string-value|value|value-type)=("[^"]*"|'[^']*')""")
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# A BOOLERR record flagged as an error, or a FORMULA record whose result is one. Both start with row, column and style.
_XLS_ERROR = re.compile(
    rb"(?s)\x05\x02\x08\x00(?P<place>...\x00)..(?P<code>[\x00-\x2a])\x01"
    rb"|\x06\x00.[\x00-\x20](?P<at>...\x00)..\x02\x00(?P<result>[\x00-\x2a])\x00\x00\x00\xff\xff"
)


def zip_with_errors_as_text(data: bytes) -> bytes:
    """The xlsx or ods file, with each error cell retyped as the text that it shows."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    retyped = {
        name: _ODS_ERROR.sub(_as_ods_text, _XLSX_ERROR.sub(rb"\1str", _with_uncalculated_marked(xml)))
        for name, xml in members.items()
        if name.endswith(".xml")
        and (re.search(rb"""=["']e(rror)?["']""", xml) or re.search(rb"</f><(v ?/|v></v|/c)>", xml))
    }
    if not retyped:
        return data
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in (members | retyped).items():
            archive.writestr(name, content)
    return copy.getvalue()


def _with_uncalculated_marked(xml: bytes) -> bytes:
    """A script saves formulas without values. A run of them among numbers would pass for weeks yet to come."""
    cells = Counter(column for _, column in _XLSX_UNCALCULATED.findall(xml))
    mixed = {column for column in set(_XLSX_NUMBER.findall(xml) if cells else ()) if cells[column] > 1}
    return _XLSX_UNCALCULATED.sub(lambda c: c[1] + b' t="str"><v>#FORMULA!</v></c>' if c[2] in mixed else c[0], xml)


def _as_ods_text(cell: re.Match[bytes]) -> bytes:
    return _ODS_VALUE.sub(b"", cell[0]).replace(b"-cell", b'-cell office:value-type="string"', 1)


def xls_with_errors_marked(data: bytes) -> tuple[bytes, dict[tuple[int, int], str]]:
    """The file with each error turned to TRUE, which takes the same bytes, and the errors by row and column."""
    errors = {}

    def mark(cell: re.Match[bytes]) -> bytes:
        errors[struct.unpack("<HH", cell["place"] or cell["at"])] = _XLS_ERRORS.get(
            (cell["code"] or cell["result"])[0], "#N/A"
        )
        return cell[0][:10] + (b"\x01\x00" if cell["place"] else b"\x01\x00\x01\x00\x00\x00\xff\xff")

    return _XLS_ERROR.sub(mark, data), errors
