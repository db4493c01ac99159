"""P(W ≥ 1) by the midpoint rule on W's characteristic function G.

The number of nodes that matter is set by the precision alone, whatever the indices.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import elementary_seconds, product_seconds
from kmexact.core.progress import track
from kmexact.engine.digits.methods.chernoff_bound import reach, tail
from kmexact.engine.digits.walks import Plan, Walk
from kmexact.engine.point import Point


def plan(walks: list[Walk], point: Point, bits: int) -> Plan:
    """One rule serves both walks, which share their logarithms."""
    nats = bits * LOG2
    widest = max(abs(float(walk.mean)) + reach(walk.variance, nats) for walk in walks)
    half = int(widest * (0.5 + 1e-9)) + 1
    variance = max(min(float(walk.variance) for walk in walks), 1e-250)
    # |G(θ)| ≤ exp(−2·variance·sin²(θ/2)), and the nodes past this angle are dropped.
    angle = math.asin(math.sqrt(min(1, (nats + math.log(half + 1)) / (2 * variance))))
    kept = min(half, int(2 * half * angle / math.pi) + 2)
    index_bits = max(walks[0].X.trials, walks[0].Y.trials).bit_length()
    working = bits + index_bits + kept.bit_length() + 8
    seconds = kept * (6 * elementary_seconds(working) + 30 * product_seconds(working))
    rule = _Rule(half, kept, working, 64 + index_bits, variance)
    return Plan("quadrature", seconds, working, rule.chances)


class _Rule(NamedTuple):
    """The first `kept` of the nodes θ_j = (2j+1)π/N in (0, π), where N = 2·half."""

    half: int
    kept: int
    bits: int
    least_bits: int
    variance: float

    def chances(self, walks: list[Walk], backend: Backend) -> list[Ball]:
        """1/2 + (1/N)·Σ_j |G_j|·sin(arg G_j − θ_j/2)/sin(θ_j/2), with both errors."""
        N = 2 * self.half
        aliasing = [sum(tail(w.variance, N + s * w.mean, backend) for s in (1, -1)) for w in walks]
        sums = self._sums(walks, backend)
        return [(total / self.half + 1) / 2 + e for total, e in zip(sums, aliasing, strict=True)]

    def _sums(self, walks: list[Walk], backend: Backend) -> list[Ball]:
        steps = [(trial.chance, trial.spread) for trial in (walks[0].X, walks[0].Y)]
        spacing = backend.pi() / (4 * self.half)
        totals = [backend.number(0) for _ in walks]
        # From the smallest term to the largest, so that the precision can rise as they do.
        for j in track(range(self.kept - 1, -1, -1), "Summing the nodes"):
            rough = math.sin((2 * j + 1) * math.pi / (4 * self.half))
            spare = int(2 * self.variance * rough * rough / LOG2)
            backend.set_precision(max(self.bits - spare, self.least_bits))
            angle = spacing * (2 * j + 1)
            sine = backend.sin(angle)
            square = sine * sine
            versine, height = 2 * square, 2 * sine * backend.sqrt(1 - square)
            up_size, down_size = (backend.log(1 - 2 * spread * versine) for _, spread in steps)
            up_turn, down_turn = (backend.atan2(p * height, 1 - p * versine) for p, _ in steps)
            for index, walk in enumerate(walks):
                ups, downs = walk.X.trials, walk.Y.trials
                size = backend.exp((ups * up_size + downs * down_size) / 2) / sine
                totals[index] += size * backend.sin(ups * up_turn - downs * down_turn - angle)
                if j == self.kept - 1:  # `size` falls with θ, so it bounds every dropped node
                    totals[index] += backend.error(size * (self.half - self.kept))
        backend.set_precision(self.bits)
        return totals
