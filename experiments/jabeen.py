"""Jabeen et al. (2024): HPEIAM, six models on three datasets."""

from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import typer
from rich.console import Console
from rich.progress import track

import hpeiam
import psrgm

from ._common import BLUE, GREEN, ORANGE, PURPLE, RESULTS, Folder, caveats, new_figure, publish

DATASETS = ("ds1", "ds2", "ds3")
MODELS = ("goel-okumoto", "delayed-s", "schneidewind", "weibull", "pham-zhang", "chang")
CRITERIA = ("mse", "r2", "prr", "pp", "sse_fit", "sse_predict")
# The paper's tables, plain then improved, exactly as printed.
PUBLISHED = {
    ("ds1", "goel-okumoto"): (
        (63.011, 0.971020, 0.401, 0.984, 805.685, 13.458),
        (0.686, 0.999647, 0.004, 0.004, 7.924, 0.991),
    ),
    ("ds1", "delayed-s"): (
        (26.198, 0.987217, 0.246, 0.139, 305.237, 35.337),
        (0.422, 0.999805, 2.98e-4, 2.88e-4, 4.01e-12, 5.491),
    ),
    ("ds1", "schneidewind"): (
        (62.883, 0.972552, 0.399, 0.948, 815.825, 1.659),
        (0.180, 0.999907, 2.80e-4, 2.80e-4, 2.154, 0.182),
    ),
    ("ds1", "weibull"): (
        (1375.959, 0.932477, 3.949, 1.602, 15866.040, 2021.430),
        (0.097, 0.999949, 1.79e-4, 1.80e-4, 1.218, 0.050),
    ),
    ("ds1", "pham-zhang"): (
        (34.116, 0.983113, 0.135, 0.202, 414.198, 29.312),
        (0.090, 0.999954, 1.39e-4, 1.39e-4, 1.080, 0.089),
    ),
    ("ds1", "chang"): ((0.265, 0.999947, 0.001, 0.001, 3.274, 0.166), (0.003, 0.999999, 1.88e-6, 1.87e-6, 0.0, 0.036)),
    ("ds2", "goel-okumoto"): (
        (156.551, 0.913709, 2.630, 2.716, 9079.931, 7351.426),
        (108.009, 0.937415, 1.443, 7.543, 6264.524, 5985.550),
    ),
    ("ds2", "delayed-s"): (
        (171.619, 0.870499, 97.365, 4.506, 9953.879, 4347.690),
        (115.538, 0.932069, 1.433, 3.495, 6701.222, 3769.988),
    ),
    ("ds2", "schneidewind"): (
        (138.738, 0.912115, 2.327, 2.964, 8046.790, 3823.724),
        (109.655, 0.936166, 1.282, 2.913, 2.913, 3557.542),
    ),
    ("ds2", "weibull"): (
        (273.337, 0.912739, 4.715, 3.010, 15853.547, 6169.454),
        (107.510, 0.937516, 1.465, 3.446, 6235.565, 3475.411),
    ),
    ("ds2", "pham-zhang"): (
        (562.830, 0.934307, 4.161, 10.950, 32644.157, 87.422),
        (14.209, 0.992911, 0.057, 0.046, 824.127, 7.86e-20),
    ),
    ("ds2", "chang"): (
        (61.280, 0.927225, 3.006, 2.426, 3554.213, 1641.775),
        (3.426, 0.997262, 0.672, 2.757, 198.710, 2.637),
    ),
}
Study = dict[tuple[str, str], dict[str, hpeiam.Evaluation]]
TOLERANCE = 0.5
RESIDUALS, DEFAULT, PAPER = "residual loop", "default corrector", "paper's protocol (given the held-out residuals)"
RESIDUALS_TO_TOLERANCE, DEFAULT_TO_TOLERANCE = (f"{name}, to the tolerance" for name in (RESIDUALS, DEFAULT))
CAUSAL = (RESIDUALS, RESIDUALS_TO_TOLERANCE, DEFAULT, DEFAULT_TO_TOLERANCE)
_TIE = 0.01  # squared errors this near, as a share, count as level


def run(iterations: int, tolerance: float) -> Study:
    study: Study = {}
    for name, model in track(list(product(DATASETS, MODELS)), "Fitting", console=Console(stderr=True)):
        evaluate = partial(hpeiam.evaluate, psrgm.load_dataset(name), model, kind="test")
        study[name, model] = {
            PAPER: evaluate(iterations, protocol="paper"),
            RESIDUALS: evaluate(iterations, corrector="residuals"),
            RESIDUALS_TO_TOLERANCE: evaluate(tolerance=tolerance, corrector="residuals"),
            DEFAULT: evaluate(iterations),
            DEFAULT_TO_TOLERANCE: evaluate(tolerance=tolerance),
        }
    return study


