"""How a result came about, as labelled lines."""

from collections.abc import Sequence

import psrgm

from .._forecasting.plain import Plain
from .._forecasting.run import Run
from .._forecasting.table import disagreement, members_table
from .._views import sentences


def leading_fit(plain: Plain) -> psrgm.Fit | None:
    """The member with the largest share, which speaks for the ensemble on covariates and a change point."""
    return plain.fits[int(plain.shares.argmax())] if plain.fits else None


def facts_of(run: Run, doubts: Sequence[str], horizon: float) -> list[tuple[str, str]]:
    plain, settings = run.plain, run.settings
    grouping = [("Note", sentences.grouping_line(plain.periods, plain.step))] if plain.data.exact else []
    lines = [*sentences.data_facts(plain.data, doubts), *grouping]
    lines.append(("Kind", sentences.kind_line(run.loop.kind, told=settings.kind is not None)))
    if not plain.fits:
        return [*lines, ("Model", "none, as there has been no failure")]
    if len(plain.fits) > 1:
        members = members_table(run.outlook, horizon * plain.step)
        model = sentences.ensemble_line(members, disagreement(members))
    else:
        model = sentences.model_line(plain.fits[0])
    stopped = run.stop_reason, run.forecast_iterations, settings.tolerance, settings.validated_only
    return [*lines, ("Model", model), ("Iterations", sentences.iterations_line(run.loop.mse, *stopped))]
