"""Fitting a network to data."""

from anfis._training.loop import History

# Where the first release's pickles look.
__all__ = ["History"]
