"""What `corrector="residuals"` stands for."""

from dataclasses import dataclass
from typing import ClassVar

from ..plain import ENSEMBLE, Ensemble
from .chain import GLOSSARY


@dataclass(frozen=True, repr=False)
class ResidualCorrector:
    """It brings no rules with it: the loop learns them all from the series."""

    name: ClassVar[str] = "residuals"
    projects: ClassVar[int] = 0
    horizon: ClassVar[float] = 1.0
    """The longest forecast it was measured on, as a multiple of the time observed."""
    knows_kinds: ClassVar[bool] = False
    ensemble: ClassVar[Ensemble] = ENSEMBLE

    def __repr__(self) -> str:
        return "<Corrector: the series' own residuals>"

    def glossary(self) -> dict[str, str]:
        """What each input of the rules means."""
        return dict(GLOSSARY)

    def to_dict(self) -> dict[str, str]:
        return {"name": self.name}
