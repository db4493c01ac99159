"""R_m where mη is below the precision: a finite sum, cut off under a bound on the rest.

Its coefficients are rational in α and ℓ, so for short fractions its steps are multiplied out.
"""

from __future__ import annotations

import math
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import recurrence
from kmexact.engine.digits.series import convergent_length
from kmexact.engine.digits.splitting import Step
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum

_SHAPE = recurrence.Shape(size=2, operations=9, products=2)


def residual(m: int, point: Point, bits: int) -> Method:
    """R_m = ℓ_α^m·(1 + ℓ·Σ_{k≥1} C(m,k)(−u)^k N_{k−1}(ℓ)), with u = αβ/ℓ_α.

    N_k is the Narayana polynomial. The remainder is at most the first term left out.
    """
    ell, gap = math.exp(point.log_ell), math.exp(point.log_gap)
    growth = 1 + ell + math.hypot(1 + ell, gap)  # of a radius, in one step of N's recurrence
    log_rate = point.log_alpha + point.log_beta - point.log_ell_alpha + math.log(growth)
    log_z = math.log(m) + log_rate
    nats = bits * LOG2 + log_sum(0, log_z)
    length = min(m, int(convergent_length(log_z, nats)))
    working = int((nats + m * log_sum(0, log_rate)) / LOG2) + 2 * length.bit_length() + 8

    def at(alpha: Any, beta: Any, ell: Any, gap: Any, m: Any) -> Step:
        u = alpha * beta / (beta + alpha * ell)
        trace, determinant = -u * (1 + ell), (u * gap) ** 2

        def step(k: Any, term: Any, previous: Any) -> tuple[Any, Any, Any]:
            """`previous` is the term before, times (m−k+1)(k−1)/k."""
            left = m - k
            following = (term * trace * (2 * k + 1) - previous * determinant) * left
            return following / ((k + 1) * (k + 2)), term * (left * k) / (k + 1), term

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 2 * alpha + ell + 2 * length.bit_length()

    steps = recurrence.plan_at(point, at, _SHAPE, (m,), range(1, length + 1), working, step_bits)

    def run(backend: Backend) -> Ball:
        constants = recurrence.constants(point, backend, working + m.bit_length())
        alpha, beta, ell, _ = constants
        ell_alpha = beta + alpha * ell
        power, first = ell_alpha**m, -m * alpha * beta * ell / ell_alpha
        term, _, total = steps.run(backend, constants, first, backend.number(0))
        return power * (1 + total + backend.error(term))

    seconds = steps.seconds + (2 * min(m.bit_length(), 100) + 20) * product_seconds(working)
    return Method("binomial series", seconds, run)
