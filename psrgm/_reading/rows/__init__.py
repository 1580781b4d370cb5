"""Which rows count, and whether some are missing."""
