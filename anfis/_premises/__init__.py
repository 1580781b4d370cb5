"""Layers 1 to 3: from inputs to firing strengths."""

from anfis._premises.layout import PremiseLayout, _Group

# Where the first release's pickles look.
__all__ = ["PremiseLayout", "_Group"]
