"""R_m from H_0 and E_0, by running the `ladder` down.

    R_m = (1−ℓ)ℓ_α^m/2 + αβℓ·Σ_{j≥1} v*^(j−1)·(E_−j + κ·H_−j)

The terms are about (mε)^j/j!, and their recurrence is rational in α and ℓ.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import ladder, recurrence
from kmexact.engine.digits.series import convergent_length
from kmexact.engine.digits.splitting import Step
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum

_SHAPE = recurrence.Shape(size=2, operations=13, products=4)


def residual(
    m: int,
    point: Point,
    bits: int,
    pair: Callable[[int, Point, int], Method],
    *,
    whole: bool = False,
) -> Method | None:
    """R_m to `bits` bits, for m ≥ 1; if `whole`, the result is (H_0, E_0, R_m).

    `pair` picks a method for (H_0, E_0).
    """
    log_m, nats = math.log(m), bits * LOG2
    log_z = log_m + point.log_epsilon
    if log_z > math.log(4 * nats):
        return None
    count, lost = 1, 0.0
    if log_z > -math.inf:
        # The bound is s^m·(e·z/J)^J times about max(x, 1/x)/σ, and R_m is above s^m/√m.
        z = m * log_sum(0, point.log_epsilon)
        factor = abs(log_m + point.log_eta) + math.log(8 * nats) + (log_m - point.log_ell) / 2
        count = int(convergent_length(log_z, max(nats - z, 1) + factor) * 1.001) + 1
        lost = max(_growth(m, point, count) - z, 0)
    working = bits + int(lost / LOG2) + 2 * count.bit_length() + 8

    def at(alpha: Any, beta: Any, ell: Any, gap: Any, m: Any) -> Step:
        p, Delta, pole, kappa = ladder.coefficients(alpha, beta, ell, gap)
        across = pole / Delta
        along = across * p

        def step(j: Any, H: Any, E: Any) -> tuple[Any, Any, Any]:
            """On H_−j and E_−j, times v*^(j−1)."""
            odd = 1 - 2 * j
            below = (E * across * (m + (2 - j)) + H * along * (2 - 2 * j)) / odd
            return below, H * pole * (m + j) / odd, E + H * kappa

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 2 * alpha + 2.5 * ell + max(m, count).bit_length()

    steps = recurrence.plan_at(point, at, _SHAPE, (m,), range(1, count + 1), working, step_bits)
    start = pair(m, point, working)

    def run(backend: Backend) -> Ball:
        H, E = start.run(backend)
        constants = recurrence.constants(point, backend, working + m.bit_length())
        alpha, beta, ell, gap = constants
        p, Delta, _, _ = ladder.coefficients(*constants)
        geometric = gap * (beta + alpha * ell) ** m
        total = steps.run(backend, constants, ((m + 2) * E + 2 * p * H) / Delta, m * H)[-1]
        R = geometric / 2 + alpha * beta * ell * total
        if point.gap.rational != 0:
            backend.set_precision(64 + m.bit_length())
            error = remainder(m, count, constants, backend)
            backend.set_precision(working)
            R += error
        return (H, E, R) if whole else R

    setup = (50 + 2 * min(m.bit_length(), 100)) * product_seconds(working)
    return Method("pole series", start.seconds + steps.seconds + setup, run)


def remainder(m: int, count: int, constants: Sequence[Ball], backend: Backend) -> Ball:
    """± s^m·(eδ/x)^J·(1+2x)²/(2σ(x−δ)) with x = J/(mη), which bounds the terms past the J-th."""
    alpha, beta, ell, gap = (+x for x in constants)
    sigma = backend.sqrt(ell)
    s, delta = (beta + alpha * sigma) ** 2, (gap / (1 + sigma)) ** 2 / (4 * sigma)
    x = count * s / (4 * m * alpha * beta * sigma)
    slack = x - delta if x > delta else x * 0
    bound = s**m * (delta / x * 27183 / 10000) ** count * (1 + 2 * x) ** 2 / (2 * sigma * slack)
    return backend.error(bound)


def _growth(m: int, point: Point, count: int) -> float:
    """Roughly the logarithm of the factor by which the recurrence magnifies an error."""
    log_p, log_Delta, log_pole = ladder.logarithms(point)
    base, share = log_pole + log_p - log_Delta, math.exp(log_Delta - 2 * log_p)
    total = 0.0
    for k, width in ladder.strides(count):
        root = k + 1 + math.sqrt((k + 1) ** 2 + share * (m + k + 1) * abs(m + 1 - k))
        rate = base + math.log(root / (2 * k + 1))
        if rate > 0:
            total += rate * width
        elif count < m:  # the rate falls all the way
            break
    return total
