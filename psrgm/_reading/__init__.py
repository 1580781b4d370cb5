"""Readers that turn files, streams and DataFrames into `FailureData`.

The folders are the steps, and each imports only from those before it: `formats` makes a `table` of text cells,
`values` parses its columns, `meaning` tells which column is what, `rows` chooses among the rows, and `shapes` builds
the series. `text`, below them all, judges a single heading or cell.
"""

from .api import read, read_groups

__all__ = ["read", "read_groups"]
