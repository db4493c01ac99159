"""c_{m,n} by running the `ladder` up. With d = n − m, j = ⌊(d−1)/2⌋ and N = m + j,

    c_{m,n} = ℓ_α^m − ℓ_α^n + dαℓ·∫ K^N·2F1(−j, d−j; 3/2; v/(4β²))/D dμ

for odd d; for even d the integrand has the further factor Re z. The polynomial is cut off, at no
more cost than its first term left out. docs/math/algorithms.md has the derivation.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import ladder, recurrence
from kmexact.engine.digits.splitting import Step
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum

_ODD, _EVEN = recurrence.Shape(3, 17, 4), recurrence.Shape(3, 21, 6)


def distance(
    m: int, n: int, point: Point, bits: int, starts: Callable[[int, Point, int], Method]
) -> Method | None:
    """c_{m,n} for m < n and α < 1, with an error of about ℓ_α^m·2^−bits."""
    d = n - m
    j, odd = (d - 1) // 2, d % 2
    N = m + j
    sizes = _sizes(N, d, point, bits * LOG2) if m else None
    if sizes is None:
        return None
    count, lost = sizes
    working = max(bits + int(lost / LOG2), 0) + 2 * count.bit_length() + 10
    start = starts(N, point, working)

    def at(alpha: Any, beta: Any, ell: Any, gap: Any, N: Any, j: Any, rest: Any) -> Step:
        """On (H_k, g·E_k, I_k/(αβ)) times the k-th coefficient, where g = −1/(2β²)."""
        g = -1 / (2 * beta * beta)
        p, Delta, pole, kappa = (g * x for x in ladder.coefficients(alpha, beta, ell, gap))
        Delta *= g
        # Re z = ((1+ℓ_α) − αD)/2, whose constant factor is put back after the sum.
        by_E = 2 * beta / (1 + beta + alpha * ell)
        by_H = by_E * p

        def step(k: Any, H: Any, E: Any, I: Any) -> tuple[Any, Any, Any, Any]:  # noqa: E741
            rise, next_k = (j - k) * (rest + k), k + 1
            above = E * rise / (next_k * (N - next_k))
            return (
                above,
                (H * Delta * rise / next_k - above * p * (2 * k + 4)) / (N + (k + 3)),
                (I * pole + E + H * kappa) * rise / (next_k * (2 * k + 3)),
                I if odd else I + E * by_E + H * by_H,
            )

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 2 * (alpha + ell + N.bit_length() + count.bit_length())

    steps = recurrence.plan_at(
        point, at, _ODD if odd else _EVEN, (N, j, d - j), range(count), working, step_bits
    )

    def run(backend: Backend) -> Ball:
        H, E, R = start.run(backend)
        outer = max(bits + 8, working)
        alpha, beta, ell, gap = constants = recurrence.constants(
            point, backend, outer + n.bit_length()
        )
        ell_alpha = beta + alpha * ell
        level, half = ell_alpha**m, ell_alpha**j
        geometric = level * (1 - half * half * ell_alpha ** (2 - odd))
        first, weight = R - gap * level * half, alpha * beta * ell
        *state, total = steps.run(backend, constants, H, E / (-2 * beta * beta), first / weight)
        scale = 1 if odd else (1 + ell_alpha) / 2
        if count < j:
            total = total * scale + backend.error(state[-1])
        else:  # only the term of this step is used, and that is free of k and the integers
            total = (total + at(*constants, 2, 0, 0)(0, *state)[-1]) * scale
        backend.set_precision(outer)
        return geometric + d * alpha * weight * total

    setup = (80 + 2 * min(n.bit_length(), 100)) * product_seconds(working)
    seconds = start.seconds + steps.seconds + setup
    return Method("Chebyshev series", seconds, run)


def _sizes(N: int, d: int, point: Point, nats: float) -> tuple[int, float] | None:
    """The number of steps, and roughly the nats that they lose; None where those are too many.

    Each rate is an eigenvalue of the step: the terms follow the smaller, and errors the larger.
    """
    log, j = math.log, (d - 1) // 2
    drop = N * log_sum(0, point.log_epsilon)
    if drop > 4 * nats:
        return None
    log_p, log_Delta, log_pole = ladder.logarithms(point)
    share, log_g = math.exp(log_Delta - 2 * log_p), -LOG2 - 2 * point.log_beta
    lost = log(d) + point.log_alpha - j * math.exp(point.log_alpha + point.log_gap)
    spread = min(1 - (log(N) + point.log_eta) / 2, 0)  # of ℓ·I_0/s^N
    size, count = lost + spread - drop + 2, 0
    lost += log_sum(spread, point.log_gap)
    if lost < -nats:
        return None
    for k, width in ladder.strides(j):
        ends = float((N - k - 1) * (N + k + 3))
        rise = log((j - k) * (d - j + k) / (k + 1)) + log_g
        root = log(k + 2 + math.sqrt((k + 2) ** 2 + share * ends)) + log_p
        rate = rise + log_Delta - root
        last = rate < 0 and size + rate * width < -nats
        if last:
            width = max(math.ceil((size + nats) / -rate), 0)
        size, count = size + rate * width, count + width
        lost += width * max(0, rise + root - log(ends), rise + log_pole - log(2 * k + 3))
        if lost > 12 * nats:
            return None
        if last:
            break
    return count, lost
