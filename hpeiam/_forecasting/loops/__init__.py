"""The correction loop on one series: model the residuals, add the correction, repeat."""

from ..plain import Plain
from ..residuals import ResidualCorrector
from ..settings import Settings
from .base import Loop
from .cross_project import CrossProjectLoop
from .own_residuals import ResidualLoop

__all__ = ["Loop", "start_loop"]


def start_loop(plain: Plain, settings: Settings) -> Loop:
    """At iteration 0, which is the plain model."""
    if isinstance(settings.corrector, ResidualCorrector):
        return ResidualLoop(plain, settings)
    return CrossProjectLoop(plain, settings, settings.corrector)
