"""Rules as sentences."""

from anfis._system.values import Rule, System


def describe_rules(system: System, digits: int) -> list[str]:
    """One IF-THEN sentence for each rule."""
    return [_sentence(system, rule, digits) for rule in system.rules]


def _sentence(system: System, rule: Rule, digits: int) -> str:
    conditions = [
        f"{variable.name} is {variable.functions[index].name}"
        for variable, index in zip(system.inputs, rule.antecedents, strict=True)
        if index is not None
    ]
    factors = [f" * {variable.name}" for variable in system.inputs] + [""]
    terms = [(value, factor) for value, factor in zip(rule.coefficients, factors, strict=True) if value] or [(0.0, "")]
    formula = f"{terms[0][0]:.{digits}g}{terms[0][1]}" + "".join(
        f" {'-' if value < 0 else '+'} {abs(value):.{digits}g}{factor}" for value, factor in terms[1:]
    )
    weight = "" if rule.weight == 1 else f" (weight {rule.weight:.{digits}g})"
    return f"IF {' AND '.join(conditions) or 'always'} THEN {system.output.name} = {formula}{weight}"
