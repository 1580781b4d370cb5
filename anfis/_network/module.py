"""Jang's five-layer network."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor, nn

from anfis._checks import Data, Floats, named_table
from anfis._initialise.rules import Seed, initial_system
from anfis._premises.layout import FARTHEST_INPUT
from anfis._snapshot.snapshot import ARRAYS, Snapshot
from anfis._system.scaling import offset_and_scale
from anfis._system.values import System

_BLOCK_CELLS = 2**18


def to_numpy(tensor: Tensor) -> Floats:
    """A float64 copy of `tensor`."""
    return tensor.detach().cpu().double().numpy().copy()


class ANFIS(nn.Module):
    """A first-order Sugeno fuzzy system as a float64 torch module.

    It takes and returns the user's units, and computes on ranges scaled to [-1, 1]. Build one with `from_data`,
    or from a `System` written by hand.

    Attributes:
        premises: The membership functions' trainable values, as one flat vector. Widths and gaps are held as
            logarithms, so any optimiser keeps them positive. `system()` gives them in natural form.
        consequents: (rules, inputs + 1): each rule's slopes, then its constant, in scaled units.
    """

    input_ranges: Tensor
    output_range: Tensor
    rule_weights: Tensor
    incidence: Tensor

    def __init__(self, system: System) -> None:
        super().__init__()
        if not isinstance(system, System):
            raise TypeError(f"ANFIS takes a System, got {type(system).__name__}; for data, use ANFIS.from_data(x, y)")
        self._adopt(Snapshot(system))

    def _adopt(self, snapshot: Snapshot) -> None:
        self._origin = snapshot  # for its names and structure; the tensors hold the current numbers
        self.premises = nn.Parameter(torch.tensor(snapshot.premises))
        self.consequents = nn.Parameter(torch.tensor(snapshot.consequents))
        for name in ("input_ranges", "output_range", "rule_weights"):
            self.register_buffer(name, torch.tensor(getattr(snapshot, name)))
        self.register_buffer("incidence", torch.tensor(snapshot.wiring.incidence), persistent=False)

    @classmethod
    def from_snapshot(cls, snapshot: Snapshot) -> Self:
        """A trainable network with exactly the numbers of `snapshot`."""
        if not isinstance(snapshot, Snapshot):
            raise TypeError(f"from_snapshot takes a Snapshot, got {type(snapshot).__name__}")
        net = cls(snapshot.outline)
        net._adopt(snapshot)
        return net

    def snapshot(self) -> Snapshot:
        """An immutable copy of the network as it is now, which needs no torch."""
        return self._origin.with_arrays(**{name: to_numpy(getattr(self, name)) for name in ARRAYS})

    @classmethod
    def from_data(
        cls,
        x: Data,
        y: Data | None = None,
        *,
        n_mfs: int | Sequence[int] = 2,
        mf: str | Sequence[str] = "bell",
        init: str = "grid",
        radius: float | None = None,
        input_names: Sequence[str] | None = None,
        output_name: str = "y",
        random_state: Seed = 0,
    ) -> Self:
        """An untrained network that covers `x`. Its consequents are zero: it returns the middle of `y`'s range.

        Args:
            x: (rows, inputs).
            y: Sets the output's scale and takes part in clustering. Without it the output is not scaled.
            n_mfs: Functions per input, or a list with a count for each. With "fcm", the number of clusters.
                An input with a count of 1, or with constant values, does not split the rules.
            mf: "bell", "gaussian", "gaussian2", "sigmoid", "triangle" or "trapezoid", or a list with one per input.
            init: "grid", "fcm" (fuzzy c-means) or "subtractive".
            radius: A subtractive cluster's reach, as a share of each range. The default grows with the inputs.
            input_names: By default a data frame's columns, else x1, x2, ...
            output_name: The output's name in rules, plots and files.
            random_state: Seeds the clustering.
        """
        return cls(
            initial_system(
                x,
                y,
                n_mfs=n_mfs,
                mf=mf,
                init=init,
                radius=radius,
                input_names=input_names,
                output_name=output_name,
                random_state=random_state,
            )
        )

    @property
    def input_names(self) -> list[str]:
        """The inputs' names, in order."""
        return self._origin.input_names

    @property
    def n_inputs(self) -> int:
        """The number of inputs."""
        return self._origin.n_inputs

    @property
    def n_rules(self) -> int:
        """The number of rules."""
        return self._origin.n_rules

    def forward(self, x: Data) -> Tensor:
        """Map (..., inputs) to (...)."""
        scaled = self._scaled(x)
        blend = self._strengths(scaled) @ self.consequents  # layers 4 and 5, summed over the rules first
        offset, scale = offset_and_scale(self.output_range)
        return ((blend[..., :-1] * scaled).sum(-1) + blend[..., -1]) * scale + offset

    def strengths(self, x: Data) -> Tensor:
        """Map (..., inputs) to the normalised firing strengths (..., rules), which sum to 1."""
        return self._strengths(self._scaled(x))

    def predict(self, x: Data) -> Floats:
        """The outputs as a numpy array, computed in blocks and without gradients."""
        table = named_table(x, "x", self.input_names)
        rows = max(1, _BLOCK_CELLS // max(self.incidence.shape))
        with torch.no_grad():
            return np.concatenate([to_numpy(self(table[start : start + rows])) for start in range(0, len(table), rows)])

    def system(self) -> System:
        """The network as it is now, as plain values in the user's units."""
        return self.snapshot().system()

    def rules(self, digits: int = 4) -> list[str]:
        """The rules as IF-THEN sentences in the user's names and units, to `digits` significant digits."""
        return self.snapshot().rules(digits)

    def to_dict(self) -> dict[str, Any]:
        """A readable, versioned description, ready for `json.dumps`."""
        return self.snapshot().to_dict()

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The network that `to_dict` described, with bit-identical outputs. ValueError if damaged or newer."""
        return cls.from_snapshot(Snapshot.from_dict(document))

    def save(self, path: str | PathLike[str]) -> None:
        """Write the network: as a MATLAB Sugeno system if `path` ends in .fis, otherwise as JSON."""
        self.snapshot().save(path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read a JSON or Sugeno .fis file, told apart by its content. ValueError if it cannot be used."""
        return cls.from_snapshot(Snapshot.load(path))

    def extra_repr(self) -> str:
        return f"inputs={self.input_names}, output={self._origin.outline.output.name!r}, rules={self.n_rules}"

    def _scaled(self, x: Data) -> Tensor:
        if not isinstance(x, Tensor):
            x = torch.from_numpy(np.array(x, dtype=np.float64, order="C")).to(self.consequents)
        if x.shape[-1:] != (self.n_inputs,):
            raise ValueError(f"x must have shape (rows, {self.n_inputs}), got {tuple(x.shape)}")
        offset, scale = offset_and_scale(self.input_ranges)
        return (x.to(self.consequents.dtype) - offset) / scale

    def _strengths(self, scaled: Tensor) -> Tensor:
        """Layers 1 to 3. Products are sums of logarithms, so the strengths never all vanish."""
        columns = scaled.reshape(-1, self.n_inputs).T.clamp(-FARTHEST_INPUT, FARTHEST_INPUT)
        groups = [values for values, _ in self._origin.wiring.layout.log_degrees(torch, columns, self.premises)]
        log_degrees = torch.cat(groups) if groups else columns[:0]
        log_strengths = log_degrees.T @ self.incidence.T + self.rule_weights.log()
        return log_strengths.softmax(-1).reshape(*scaled.shape[:-1], self.n_rules)
