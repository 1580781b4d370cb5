"""Why the forecast is what it is: steps that multiply from the recent rate to the median."""

import numpy as np
import pandas as pd

from .corrector.inputs import Situation
from .corrector.nets import Step
from .corrector.past import Past
from .run import Run

_SLIGHT = 0.02  # a step this near to 1 is left to the next


def explanation(run: Run, length: float) -> pd.DataFrame:
    plain, outlook, median = run.plain, run.outlook, float(run.outlook.at(length).median)
    if not plain.fits:
        return _table([("no failure so far: a cautious guess from the length of the silence", median)])
    usual = run.loop.under({}) if plain.planned_periods else run.loop
    situation = Situation.of(Past.of(usual.plain, outlook.kind))
    reach = float(outlook.clock.ahead(length)) / outlook.basis.data.end
    steps = [("the recent rate, kept up", situation.recent.item() * reach)]
    if reach == 0:
        return _table([("there is no working time within the horizon", 0.0)])
    if not outlook.corrected:
        steps.append(("the plain model, uncorrected", float(outlook.base(np.array([length]))[0])))
    else:
        steps += usual.reasons(reach, median)
    others = ["the test plan"] if plain.planned_periods else []
    if run.forecast_iterations > 1:
        others.append("the later iterations")
    kept = steps[:1]
    for reason, failures in steps[1:]:
        if kept[-1][1] > 0 and abs(failures / kept[-1][1] - 1) > _SLIGHT:
            kept.append((reason, failures))
    return _table([*kept, (", and ".join([*others, "the median, in whole failures"]), median)])


def _table(steps: list[Step]) -> pd.DataFrame:
    table = pd.DataFrame(steps, columns=["reason", "failures"])
    table.insert(1, "factor", (table.failures / table.failures.shift()).fillna(1.0))
    return table
