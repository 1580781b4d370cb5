"""The keys of hpeiam.toml and of a gate in Python, with their types in the file. Each is a flag too."""

from pathlib import Path

_READ_AS_TEXT = (
    *("period", "since", "until", "workdays", "holidays", "end", "sheet", "time", "failures", "effort", "resolved"),
    *("shape", "effort_shape", "date_order", "decimal", "encoding"),
)
_READ_AS_LISTS = ("where", "exclude", "closed", "also_closed", "also_open", "covariates")

READING: dict[str, type] = dict.fromkeys(_READ_AS_TEXT, str) | dict.fromkeys(_READ_AS_LISTS, list)
"""The options of `psrgm.read`."""
RESHAPING: dict[str, type] = {"head": int, "on_effort": bool}
FITTING: dict[str, type] = {
    "kind": str,
    "model": str,
    "change_point": str,
    "iterations": str,
    "tolerance": float,
    "corrector": Path,
    "method": str,
    "seed": int,
}
LIMITS: dict[str, type] = {
    "max_failures": int,
    "max_open": int,
    "confidence": float,
    "require_growth": bool,
    "trust_data": bool,
}
PULLING: dict[str, type] = {"tracker": str, "query": str}

GATE_KEYS = READING | RESHAPING | FITTING | LIMITS | {"horizon": str, "plan": list, "by": str}
FILE_KEYS = GATE_KEYS | PULLING | {"data": str, "level": float}
APP_KEYS: dict[str, type] = {"by": str, "rank_by": str} | dict.fromkeys(
    ("objective", "mtbf", "discrimination", "supplier_risk", "consumer_risk", "dispersion"), float
)
"""Of the table [app]: what only the app's page opens on."""
