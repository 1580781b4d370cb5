"""One gate's options, checked before anything is read, and whatever the horizon."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from inspect import signature
from typing import Any, Self

import psrgm

from .._decisions.gate import Limits
from .._forecasting.settings import Settings
from .._project.file import Options
from .._project.keys import FITTING, GATE_KEYS, LIMITS, READING, RESHAPING
from .._result.correction import Correction
from .._result.fitting import checked_settings, fit
from .._support.checks import whole
from .._support.horizons import Horizon, is_today
from .._support.wording import refusal

_FIT_DEFAULTS = {name: signature(fit).parameters[name].default for name in (*FITTING, "anfis", "periods")}


@dataclass(frozen=True, eq=False)
class Terms:
    reading: Options
    fitting: Options
    """Only those that differ from the defaults."""
    settings: Settings
    """The same, checked."""
    plan: Mapping[str, Any]
    by: str | None
    horizon: Horizon
    limits: Limits

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """Values may be Python's, or text as the flags and the file give it. None stands for the default."""
        known = [*GATE_KEYS, *_FIT_DEFAULTS]
        for name in options:
            if name not in known:
                (nearest,) = difflib.get_close_matches(str(name), known, n=1, cutoff=0)
                raise refusal("unknown-key", f"A gate has no key {name!r}. The nearest known one is {nearest}.")
        given = {name: value for name, value in options.items() if value is not None}
        limits = Limits(**{name: value for name, value in given.items() if name in LIMITS})
        horizon = limits.checked_horizon(given.get("horizon"))
        reading = {name: value for name, value in given.items() if name in READING | RESHAPING and value is not False}
        if "head" in reading:
            reading["head"] = whole(reading["head"], "head", 1)
        fitting = fit_options(given)
        return cls(
            reading, fitting, checked_settings(**fitting), plan_of(given.get("plan")), given.get("by"), horizon, limits
        )

    @property
    def is_today(self) -> bool:
        return is_today(self.horizon)


def fit_options(options: Mapping[str, Any]) -> Options:
    """The keywords of `hpeiam.fit` among them that differ from its defaults."""
    fitting = {name: value for name, value in options.items() if name in _FIT_DEFAULTS}
    if isinstance(count := fitting.get("iterations"), str) and count.strip().removeprefix("-").isdecimal():
        fitting["iterations"] = int(count)
    return {name: value for name, value in fitting.items() if value != _FIT_DEFAULTS[name]}


def covariates_of(*series: psrgm.FailureData | Exception) -> list[str] | None:
    """Those that were read are fitted, under the names that the file gives them."""
    return next((list(data.covariates) for data in series if not isinstance(data, Exception)), None) or None


def plan_of(plan: Mapping[str, Any] | str | list[str] | None) -> Mapping[str, Any]:
    if isinstance(plan, Mapping):
        return plan
    planned = named_numbers("plan", [plan] if isinstance(plan, str) else plan)
    return {name: levels[0] if len(levels) == 1 else levels for name, levels in planned.items()}


def check_plan(plan: Mapping[str, Any], data: psrgm.FailureData) -> None:
    if plan and not data.covariates:
        cause = "The plan needs the covariates that it plans."
        raise refusal("no-covariates", cause, "Name their columns with {covariates}.")


def planned(result: Correction, plan: Mapping[str, Any]) -> Correction:
    check_plan(plan, result.data)
    return result.under(plan) if plan else result


def named_numbers(option: str, texts: list[str] | None) -> dict[str, list[float]]:
    """From "F=10", "F=10,12,8" or "E=1,F=10"."""
    found: dict[str, list[float]] = {}
    for part in (part for text in texts or [] for part in _pairs(text)):
        name, _, values = (piece.strip() for piece in part.rpartition("="))
        try:
            numbers = [float(value) for value in values.split(",")]
        except ValueError:
            name = ""
        if not name:
            remedy = "Write a covariate's name and a number, as in {} F=10."
            raise refusal("bad-option", f"{part!r} is not NAME=NUMBER.", remedy, psrgm.Setting(option))
        if name in found:
            raise refusal("bad-option", f"{name} is named twice.", "Give it once in {}.", psrgm.Setting(option))
        found[name] = numbers
    return found


def _pairs(text: str) -> list[str]:
    """A name may hold commas, so only one that follows a number starts another pair."""
    return re.split(r"(?<=\d),(?=[^,=]*[^\d\s.,=][^=]*=)", text) if text.count("=") > 1 else [text]
