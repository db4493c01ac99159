"""M_m where mη is below the precision: a finite sum, cut off under a bound on the rest."""

from __future__ import annotations

import math
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import recurrence, series
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum


def moment(m: int, point: Point, bits: int, *, pair: bool = False) -> Method:
    """M_m = p^m·Σ_k C(m,2k)·Catalan(k)·(α²β²ℓ/p²)^k, whose terms are all positive.

    As a `pair`, the result is (H_0, E_0): M_{m−1}, and its like from the odd binomials.
    """
    index = m - pair
    log_square = 2 * point.log_alpha + point.log_ell
    log_x = log_square + 2 * point.log_beta - 2 * log_sum(2 * point.log_beta, log_square)
    # The terms are about (z^k/k!)², which peak at k = z. They matter until e^−P of that.
    log_z = math.log(m) + log_x / 2
    z, nats = math.exp(log_z), bits * LOG2
    length = min(m / 2, series.convergent_length(log_z, nats / 2), z + math.sqrt(z * nats) + nats)
    working = bits + int(math.log2(length + 2)) + 8
    alpha, ell, exact = point.alpha.rational, point.ell.rational, None
    if working >= recurrence.SHORT_BITS and alpha is not None and ell is not None:
        odds = (alpha / (1 - alpha)) ** 2 * ell
        exact = odds / (1 + odds) ** 2

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, working + m.bit_length())
        up, down = x.a * x.a * x.l, x.b * x.b * x.L
        p = (up + down) / (x.A * x.A * x.L)
        power, argument = p**index, series.Argument(up * down / (up + down) ** 2, log_x, exact)

        def total(odd: int) -> Ball:
            top = index - odd
            return power * series.hypergeometric(
                backend, working, _ratio, (top, 2 + odd), argument, most=top // 2 + 1
            )

        return (total(0), total(1) * index * p * argument.ball) if pair else total(0)

    seconds = (1 + pair) * series.seconds(min(length, 2**62), working, 2 * m.bit_length(), exact)
    seconds += (2 * min(m.bit_length(), 100) + 20) * product_seconds(working)
    return Method("Catalan series", seconds, run)


def _ratio(k: Any, top: Any, offset: Any) -> tuple[Any, Any]:
    left = top - 2 * k
    return left * (left - 1), (k + 1) * (k + offset)
