"""How often the gates of simulated teams that work in sprints are broken, and how often a sprint is seen in noise.

Run with `python -m experiments.benchmarks.sprints [FOLDER]`. The folder holds real histories: files of `created` dates,
and an index.csv with each one's name. Each gate has the tightest limit that the odds meet at 90%. Doubts and the
evidence of growth are left out. Exits with 1 if over 12% are broken on some day of the sprint.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd
import typer
from rich.progress import track

import psrgm
from hpeiam import to_markdown
from hpeiam._forecasting.plain import Plain, fit_plains
from hpeiam._forecasting.run import Run
from hpeiam._forecasting.settings import Settings
from hpeiam._result.correction import Correction
from hpeiam._support.types import Array
from psrgm._days import Days

Random = np.random.Generator
TARGET = 12
MONDAY = np.datetime64("2024-01-01")
WEEK = np.array([1, 1, 1, 1, 1, 0.05, 0.05])
HORIZONS = (3, 7, 28)  # days
RUSHES = ("last day", "last three days", "last week", "rising")
SHARES = (0.3, 0.6, 0.95)  # of the bugs that come in the rush, on top of the ordinary week's
RATES = (3, 10, 40)  # bugs a week, today
NOISES = ("Poisson", "by day", "by week")
LONG, SHORT = (4, 16), (1, 3)  # whole sprints seen


@dataclass(frozen=True)
class Team:
    weeks: int
    rush: str
    share: float
    rate: float
    noise: str
    kind: str

    @classmethod
    def draw(cls, random: Random, weeks: int) -> "Team":
        choices: tuple[Any, ...] = (RUSHES, SHARES, RATES, NOISES, ("ongoing", "release"))
        return cls(weeks, *(each[random.integers(len(each))] for each in choices))

    def pattern(self) -> Array:
        """Of each day of a sprint that starts on a Monday. The mean is 1."""
        ordinary = np.tile(WEEK, self.weeks)
        left = np.arange(7 * self.weeks)[::-1] - 2  # days to the last Friday
        if self.rush == "rising":
            rush = ordinary * np.arange(7 * self.weeks) ** 2
        else:
            rush = 1.0 * ((left >= 0) & (left < {"last day": 1, "last three days": 3, "last week": 5}[self.rush]))
        return (1 - self.share) * ordinary / ordinary.mean() + self.share * rush / rush.mean()

    def bugs(self, random: Random, days: int) -> Array:
        """On each of so many days, and of the longest horizon after them. A release's rate has fallen to a third."""
        day = np.arange(days + max(HORIZONS))
        means = self.rate / 7 * np.resize(self.pattern(), len(day))
        if self.kind == "release":
            means *= 3.0 ** (1 - day / days)
        if self.noise == "by day":  # three times Poisson's variance
            means = random.gamma(means / 2, 2)
        if self.noise == "by week":  # each week's testing varies by a third
            means *= random.gamma(9, 1 / 9, len(day))[day // 7]
        return random.poisson(means).astype(float)


def export(bugs: Array, sprint: int | None = None, closures: psrgm.Closures | None = None) -> psrgm.FailureData:
    """What the reader makes of so many bugs a day, by week."""
    day = np.arange(len(bugs))
    counts = np.bincount(day // 7, bugs)
    return psrgm.FailureData.from_counts(
        counts,
        np.minimum(np.arange(1, len(counts) + 1), len(bugs) / 7),
        unit="week",
        calendar=psrgm.Calendar(datetime.fromisoformat(str(MONDAY)), "week", sprint=sprint),
        days=Days.of(MONDAY, MONDAY + day, bugs),
        closures=closures,
    )


def results(series: list[psrgm.FailureData], kinds: list[str]) -> Iterator[tuple[int, Correction]]:
    """`hpeiam.fit` of all at once, with their positions. Those with no bugs are left out."""
    plains = fit_plains(series, "auto")
    for kind in set(kinds):
        chosen = {row: plain for row, plain in enumerate(plains) if isinstance(plain, Plain) and kinds[row] == kind}
        runs = Run.of_each(list(chosen.values()), Settings(kind=kind))
        yield from zip(chosen, map(Correction, runs), strict=True)


def clocks(weeks: int) -> dict[str, int | None]:
    return {"plain week": 1, "learned": None, "stated": weeks}


def failure_gates(teams: int, sprints: tuple[int, int], seed: int) -> Iterator[dict[str, Any]]:
    """So many teams for each length of sprint, and each of its days."""
    days = [(weeks, day) for weeks in (2, 3, 4) for day in range(1, 7 * weeks + 1)]
    for weeks, day in track(days, "Failures"):
        random = np.random.default_rng([seed, weeks, day, *sprints])
        drawn = [Team.draw(random, weeks) for _ in range(teams)]
        ages = 7 * weeks * random.integers(*sprints, teams, endpoint=True) + day
        bugs = [team.bugs(random, age) for team, age in zip(drawn, ages, strict=True)]
        for clock, sprint in clocks(weeks).items():
            series = [export(own[:age], sprint) for own, age in zip(bugs, ages, strict=True)]
            for row, result in results(series, [team.kind for team in drawn]):
                outlook = result._run.outlook
                limits = np.asarray(outlook.at(np.array(HORIZONS) / 7).quantile(0.9))
                case = vars(drawn[row]) | {"days left": 7 * weeks - day, "clock": clock, "found": outlook.clock.weeks}
                for horizon, limit in zip(HORIZONS, limits, strict=True):
                    actual = bugs[row][ages[row] :][:horizon].sum()
                    yield case | {"horizon": horizon, "limit": limit, "broken": 100.0 * (actual > limit)}


def lives(random: Random, bugs: Array, closing: Array) -> psrgm.Closures:
    """Each open bug is closed at the pace that `closing` gives each day of the sprint: half in about ten days."""
    created = np.repeat(np.arange(len(bugs)), bugs.astype(int)) + 0.5
    hazard = np.append(0.0, np.cumsum(np.resize(closing, len(bugs)))) / 14
    midnights = np.arange(len(hazard))
    reached = np.interp(created, midnights, hazard) + random.pareto(3, len(created)) * 3
    resolved = np.floor(np.interp(reached, hazard, midnights, right=np.inf)) + 0.5
    return psrgm.Closures(created / 7, resolved / 7)


def backlog_gates(teams: int, seed: int) -> Iterator[dict[str, Any]]:
    """For the bugs open in a week, where the rush is in the filing, in the closing, or in both."""
    for rushed, day in track([(r, d) for r in ("filing", "closing", "both") for d in range(1, 15)], "Open bugs"):
        random = np.random.default_rng([seed, day, len(rushed)])
        drawn, ages = [Team.draw(random, 2) for _ in range(teams)], 14 * random.integers(4, 17, teams) + day
        histories = []
        for team, age in zip(drawn, ages, strict=True):
            calm = replace(team, share=0.0)
            bugs = (calm if rushed == "closing" else team).bugs(random, age)
            histories.append((bugs[:age], lives(random, bugs, (calm if rushed == "filing" else team).pattern())))
        for clock, sprint in clocks(2).items():
            series = [export(bugs, sprint, closures.until(len(bugs) / 7)) for bugs, closures in histories]
            for row, result in results(series, [team.kind for team in drawn]):
                limit = result.backlog("1w", level=0.8).upper.iloc[-1]
                actual = histories[row][1].open_at(ages[row] / 7 + 1)
                yield {
                    "rush in": rushed,
                    "days left": 14 - day,
                    "clock": clock,
                    "limit": limit,
                    "broken": 100.0 * (actual > limit),
                }


def without_sprints(random: Random, disturbance: str) -> Array:
    days = int(random.integers(35, 400))
    team = replace(Team.draw(random, 1), share=0.0, noise=disturbance if disturbance in NOISES else "by day")
    bugs = team.bugs(random, days)[:days]
    if disturbance == "steep trend":
        bugs = random.poisson(5 * team.rate * np.resize(WEEK, days) * 100 ** -np.linspace(0, 1, days)).astype(float)
        bugs = bugs[::-1] if random.random() < 0.5 else bugs
    for _ in range({"one burst": 1, "three bursts": 3}.get(disturbance, 0)):
        bugs[random.integers(days) :][: random.integers(1, 6)] += 3 * team.rate
    return bugs


def false_sprints(histories: int, seed: int) -> pd.DataFrame:
    rows = {}
    for disturbance in (*NOISES, "steep trend", "one burst", "three bursts"):
        random = np.random.default_rng(seed)
        found = [psrgm.WorkingClock.of(export(without_sprints(random, disturbance))).weeks for _ in range(histories)]
        rows[disturbance] = {"sprint learned (%)": 100 * np.mean(np.array(found) > 1)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("noise")


def real_sprints(folder: Path) -> pd.DataFrame:
    """Each history as it stood every 30 days."""
    rows = {}
    for name in pd.read_csv(folder / "index.csv").name:
        created = pd.read_csv(folder / f"{name}.csv", parse_dates=["created"]).created.dt.normalize()
        bugs = np.bincount((created - created.min()).dt.days).astype(float)
        found = [psrgm.WorkingClock.of(export(bugs[:days])).weeks for days in range(60, len(bugs), 30)]
        rows[name] = {"exports": len(found), **{f"{weeks} weeks": found.count(weeks) for weeks in (2, 3, 4)}}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("history")
    table.loc["all"] = table.sum()
    return table


def summary(gates: pd.DataFrame, part: str) -> pd.DataFrame:
    """The share broken in all and on the worst day, and the mean limit, which shows what the safety costs."""
    groups = gates.groupby([part, "clock"])
    worst = gates.groupby([part, "clock", "days left"]).broken.mean().groupby([part, "clock"]).max()
    return pd.DataFrame({"broken (%)": groups.broken.mean(), "worst day (%)": worst, "limit": groups.limit.mean()})


def report(history: str, gates: pd.DataFrame) -> float:
    """Returns the share broken on the worst day, of any horizon, with the sprint learned or stated."""
    weekly = gates[gates.horizon == 7]
    by_day = weekly.pivot_table("broken", "days left", "clock")
    show(f"{history}: gates for a week broken (%), by the days left in the sprint", by_day)
    for part in ("weeks", "rush", "share", "noise", "kind"):
        show(f"{history}: gates for a week broken (%), by {part}", weekly.pivot_table("broken", part, "clock"))
    table = summary(gates, "horizon")
    show(f"{history}: by horizon in days", table)
    learned = weekly[weekly.clock == "learned"].assign(right=lambda rows: 100.0 * (rows.found == rows.weeks))
    shares = learned.pivot_table("right", "share", "rate", margins=True).rename(columns=str, index=str)
    show(f"{history}: sprint learned (%), by the rush's share and the bugs a week", shares)
    return float(table.drop("plain week", level="clock")["worst day (%)"].max())


def show(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n\n{to_markdown(table.round(1).reset_index())}\n", flush=True)


def main(
    folder: Annotated[Path | None, typer.Argument(help="Real histories, with an index.csv.")] = None,
    teams: Annotated[int, typer.Option(help="For each day of each length of sprint.")] = 400,
    seed: int = 0,
) -> None:
    """Measure gates under sprints."""
    worst = report("After 4 to 16 sprints", pd.DataFrame(failure_gates(teams, LONG, seed)))
    report("After 1 to 3 sprints", pd.DataFrame(failure_gates(teams // 4, SHORT, seed)))
    show("Open bugs in a week", summary(pd.DataFrame(backlog_gates(teams // 4, seed)), "rush in"))
    show("Teams with no sprints", false_sprints(5 * teams, seed))
    if folder:
        show("Sprints learned from real histories", real_sprints(folder))
    raise typer.Exit(0 if worst <= TARGET else 1)


if __name__ == "__main__":
    typer.run(main)
