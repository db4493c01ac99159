"""M_m where mη is below the precision: a finite sum, cut off under a bound on the rest."""

from __future__ import annotations

import math

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits.series import convergent_length, hypergeometric
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum


def moment(m: int, point: Point, bits: int) -> Method:
    """M_m = p^m·Σ_k C(m,2k)·Catalan(k)·(α²β²ℓ/p²)^k, whose terms are all positive."""
    log_square = 2 * point.log_alpha + point.log_ell
    log_x = log_square + 2 * point.log_beta - 2 * log_sum(2 * point.log_beta, log_square)
    length = min(m / 2, convergent_length(math.log(m) + log_x / 2, bits * LOG2 / 2))
    working = bits + int(math.log2(length + 2)) + 8

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, working + m.bit_length())
        up, down = x.a * x.a * x.l, x.b * x.b * x.L
        power = ((up + down) / (x.A * x.A * x.L)) ** m
        return power * hypergeometric(
            backend,
            working,
            lambda k: ((m - 2 * k) * (m - 2 * k - 1), (k + 1) * (k + 2)),
            (up * down, (up + down) ** 2, log_x),
        )

    return Method("Catalan series", point.series_seconds(m, working, 6 * length), run)