def tabulate(study: Study) -> pd.DataFrame:
    rows: dict[tuple[str, ...], list[float]] = {}
    for key, runs in study.items():
        plain, improved = PUBLISHED.get(key, np.full((2, len(CRITERIA)), np.nan))
        variants = {
            "plain, published": plain,
            "plain, reproduced": runs[DEFAULT].table.loc["plain", list(CRITERIA)],
            "improved, published": improved,
            **{
                f"improved, {name}": runs[name].table.loc["improved", list(CRITERIA)]
                for name in (PAPER, RESIDUALS, DEFAULT)
            },
        }
        rows |= {(*key, variant): list(values) for variant, values in variants.items()}
    index = pd.MultiIndex.from_tuples(rows, names=["dataset", "model", "variant"])
    return pd.DataFrame(rows.values(), index, CRITERIA)


def forecasts(study: Study) -> pd.DataFrame:
    """The squared error on the held-out points with no look-ahead, and the iterations that the tolerance took."""
    rows = {}
    for key, runs in study.items():
        errors = {name: runs[name].table.sse_predict["improved"] for name in CAUSAL}
        needed = {
            f"iterations, {name}": runs[long].iterations if runs[long].stop_reason == "tolerance" else np.nan
            for name, long in ((RESIDUALS, RESIDUALS_TO_TOLERANCE), (DEFAULT, DEFAULT_TO_TOLERANCE))
        }
        rows[key] = {"plain": runs[DEFAULT].table.sse_predict["plain"], **errors, **needed}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["dataset", "model"])


def wins_and_losses(errors: pd.DataFrame) -> pd.DataFrame:
    """Against the plain model. The ratio is a geometric mean, with 1 added to each error so that none is 0."""
    ratios = errors[list(CAUSAL)].div(errors.plain, axis=0)
    table = {
        "wins": (ratios < 1 - _TIE).sum(),
        "level": ((ratios - 1).abs() <= _TIE).sum(),
        "losses": (ratios > 1 + _TIE).sum(),
        "error over plain": np.exp(np.log1p(errors[list(CAUSAL)]).sub(np.log1p(errors.plain), axis=0).mean()),
    }
    return pd.DataFrame(table).rename_axis("correction")


def draw(study: Study, name: str, folder: Path) -> None:
    figure = new_figure(12, 7)
    for ax, model in zip(figure.subplots(2, 3, sharex=True, sharey=True).flat, MODELS, strict=True):
        runs = study[name, model]
        curves = runs[DEFAULT].curves
        ax.plot(curves.observed, "o", color="black", markersize=3, label="observed")
        ax.plot(curves.plain, "--", color=ORANGE, label="plain")
        ax.plot(runs[PAPER].curves.improved, ":", color=GREEN, label=PAPER)
        ax.plot(runs[RESIDUALS].curves.improved, color=BLUE, label=RESIDUALS)
        ax.plot(curves.improved, "-.", color=PURPLE, label=DEFAULT)
        ax.axvspan(curves.index[runs[DEFAULT].rows_fitted - 1], curves.index[-1], color="0.92", label="held out")
        ax.set_title(model)
    figure.supxlabel(f"time ({psrgm.load_dataset(name).unit}s)")
    figure.supylabel(f"cumulative failures, {name}")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    figure.savefig(folder / f"jabeen-{name}.png", dpi=110)


def main(
    output: Folder = RESULTS,
    iterations: Annotated[int, typer.Option(min=1, help="ANFIS iterations; the paper uses one.")] = 1,
    tolerance: Annotated[float, typer.Option(min=0, help="The MSE that the longer runs go on to.")] = TOLERANCE,
) -> None:
    """Published, by the paper's protocol, and as forecasts with no look-ahead, side by side."""
    study = run(iterations, tolerance)
    table = tabulate(study)
    publish(f"All criteria, after {iterations} iteration(s)", table, output, "jabeen")
    variants = table.index.unique("variant")
    predictions = table.sse_predict.unstack(sort=False)[variants]
    publish("SSE on the held-out 10%", predictions, output, "jabeen-prediction")
    for name in DATASETS:
        draw(study, name, output)
    caveats(
        "The paper's improved predictions are given each held-out residual as an input, so they are not forecasts.",
        "Its results for ds3 are missing from the text.",
        "Many of its plain fits are far from the optimum, and it prints the Pareto formula for Weibull and Chang.",
        "It does not state its ANFIS's settings, so its improved figures can be matched in kind only.",
    )
    errors = forecasts(study)
    title = f"With no look-ahead: SSE on the held-out 10%, after {iterations} iteration(s) and at an MSE of {tolerance}"
    publish(title, errors, output, "jabeen-forecasts")
    publish("Wins and losses against the plain model", wins_and_losses(errors), output, "jabeen-summary")


if __name__ == "__main__":
    typer.run(main)
