"""c_{m,n} = ℓ_α^m·P(X_n > Y_m) − ℓ_α^n·P(X_m > Y_n), for indices of any size.

Each probability is P(W ≥ 1) for a sum W = X − Y of independent steps. Either Bennett's inequality
puts it within the tolerance of 0 or 1, or it is a finite sum. See docs/math/algorithms.md.
"""

from __future__ import annotations

import math

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB, Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits.methods import chernoff_bound, finite_sum
from kmexact.engine.digits.methods.finite_sum import Binomial
from kmexact.engine.method import Method
from kmexact.engine.point import Point


def _walks(m: int, n: int, point: Point, backend: Backend) -> list[tuple[Binomial, Binomial]]:
    """(X, Y) for each probability, at just the precision that a tail bound needs."""
    x = point.scaled(backend, 64 + n.bit_length())
    arm, rest = x.a * x.l, x.b * x.L
    up, down = x.a / x.A, arm / (arm + rest)
    up_spread, down_spread = up * x.b / x.A, down * rest / (arm + rest)
    return [
        (Binomial(i, i * up, i * up_spread), Binomial(j, j * down, j * down_spread))
        for i, j in ((n, m), (m, n))
    ]


def distance(m: int, n: int, point: Point, bits: int) -> Method:
    """c_{m,n} for m < n and α < 1, with an error of about ℓ_α^m·2^−bits."""
    windows: list[finite_sum.Window | None] = []
    with precision(64):
        rough = _walks(m, n, point, ARB)
        for index, (X, Y) in enumerate(rough):
            # The second probability has the further factor ℓ_α^(n−m), so it needs fewer bits.
            nats = bits * LOG2 - index * (n - m) * math.exp(point.log_alpha + point.log_gap)
            away = abs(float(X.mean - Y.mean) - 0.5) + 0.5
            live = nats > 0 and away < chernoff_bound.reach(X.variance + Y.variance, nats)
            windows.append(finite_sum.plan(X, Y, point, int(nats / LOG2) + 1) if live else None)

    def run(backend: Backend) -> Ball:
        chances = []
        walks = rough if backend is ARB else _walks(m, n, point, backend)
        for (X, Y), window in zip(walks, windows, strict=True):
            if window:
                chances.append((0, window.chance(X, Y, backend)))
                continue
            backend.set_precision(64 + n.bit_length())
            mean, variance = X.mean - Y.mean, X.variance + Y.variance
            likely = bool(2 * mean > 1)
            error = chernoff_bound.tail(variance, mean if likely else 1 - mean, backend)
            chances.append((int(likely), error))
        ell_alpha = point.scaled(backend, bits + 8 + n.bit_length()).ell_alpha
        first, second = (whole + part for whole, part in chances)
        return ell_alpha**m * (first - ell_alpha ** (n - m) * second)

    costs = [window.seconds for window in windows if window]
    seconds = sum(costs) + 3 * min(n.bit_length(), 100) * product_seconds(bits)
    return Method(finite_sum.NAME if costs else chernoff_bound.NAME, seconds, run)
