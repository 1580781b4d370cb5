"""How often the change point's test and the demonstration chart are wrong, on simulated histories."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

import numpy as np
import pandas as pd
import typer
from rich.progress import track

import psrgm
from hpeiam import to_markdown
from psrgm import FailureData

Random = np.random.Generator
END, DECAY = 20, 0.08


def growth_counts(random: Random, scatter: str = "", pace: float = 1.0) -> FailureData:
    """Goel-Okumoto in 20 periods, about 240 failures, with the pace changed after the eighth."""
    t = np.arange(END + 1)
    means = -np.diff(300 * np.exp(-DECAY * (np.minimum(t, 8) + pace * np.maximum(t - 8, 0))))
    if scatter == "batches":  # four times the Poisson variance
        means = random.gamma(means / 3, 3)
    if scatter == "effort":  # each period's testing varies by 50%
        means = means * random.gamma(4, 1 / 4, END)
    return FailureData.from_counts(random.poisson(means))


def growth_times(random: Random, burst: float = 1.0) -> FailureData:
    """About 65 failure times, in bursts of that mean size."""
    firsts = random.exponential(1 / DECAY, random.poisson(80 / burst))
    times = np.repeat(firsts, random.geometric(1 / burst, len(firsts)))
    times += random.exponential(0.05, len(times)) * (burst > 1)
    return FailureData.from_times(np.sort(times[times < END]), END)


PROCESSES: dict[str, Callable[[Random], FailureData]] = {
    "Poisson counts": growth_counts,
    "counts with 4 times the variance": partial(growth_counts, scatter="batches"),
    "counts with effort varying by 50%": partial(growth_counts, scatter="effort"),
    "Poisson times": growth_times,
    "times in bursts of 2": partial(growth_times, burst=2),
    "Poisson counts, pace falls to 0.3": partial(growth_counts, pace=0.3),
}


def change_alarms(histories: int) -> pd.DataFrame:
    rows = {}
    for name, draw in track(PROCESSES.items(), "Change points"):
        random = np.random.default_rng(0)
        changes = [psrgm.fit(draw(random), change_point="auto", seed=seed).change_point for seed in range(histories)]
        found = np.array([change.p_value for change in changes if change])
        rows[name] = {f"p ≤ {level} (%)": 100 * np.mean(found <= level) for level in (0.05, 0.1)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("process")


def steady(random: Random, rate: float, exact: bool, dispersion: float) -> FailureData:
    if exact:
        return FailureData.from_times(random.exponential(1 / rate, 400).cumsum())
    means = np.full(300, rate) if dispersion == 1 else random.gamma(rate / (dispersion - 1), dispersion - 1, 300)
    return FailureData.from_counts(random.poisson(means))


def demonstration_risks(histories: int) -> pd.DataFrame:
    """At the usual settings, with one failure a period as the objective, and a stop at the first boundary."""
    rows = {}
    for name, exact, dispersion, told in (
        ("exact times", True, 1, 1),
        ("counts", False, 1, 1),
        ("counts with 3 times the variance", False, 3, 1),
        ("the same, with dispersion=3", False, 3, 3),
    ):
        random = np.random.default_rng(0)
        good, bad = (
            [psrgm.demonstrate(steady(random, rate, exact, dispersion), 1, dispersion=told) for _ in range(histories)]
            for rate in (1.0, 2.0)
        )
        rows[name] = {
            "good rejected (%)": 100 * np.mean([chart.first_verdict == "reject" for chart in good]),
            "bad accepted (%)": 100 * np.mean([chart.first_verdict == "accept" for chart in bad]),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("data")


def main(
    histories: Annotated[int, typer.Option(help="For each process; the chart gets 25 times as many.")] = 200,
) -> None:
    print(to_markdown(demonstration_risks(25 * histories)))
    print(to_markdown(change_alarms(histories)))


if __name__ == "__main__":
    typer.run(main)
