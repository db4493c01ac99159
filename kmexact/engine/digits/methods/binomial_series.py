"""R_m where mη is below the precision: a sum of positive terms, cut off under a bound on the rest.

Its coefficients are rational in α and ℓ, so for short fractions its steps are multiplied out.
"""

from __future__ import annotations

import math
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import recurrence
from kmexact.engine.digits.splitting import Step
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum

_SHAPE = recurrence.Shape(size=2, operations=12, products=3)


def residual(m: int, point: Point, bits: int) -> Method:
    """R_m = (1−ℓ)ℓ_α^m + p^m·Σ_k C(m,k)·τ^k·h_k, with τ = αβ(1+ℓ)/p, for m ≥ 1.

    Here h_k = (ℓ/(1+ℓ))·Σ_{2i≥k} Catalan(i)·(ℓ/(1+ℓ)²)^i, and h_0 = ℓ.
    """
    log_mixed = point.log_alpha + point.log_beta
    log_p = log_sum(2 * point.log_beta, 2 * point.log_alpha + point.log_ell)
    log_rho = LOG2 + log_mixed + point.log_ell / 2 - log_p
    nats = bits * LOG2 + log_sum(0, math.log(m) + log_rho) + 1
    count = (_length(m, log_rho, nats - m * log_sum(0, point.log_epsilon)) + 1) // 2
    working = int(nats / LOG2) + 2 * count.bit_length() + 6

    def at(alpha: Any, beta: Any, ell: Any, _: Any, m: Any) -> Step:
        ratio = alpha * beta / (beta * beta + alpha * alpha * ell)
        tau, joint = ratio * (1 + ell), ratio * ratio * ell

        def step(j: Any, odd: Any, drop: Any) -> tuple[Any, Any, Any]:
            """On the term k = 2j+1, and the same with h_{k−1} − h_k in place of h_k."""
            k = 2 * j
            left = m - (k + 1)
            even, less = odd * tau * left / (k + 2), left - 1
            drop = drop * joint * (left * less * (k + 1)) / ((j + 1) * (j + 2) * (k + 3))
            return even * tau * less / (k + 3) - drop, drop, odd + even

        return step

    def step_bits(alpha: int, ell: int) -> float:
        return 4 * alpha + 2 * ell + 3 * count.bit_length()

    steps = recurrence.plan_at(point, at, _SHAPE, (m,), range(count), working, step_bits)

    def run(backend: Backend) -> Ball:
        constants = recurrence.constants(point, backend, working + m.bit_length())
        alpha, beta, ell, gap = constants
        arm = alpha * ell
        p = beta * beta + alpha * arm
        geometric, power, ratio = gap * (beta + arm) ** m, p**m, alpha * beta / p
        drop = m * ratio * ell
        odd, _, total = steps.run(backend, constants, drop * ell, drop)
        total += ell
        if (k := 2 * count + 1) <= m:
            # From k on, each term is at most this fraction of the one two places before it.
            slack = 1 - 4 * ell * ratio * ratio * ((m - k) * (m - k - 1)) / ((k + 1) * (k + 2))
            pair = odd * (1 + ratio * (1 + ell) * (m - k) / (k + 1))
            total += backend.error(pair / (slack if slack > 0 else slack * 0))
        return geometric + power * total

    seconds = steps.seconds + (4 * min(m.bit_length(), 100) + 30) * product_seconds(working)
    return Method("binomial series", seconds, run)


def _length(m: int, log_odds: float, nats: float) -> int:
    """About the k past which a binomial distribution with these odds holds under e^−nats."""
    nats, log_scale = max(nats, 1), log_sum(0, log_odds)
    if m * (log_scale - log_odds) <= nats:
        return m
    log_top = math.log(m) + log_odds
    mean = math.exp(log_top - log_scale)
    k = min(mean + math.sqrt(2 * mean * nats) + 1, m - 0.5)
    for _ in range(4 if mean < 1e9 else 0):  # Newton's method on Chernoff's exponent
        rate, rest = math.log(k) - log_top, math.log1p(-k / m)
        exponent = k * rate + (m - k) * rest + m * log_scale
        k = min(k + (nats - exponent) / (rate - rest), m - 0.5)
    return min(int(k) + 1, m)
