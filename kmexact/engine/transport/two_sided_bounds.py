"""d_{m,n} without a transport problem, where its lower and upper bounds meet."""

from __future__ import annotations

import math

from flint import arb

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB, Backend, Ball
from kmexact.engine.digits import choice
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.engine.transport import fixed_point

_TRIAL_BITS = 128  # bounds that differ here are not worked out to many more


def distance(m: int, n: int, point: Point, bits: int, budget: float) -> Method | None:
    """The ball from two bounds, where they agree to `bits` bits: it costs the same at any m.

        ℓ_α^m − ℓ_α^n ≤ d_{m,n} ≤ c_{m,n}        c_{m,n} − β²(m+1)ℓ_α^m ≤ d_{m,n}  if α ≥ 1/2

    The first is the distance between the iterates of x ↦ ℓx, and the others are the paper's.
    Also β^m − β^n ≤ d_{m,n}, the cost of the mass that leaves x_0: that serves where αm is tiny.
    """
    method = choice.distance(m, n, point, bits + 4)
    if method.seconds > min(budget / 10, 60):
        return None
    if bits > 16 * _TRIAL_BITS and not distance(m, n, point, _TRIAL_BITS, budget):
        return None
    upper = method.enclose(ARB)
    cancelled = -(point.log_alpha + (point.log_gap if point.log_gap > -math.inf else 0)) / LOG2
    with precision(64):
        x = point.scaled(ARB, bits + n.bit_length() + int(cancelled) + 16)
        level = x.ell_alpha**m
        lowers: list[arb] = [q**m * (1 - q ** (n - m)) for q in (x.ell_alpha, x.b / x.A)]
        if fixed_point.is_explicit(point):
            lowers.append(upper - (x.b / x.A) ** 2 * (m + 1) * level)
        ball = min((upper.union(lower) for lower in lowers), key=arb.rad)
    if ball.rel_accuracy_bits() < bits:
        return None

    def run(backend: Backend) -> Ball:
        backend.set_precision(bits + 8)
        return backend.number(ball)

    return Method("two-sided bounds", 0, run)
