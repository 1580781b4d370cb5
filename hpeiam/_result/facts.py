"""How a result came about, as labelled lines."""

from collections.abc import Sequence

import psrgm

from .._decisions.cautions import leading_fit
from .._forecasting.run import Run
from .._forecasting.table import disagreement, members_table
from .._views import sentences


def facts_of(run: Run, doubts: Sequence[str], horizon: float) -> list[tuple[str, str]]:
    plain, settings = run.plain, run.settings
    grouping = [("Note", sentences.grouping_line(plain.periods, plain.step))] if plain.data.exact else []
    lines = [*sentences.data_facts(plain.data, doubts), *grouping]
    if run.outlook.clock.text:
        lines.append(("Working days", run.outlook.clock.text))
    closing = run.outlook.clock.for_closures()
    if closing.weeks > run.outlook.clock.weeks:
        lines.append(("Closing days", closing.text))
    lines.append(("Kind", sentences.kind_note([run.loop.kind], settings)))
    leader = leading_fit(plain)
    if leader is None:
        return [*lines, ("Model", "none, as there has been no failure")]
    if len(plain.fits) > 1:
        members = members_table(run.outlook, horizon * plain.step)
        model = sentences.ensemble_line(members, disagreement(members))
    else:
        model = sentences.model_line(leader)
    stopped = run.stop_reason, run.forecast_iterations, settings.tolerance, settings.validated_only
    lines += [("Model", model), ("Iterations", sentences.iterations_line(run.loop.mse, *stopped))]
    return [
        *lines,
        *_additions(leader, f" (By the leading model, {leader.model.name}.)" if len(plain.fits) > 1 else ""),
    ]


def _additions(fit: psrgm.Fit, whose: str) -> list[tuple[str, str]]:
    lines = [("Note", note) for note in fit.notes]
    if fit.covariates:
        lines += [("Covariates", " ".join(fit.effects().text) + whose), ("Plan", sentences.plan_line(fit))]
    if fit.change_point is not None:
        lines.append(("Change point", fit.change_point.text + whose))
    return lines
