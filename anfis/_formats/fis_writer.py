"""Writing MATLAB's .fis text format."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from anfis._membership.kinds import KINDS
from anfis._system.values import Membership, System


def write(system: System, name: str) -> str:
    """The text of a .fis file for `system`."""
    system = _without_empty_parts(system)
    names = iter(_plain_names(variable.name for variable in [*system.inputs, *system.outputs]))
    lines = [
        "[System]",
        f"Name='{_plain_names([name])[0]}'",
        "Type='sugeno'",
        "Version=2.0",
        f"NumInputs={len(system.inputs)}",
        f"NumOutputs={len(system.outputs)}",
        f"NumRules={len(system.rules)}",
        f"AndMethod='{system.and_method}'",
        f"OrMethod='{system.or_method}'",
        "ImpMethod='prod'",
        "AggMethod='sum'",
        "DefuzzMethod='wtaver'",
    ]
    for number, variable in enumerate(system.inputs, 1):
        labels = _plain_names(function.name for function in variable.functions)
        functions = [
            (label, KINDS[f.kind].fis_name, f.params) for label, f in zip(labels, variable.functions, strict=True)
        ]
        lines += _variable_lines(f"Input{number}", next(names), variable.range, functions)
    results: list[list[int]] = [[] for _ in system.rules]  # each rule's function for each output, or 0
    for index, variable in enumerate(system.outputs):
        functions = []
        for number, (rule, own) in enumerate(zip(system.rules, results, strict=True), 1):
            if formula := rule.formulas[index]:
                functions.append((f"rule{number}", "linear", formula))
            own.append(len(functions) if formula else 0)
        lines += _variable_lines(f"Output{index + 1}", next(names), variable.range, functions)
    lines += ["", "[Rules]"]
    heaviest = max(1.0, *(rule.weight for rule in system.rules))  # the format allows no weight above 1
    for rule, own in zip(system.rules, results, strict=True):
        indices = " ".join("0" if index is None else str(index + 1) for index in rule.antecedents)
        connective = 1 if rule.connective == "and" else 2
        lines.append(f"{indices}, {_format(own)} ({_format([rule.weight / heaviest])}) : {connective}")
    return "\n".join(lines) + "\n"


def _without_empty_parts(system: System) -> System:
    """Other readers need a function on every input and a condition in every rule: add one that is always 1."""
    unconditional = [not rule.n_conditions for rule in system.rules]
    inputs = list(system.inputs)
    for column, variable in enumerate(inputs):
        if not variable.functions or (column == 0 and any(unconditional)):
            low, high = variable.range
            everywhere = Membership("everywhere", "gaussian", (1e12 * (high - low), low))
            inputs[column] = replace(variable, functions=[*variable.functions, everywhere])
    rules = [
        replace(rule, antecedents=[len(inputs[0].functions) - 1, *rule.antecedents[1:]]) if empty else rule
        for rule, empty in zip(system.rules, unconditional, strict=True)
    ]
    return replace(system, inputs=inputs, rules=rules)


def _plain_names(names: Iterable[str]) -> list[str]:
    """Distinct names without spaces or punctuation: the format has no escapes, and readers split on both."""
    plain: list[str] = []
    for name in names:
        candidate = re.sub(r"\W", "_", name)
        while candidate in plain:
            candidate += "_"
        plain.append(candidate)
    return plain


def _format(values: Sequence[float]) -> str:
    return " ".join(repr(value).removesuffix(".0") for value in values)


def _variable_lines(
    heading: str, name: str, limits: Sequence[float], functions: list[tuple[str, str, Sequence[float]]]
) -> list[str]:
    return [
        "",
        f"[{heading}]",
        f"Name='{name}'",
        f"Range=[{_format(limits)}]",
        f"NumMFs={len(functions)}",
        *(f"MF{n}='{label}':'{kind}',[{_format(params)}]" for n, (label, kind, params) in enumerate(functions, 1)),
    ]
