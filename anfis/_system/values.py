"""A fuzzy system as plain, checked values in the user's names and units."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from anfis._checks import Data, Floats, finite_number, positive_number, whole_number
from anfis._membership.kinds import find_kind


def _check_name(name: object, owner: str) -> None:
    if not isinstance(name, str) or not name:
        raise ValueError(f"the name of {owner} must be non-empty text, got {name!r}")


def _finite_numbers(values: Iterable[float], name: str) -> tuple[float, ...]:
    return tuple(finite_number(value, f"each of {name}") for value in values)


@dataclass(frozen=True)
class Membership:
    """A named membership function. `params` are in the input's units and MATLAB's order."""

    name: str
    kind: str
    params: Sequence[float]

    def __post_init__(self) -> None:
        _check_name(self.name, "a membership function")
        object.__setattr__(self, "params", _finite_numbers(self.params, f"the parameters of {self.name!r}"))
        kind = find_kind(self.kind)
        try:
            kind.check(self.params)
        except ValueError as error:
            raise ValueError(f"the {self.kind} function {self.name!r} {error}") from None

    def __call__(self, x: Data) -> Floats:
        """The degree of membership of each value of `x`."""
        kind = find_kind(self.kind)
        # On the function's own scale, so that a vertical edge is sharp in any units.
        positions = [value for value, role in zip(self.params, kind.roles.values(), strict=True) if role == "position"]
        offset, scale = positions[0], (positions[-1] - positions[0]) or 1.0
        raw = np.array(kind.encode(kind.to_scaled(self.params, offset, scale)))
        return np.exp(kind.log_degree(np, (np.asarray(x, dtype=np.float64) - offset) / scale, raw)[0])


@dataclass(frozen=True)
class Variable:
    """An input or the output. `range` is where its values usually lie; it sets the scaling and the plots' axes."""

    name: str
    range: Sequence[float]
    functions: Sequence[Membership] = ()

    def __post_init__(self) -> None:
        _check_name(self.name, "a variable")
        object.__setattr__(self, "range", _finite_numbers(self.range, f"the ends of the range of {self.name!r}"))
        object.__setattr__(self, "functions", tuple(self.functions))
        if len(self.range) != 2 or self.range[0] >= self.range[1]:
            raise ValueError(f"the range of {self.name!r} must be (low, high) with low < high, got {self.range}")


@dataclass(frozen=True)
class Rule:
    """IF each input is in its function THEN the output is linear in the inputs.

    `antecedents` holds, for each input, the index of one of its functions, or None where the rule ignores it.
    `coefficients` holds one slope for each input, then the constant. `weight` multiplies the firing strength.
    """

    antecedents: Sequence[int | None]
    coefficients: Sequence[float]
    weight: float = 1.0

    def __post_init__(self) -> None:
        indices = (None if index is None else whole_number(index, "an antecedent", 0) for index in self.antecedents)
        object.__setattr__(self, "antecedents", tuple(indices))
        object.__setattr__(self, "coefficients", _finite_numbers(self.coefficients, "a rule's coefficients"))
        object.__setattr__(self, "weight", positive_number(self.weight, "a rule's weight"))


@dataclass(frozen=True)
class System:
    """A first-order Sugeno system with one output."""

    inputs: Sequence[Variable]
    output: Variable
    rules: Sequence[Rule]

    def __post_init__(self) -> None:
        object.__setattr__(self, "inputs", tuple(self.inputs))
        object.__setattr__(self, "rules", tuple(self.rules))
        if not self.inputs or not self.rules:
            raise ValueError("a system needs at least one input and one rule")
        if self.output.functions:
            raise ValueError("the output takes no membership functions: the rules' coefficients give its value")
        name, uses = Counter(variable.name for variable in self.inputs).most_common(1)[0]
        if uses > 1:
            raise ValueError(f"{uses} inputs are called {name!r}; give each its own name")
        for number, rule in enumerate(self.rules, 1):
            self._check_rule(rule, number)

    def _check_rule(self, rule: Rule, number: int) -> None:
        count = len(self.inputs)
        if (len(rule.antecedents), len(rule.coefficients)) != (count, count + 1):
            raise ValueError(
                f"rule {number} needs {count} antecedents and {count + 1} coefficients (a slope for each input, then "
                f"the constant), got {len(rule.antecedents)} and {len(rule.coefficients)}"
            )
        for variable, index in zip(self.inputs, rule.antecedents, strict=True):
            if index is not None and index >= len(variable.functions):
                raise ValueError(
                    f"rule {number} uses a function that {variable.name!r} lacks: it has {len(variable.functions)}"
                )
