"""Software reliability forecasts and release decisions: growth models corrected by ANFIS."""

from ._decisions.answers import Answer
from ._decisions.gate import Gate
from ._forecasting.corrector import Corrector
from ._forecasting.distribution import Distribution
from ._learning.training import train
from ._report import report
from ._result.correction import Correction
from ._result.fitting import fit, load
from ._studies.backtest import Backtest, backtest
from ._studies.evaluation import Evaluation, evaluate
from ._studies.ranking import forecast_many
from ._studies.tuning import Tuning, tune
from ._support.warning import ForecastWarning
from ._views.tables import export, to_csv, to_latex, to_markdown

__all__ = [
    "Answer",
    "Backtest",
    "Correction",
    "Corrector",
    "Distribution",
    "Evaluation",
    "ForecastWarning",
    "Gate",
    "Tuning",
    "backtest",
    "evaluate",
    "export",
    "fit",
    "forecast_many",
    "load",
    "report",
    "to_csv",
    "to_latex",
    "to_markdown",
    "train",
    "tune",
]
