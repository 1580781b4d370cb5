"""fit and compare: the plain models, without torch."""

from typing import Annotated

from typer import Option

import psrgm

from .._views.tables import cell
from .forecasting import draw
from .inputs import data_blocks, find_model, read_data
from .options import Data, Method, Plot, Reading, Seed
from .output import Output


def fit(
    data: Data,
    reading: Reading,
    model: Annotated[str, Option(help="A name from `hpeiam models`, or file.py:function.")] = "goel-okumoto",
    method: Method = "mle",
    level: Annotated[float, Option(help="The confidence of the parameters' intervals.")] = 0.95,
    first_period: Annotated[int, Option(help="Discount the periods before this one, as Schneidewind does.")] = 1,
    plot: Plot = None,
    seed: Seed = 0,
) -> Output:
    """Fit one growth model, with no correction."""
    series = read_data(data, reading)
    fitted = psrgm.fit(series, find_model(model), method, first_period=first_period, seed=seed)  # type: ignore[arg-type]
    intervals = fitted.intervals(level)
    draw(plot, fitted.plot)
    formula = f": m(t) = {fitted.model.text}" if fitted.model.text else ""
    blocks = [*data_blocks(series), ("Model", f"{fitted.model.name}{formula}"), ("Status", fitted.status)]
    blocks += [("Note", fitted.model.note)] if fitted.model.note else []
    blocks += [intervals, ", ".join(f"{name} {cell(value, 6) or '-'}" for name, value in fitted.criteria.items())]
    document = {"data": series, "model": fitted.model.name, "method": fitted.method, "status": fitted.status}
    document |= {"params": fitted.params, "loglik": fitted.loglik, "total": fitted.total}
    return Output(blocks, document | {"criteria": fitted.criteria, "intervals": intervals}, intervals)


def compare(
    data: Data,
    reading: Reading,
    models: Annotated[
        list[str] | None, Option("--models", "--model", metavar="A,B", help="[default: every distinct curve]")
    ] = None,
    method: Method = "mle",
    holdout: Annotated[float | None, Option(help="A share, or a number of last rows, to predict.")] = None,
    rank_by: Annotated[str | None, Option(metavar="CRITERION", help="[default: presse, aic or mse]")] = None,
) -> Output:
    """Rank the growth models on your data."""
    series = read_data(data, reading)
    names = [name.strip() for group in models or [] for name in group.split(",")]
    chosen = {
        name.rpartition(":")[2]: psrgm.get_model(m) if isinstance(m := find_model(name), str) else m for name in names
    }
    table = psrgm.compare(series, chosen or None, method, holdout=holdout, rank_by=rank_by)
    wanted = ["rank", "k", "loglik" if method == "mle" else "r2", "aic", "mse", "presse", "total", rank_by]
    shown = table[[name for name in dict.fromkeys(wanted) if name in table]]
    trend, failed = psrgm.laplace_test(series), table.status[table.status.str.startswith("failed")]
    blocks = [
        *data_blocks(series),
        ("Trend", trend.verdict),
        shown.assign(status=table.status.str.split(r"[:;]").str[0]),
    ]
    blocks += [(str(name), reason) for name, reason in failed.items()]
    return Output(blocks, {"data": series, "method": method, "trend": trend.verdict, "models": table}, table)
