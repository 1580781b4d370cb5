"""No forecast of the corpus uses a corrector that was trained on its own project."""

import warnings
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer
from joblib import Parallel, delayed

import hpeiam

from . import scores
from .corpus import Series, folds_of, published, read_corpus, textbook
from .forecasts import TOLD, UNTOLD, Method, forecasts
from .peers import STATSFORECAST

_SETS = (1, 3)  # fuzzy sets per splitting input, beside the default 2


def methods_of(rehearsals: list[hpeiam.Rehearsal], ablations: bool) -> dict[str, Method]:
    corrector = hpeiam.train(rehearsals)
    methods = {TOLD: Method(corrector), UNTOLD: Method(corrector, told=False)}
    methods["goel-okumoto"] = Method(corrector, model="goel-okumoto")
    if ablations:
        variants = [corrector.with_stages(corrector.stages[:count]) for count in range(1, len(corrector.stages))]
        for variant in variants + [hpeiam.train(rehearsals, n_mfs=sets) for sets in _SETS]:
            methods[label(variant)] = Method(variant)
    return methods


def label(corrector: hpeiam.Corrector) -> str:
    return f"{' + '.join(str(stage.n_rules) for stage in corrector.stages)} rules"


def run(tasks: list[tuple[Any, ...]], jobs: int) -> pd.DataFrame:
    return pd.DataFrame(
        [row for part in Parallel(n_jobs=jobs)(delayed(forecasts)(*task) for task in tasks) for row in part]
    )


def show(title: str, table: pd.DataFrame) -> None:
    print(f"{title}\n\n{hpeiam.to_markdown(table.round(3))}", flush=True)


def sample_of(corpus: list[Series], size: int) -> set[str]:
    """Of each kind, evenly spread over the names in their order."""
    names = [[series.name for series in corpus if series.kind == kind] for kind in hpeiam.KINDS]
    return {each[number * len(each) // size] for each in names if each for number in range(size)}


def main(
    folder: Annotated[
        Path | None, typer.Argument(help="Holds test/, release/ and ongoing/. By default, Musa's series.")
    ] = None,
    folds: Annotated[int, typer.Option(min=2)] = 4,
    jobs: int = 2,
    peers: Annotated[bool, typer.Option(help="Run statsforecast and pysrat too.")] = True,
    sample: Annotated[int, typer.Option(help="Series of each kind for pysrat, which is slow.")] = 5,
    ablations: Annotated[bool, typer.Option(help="Score fewer stages and other numbers of rules too.")] = True,
    plot: Annotated[Path, typer.Option(help="Where to save the calibration plot.")] = Path("results/calibration.png"),
) -> None:
    """Cross-validate the forecasts by project."""
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    corpus = read_corpus(folder)
    if len({series.project for series in corpus}) < folds:
        raise typer.BadParameter(f"{folds} folds need at least {folds} projects.")
    fold_of, sampled = folds_of(corpus, folds), sample_of(corpus, sample if peers else 0)
    rehearsals = hpeiam.rehearse([s.head() for s in corpus], kind=[s.kind for s in corpus], jobs=jobs)
    by_fold = Parallel(n_jobs=jobs)(
        delayed(methods_of)([r for r, own in zip(rehearsals, fold_of, strict=True) if own != fold], ablations)
        for fold in range(folds)
    )
    others = list(STATSFORECAST) if peers else []
    tasks = [
        (s, by_fold[fold], others + ["pysrat"] * (s.name in sampled)) for s, fold in zip(corpus, fold_of, strict=True)
    ]
    rows = run(tasks, jobs)
    compared = [TOLD, UNTOLD, f"{TOLD}, plain", "goel-okumoto", "goel-okumoto, plain", *others]
    show(f"Error relative to the recent rate, {len(corpus)} series in {folds} folds", scores.errors(rows, compared))
    show("Odds", scores.odds(rows))
    if peers:
        show(f"On {len(sampled)} series", scores.errors(rows[rows.series.isin(sampled)], [TOLD, "pysrat"]))
    if ablations:
        show("By stage and by rule count", scores.errors(rows, [*list(by_fold[0])[3:], TOLD]))
    plot.parent.mkdir(parents=True, exist_ok=True)
    scores.plot_calibration(rows, plot)
    show("Gates on a silence", scores.silences(corpus))
    doubted = rows[(rows.span == "rest") & (rows.method == TOLD)].astype({"doubted": bool})
    show(f"Origins in doubt: {doubted.doubted.mean():.1%}", doubted.groupby("kind")[["doubted"]].mean())

    shipped = {TOLD: Method(None), UNTOLD: Method(None, told=False)}
    outside = run([(series, shipped, others + ["pysrat"] * peers) for series in published()], jobs)
    show("The shipped corrector on published test campaigns", scores.errors(outside, [*compared, "pysrat"]))
    show("Its odds there", scores.odds(outside))
    simulated = run([(series, shipped, []) for series in textbook()], jobs)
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
