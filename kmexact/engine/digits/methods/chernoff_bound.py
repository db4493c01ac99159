"""Bennett's bound on the tails of a sum of independent steps, each within 1 of its mean.

Where it puts both probabilities of `walks` within the tolerance of 0 or 1, it is the whole method.
"""

from __future__ import annotations

import math

from kmexact.core.backends import Backend, Ball

NAME = "Chernoff bound"


def tail(variance: Ball, distance: Ball, backend: Backend) -> Ball:
    """± Bennett's bound on the chance of straying `distance` to one side of the mean."""
    if not distance > 0:
        return backend.error(backend.number(1))
    exponent = distance - (variance + distance) * backend.log(1 + distance / variance)
    return backend.error(backend.exp(exponent))


def reach(variance: Ball, nats: float) -> float:
    """About the distance at which Bennett's bound falls to e^−nats, and not less."""
    rough = max(float(variance), 1e-250)
    t = math.sqrt(2 * rough * nats) + 2 * nats / 3  # Bernstein's weaker bound
    for _ in range(4 if t > rough / 100 else 0):  # Newton's method, from above
        slope = math.log1p(t / rough)
        t -= ((rough + t) * slope - t - nats) / slope
    return t * (1 + 1e-9)
