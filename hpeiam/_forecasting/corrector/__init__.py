"""The cross-project corrector: fuzzy systems learned from many projects' forecast errors."""

from .corrector import Corrector, choose_corrector

__all__ = ["Corrector", "choose_corrector"]
