"""What the user opened. It is held in memory, and its name is a label that is never opened as a path."""

import io
import json
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import hpeiam
import psrgm

PASTED = "pasted.txt"
NO_CONTROL = ("method", "seed", "on_effort", "plan", "by")
TOO_LARGE = f"The file is larger than the limit of {psrgm.MAX_BYTES // 2**20} MB. Export fewer columns or rows."


@dataclass(frozen=True, eq=False)
class Input:
    name: str
    """As a command line would give it."""
    origin: Literal["dataset", "path", "upload", "paste"]
    content: bytes = field(default=b"", repr=False)
    options: Mapping[str, Any] = field(default_factory=dict)
    """From the top of hpeiam.toml. The controls open on them."""
    gates: Mapping[str, dict[str, Any]] = field(default_factory=dict)
    app: Mapping[str, Any] = field(default_factory=dict)
    """The same from its gates, and from its table [app]."""
    folder: Path | None = None
    """Where that file lies."""

    @classmethod
    def uploaded(cls, name: str | None, content: bytes) -> Self:
        """A file from the page. Pasted cells have no name."""
        if name is None:
            return cls(PASTED, "paste", content)
        return cls(re.split(r"[/\\]", name)[-1][:255] or "upload", "upload", content)

    def in_project_of(self, start: "Input | None") -> "Input":
        """A file with the name of the project's data is its newer export, and so has its options and its gates."""
        if start is None or start.folder is None or start.origin != "path" or Path(start.name).name != self.name:
            return self
        return replace(start, content=self.content)

    @property
    def pulling(self) -> dict[str, Any]:
        """What goes with the name, if that is a tracker's address."""
        return {name: self.options[name] for name in ("tracker", "query") if name in self.options}

    @property
    def uncontrolled(self) -> dict[str, Any]:
        """The file's keys that the page has no control for, such as other files. They still hold for the gates."""
        return {name: value for name, value in self.options.items() if name in NO_CONTROL or isinstance(value, Path)}

    def has_stored_end(self, options: Mapping[str, Any]) -> bool:
        """Whether they end the data on the day that the file does. One chosen on the page is for looking back."""
        return "until" in self.options and options.get("until") == self.options["until"]

    def stream(self) -> io.BytesIO:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return stream

    @cached_property
    def is_saved_result(self) -> bool:
        if b'"hpeiam-result"' not in self.content:
            return False
        try:
            return json.loads(self.content)["format"] == "hpeiam-result"
        except (ValueError, TypeError, KeyError, RecursionError):
            return False

    @property
    def is_table(self) -> bool:
        """Whether the reader's options apply."""
        return self.origin != "dataset" and not self.is_saved_result

    def load(self) -> hpeiam.Correction:
        with tempfile.TemporaryDirectory(prefix="hpeiam-") as folder:
            path = Path(folder, "result.json")
            path.write_bytes(self.content)
            try:
                return hpeiam.load(path)
            except ValueError as error:
                raise ValueError(str(error).replace(str(path), self.name)) from None
