"""No series is forecast by a corrector that was trained on its own group."""

import warnings
from collections.abc import Callable, Iterable
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer
from joblib import Parallel, delayed

import hpeiam

from . import scores
from .corpus import folds_of, published, read_corpus, textbook
from .forecasts import Row, of_history, of_series
from .histories import read_histories
from .peers import PEERS
from .scores import TOLD, UNTOLD
from .true_models import true_models


def run(work: Callable[..., list[Row]], tasks: Iterable[tuple[Any, ...]], jobs: int) -> pd.DataFrame:
    return pd.DataFrame([row for part in Parallel(jobs)(delayed(work)(*task) for task in tasks) for row in part])


def show(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n\n{hpeiam.to_markdown(table.round(3))}", flush=True)


def main(
    folder: Annotated[
        Path | None, typer.Argument(help="Holds test/, release/ and ongoing/. By default, Musa's series.")
    ] = None,
    histories: Annotated[Path | None, typer.Option(help="Holds whole bug histories by day.")] = None,
    folds: Annotated[int, typer.Option(min=2)] = 4,
    jobs: int = 2,
    ship: Annotated[bool, typer.Option("--ship", help="Only train on it all, and save as the shipped one.")] = False,
    plot: Annotated[Path, typer.Option(help="Where to save the calibration plot.")] = Path("results/calibration.png"),
) -> None:
    """Cross-validate the forecasts by group."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    corpus, dated = read_corpus(folder), read_histories(histories)
    groups, kinds = (
        [s.group for s in corpus] + [h.group for h in dated],
        [s.kind for s in corpus] + [h.kind for h in dated],
    )
    if len(set(groups)) < folds:
        raise typer.BadParameter(f"{folds} folds need at least {folds} groups.")
    rehearsals = hpeiam.rehearse([s.head() for s in corpus] + [h.for_training() for h in dated], kind=kinds, jobs=jobs)
    if ship:
        hpeiam.train(rehearsals).save(str(files("hpeiam") / "_forecasting" / "corrector" / "shipped.json"))
        return
    fold_of = folds_of(
        groups, [f"{kind}{', dated' * (place >= len(corpus))}" for place, kind in enumerate(kinds)], folds
    )
    trained = Parallel(jobs)(
        delayed(hpeiam.train)([own for own, group in zip(rehearsals, groups, strict=True) if fold_of[group] != fold])
        for fold in range(folds)
    )
    rows = run(of_series, [(series, trained[fold_of[series.group]], PEERS) for series in corpus], jobs)
    exports = run(of_history, [(history, trained[fold_of[history.group]], PEERS) for history in dated], jobs)
    both = pd.concat([rows, exports], ignore_index=True)
    show(f"{len(corpus)} series and {len(dated)} dated histories in {folds} folds", scores.by_method(both))
    show("Odds", scores.odds(both))
    first = both[both.group.map(fold_of) == 0]
    show("The first fold, which was set aside for most of the design", scores.by_method(first).loc[[TOLD]])
    print(f"One more failure in the last period lowers the 90% limit in {rows.lowered.mean():.2%} of forecasts.")
    if dated:
        print(f"By day and by the default period, the 90% limit is the same in {exports.same.mean():.1%}.")
        print(f"Doubts and sudden rises withhold {exports.withheld.mean():.1%} of the passes that the odds allow.")
    plot.parent.mkdir(parents=True, exist_ok=True)
    scores.plot_calibration(both, plot)
    show("Gates on a silence", scores.silences(corpus))
    doubted = rows[(rows.span == "rest") & (rows.method == TOLD)].astype({"doubted": bool})
    show(f"Origins in doubt: {doubted.doubted.mean():.1%}", doubted.groupby("kind")[["doubted"]].mean())

    outside = run(of_series, [(series, None, PEERS) for series in published()], jobs)
    show("The shipped corrector on published test campaigns", scores.by_method(outside))
    show("Its odds there", scores.odds(outside[outside.method == TOLD]))
    show("On simulated processes, from their own model", true_models(hpeiam.Corrector.shipped()))
    simulated = run(of_series, [(series, None, {}) for series in textbook()], jobs)
    show("Failures remaining", scores.remaining(remaining_groups(rows, simulated)))


def remaining_groups(rows: pd.DataFrame, simulated: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A release has gone quiet if its last quarter has no failure. Its origins are those up to halfway."""
    releases = rows[(rows.kind == "release") & (rows.cut <= 0.5)]
    quiet, told = releases[releases.quiet.eq(True)], simulated[simulated.method == TOLD]
    return {
        "quiet releases": quiet[quiet.method == TOLD],
        "those with three or more to come": quiet[(quiet.method == TOLD) & (quiet.actual >= 3)],
        "quiet releases, not told": quiet[quiet.method == UNTOLD],
        "all releases, to their last week": releases[releases.method == TOLD],
        "textbook": told,
        "textbook, from the last cut": told[told.cut == told.cut.max()],
        "textbook, not told": simulated[simulated.method == UNTOLD],
    }


if __name__ == "__main__":
    typer.run(main)
