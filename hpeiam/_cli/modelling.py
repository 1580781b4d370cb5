"""fit, compare and diagnose: the plain models."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import psrgm

from .._views.sentences import MARGINAL
from .._views.tables import cell
from .inputs import costs_of, covariates_of, find_model, read_data
from .options import ChangePoint, Costs, Data, Method, Plot, Reading, Seed
from .output import Block, Output, data_output, draw

Model = Annotated[str, Option(help="A name from `hpeiam models`, or file.py:function.")]
_SHOWN_SUBSETS = 30


def _fitted(data: str, reading: Reading, model: str, method: str, **options: Any) -> psrgm.Fit:
    chosen: Any = find_model(model)
    series = read_data(data, reading)
    return psrgm.fit(series, chosen, method, covariates=covariates_of(series), **options)


def fit(
    data: Data,
    reading: Reading,
    model: Model = "goel-okumoto",
    method: Method = "mle",
    level: Annotated[float, Option(help="The confidence of the parameters' intervals.")] = 0.95,
    first_period: Annotated[int, Option(help="Discount the periods before this one, as Schneidewind does.")] = 1,
    change_point: ChangePoint = None,
    costs: Costs = None,
    plot: Plot = None,
    seed: Seed = 0,
) -> Output:
    """Fit one growth model, with no correction."""
    fitted = _fitted(data, reading, model, method, first_period=first_period, change_point=change_point, seed=seed)
    intervals, prices = fitted.intervals(level), costs_of(costs)
    draw(plot, fitted.plot)
    formula = f": {'' if fitted.model.needs_times else 'm(t) = '}{fitted.model.text}" if fitted.model.text else ""
    blocks: list[Block] = [("Model", f"{fitted.model.name}{formula}"), ("Status", fitted.status)]
    blocks += [("Note", fitted.model.note)] if fitted.model.note else []
    blocks += [
        *(("Note", note) for note in fitted.notes),
        intervals,
        ", ".join(f"{name} {cell(value, 6) or '-'}" for name, value in fitted.criteria.items()),
    ]
    document: dict[str, Any] = {"model": fitted.model.name, "method": fitted.method, "status": fitted.status}
    document |= {"params": fitted.params, "loglik": fitted.loglik, "total": fitted.total}
    document |= {"criteria": fitted.criteria, "intervals": intervals}
    if fitted.covariates:
        effects = document["effects"] = fitted.effects(level)
        blocks += list(effects.text)
    if prices:
        yields = document["yields"] = fitted.yields(prices, level)
        blocks += [*yields.text, MARGINAL]
    if fitted.change_point is not None:
        document["change_point"] = fitted.change_point.to_dict()
        blocks.append(fitted.change_point.text)
    if fitted.data.exact:
        wait = document["next_failure"] = fitted.next_failure()
        blocks.append(wait.text)
    return data_output(fitted.data, blocks, document, intervals)


def compare(
    data: Data,
    reading: Reading,
    models: Annotated[
        list[str] | None, Option("--models", "--model", metavar="A,B", help="[default: every distinct curve]")
    ] = None,
    method: Method = "mle",
    holdout: Annotated[float | None, Option(help="A share, or a number of last rows, to predict.")] = None,
    rank_by: Annotated[
        str | None, Option(metavar="CRITERION", help="Such as bic or prequential. [default: presse, aic or mse]")
    ] = None,
    change_point: ChangePoint = None,
) -> Output:
    """Rank the growth models on your data, and with --covariates their subsets too."""
    series = read_data(data, reading)
    names = [name.strip() for group in models or [] for name in group.split(",")]
    chosen = {
        name.rpartition(":")[2]: psrgm.get_model(m) if isinstance(m := find_model(name), str) else m for name in names
    }
    covariates = covariates_of(series) or []
    options: dict[str, Any] = {"holdout": holdout, "rank_by": rank_by, "change_point": change_point}
    table = psrgm.compare(series, chosen or None, method, covariates=covariates, **options)
    wanted = ["rank", "k", "loglik" if method == "mle" else "r2", "aic", "mse", "presse", "total", rank_by]
    wanted += ["u_distance", "y_distance", "change_time", "change_pace"]
    shown = table[[name for name in dict.fromkeys(wanted) if name in table]]
    shown = shown.assign(status=table.status.str.split(r"[:;]").str[0])
    trend, failed = psrgm.laplace_test(series), table.status[table.status.str.startswith("failed")]
    blocks: list[Block] = [("Trend", trend.verdict)]
    if covariates and len(shown) > _SHOWN_SUBSETS:
        blocks += [f"The best {_SHOWN_SUBSETS} of {len(shown)} (--export saves all):", shown.head(_SHOWN_SUBSETS)]
    else:
        blocks += [shown]
    blocks += [(", ".join(names.index), str(reason)) for reason, names in failed.groupby(failed, sort=False)]
    return data_output(series, blocks, {"method": method, "trend": trend.verdict, "models": table}, table)


def diagnose(
    data: Data,
    reading: Reading,
    model: Model = "goel-okumoto",
    method: Method = "mle",
    change_point: ChangePoint = None,
    start: Annotated[int | None, Option(metavar="N", help="Rows fitted before the first prediction.")] = None,
    refits: Annotated[int, Option(help="The most times to refit along the way.")] = 20,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Save the u-plot and the y-plot, side by side.")] = None,
) -> Output:
    """Check one model's predictions, a step at a time: prequential likelihood, u-plot and y-plot."""
    fitted = _fitted(data, reading, model, method, change_point=change_point)
    predictions = psrgm.prequential(fitted, start=start, refits=refits)
    draw(plot, lambda ax: predictions.plot(ax, kind="u"), lambda ax: predictions.plot(ax, kind="y"))
    table = predictions.to_frame()
    document = {"model": fitted.model.name, **predictions.to_dict(), "predictions": table}
    return data_output(fitted.data, [("Model", fitted.model.name), predictions.text], document, table)
