"""How long a forecast takes, as multiples of work that any tool of this kind must do."""

import resource
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import pandas as pd
import typer

import hpeiam
import psrgm

COMMANDS = ("forecast ds1", "gate ds1 --horizon 4 --max-failures 60", "decide ds1")
COMMAND_TARGET, PROCESS_TARGET = 2.3, 4.0


def child_seconds(*arguments: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def own_seconds(work: Callable[[psrgm.FailureData], None], data: psrgm.FailureData) -> float:
    started = time.process_time()
    work(data)
    return time.process_time() - started


def beside(ours: Callable[[], float], reference: Callable[[], float], runs: int) -> dict[str, float]:
    """Medians of alternating runs, after one of each to warm up."""
    pairs = [(ours(), reference()) for _ in range(runs + 1)][1:]
    seconds, unit = (statistics.median(column) for column in zip(*pairs, strict=True))
    return {"seconds": seconds, "reference": unit, "ratio": seconds / unit}


def forecast(data: psrgm.FailureData) -> None:
    hpeiam.fit(data).forecast()


def seven_fits(data: psrgm.FailureData) -> None:
    for _ in range(7):
        psrgm.fit(data, "weibull")


def main(runs: int = 9) -> None:
    """CPU time of the commands beside importing pandas and scipy.special, and in process beside seven Weibull fits."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    importing = partial(child_seconds, "-c", "import pandas, scipy.special")
    commands = {
        line: beside(partial(child_seconds, "-m", "hpeiam", *line.split()), importing, runs) for line in COMMANDS
    }
    inside = {
        data.name: beside(partial(own_seconds, forecast, data), partial(own_seconds, seven_fits, data), runs)
        for data in map(psrgm.load_dataset, psrgm.dataset_names())
    }
    met = True
    for rows, target in ((commands, COMMAND_TARGET), (inside, PROCESS_TARGET)):
        table = pd.DataFrame(rows).T.rename_axis(f"target {target:g}")
        print(hpeiam.to_markdown(table, 3))
        met &= bool(table.ratio.max() <= target)
    raise typer.Exit(0 if met else 1)


if __name__ == "__main__":
    typer.run(main)
