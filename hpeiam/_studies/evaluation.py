"""The HPEIAM paper's evaluation: fit the first rows, predict the rest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import psrgm

from .._forecasting.kinds import kind_of
from .._forecasting.plain import Plain, check_data
from .._forecasting.run import AUTO_WITH_TOLERANCE, Run
from .._forecasting.settings import MAX_ITERATIONS, CorrectorChoice, Settings
from .._forecasting.stages import train_network
from .._support.checks import one_of, probability, whole
from .._support.types import Array, ModelChoice

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LABELS = {
    "causal": "causal forecast",
    "paper": "paper's protocol (given the held-out residuals)",
}
_PAPERS_TRAINING = {"epochs": 10, "ridge": 0}


@dataclass(frozen=True, eq=False)
class Evaluation:
    protocol: str
    label: str
    """Says whether the held-out answers were used. Show it beside every figure."""
    rows_fitted: int
    curves: pd.DataFrame
    """Cumulative failures at every time: observed, plain, improved."""
    table: pd.DataFrame
    """The criteria of the plain and the improved model."""
    kind: str | None = None
    """The kind of project that a causal forecast was for."""
    iterations: int = 1
    """How many the loop made."""
    stop_reason: str = "iterations"
    """Why it made no more: "tolerance", "iterations" or "no-gain"."""
    data: psrgm.FailureData | None = field(default=None, repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The three curves, with the periods that were held out shaded."""
        from .._views.study_plots import plot_evaluation

        return plot_evaluation(self.data, self.curves, self.rows_fitted, self.label, ax)


def evaluate(
    data: psrgm.FailureData,
    model: ModelChoice = "goel-okumoto",
    iterations: int | None = None,
    *,
    protocol: str = "causal",
    share: float = 0.9,
    tolerance: float | None = None,
    corrector: CorrectorChoice = None,
    anfis: Mapping[str, Any] | None = None,
    method: str = "mle",
    kind: str | None = None,
) -> Evaluation:
    """Fit the first `share` of the periods and predict the others, by the median forecast.

    `iterations` is the most to make: by default 1, or 50 with a `tolerance`. The other arguments are those of
    `hpeiam.fit`.

    `protocol="paper"` feeds the ANFIS each point's own residual, held-out points included, as the paper does.
    It is for reproduction only: its predictions are made from the answers.
    """
    one_of(protocol, "protocol", list(LABELS))
    if iterations is None:
        iterations = 1 if tolerance is None else AUTO_WITH_TOLERANCE
    iterations = whole(iterations, "iterations", 0, MAX_ITERATIONS)
    check_data(data)
    if data.exact:
        raise psrgm.DataError("The evaluation works on periods. Count the failure times with data.grouped(periods).")
    rows = max(1, int(probability(share, "share") * len(data)))
    past = data.head(rows)
    check_data(past)
    model = model.refit(past) if isinstance(model, psrgm.Fit) else model
    settings = Settings.of(model, iterations, tolerance, corrector=corrector, anfis=anfis, method=method, kind=kind)
    plain = settings.fit_plain(past)
    if protocol == "paper":
        improved, made, stop_reason = _given_the_answers(data, plain, settings)
    else:
        run = Run.of(plain, settings)
        improved, made, stop_reason = run.mvf(data.times), run.loop.iterations, run.stop_reason
    curves = pd.DataFrame(
        {"observed": data.cumulative, "plain": plain.mvf(data.times), "improved": improved},
        index=pd.Index(data.times, name="time"),
    )
    scores = {name: _criteria(data, plain, curves[name].to_numpy()) for name in ("plain", "improved")}
    table = pd.DataFrame.from_dict(scores, orient="index")
    return Evaluation(
        protocol, LABELS[protocol], rows, curves, table, kind_of(data, settings.kind), made, stop_reason, data
    )


def _criteria(data: psrgm.FailureData, plain: Plain, curve: Array) -> dict[str, float]:
    rows = len(plain.data)
    fit = psrgm.criteria(plain.data.cumulative, curve[:rows], plain.free_parameters)
    errors = {"sse_fit": fit["sse"], "sse_predict": float(((curve - data.cumulative)[rows:] ** 2).sum())}
    return {name: fit[name] for name in ("mse", "r2", "prr", "pp")} | errors


def _given_the_answers(data: psrgm.FailureData, plain: Plain, settings: Settings) -> tuple[Array, int, str]:
    """The improved curve, the iterations made, and why they ended."""
    curve, rows, made = plain.mvf(data.times), len(plain.data), 0
    while settings.tolerance is None or _criteria(data, plain, curve)["mse"] > settings.tolerance:
        if made == settings.iterations:
            return curve, made, "iterations"
        residuals = data.cumulative - curve
        inputs = np.column_stack([np.arange(1.0, len(curve) + 1), residuals])
        training = {**_PAPERS_TRAINING, **settings.anfis}
        net = train_network(inputs[:rows], residuals[:rows], ("number", "residual", "y"), 2, training, settings.seed)
        curve, made = curve + net.predict(inputs), made + 1
    return curve, made, "tolerance"
