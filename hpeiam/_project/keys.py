"""The keys of hpeiam.toml and of a gate in Python, with their types in the file. Each is a flag too."""

from inspect import signature
from pathlib import Path

import psrgm

_READ_AS_LISTS = ("where", "exclude", "closed", "also_closed", "also_open", "covariates")

READING: dict[str, type] = {
    name: list if name in _READ_AS_LISTS else str for name in signature(psrgm.read).parameters if name != "source"
}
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
    "max_age": str,
}
PULLING: dict[str, type] = {"tracker": str, "query": str}

GATE_KEYS = READING | RESHAPING | FITTING | LIMITS | {"horizon": str, "plan": list, "by": str}
FILE_KEYS = GATE_KEYS | PULLING | {"data": str, "level": float}
APP_KEYS: dict[str, type] = {"by": str, "rank_by": str} | dict.fromkeys(
    ("objective", "mtbf", "discrimination", "supplier_risk", "consumer_risk", "dispersion"), float
)
"""Of the table [app]: what only the app's page opens on."""
