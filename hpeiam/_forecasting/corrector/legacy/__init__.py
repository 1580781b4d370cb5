"""What only a corrector of format 1, 2 or 3 needs. Saved results and correctors depend on every number in here."""

from .forecaster import Legacy
from .format3 import Format3

__all__ = ["Format3", "Legacy"]
