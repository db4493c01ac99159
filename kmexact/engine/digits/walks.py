"""c_{m,n} = ℓ_α^m·P(X_n > Y_m) − ℓ_α^n·P(X_m > Y_n), for indices of any size.

Each probability is P(W ≥ 1) for a sum W of independent steps. Either Bennett's inequality puts it
within the tolerance of 0 or 1, or a `Scheme` computes it. docs/algorithms.md has the derivation.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB, Backend, Ball
from kmexact.core.limits import elementary_seconds
from kmexact.engine.digits.methods.chernoff_bound import NAME, reach, tail
from kmexact.engine.method import Method
from kmexact.engine.point import Point, Scaled


class Binomial(NamedTuple):
    """The number of successes in `trials`, at the odds `success` to `failure`."""

    trials: int
    success: Ball
    failure: Ball

    @property
    def chance(self) -> Ball:
        return self.success / (self.success + self.failure)

    @property
    def spread(self) -> Ball:
        """The variance of one trial."""
        return self.chance * self.failure / (self.success + self.failure)


class Walk(NamedTuple):
    """W = X − Y, with X ~ Bin(·, α) and Y ~ Bin(·, αℓ/ℓ_α)."""

    X: Binomial
    Y: Binomial
    mean: Ball
    variance: Ball


class Plan(NamedTuple):
    """`chances` gives P(W ≥ 1) for the same walks, made afresh at `bits` bits."""

    name: str
    seconds: float
    bits: int
    chances: Callable[[list[Walk], Backend], list[Ball]]


Scheme = Callable[[list[Walk], Point, int], Plan]
"""Plans for rough walks, and an absolute error of 2^−bits."""


def _walks(m: int, n: int, x: Scaled) -> list[Walk]:
    X, Y = Binomial(n, x.a, x.b), Binomial(m, x.a * x.l, x.b * x.L)
    up, down, up_spread, down_spread = X.chance, Y.chance, X.spread, Y.spread
    return [
        Walk(
            X._replace(trials=i),
            Y._replace(trials=j),
            i * up - j * down,
            i * up_spread + j * down_spread,
        )
        for i, j in ((n, m), (m, n))
    ]


def distance(m: int, n: int, point: Point, bits: int, *schemes: Scheme) -> Method:
    """c_{m,n} for m < n and α < 1, with an error of about ℓ_α^m·2^−bits."""
    with precision(64):
        rough = _walks(m, n, point.scaled(ARB, 64 + n.bit_length()))
        live, likely = [], [float(walk.mean) > 0.5 for walk in rough]
        for index, walk in enumerate(rough):
            # The second probability has the further factor ℓ_α^(n−m), so it needs fewer bits.
            nats = bits * LOG2 - index * (n - m) * math.exp(point.log_alpha + point.log_gap)
            if nats > 0 and abs(float(walk.mean) - 0.5) + 0.5 < reach(walk.variance, nats):
                live.append(index)
        plans = [scheme([rough[i] for i in live], point, bits) for scheme in schemes if live]
    settled = Plan(NAME, 0, bits + 8, lambda walks, backend: [])
    plan = min(plans, key=lambda plan: plan.seconds, default=settled)

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, plan.bits + n.bit_length())
        walks, powers = _walks(m, n, x), (x.ell_alpha**m, x.ell_alpha**n)
        chances = dict(zip(live, plan.chances([walks[i] for i in live], backend), strict=True))
        backend.set_precision(plan.bits + n.bit_length())
        for index, walk in enumerate(walks):
            if index not in live:
                away = walk.mean if likely[index] else 1 - walk.mean
                chances[index] = int(likely[index]) + tail(walk.variance, away, backend)
        return powers[0] * chances[0] - powers[1] * chances[1]

    return Method(plan.name, plan.seconds + 12 * elementary_seconds(plan.bits), run)
