"""`fit` and its result: a thin face over the floors below."""
