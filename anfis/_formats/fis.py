"""MATLAB's .fis text format, for Sugeno systems with one output."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from anfis._checks import errors_at
from anfis._membership.kinds import KINDS
from anfis._system.values import Membership, Rule, System, Variable

_KIND_NAMES = {kind.fis_name: name for name, kind in KINDS.items()}
_HEADING = re.compile(r"\[\s*([a-z]+)\s*(\d*)\s*\]", re.IGNORECASE)
_FUNCTION = re.compile(r"'(?P<name>.*)'\s*:\s*'(?P<type>\w+)'\s*,\s*(?P<params>\[.*\])")
_RULE = re.compile(r"(?P<inputs>[^,]+),(?P<output>[^(]+)\((?P<weight>[^)]+)\)\s*:\s*(?P<connective>[12])")


def write(system: System, name: str) -> str:
    """The text of a .fis file for `system`."""
    system = _without_empty_parts(system)
    *input_names, output_name = _plain_names(variable.name for variable in [*system.inputs, system.output])
    lines = [
        "[System]",
        f"Name='{_plain_names([name])[0]}'",
        "Type='sugeno'",
        "Version=2.0",
        f"NumInputs={len(system.inputs)}",
        "NumOutputs=1",
        f"NumRules={len(system.rules)}",
        "AndMethod='prod'",
        "OrMethod='probor'",
        "ImpMethod='prod'",
        "AggMethod='sum'",
        "DefuzzMethod='wtaver'",
    ]
    for number, (variable, input_name) in enumerate(zip(system.inputs, input_names, strict=True), 1):
        labels = _plain_names(function.name for function in variable.functions)
        functions = [
            (label, KINDS[f.kind].fis_name, f.params) for label, f in zip(labels, variable.functions, strict=True)
        ]
        lines += _variable_lines(f"Input{number}", input_name, variable.range, functions)
    outputs = [(f"rule{number}", "linear", rule.coefficients) for number, rule in enumerate(system.rules, 1)]
    lines += [*_variable_lines("Output1", output_name, system.output.range, outputs), "", "[Rules]"]
    heaviest = max(1.0, *(rule.weight for rule in system.rules))  # the format allows no weight above 1
    for number, rule in enumerate(system.rules, 1):
        indices = " ".join("0" if index is None else str(index + 1) for index in rule.antecedents)
        lines.append(f"{indices}, {number} ({_format([rule.weight / heaviest])}) : 1")
    return "\n".join(lines) + "\n"


def _without_empty_parts(system: System) -> System:
    """Other readers need a function on every input and a condition in every rule: add one that is always 1."""
    unconditional = [all(index is None for index in rule.antecedents) for rule in system.rules]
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
    return System(inputs, system.output, rules)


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


@dataclass
class _Section:
    """The lines under one heading, by key; under [Rules], by their place."""

    title: str
    entries: dict[str, tuple[int, str]] = field(default_factory=dict)

    @contextmanager
    def entry(self, key: str) -> Iterator[str]:
        """The value of `key`. A ValueError raised while it is in use gains its line number."""
        if key.lower() not in self.entries:
            raise ValueError(f"[{self.title}] has no {key} line; the file may be cut short")
        number, value = self.entries[key.lower()]
        with errors_at(f"line {number}"):
            yield value

    def text(self, key: str) -> str:
        with self.entry(key) as value:
            return value.removeprefix("'").removesuffix("'")

    def count(self, key: str) -> int:
        with self.entry(key) as value:
            if not value.isdecimal():
                raise ValueError(f"{key} must be a whole number, got {value!r}")
            return int(value)

    def require(self, key: str, allowed: str, reason: str) -> None:
        with self.entry(key) as value:
            if value.strip("' ").lower() != allowed:
                raise ValueError(f"{key} is {value}, but {reason}; only {key}={allowed} can be read")

    def functions(self) -> Iterator[tuple[int, str, str, list[float]]]:
        """Each function's line number, name, type and parameters."""
        for index in range(1, self.count("NumMFs") + 1):
            with self.entry(f"MF{index}") as value:
                if not (match := _FUNCTION.fullmatch(value)):
                    raise ValueError(f"expected a function such as 'low':'gaussmf',[1.5 0], got {value}")
                params = _numbers(match["params"])
            yield self.entries[f"mf{index}"][0], match["name"], match["type"].lower(), params

    def variable(self, functions: list[Membership]) -> Variable:
        name = self.text("Name") or self.title
        with self.entry("Range") as value:
            return Variable(name, _numbers(value), functions)


def is_fis(text: str) -> bool:
    """Whether `text` has a [System] heading."""
    return any(line.replace(" ", "").strip().lower() == "[system]" for line in text.splitlines())


