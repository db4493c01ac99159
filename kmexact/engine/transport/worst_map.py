"""A map that attains d and S, on a cube with the maximum norm. docs/math/tight.md has the proof.

Node i stands for y_i = Tx_{i−1}, and the costs c(i, j) = ℓ·d_{i−1,j−1} are a metric on the nodes.
Each coordinate is a function f from the nodes to [0, 1] with |f(i) − f(j)| ≤ c(i, j), and y_i has
the entries f(i). The function c(·, k+1) attains S_k, and an optimal dual potential attains d_{a,b}.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import mul, sub
from typing import NamedTuple

from gmpy2 import lcm, mpq, mpz

from kmexact.core.progress import track
from kmexact.engine.transport.schemes import Table, Weights
from kmexact.engine.transport.simplex import common_denominator, solve

Scaled = tuple[mpz, ...]
"""A point, or a function on the nodes, times `unit`."""


class WorstMap(NamedTuple):
    """The iterates x_0, …, x_m and their images, in integers."""

    points: list[Scaled]
    images: list[Scaled]
    unit: mpz
    ell: mpq

    def at(self, x: Sequence[mpq]) -> list[mpq]:
        """McShane's extension: entry f is min(1, min_k ((Tx_k)_f + ℓ·‖x − x_k‖))."""
        scaled = [entry * self.unit for entry in x]
        scaled = [entry.numerator if entry.denominator == 1 else entry for entry in scaled]
        reaches = [self.ell * max(map(abs, map(sub, scaled, point))) for point in self.points]
        grain = common_denominator(reaches)
        least = [self.unit * grain] * len(x)
        for reach, image in zip(reaches, self.images, strict=True):
            shift = mpz(reach * grain)
            least = list(map(min, least, (entry * grain + shift for entry in image)))
        return [mpq(entry, self.unit * grain) for entry in least]


def build(rows: Sequence[Weights], table: Table, ell: mpq) -> WorstMap:
    """The map for the weights π^0, …, π^m, whose distances `table` holds."""
    fractions = table.costs(len(rows), len(rows))
    grains = [common_denominator(row.values()) for row in rows]
    unit = common_denominator(cost for line in fractions for cost in line) * reduce(lcm, grains)
    costs = [tuple(mpz(cost * unit) for cost in line) for line in fractions]
    coordinates = list(dict.fromkeys([*costs[1:], *_potentials(table, costs)]))
    points = []
    for row, grain in zip(track(rows, "Placing the iterates"), grains, strict=True):
        weights = [mpz(weight * grain) for weight in row.values()]
        sums = (sum(map(mul, weights, map(f.__getitem__, row))) for f in coordinates)
        points.append(tuple(total // grain for total in sums))
    return WorstMap(points, list(zip(*coordinates, strict=True))[1:], unit, ell)


def _potentials(table: Table, costs: list[Scaled]) -> Iterator[Scaled]:
    """For each a < b, f = min_j (c(·, j) − v_j) over the sinks j with their optimal prices v_j.

    With one sink, that is c(·, b), which is a coordinate already.
    """
    for a, b in track(list(combinations(range(len(costs) - 1), 2)), "Finding the potentials"):
        sources, supply, sinks, demand = table.problem(a, b)
        if len(sinks) > 1:
            block = [[line[j] for j in sinks] for line in costs]
            prices = list(map(mpz, solve(supply, demand, [block[i] for i in sources]).prices))
            f = [min(map(sub, line, prices)) for line in block]
            lowest = min(f)
            yield tuple(value - lowest for value in f)
