"""Figures. None is registered with pyplot, so they work without a screen and need no closing."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from anfis._checks import finite_number, one_of
from anfis._network.module import ANFIS
from anfis._training.loop import History

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS_PER_ROW = 3
_MOST_LEGEND_ENTRIES = 10  # the colours repeat after this


def _figure(figure: "Figure | None", width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained") if figure is None else figure


def _literal(text: str) -> str:
    """`text` as matplotlib shows it unchanged, with no mathematics between dollar signs."""
    return text.replace("$", r"\$")


def plot_memberships(net: ANFIS, *, figure: "Figure | None" = None) -> "Figure":
    """One panel for each input, with its membership functions over its range."""
    inputs = net.system().inputs
    columns = 2 if len(inputs) == 4 else min(len(inputs), _PANELS_PER_ROW)
    rows = math.ceil(len(inputs) / columns)
    figure = _figure(figure, 4.6 * columns, 2.7 * rows)
    for number, variable in enumerate(inputs, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.set(xlabel=_literal(variable.name), ylabel="membership", xlim=variable.range, ylim=(-0.03, 1.05))
        x = np.linspace(variable.range[0], variable.range[1], 400)
        lines = [axes.plot(x, function(x))[0] for function in variable.functions]
        if not lines:
            axes.text(0.5, 0.5, "does not split the rules", ha="center", color="0.4", transform=axes.transAxes)
        elif len(lines) <= _MOST_LEGEND_ENTRIES:
            labels = [_literal(function.name) for function in variable.functions]
            axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize="small")
    return figure


def plot_surface(
    net: ANFIS,
    inputs: Sequence[str] | None = None,
    *,
    at: Mapping[str, float] | None = None,
    output: str | None = None,
    figure: "Figure | None" = None,
) -> "Figure":
    """The output over one input (a curve) or two (contours); by default the first two.

    The other inputs are held at the values in `at`, or else at the middle of their ranges. `output` names one of
    several outputs; by default the first.
    """
    system, names = net.system(), net.input_names
    shown = names[:2] if inputs is None else [inputs] if isinstance(inputs, str) else list(inputs)
    at = at or {}
    output = net.output_names[0] if output is None else one_of(output, "output", net.output_names)
    if unknown := [name for name in [*shown, *at] if name not in names]:
        raise ValueError(f"there is no input called {unknown[0]!r}; the inputs are {names}")
    if len(shown) not in (1, 2) or len(set(shown)) < len(shown):
        raise ValueError(f"inputs must name one input or two different ones, got {shown}")
    ranges = {variable.name: variable.range for variable in system.inputs}
    held = {
        name: finite_number(at.get(name, sum(ranges[name]) / 2), f"at[{name!r}]") for name in names if name not in shown
    }
    mesh = np.meshgrid(*(np.linspace(ranges[name][0], ranges[name][1], 160) for name in shown))
    values: dict[str, Any] = {**held, **dict(zip(shown, mesh, strict=True))}
    points = np.column_stack([np.broadcast_to(values[name], mesh[0].shape).ravel() for name in names])
    heights = net.predict(points).reshape(*mesh[0].shape, -1)[..., net.output_names.index(output)]

    figure = _figure(figure, 6.0, 4.5)
    axes = figure.add_subplot()
    if len(shown) == 1:
        axes.plot(mesh[0], heights)
    else:
        figure.colorbar(axes.contourf(*mesh, heights, levels=20), ax=axes, label=_literal(output))
    axes.set(xlabel=_literal(shown[0]), ylabel=_literal([*shown, output][1]))
    if held:
        settings = ", ".join(f"{name} = {value:.4g}" for name, value in held.items())
        axes.set_title(_literal(f"at {settings}"), fontsize="small", wrap=True)
    return figure


def plot_history(history: History, *, figure: "Figure | None" = None) -> "Figure":
    """The training and validation RMSE by epoch, with the epoch that was kept."""
    figure = _figure(figure, 6.0, 3.8)
    axes = figure.add_subplot()
    marker = "o" if len(history.train_rmse) == 1 else None
    axes.plot(history.train_rmse, label="training", marker=marker)
    if history.validation_rmse is not None:
        axes.plot(history.validation_rmse, label="validation", marker=marker)
    axes.axvline(history.best_epoch, color="0.4", linestyle=":", label=f"kept: epoch {history.best_epoch}")
    spans_a_decade = 0 < 10 * history.train_rmse.min() < history.train_rmse.max()
    axes.set(xlabel="epoch", ylabel="RMSE", yscale="log" if spans_a_decade else "linear")
    axes.locator_params(axis="x", integer=True)
    axes.legend(frameon=False)
    return figure