def read(text: str) -> System:
    """The system in the text of a .fis file. ValueError for one that an ANFIS would compute differently."""
    sections = _sections(text)

    def section(title: str) -> _Section:
        if title not in sections:
            raise ValueError(f"the [{title}] section is missing; the file may be cut short")
        return sections[title]

    header = section("System")
    header.require("Type", "sugeno", "an ANFIS is a Sugeno system (MATLAB's convertToSugeno makes one)")
    header.require("NumOutputs", "1", "an ANFIS has one output (save each output as a system of its own)")
    header.require("DefuzzMethod", "wtaver", "an ANFIS takes the weighted average of its rules")
    inputs = [_input(section(f"Input{number}")) for number in range(1, header.count("NumInputs") + 1)]
    outputs = list(_linear_functions(section("Output1"), len(inputs)))
    lines = list(section("Rules").entries.values())
    if len(lines) != header.count("NumRules"):
        raise ValueError(f"NumRules is {header.count('NumRules')}, but [Rules] has {len(lines)} lines; make them agree")
    rules = []
    for number, line in lines:
        with errors_at(f"line {number}"):
            if rule := _rule(line, inputs, outputs):
                rules.append(rule)
    if any(_conditions(rule.antecedents) > 1 for rule in rules):
        header.require("AndMethod", "prod", "an ANFIS multiplies the degrees of a rule's conditions")
    return System(inputs, section("Output1").variable([]), rules)


def _sections(text: str) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    current = None
    for number, line in enumerate(text.splitlines(), 1):
        line = line.strip().rstrip("\x1a")  # DOS editors end a file with this character
        if heading := _HEADING.fullmatch(line):
            title = heading[1].capitalize() + heading[2]
            if title in sections:
                raise ValueError(f"line {number}: a second [{title}] section; keep one")
            current = sections[title] = _Section(title)
        elif current is None or not line or line[0] in "%#":
            continue
        elif current.title == "Rules":
            current.entries[str(number)] = number, line
        else:
            key, equals, value = (part.strip() for part in line.partition("="))
            if not equals:
                raise ValueError(f"line {number}: expected Key=value, got {line!r}")
            if key.lower() in current.entries:
                raise ValueError(f"line {number}: a second {key} line in [{current.title}]; keep one")
            current.entries[key.lower()] = number, value
    return sections


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.strip("[] ").replace(",", " ").split()]
    except ValueError:
        raise ValueError(f"expected numbers separated by spaces, got {text.strip()}") from None


def _input(section: _Section) -> Variable:
    functions: list[Membership] = []
    for number, name, fis_name, params in section.functions():
        with errors_at(f"line {number}"):
            if fis_name not in _KIND_NAMES:
                raise ValueError(f"the function type {fis_name!r} is not supported; use {', '.join(_KIND_NAMES)}")
            roles = list(KINDS[_KIND_NAMES[fis_name]].roles.values())
            if len(params) == 4 and not any(params[len(roles) :]):
                del params[len(roles) :]  # early MATLAB padded every list to four with zeros
            # Widths enter only squared, so MATLAB's training can leave them negative.
            params = [abs(value) if roles[i : i + 1] == ["width"] else value for i, value in enumerate(params)]
            functions.append(Membership(name or f"mf{len(functions) + 1}", _KIND_NAMES[fis_name], params))
    return section.variable(functions)


def _linear_functions(section: _Section, inputs: int) -> Iterator[list[float]]:
    for number, _, fis_name, params in section.functions():
        if len(params) != {"constant": 1, "linear": inputs + 1}.get(fis_name):
            raise ValueError(
                f"line {number}: an output function must be 'constant' with 1 parameter or 'linear' with "
                f"{inputs + 1}, got {fis_name!r} with {len(params)}"
            )
        yield [0.0] * (inputs + 1 - len(params)) + params


def _conditions(antecedents: Sequence[int | None]) -> int:
    return sum(index is not None for index in antecedents)


def _rule(line: str, inputs: list[Variable], outputs: list[list[float]]) -> Rule | None:
    """None for a rule without effect."""
    match = _RULE.fullmatch(line)
    parts = [_numbers(match[name]) for name in ("inputs", "output", "weight")] if match else []
    if not match or [len(part) for part in parts] != [len(inputs), 1, 1]:
        raise ValueError(f"expected a rule such as {' '.join('1' * len(inputs))}, 1 (1) : 1, got {line}")
    *indices, output, weight = (value for part in parts for value in part)
    counts = [len(variable.functions) for variable in inputs] + [len(outputs)]
    for index, count in zip([*indices, output], counts, strict=True):
        if index < 0 or not index.is_integer():
            raise ValueError(f"{index:g} asks for NOT or a hedge, which an ANFIS lacks; define a function for it")
        if index > count:
            raise ValueError(f"the rule uses function {index:g} of a variable that has {count}")
    antecedents = [int(index) - 1 if index else None for index in indices]
    if match["connective"] == "2" and _conditions(antecedents) > 1:
        raise ValueError("the rule joins its conditions with OR (: 2), and an ANFIS has only AND (: 1)")
    return Rule(antecedents, outputs[int(output) - 1], weight) if output and weight else None
