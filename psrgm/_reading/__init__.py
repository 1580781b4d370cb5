"""Readers that turn files, streams and DataFrames into `FailureData`.

The folders are the steps, and each imports only from those before it: `formats` makes a `table` of text cells,
`values` parses its columns, `meaning` tells which column is what, `rows` chooses among the rows, and `shapes` builds
the series. `text`, below them all, judges a single heading or cell.
"""

from .api import facets, read, read_groups
from .limits import MAX_BYTES
from .options import condition

__all__ = ["MAX_BYTES", "condition", "facets", "read", "read_groups"]
