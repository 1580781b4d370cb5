"""Models of the gaps between failures. The rate steps at each failure, so these are not Poisson processes."""

import numpy as np
from scipy.special import exprel

from .._data import Array
from .base import Axis, Bounded, Extent, Gap, Value, model
from .special import log1p_ratio

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


def _jelinski_moranda_ahead(length: Array, seen: int, waited: float, M: Value, phi: Value) -> Bounded:
    return Bounded(max(M - seen, 0.0), phi * length)


@model(
    "jelinski-moranda",
    "gap i is exponential with the rate φ(M − i + 1)",
    (Axis("M", (1e-8, 1.0), (0.05, 0.98), 1.0, ("→ ∞", "= the failures seen")),),
    lambda x, found: (x.failures / np.minimum(found, 1), x.scale * found / (x.failures * x.time)),
    ahead=_jelinski_moranda_ahead,
)
def jelinski_moranda(i: Array, M: Value, phi: Value) -> Gap:
    return Gap(phi * np.maximum(M - i + 1, 0))


def _geometric_ahead(length: Array, seen: int, waited: float, D: Value, k: Value) -> Array:
    """Solves dN/dt = D k^N, which is within a third of a failure of the mean."""
    steady = D * k**seen * length
    return steady * log1p_ratio(-np.log(k) * steady)


@model(
    "geometric",
    "gap i is exponential with the rate D k^(i−1)",
    (Axis("k", (0.0, 100.0), (0.0, 8.0), 1.0, ("= 1", "→ 0")),),
    lambda x, fall: (x.scale / x.time, np.exp(-fall / x.failures)),
    ahead=_geometric_ahead,
)
def geometric(i: Array, D: Value, k: Value) -> Gap:
    return Gap(D * k ** (i - 1))


def _littlewood_verrall_ahead(length: Array, seen: int, waited: float, alpha: Value, b0: Value, b1: Value) -> Array:
    """The gap under way has its exact distribution, and the later ones their mean lengths."""
    scale = b0 + b1 * (seen + 1) + waited
    ended = -np.expm1(-alpha * np.log1p(length / scale))
    first = scale * np.expm1(-np.log1p(-ended[:, None] * (_NODES + 1) / 2) / alpha)
    # A mean gap is ψ/(α − 1), which fails as α nears 1; from α = 2 down, 2ψ/α stands in for it.
    reach = max(alpha - 1, alpha / 2) * np.maximum(length[:, None] - first, 0)
    following = b0 + b1 * (seen + 1.5)
    later = 2 * reach / (following + np.sqrt(following**2 + 2 * b1 * reach))
    return ended * (1 + later @ _WEIGHTS / 2)


def _unpack_littlewood_verrall(x: Extent, spread: Value, growth: Value) -> tuple[Value, ...]:
    # `growth` is log(ψ at the last failure / ψ at the first), and `spread` a usual gap over their logarithmic mean.
    first = x.time / (x.failures * spread * exprel(growth))
    b1 = first * np.expm1(growth) / (x.failures - 1)
    return x.scale / (x.failures * spread), first - b1, b1


@model(
    "littlewood-verrall",
    "gap i has the density αψ^α / (ψ + x)^(α+1), ψ = b0 + b1·i",
    (
        Axis("alpha", (1e-8, 1e6), (0.02, 3.0), 0.3, ("→ ∞", "→ 0")),
        Axis("b1", (0.0, 16.0), (0.0, 6.0), 1.0, ("= 0", "→ −b0")),
    ),
    _unpack_littlewood_verrall,
    ahead=_littlewood_verrall_ahead,
)
def littlewood_verrall(i: Array, alpha: Value, b0: Value, b1: Value) -> Gap:
    psi = b0 + b1 * i
    return Gap(alpha / psi, 1 / psi)
