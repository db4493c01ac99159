"""G(t) in Σ S_m·t^m = (1 − G(t))/(1 − ℓ_α·t), for 1/2 ≤ α < 1, and the same function for R.

With t = τ², G is a continued fraction, whose tail is a quotient of two basic hypergeometric series:

    G = αℓτ/((1 − α²ℓt)/(βτ) − μ_2)        μ_k = 1/(W_k − μ_{k+1})
    W_k = τ + 1/τ + α(1 − ℓ_α·t)/(βτ·(1 + ℓt·(β − β^k)))

docs/math/large-tight.md derives this, and where G is analytic.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from flint import acb, arb, ctx

from kmexact.core.arithmetic import LOG2
from kmexact.engine.point import Point


class Parameters(NamedTuple):
    """Balls round α, β, ℓ and ℓ_α. `log_beta` only steers the work."""

    alpha: arb
    beta: arb
    ell: arb
    ell_alpha: arb
    log_beta: float

    @classmethod
    def at(cls, point: Point) -> Parameters:
        """At the working precision."""
        alpha, beta, ell = (x.ball(ctx.prec) for x in (point.alpha, point.beta, point.ell))
        return cls(alpha, beta, ell, beta + alpha * ell, point.log_beta)


class Algebra(NamedTuple):
    """What τ is: a complex number, or a truncated power series."""

    size: Callable[[Any], arb]  # at least a norm with ‖xy‖ ≤ ‖x‖·‖y‖ and ‖1‖ = 1
    error: Callable[[arb], Any]  # holds everything of at most that norm
    root: Callable[[Any], Any]  # of u + 1/u = W, inside the unit circle


COMPLEX = Algebra(
    acb.abs_upper,
    lambda size: acb(arb(0, size), arb(0, size)),
    lambda W: 2 / (W + (W - 2).sqrt() * (W + 2).sqrt()),
)


def depth(bits: int, log_beta: float) -> int:
    """The levels of the fraction to keep, so that its tail's series are about as long."""
    return 2 + int(1.5 * math.sqrt(bits * LOG2 / -log_beta))


def tight(p: Parameters, tau: Any, rest: Any, algebra: Algebra = COMPLEX) -> Any:
    """G(τ²) for S, to the working precision, where `rest` is 1 − ℓ_α·τ²."""
    levels, gain, inverse = depth(ctx.prec, p.log_beta), p.ell * tau * tau, 1 / tau
    free, pull, g = tau + inverse, rest * inverse / p.beta, 1 + p.beta * gain
    scaled, last = p.alpha * pull, gain * p.beta**levels
    mu = _tail(p.beta, last / g, tau, algebra.root(free + scaled / g), algebra)
    for _ in range(levels - 1):
        mu = 1 / (free + scaled / (g - last) - mu)
        last /= p.beta
    return p.alpha * p.ell * tau / (pull + (1 + p.alpha * p.ell) * tau - mu)


def _tail(beta: arb, z: Any, tau: Any, u: Any, algebra: Algebra) -> Any:
    """u·φ(β²z)/φ(βz), where φ is 2φ1(uτ, u/τ; βu²) in base β.

    No ratio of two terms is above `ratio` in norm, so a geometric series bounds what is dropped.
    """
    size, x, y, square, z = algebra.size, u * tau, u / tau, u * u, beta * z
    room = (1 - beta) * (1 - beta * size(square))
    ratio = size(z) * (1 + size(x)) * (1 + size(y)) / room
    if not (room > 0 and 2 * ratio < 1):
        return algebra.error(arb.pos_inf())
    term = lower = upper = 0 * u + 1
    power, tolerance, dropped = arb(1), arb(2) ** -ctx.prec, 2 * ratio
    while dropped > tolerance:
        term *= z * (1 - x * power) * (1 - y * power)
        power *= beta
        term /= (1 - square * power) * (1 - power)
        lower, upper, dropped = lower + term, upper + term * power, 2 * ratio * size(term)
    error = algebra.error(dropped.abs_upper())
    return u * (upper + error) / (lower + error)


def recursive(p: Parameters, tau: acb, rest: acb) -> acb:
    """G(τ²) for R: αβℓt·Σ M_m·t^m, the same fraction with every level alike."""
    sigma = p.ell.sqrt()
    W = (rest / (p.alpha * p.beta * tau * tau) + 1 + p.ell) / sigma
    return sigma * COMPLEX.root(W)  # type: ignore[no-any-return]


def is_regular(p: Parameters, radius: arb) -> bool:
    """Whether every Im W_k < 0 for certain, where Im τ > 0 and |t| ≤ radius.

    Then G is analytic there, Im(G/τ) > 0, and |G| ≤ 1/sin(arg τ).
    """
    most = p.beta * p.ell * radius
    pull = p.alpha * (p.ell_alpha + p.alpha * p.beta * p.ell) * (1 - most) / (1 + most) ** 2
    return bool(most < 1 and 1 / radius + pull > p.beta)
