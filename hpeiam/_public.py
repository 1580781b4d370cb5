"""The public names."""

from ._checking.check import check
from ._checking.verdicts import Verdicts
from ._decisions.answers import Answer
from ._decisions.gate import Gate
from ._forecasting.corrector import Corrector
from ._forecasting.distribution import Distribution
from ._forecasting.kinds import KINDS
from ._learning.rehearsal import Rehearsal
from ._learning.training import rehearse, train
from ._project.writing import project_file
from ._report import report
from ._report.conclusion import Conclusion, conclude
from ._result.correction import Correction
from ._result.fitting import doubts, fit, gate, load
from ._studies.backtest import Backtest, backtest
from ._studies.demonstration import Demonstration, demonstrate
from ._studies.evaluation import Evaluation, evaluate
from ._studies.hindsight import hindsight
from ._studies.ranking import forecast_many
from ._studies.tuning import Tuning, tune
from ._support.warning import ForecastWarning
from ._support.wording import Sentence
from ._views.tables import export, to_csv, to_html, to_latex, to_markdown

__all__ = [
    "KINDS",
    "Answer",
    "Backtest",
    "Conclusion",
    "Correction",
    "Corrector",
    "Demonstration",
    "Distribution",
    "Evaluation",
    "ForecastWarning",
    "Gate",
    "Rehearsal",
    "Sentence",
    "Tuning",
    "Verdicts",
    "backtest",
    "check",
    "conclude",
    "demonstrate",
    "doubts",
    "evaluate",
    "export",
    "fit",
    "forecast_many",
    "gate",
    "hindsight",
    "load",
    "project_file",
    "rehearse",
    "report",
    "to_csv",
    "to_html",
    "to_latex",
    "to_markdown",
    "train",
    "tune",
]
