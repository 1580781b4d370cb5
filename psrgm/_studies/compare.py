"""Rank many models on one series."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from .._curves.effects import CHANGE_TIME, PACE
from .._data import FailureData
from .._errors import DataError
from .._estimation.additions import (
    ChangeRequest,
    CovariateNames,
    change_request,
    change_times,
    covariate_names,
    usable_covariates,
)
from .._estimation.request import ModelLike, check_request
from .._models.base import CATALOGUE, Model
from .._result.fitting import fit
from .._statistics.criteria import criteria
from .predictive import prequential
from .subsets import Subset, explore

_CRITERIA = ["loglik", "aic", "bic", *criteria([1, 2], [1, 2], 0)]
_HIGHER_IS_BETTER = {"loglik", "r2", "adjusted_r2", "fpa", "prequential"}
_PREDICTIVE = ["prequential", "u_distance", "y_distance"]
_MAX_BASELINE = 3  # parameters of a model that takes covariates by default


def compare(
    data: FailureData,
    models: Iterable[ModelLike] | Mapping[str, ModelLike] | None = None,
    method: str = "mle",
    *,
    holdout: float | None = None,
    rank_by: str | None = None,
    covariates: CovariateNames = None,
    change_point: ChangeRequest = None,
) -> pd.DataFrame:
    """One row per model, best first. A model that cannot be fitted is a last row, with the reason in `status`.

    By default every distinct curve that the data allows is fitted once, and `same_curve` gives its other names.
    `holdout` (a share below 1, or a number of rows) adds `presse`: the SSE on those last rows after refitting without
    them. The ranking is by `presse` if so, else by `aic` for maximum likelihood and `mse` for least squares.
    `rank_by="prequential"` ranks by one-step-ahead predictions of the second half, and adds their Kolmogorov distances.

    Each model is tried with subsets of the `covariates` (by default the data's; an empty list for none), and the
    columns `baseline` and `covariates` say which. A `change_point` is given to every model.
    """
    check_request(data, method)
    kept = None if holdout is None else rows_kept(data, holdout)
    figures = [*_CRITERIA, *([] if kept is None else ["presse"])]
    rank_by = rank_by or ("presse" if kept else "aic" if method == "mle" else "mse")
    if rank_by not in figures + _PREDICTIVE:
        raise DataError(f"Cannot rank by {rank_by!r}. Choose one of: {', '.join(figures + _PREDICTIVE)}.")
    figures += _PREDICTIVE if rank_by in _PREDICTIVE else []
    names = tuple(data.covariates if covariates is None else covariate_names(data, covariates))
    for name in names:  # missing or constant; a collinear subset is a failed row
        usable_covariates(data, [name], 0, lenient=False)
    change = change_request(data, change_point)
    change_times(data, change, 0, lenient=False)
    named = _named(_defaults(data, method, bool(names)) if models is None else models)
    rows: dict[str, dict[str, Any]] = {}

    @cache
    def score(baseline: str, subset: Subset) -> float:
        row = _row(data, named[baseline], method, subset, change, kept, rank_by in _PREDICTIVE)
        value = row.get(rank_by, np.nan)
        row["score"] = -value if rank_by in _HIGHER_IS_BETTER else abs(value) if rank_by == "bias" else value
        row |= {"baseline": baseline, "covariates": ", ".join(subset), "family": f"{row['family']} {subset}"}
        rows[f"{baseline} + {row['covariates']}" if subset else baseline] = row
        return np.inf if np.isnan(value) else row["score"]

    explore(list(named), names, score)
    added = [*(["baseline", "covariates"] if names else []), *([] if change is None else [CHANGE_TIME, PACE])]
    columns = ["k", *figures, "total", *added, "same_curve", "status", "family", "score"]
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=columns)
    scores = table.pop("score").groupby(table.pop("family")).transform("min")
    table.insert(0, "rank", scores.rank(method="dense").astype("Int64"))
    return table.astype({"k": "Int64"}).sort_values("rank", kind="stable").rename_axis("model")


def rows_kept(data: FailureData, holdout: float) -> int:
    """How many rows are left to fit when a share (below 1) or a number of rows is held out."""
    if not 0 < holdout < len(data) or (holdout > 1 and holdout != int(holdout)):
        raise DataError(f"holdout is {holdout:g}. Give a share below 1, or a whole number of rows below {len(data)}.")
    return len(data) - int(holdout) if holdout >= 1 else max(1, int(len(data) * (1 - holdout) + 0.5 - 1e-9))


def _defaults(data: FailureData, method: str, covariates: bool) -> list[Model]:
    return [
        model
        for model in CATALOGUE.values()
        if not model.same_as
        and (data.effort is not None or not model.needs_effort)
        and ((data.exact and method == "mle") or not model.needs_times)
        and (not covariates or (model.has_total and model.free_parameters <= _MAX_BASELINE))
    ]


def _named(models: Iterable[ModelLike] | Mapping[str, ModelLike]) -> dict[str, ModelLike]:
    if isinstance(models, Mapping) and models:
        return dict(models)
    named: dict[str, ModelLike] = {}
    for model in [models] if isinstance(models, str) else models:
        name = model if isinstance(model, str) else getattr(model, "name", getattr(model, "__name__", "model"))
        name = name.strip("<>")
        named[name if named.get(name, model) == model else f"{name}-{len(named) + 1}"] = model
    if not named:
        raise DataError("There are no models to compare. Name at least one, or leave models out for all.")
    return named


def _row(
    data: FailureData,
    model: ModelLike,
    method: str,
    covariates: Subset,
    change: ChangeRequest,
    kept: int | None,
    predict: bool,
) -> dict[str, Any]:
    row: dict[str, Any] = {"same_curve": "", "family": str(id(model))}
    try:
        fitted = fit(data, model, method, covariates=covariates, change_point=change)
        row |= {"k": fitted.free_parameters, **fitted.criteria, "total": fitted.total, "status": fitted.status}
        if fitted.change_point:
            row |= {CHANGE_TIME: fitted.change_point.time, PACE: fitted.change_point.pace}
        if not fitted.model.custom:
            family = fitted.model.family
            others = [m.name for m in CATALOGUE.values() if m.family == family and m is not fitted.model]
            row |= {"family": family, "same_curve": ", ".join(others)}
        if kept is not None:
            # Effort and covariates after the origin are not known at the origin, so they stay at the recent level.
            predicted = fitted.refit(data.head(kept)).mvf(data.times[kept:])
            row["presse"] = float(np.sum((predicted - data.cumulative[kept:]) ** 2))
        if predict:
            ahead = prequential(fitted)
            row |= {"prequential": ahead.loglik, "u_distance": ahead.u_distance, "y_distance": ahead.y_distance}
    except Exception as error:  # a user's function may raise anything
        row["status"] = f"failed{' on the hold-out' if 'k' in row else ''}: {error}"
    return row
