"""Rank many models on one series."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._data import FailureData
from .._errors import DataError
from .._estimation.estimate import ModelLike, check_request
from .._models.base import CATALOGUE, get_model
from .._result.fitting import fit
from .._statistics.criteria import criteria

_CRITERIA = ["loglik", "aic", "bic", *criteria([1, 2], [1, 2], 0)]
_HIGHER_IS_BETTER = {"loglik", "r2", "adjusted_r2", "fpa"}


def compare(
    data: FailureData,
    models: Iterable[ModelLike] | Mapping[str, ModelLike] | None = None,
    method: str = "mle",
    *,
    holdout: float | None = None,
    rank_by: str | None = None,
) -> pd.DataFrame:
    """One row per model, best first. A model that cannot be fitted is a last row, with the reason in `status`.

    By default every distinct curve that the data allows is fitted once, and `same_curve` gives its other names.
    `holdout` (a share below 1, or a number of rows) adds `presse`: the SSE on those last rows after refitting without
    them. The ranking is by `presse` if so, else by `aic` for maximum likelihood and `mse` for least squares.
    """
    check_request(data, method)
    kept = None if holdout is None else rows_kept(data, holdout)
    figures = [*_CRITERIA, *([] if kept is None else ["presse"])]
    rank_by = rank_by or ("presse" if kept else "aic" if method == "mle" else "mse")
    if rank_by not in figures:
        raise DataError(f"Cannot rank by {rank_by!r}. Choose one of: {', '.join(figures)}.")
    rows = {name: _row(data, model, method, kept) for name, model in _named(data, models).items()}
    columns = ["k", *figures, "total", "same_curve", "status", "family"]
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(columns=columns)
    score = -table[rank_by] if rank_by in _HIGHER_IS_BETTER else table[rank_by]
    score = (score.abs() if rank_by == "bias" else score).groupby(table.pop("family")).transform("min")
    table.insert(0, "rank", score.rank(method="dense").astype("Int64"))
    return table.astype({"k": "Int64"}).sort_values("rank", kind="stable").rename_axis("model")


def rows_kept(data: FailureData, holdout: float) -> int:
    """How many rows are left to fit when a share (below 1) or a number of rows is held out."""
    if not 0 < holdout < len(data) or (holdout > 1 and holdout != int(holdout)):
        raise DataError(f"holdout is {holdout:g}. Give a share below 1, or a whole number of rows below {len(data)}.")
    return len(data) - int(holdout) if holdout >= 1 else max(1, int(len(data) * (1 - holdout) + 0.5 - 1e-9))


def _named(data: FailureData, models: Iterable[ModelLike] | Mapping[str, ModelLike] | None) -> dict[str, ModelLike]:
    if models is None:
        usable = (m for m in CATALOGUE.values() if not m.same_as and (data.effort is not None or not m.needs_effort))
        return {model.name: model for model in usable}
    if isinstance(models, Mapping):
        return dict(models)
    named: dict[str, ModelLike] = {}
    for model in [models] if isinstance(models, str) else models:
        name = model if isinstance(model, str) else getattr(model, "name", getattr(model, "__name__", "model"))
        name = name.strip("<>")
        named[name if named.get(name, model) == model else f"{name}-{len(named) + 1}"] = model
    if not named:
        raise DataError("There are no models to compare. Name at least one, or leave models out for all.")
    return named


def _row(data: FailureData, model: ModelLike, method: str, kept: int | None) -> dict[str, Any]:
    row: dict[str, Any] = {"same_curve": "", "family": str(id(model))}
    try:
        fitted = fit(data, get_model(model) if isinstance(model, str) else model, method)
        row |= {"k": fitted.model.free_parameters, **fitted.criteria, "total": fitted.total, "status": fitted.status}
        if not fitted.model.custom:
            family = fitted.model.family
            others = [m.name for m in CATALOGUE.values() if m.family == family and m is not fitted.model]
            row |= {"family": family, "same_curve": ", ".join(others)}
        if kept is not None:
            # Effort after the origin is not known at the origin, so a two-dimensional model gets the recent pace.
            predicted = fitted.refit(data.head(kept)).mvf(data.times[kept:])
            row["presse"] = float(np.sum((predicted - data.cumulative[kept:]) ** 2))
    except Exception as error:  # a user's function may raise anything
        row["status"] = f"failed{' on the hold-out' if 'k' in row else ''}: {error}"
    return row
