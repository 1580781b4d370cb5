"""Reading and writing text files."""

import codecs
import uuid
from pathlib import Path


def read_text(path: Path) -> str:
    """The file's text, in UTF-8 or marked UTF-16. Neither format names a legacy code page, so none is guessed."""
    data = path.read_bytes()
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not UTF-8 text; if this is a JSON or .fis file, save it as UTF-8") from None


def write_text(path: Path, text: str) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {path.parent} does not exist; create it first")
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_text(text, encoding="utf-8", newline="\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
