"""A first hpeiam.toml, for the user to check and commit."""

import io
import json
import math
from collections.abc import Callable, Iterator, Mapping
from inspect import signature
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psrgm

from .._forecasting.kinds import KINDS, check_kind, kind_of
from .._support.files import PathLike
from .._support.phrases import DAYS_IN
from .._views.tables import printable
from .file import ONLY_GATE, VERSION, Options, StoredEnd, clauses, is_address, refuse_code
from .grades import Facets, blocker_filters, names_a_scale
from .guesses import closed_statuses, guessed_options
from .keys import READING

_USUAL_AGE = 3  # days, so that an export of Friday still serves on Monday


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
        options: Any other keys, with _ for -. Those of `psrgm.read` are used to read the data. A date as `until`
            is not written, since it would hide every later bug.
    """
    gates = ({ONLY_GATE: gate} if gate else {}) | dict(gates or {})
    for part in (options, *gates.values()):
        refuse_code(dict(part), "hpeiam.toml")
    reading = {name: value for name, value in options.items() if name in signature(psrgm.read).parameters}

    def opened() -> Any:
        return io.BytesIO(source) if isinstance(source, bytes) else source or data

    def read(**more: Any) -> psrgm.FailureData:
        return psrgm.read(opened(), **reading | more)

    bundled = source is None and data in psrgm.dataset_names() and not Path(data).is_file()
    series = psrgm.load_dataset(data) if bundled else read()
    guesses = {} if bundled or is_address(data) else guessed_options(series, read, reading)
    # A gate that reads the data in its own way has its own kind and period, which a guess at the top would change.
    is_read_alike = not any(own.keys() & {*READING, "by"} for own in gates.values()) and "by" not in options
    if series.calendar and "period" not in options and is_read_alike:
        guesses = {"period": series.calendar.unit} | guesses
    facets = {} if bundled or series.open_now is None else _facets(series, opened, reading)
    lasting = without_fixed_end(options)
    lines = [
        "# The release criteria, which `hpeiam gate` runs. The keys are the names of the flags.",
        *_settings({"version": VERSION, "data": _without_secrets(data) if is_address(data) else data, **lasting}),
        *([] if bundled else _freshness(series, lasting, is_example=not gates)),
        "",
        "# CHECK these guesses.",
        *_kind(series, options.get("kind"), is_read_alike),
        *_settings(guesses),
        *_undecided(series, options),
        *(_comment(f"`where` can filter by {name}: {', '.join(list(values)[:12])}") for name, values in facets.items()),
    ]
    for name, own in gates.items():
        lines += ["", "[[gate]]", *_settings({"name": name, **without_fixed_end(own)})]
    if not gates:
        lines += ["", *_example_gates(series, _usable(blocker_filters(facets), read, options))]
    if app:
        lines += ["", "[app]", *_settings(app)]
    return "\n".join(lines) + "\n"


def without_fixed_end(options: Mapping[str, Any]) -> Options:
    """An `until` stays only if it is today, or was in the file already."""
    until = options.get("until")
    stays = isinstance(until, StoredEnd) or str(until).strip().casefold() == "today"
    return {name: value for name, value in options.items() if value is not None and (name != "until" or stays)}


def usual_max_age(data: psrgm.FailureData) -> str | None:
    """None without dates. A table of counts gets its next row only once another period is over."""
    if data.calendar is None:
        return None
    is_table = data.days is None and not data.exact
    return f"{_USUAL_AGE + (math.ceil(DAYS_IN[data.calendar.unit]) if is_table else 0)}d"


def _facets(data: psrgm.FailureData, opened: Callable[[], Any], reading: Options) -> Facets:
    """With every scale of grades, even one that has too few bugs in each grade to pass for a facet."""
    opening = {name: reading[name] for name in ("sheet", "encoding", "decimal") if name in reading}
    try:
        facets = {name: found for name, found in psrgm.facets(opened(), **opening).items() if name != "is_closed"}
        for heading in filter(names_a_scale, data.source.ignored):
            if heading not in facets:
                groups = psrgm.read_groups(opened(), heading, **reading)
                if groups.keys() - {"(none)"}:
                    facets[heading] = {name: getattr(group, "total", 0) for name, group in groups.items()}
    except psrgm.DataError:
        return {}
    return facets


def _freshness(data: psrgm.FailureData, options: Options, *, is_example: bool) -> Iterator[str]:
    """Gates that were given get no limit that was not."""
    if (usual := usual_max_age(data)) is not None and "max_age" not in options:
        yield "# No gate is met on data older than this, so that a broken export job does not pass for ever."
        yield f'max-age = "{usual}"' if is_example else f'# max-age = "{usual}"'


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
    if data.calendar and "sprint" not in options:
        yield "# If you work in sprints, state their length: it cannot be learned from under four of them."
        yield '# sprint = "2w"'


def _usable(filters: dict[str, str], read: Callable[..., psrgm.FailureData], options: Options) -> dict[str, str]:
    """None at all if one contradicts the file's own, as when that keeps only minor bugs."""
    if own := clauses(options.get("where")):
        try:
            for clause in filters.values():
                read(where=[*own, clause])
        except psrgm.DataError:
            return {}
    return filters


def _example_gates(data: psrgm.FailureData, filters: Mapping[str, str]) -> Iterator[str]:
    """Too strict rather than too lax: nothing should pass on a limit that nobody chose."""
    horizon = "4w" if data.calendar else 4
    quiet = ["[[gate]]", *_settings({"name": "A quiet start", "horizon": horizon, "max_failures": 0})]
    yield "# Examples: set your own limits."
    if data.open_now is None:
        yield from quiet
        return
    gates: dict[str, Options] = {} if filters else {"No open bugs": {}}
    for column, clause in filters.items():
        gates[f"No open blockers by {column}" if len(filters) > 1 else "No open blockers"] = {"where": [clause]}
    if filters:
        yield "# Only the grades known to be minor are left out. Add any other that should not stop a release."
    for name, own in gates.items():
        yield from ["[[gate]]", *_settings({"name": name, **own, "horizon": 0, "max_open": 0}), ""]
    yield from (f"# {line}" for line in quiet)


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
