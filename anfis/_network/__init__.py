"""The torch module."""

from anfis._network.module import ANFIS

# Where the first release's pickles look.
__all__ = ["ANFIS"]
