"""The corrector that learns from one series' own residuals, and from nothing else."""

from .chain import Chain
from .corrector import ResidualCorrector
from .future import Future

__all__ = ["Chain", "Future", "ResidualCorrector"]
