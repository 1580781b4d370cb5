"""From a column of cells to numbers and dates."""
