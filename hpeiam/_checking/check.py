"""`hpeiam.check`."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any, Literal, TypeAlias, TypeVar

import psrgm

from .._decisions.gate import Gate
from .._decisions.judging import TOO_LITTLE_DATA
from .._project.file import ONLY_GATE, Options, Project, load_project
from .._project.keys import PULLING
from .._result.correction import Correction
from .._result.fitting import check_change_point, fit_with, judged, load
from .._result.storage import is_saved_result
from .._studies.ranking import rank
from .._support.checks import one_of
from .._support.files import PathLike
from .._support.parallel import Progress
from .._support.wording import refusal
from .sources import Held, Readable, is_many, on_disk, read_data, read_many
from .terms import Terms, check_plan, covariates_of, planned
from .verdicts import Outcome, Verdicts, gate_of_all

Source: TypeAlias = PathLike | Sequence[PathLike] | IO[Any] | Readable | Correction
Value = TypeVar("Value")


def check(
    source: Source,
    gates: Mapping[str, Mapping[str, Any]] | None = None,
    *,
    errors: Literal["raise", "report"] = "raise",
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Verdicts:
    """Run a set of release gates. The command, the app and the report show what this returns.

    Args:
        source: The path of a hpeiam.toml, and then no `gates`. Or else the data: a `psrgm.FailureData`, a result of
            `hpeiam.fit`, anything that `psrgm.read` takes, a tracker's address, or a list of files.
        gates: By name, the options of each: its `horizon`, `max_failures` or `max_open`, and any other key of a
            [[gate]], with _ for -. Those that read the data, such as `where` and `by`, need its file.
        errors: With "report", a gate that cannot be run gets the verdict "error", and does not stop the others.
        jobs: The processes to use for a gate on many series; -1 for one per core.
        progress: Called with the series done and the series in all.
        options: They hold for every gate that does not set its own, as the keys at the top of the file do. Beside a
            file they override it, as flags do. A gate's own `where` is never overridden: a bug must pass both.

    Returns:
        `gates` has each `Gate` by name, `verdict` is the worst, and `probability` the chance that all hold.

    Example:
        >>> gates = {"quiet": {"horizon": "4w", "max_failures": 60}}
        >>> check(psrgm.load_dataset("ds1"), gates).gates["quiet"].verdict
        'met'
    """
    one_of(errors, "way to treat errors", ("raise", "report"))
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml":
        if gates is not None:
            raise ValueError(f"{source} has its own gates. Leave out `gates`, or give the data in its place.")
        project, flags = load_project(Path(source)), options
        source = project.data
    else:
        project, flags = Project(options, _checked_gates(gates, options)), {}
    pulling = {name: value for name, value in (project.options | flags).items() if name in PULLING}
    with ExitStack() as stack:
        runner = _Runner(_sources(source, partial(psrgm.pull, **pulling), stack), jobs, progress)
        outcomes = {}
        for name, own in project.gates_under(flags).items():
            try:
                outcomes[name] = runner.run(Terms.of(own))
            except ValueError as error:
                if errors == "raise":
                    error.add_note(f"In the gate {name!r}.")
                    raise
                outcomes[name] = Outcome(Gate.unjudged("error", error))
    return Verdicts(outcomes)


def _checked_gates(gates: Any, options: Options) -> dict[str, Options]:
    if gates is None and options:
        return {ONLY_GATE: {}}
    if not (isinstance(gates, Mapping) and gates and all(isinstance(own, Mapping) for own in gates.values())):
        raise ValueError('Give at least one gate by name, such as {"quiet": {"horizon": "4w", "max_failures": 20}}.')
    return {name: dict(own) for name, own in gates.items()}


def _sources(source: Any, pull: Callable[[str, Path], psrgm.Pull], stack: ExitStack) -> list[Any]:
    """In a form that can be read once for each gate."""
    if isinstance(source, list | tuple):
        if not source or not all(isinstance(path, str | os.PathLike) for path in source):
            raise ValueError("A list stands for files of data, and must hold their paths. For counts, use psrgm.read.")
        return [each for path in source for each in _sources(path, pull, stack)]
    if isinstance(source, str | os.PathLike):
        return [stack.enter_context(on_disk(os.fspath(source), pull, keep_input=True))]
    if hasattr(source, "read"):
        return [Held(getattr(source, "name", None), source.read(psrgm.MAX_BYTES + 1))]
    return [source]


class _Runner:
    """Gates that read or fit the data alike share that work."""

    def __init__(self, sources: list[Any], jobs: int | None, progress: Progress | None) -> None:
        self._sources, self._jobs, self._progress = sources, jobs, progress
        self._done: list[tuple[object, Any]] = []

    def run(self, terms: Terms) -> Outcome:
        if is_many(self._sources, terms.by):
            return self._on_many(terms)
        source = self._sources[0]
        if isinstance(source, Correction) or (isinstance(source, str) and is_saved_result(source)):
            return self._on_result(source, terms)
        if isinstance(source, psrgm.FailureData):  # it has its covariates already, and the gate chooses among them
            reading = {name: value for name, value in terms.reading.items() if name != "covariates"}
            data, covariates = read_data(source, reading), terms.reading.get("covariates")
        else:
            data = self._once(terms.reading, partial(read_data, source, terms.reading))
            covariates = covariates_of(data)
        fit = partial(fit_with, data, replace(terms.settings, covariates=covariates))
        return self._on_one(data, terms, partial(self._once, (terms.reading, terms.fitting), fit))

    def _on_result(self, source: Correction | str, terms: Terms) -> Outcome:
        if isinstance(source, Correction):
            _refuse_changes("The source", terms.reading | terms.fitting)
            return self._on_one(source.data, terms, lambda: source)
        function = function_for_saved(source, terms.reading | terms.fitting)
        if terms.is_today:  # which needs no function handed in
            return self._on_one(read_data(source, {}), terms, partial(load, source, function))
        result = load(source, function)
        return self._on_one(result.data, terms, lambda: result)

    def _on_one(self, data: psrgm.FailureData, terms: Terms, fit: Callable[[], Correction]) -> Outcome:
        results: list[Correction] = []

        def fitted() -> Correction:
            results.append(planned(fit(), terms.plan))
            return results[-1]

        check_plan(terms.plan, data)
        check_change_point(terms.settings, data)
        gate = judged(data, terms.horizon, terms.limits, fitted)
        return Outcome(gate, terms, data, results[-1] if results else None)

    def _on_many(self, terms: Terms) -> Outcome:
        if terms.plan:
            raise refusal("needless-option", "A plan applies to one series.", "Pick one, with {where} if need be.")
        sources = [source.data if isinstance(source, Correction) else source for source in self._sources]
        series = read_many(sources, terms.by, terms.reading)
        settings = replace(terms.settings, covariates=covariates_of(*series.values()))
        table, gates = rank(series, terms.horizon, 0.9, terms.limits, settings, self._jobs, self._progress)
        # Series that are too short have a verdict. If all fail for another reason, the fault is in the question.
        if all(status != "ok" and status.findings[0].code != TOO_LITTLE_DATA for status in table.status):
            first = table.status.iloc[0].findings[0]
            cause = f"No series could be forecast. {table.index[0]}: {first.cause}"
            raise psrgm.DataError(cause, code=first.code, remedy=first.remedy)
        return Outcome(gate_of_all(gates), terms, table=table, series=gates)

    def _once(self, key: object, make: Callable[[], Value]) -> Value:
        """Options hold lists, so they cannot be the keys of a dict."""
        for known, value in self._done:
            if known == key:
                return value
        self._done.append((key, make()))
        return self._done[-1][1]


def function_for_saved(path: str, options: Options) -> Callable[..., Any] | None:
    """A saved result may need its model's function handed in again. It takes no other option."""
    others = dict(options)
    function = others.pop("model") if callable(others.get("model")) else None
    _refuse_changes(path, others)
    return function


def _refuse_changes(name: str, options: Options) -> None:
    if options:
        cause = f"{name} is a saved result, so it cannot be read or fitted differently."
        raise refusal("needless-option", cause, "Give the data file, or leave out {}.", psrgm.Setting(min(options)))
