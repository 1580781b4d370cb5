"""A first hpeiam.toml, for the user to check and commit."""

import io
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from inspect import signature
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psrgm

from .._forecasting.kinds import KINDS, check_kind, kind_of
from .._support.files import PathLike
from .._views.tables import printable
from .file import ONLY_GATE, VERSION, Options, is_address, refuse_code
from .guesses import closed_statuses, guessed_options
from .keys import READING

_GRAVEST = r"(?i)block|critical|highest|immediate|urgent"


def project_file(
    data: str,
    *,
    source: PathLike | bytes | None = None,
    gate: Mapping[str, Any] | None = None,
    gates: Mapping[str, Mapping[str, Any]] | None = None,
    app: Mapping[str, Any] | None = None,
    **options: Any,
) -> str:
    """The text of a hpeiam.toml that holds the `options`, and the reader's guesses marked for checking.

    Args:
        data: The file, bundled dataset or tracker's address, as hpeiam.toml is to name it.
        source: The file to read, or its content, if `data` does not lead to it.
        gate: A gate's `horizon` and limits. With neither this nor `gates`, the file gets strict examples.
        gates: Several by name, as `check` takes them.
        app: The choices that only the app opens on.
        options: Any other keys, with _ for -. Those of `psrgm.read` are used to read the data.
    """
    gates = ({ONLY_GATE: gate} if gate else {}) | dict(gates or {})
    for part in (options, *gates.values()):
        refuse_code(dict(part), "hpeiam.toml")
    reading = {name: value for name, value in options.items() if name in signature(psrgm.read).parameters}

    def opened() -> Any:
        return io.BytesIO(source) if isinstance(source, bytes) else source or data

    def read(**more: Any) -> psrgm.FailureData:
        return psrgm.read(opened(), **reading, **more)

    bundled = source is None and data in psrgm.dataset_names() and not Path(data).is_file()
    series = psrgm.load_dataset(data) if bundled else read()
    guesses = {} if bundled or is_address(data) else guessed_options(series, read, reading)
    # A gate that reads the data in its own way has its own kind and period, which a guess at the top would change.
    is_read_alike = not any(own.keys() & {*READING, "by"} for own in gates.values()) and "by" not in options
    if series.calendar and "period" not in options and is_read_alike:
        guesses = {"period": series.calendar.unit} | guesses
    facets: Mapping[str, Mapping[str, int]] = {}
    if not bundled and series.open_now is not None:
        opening = {name: reading[name] for name in ("sheet", "encoding", "decimal") if name in reading}
        with suppress(psrgm.DataError):
            facets = {name: found for name, found in psrgm.facets(opened(), **opening).items() if name != "is_closed"}
    lines = [
        "# The release criteria, which `hpeiam gate` runs. The keys are the names of the flags.",
        *_settings({"version": VERSION, "data": _without_secrets(data) if is_address(data) else data, **options}),
        "",
        "# CHECK these guesses.",
        *_kind(series, options.get("kind"), is_read_alike),
        *_settings(guesses),
        *_undecided(series, options),
        *(_comment(f"`where` can filter by {name}: {', '.join(list(values)[:12])}") for name, values in facets.items()),
    ]
    for name, own in gates.items():
        lines += ["", "[[gate]]", *_settings({"name": name, **own})]
    if not gates:
        lines += ["", *_example_gates(series, facets)]
    if app:
        lines += ["", "[app]", *_settings(app)]
    return "\n".join(lines) + "\n"


def _kind(data: psrgm.FailureData, told: str | None, is_read_alike: bool) -> Iterator[str]:
    if not check_kind(told):
        kind = kind_of(data, None)
        yield _comment("; ".join(f"{name}: {meaning}" for name, meaning in KINDS.items()))
        yield f'kind = "{kind}"' if kind and is_read_alike else f'# kind = "{kind or "test"}"'


def _undecided(data: psrgm.FailureData, options: Options) -> Iterator[str]:
    """What only the user can confirm stays a comment."""
    if guessed := [f"{name} ({bugs:,})" for name, bugs, _, evidence in data.source.statuses if evidence == "guess"]:
        yield _comment(f"CHECK: these statuses are only guessed to be closed: {', '.join(guessed)}.")
        yield "# No gate is met on that guess. Take any open status out of the list below, then remove its #."
        yield from (f"# {line}" for line in _settings({"closed": closed_statuses(data)}))
    if "where" not in options:
        yield from (_comment(found.text()) for found in data.source.findings if "where" in found.remedy.options)
    if data.calendar and not {"workdays", "holidays"} & options.keys():
        yield "# The working days are learned from the dates, unless you state them."
        yield from ('# workdays = "Mon-Fri"', '# holidays = "DE-BY"')


def _example_gates(data: psrgm.FailureData, facets: Mapping[str, Mapping[str, int]]) -> Iterator[str]:
    """Too strict rather than too lax: nothing should pass on a limit that nobody chose."""
    horizon = "4w" if data.calendar else 4
    quiet = ["[[gate]]", *_settings({"name": "A quiet start", "horizon": horizon, "max_failures": 0})]
    yield "# Examples: set your own limits."
    if data.open_now is None:
        yield from quiet
        return
    gate: Options = {"name": "No open bugs"}
    for column, values in facets.items():
        lesser = [value for value in values if not re.search(_GRAVEST, value)]
        if re.search("(?i)priority|severity", column) and 0 < len(lesser) < len(values):
            # By leaving out the lesser ones, so that a grade that no bug has had yet still counts.
            gate = {"name": "No open blockers", "where": [psrgm.condition(column, lesser, keep=False)]}
    yield from ["[[gate]]", *_settings(gate | {"horizon": 0, "max_open": 0}), "", *(f"# {line}" for line in quiet)]


def _settings(options: Mapping[str, Any]) -> Iterator[str]:
    # JSON's strings, numbers and lists are TOML's too, but for the character DEL.
    for name, value in options.items():
        text = json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", r"\u007f")
        yield f"{name.replace('_', '-')} = {text}"


def _comment(text: str) -> str:
    return f"# {printable(text)}"


def _without_secrets(address: str) -> str:
    """A key may stand before the host or among the parameters, and a pull uses neither."""
    parts = urlsplit(address)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
