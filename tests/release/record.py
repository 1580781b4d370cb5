"""What a release promises, as plain values. To pin one, run this file on its code: `python record.py FOLDER`."""

import inspect
import json
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import typer
from typer.testing import CliRunner

import anfis
import hpeiam
import psrgm
from hpeiam._cli import app
from hpeiam._cli.project import FILE_KEYS, GATE_KEYS

EXPORT = Path(__file__).parents[2] / "docs" / "examples" / "export.csv"
PROJECT = Path(__file__).parent / "bfff568" / "hpeiam.toml"
COMMANDS = [
    "forecast ds1",
    "forecast ds1 ds3 --horizon 2",
    "gate ds1 --horizon 2 --max-failures 60",
    "gate ds1 ds3 --horizon 2 --max-failures 60",
    "decide ds1 --max-failures 5 --target-rate 1 --test-cost 1 --fix-cost 1 --field-cost 9",
    "report m11 --model goel-okumoto -o report.html",
    "backtest ds1 --origins 2",
    "tune ds1 --model weibull --iterations 2 --n-mfs 2",
    "train tandem-3 --start shipped -o corrector.json",
    "fit ds1",
    "compare ds1 --models weibull --holdout 2",
    "inspect ntds",
    "models",
    "datasets",
    "forecast EXPORT --horizon 2025-08-06",
    "forecast EXPORT --by Priority --horizon 2",
    "backlog EXPORT --horizon 4 --max-open 60",
    "gate EXPORT --horizon 4 --max-failures 50 --max-open 60",
    "decide EXPORT --horizon 4 --max-open 60",
    "backtest EXPORT --origins 2",
    "inspect EXPORT",
    "fit ds1 --change-point 7",
    "diagnose ds1",
    "demonstrate ds1 --objective 9",
    "forecast EXPORT --horizon 4w --explain",
    "gate EXPORT --horizon 0 --max-open 60",
    "gate EXPORT --by Priority --horizon 4w --max-failures 50",
    "gate --config PROJECT",
    "report --config PROJECT -o report.html",
    "init EXPORT",
]


def parameters(function):
    listed = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name} {'required' if p.default is p.empty else 'optional'}" for p in listed]


def names():
    """Each public name, with its parameters if it can be called."""
    found = {}
    for package in (hpeiam, psrgm, anfis):
        for name in package.__all__:
            item, path = getattr(package, name), f"{package.__name__}.{name}"
            found[path] = parameters(item) if inspect.isfunction(item) else None
            if not inspect.isclass(item) or issubclass(item, Exception):
                continue
            if not any(parameter.startswith("_") for parameter in parameters(item)):
                found[path] = parameters(item)
            fields = list(inspect.get_annotations(item))
            own = [key for base in item.__mro__ if base.__module__.startswith(package.__name__) for key in vars(base)]
            for key in sorted(key for key in {*fields, *own} if not key.startswith("_")):
                member = getattr(item, key, None)
                callable_ = key not in fields and (inspect.isfunction(member) or inspect.ismethod(member))
                found[f"{path}.{key}"] = parameters(member) if callable_ else None
    return found


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: {flag: option.required for option in command.params for flag in option.opts if flag.startswith("-")}
        for name, command in commands.items()
    }


def project_keys():
    return {"file": sorted(FILE_KEYS), "gate": sorted(GATE_KEYS)}


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, f"{path}[]")}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in {f"{path}.{name}", *keys(item, f"{path}.{name}")}}
    return set()


def json_keys(line):
    words = [str({"EXPORT": EXPORT, "PROJECT": PROJECT}.get(word, word)) for word in line.split()]
    return sorted(keys(json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)))


def hyperbola(t, a, b):
    return a * t / (b + t)


def numbers(result):
    answers = [result.remaining(), result.failure_rate(), result.time_to_rate(0.5), result.release_time(10, 1, 50)]
    backlog = {} if result.data.closures is None else result.backlog(8).drop(columns="date", errors="ignore")
    return {
        **result.forecast(8).drop(columns="date", errors="ignore").to_dict("list"),
        "fitted": result.fitted.tolist(),
        "mse": result.history.mse.tolist(),
        "validation_error": result.history.validation_error.tolist(),
        "members": result.members(4)["mean"].tolist(),
        "answers": [value for answer in answers for value in (answer.value, answer.lower, answer.upper)],
        "gate": [result.gate(4, 12).probability],
        **{f"open_{name}": backlog[name].tolist() for name in backlog},
    }


def corrected(corrector):
    """A corrector's numbers on data that is read afresh."""
    return numbers(hpeiam.fit(psrgm.read(EXPORT, resolved="none"), corrector=corrector))


def record(folder):
    warnings.simplefilter("ignore", hpeiam.ForecastWarning)
    ds1 = psrgm.load_dataset("ds1")
    export = psrgm.read(EXPORT, exclude="2025-04-14..2025-04-20")
    staffed = psrgm.FailureData.from_counts(ds1.counts, covariates={"testers": [3, 2, 4, 5] * 4 + [3]})
    results = {
        "ensemble": hpeiam.fit(ds1),
        "dated": hpeiam.fit(psrgm.FailureData.from_dict(psrgm.read(EXPORT).to_dict() | {"source": {}}), "weibull"),
        "exact-times": hpeiam.fit(psrgm.load_dataset("ntds"), "delayed-s", 3),
        "later-stages": hpeiam.fit(psrgm.FailureData.from_counts([40, 10] * 7), "goel-okumoto", 3),
        "uncorrected": hpeiam.fit(psrgm.load_dataset("tandem-3"), "dhaka-1", 0),
        "own-function": hpeiam.fit(ds1, hyperbola, 1),
        "export": hpeiam.fit(replace(export, source=replace(export.source, origin="export.csv"))),
        "release": hpeiam.fit(ds1, "goel-okumoto", kind="release", change_point=7),
        "planned": hpeiam.fit(staffed, "weibull", kind="test", covariates="testers").under({"testers": [5, 4, 2]}),
        "named": hpeiam.fit(psrgm.load_dataset("tandem-1").head(14), "delayed-s", kind="test"),
        "tolerance": hpeiam.fit(psrgm.load_dataset("ds2"), "goel-okumoto", 8, 0.5),
    }
    for name, result in results.items():
        result.save(folder / f"result-{name}.json")
    hpeiam.Corrector.shipped().save(folder / "corrector.json")
    refined = hpeiam.train([psrgm.load_dataset("tandem-3")], kind="test", start=hpeiam.Corrector.shipped())
    refined.save(folder / "refined.json")
    promises = {
        "names": names(),
        "models": psrgm.model_names(),
        "flags": flags(),
        "keys": project_keys(),
        "json": {line: json_keys(line) for line in COMMANDS},
        "results": {name: numbers(result) for name, result in results.items()},
        "correctors": {name: corrected(folder / f"{name}.json") for name in ("corrector", "refined")},
    }
    lines = [
        f'"{part}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in items.items()) + "\n}"
        if isinstance(items, dict)
        else f'"{part}": {json.dumps(items)}'
        for part, items in promises.items()
    ]
    (folder / "promises.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
