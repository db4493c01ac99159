"""The transport problem in exact arithmetic, by the network simplex method."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import sub
from typing import Any, NamedTuple

from gmpy2 import lcm, mpq, mpz

Edge = tuple[int, int]
"""(source, sink), each counted from 0."""


class Solution(NamedTuple):
    """Optimal flows, and the sinks' half of an optimal dual solution."""

    flows: dict[Edge, mpq]
    prices: list[mpq]


def staircase(supply: Sequence[Any], demand: Sequence[Any]) -> Iterator[tuple[int, int, Any]]:
    """The north-west corner plan, as (source, sink, mass). Totals agree and no entry is 0."""
    b, wanted = -1, 0
    for a, left in enumerate(supply):
        while left:
            if not wanted:
                b += 1
                wanted = demand[b]
            mass = min(left, wanted)
            yield a, b, mass
            left, wanted = left - mass, wanted - mass


def solve(supply: Sequence[mpq], demand: Sequence[mpq], costs: Sequence[Sequence[mpq]]) -> Solution:
    """The cheapest plan from positive `supply` to positive `demand` of the same total.

    Every source gets a crumb more, and the last sink takes them all. No basis is then degenerate,
    so each pivot lowers the cost and the search ends; rounding takes the crumbs off again.

    >>> solve([mpq(1), mpq(1)], [mpq(1), mpq(1)], [[mpq(5), mpq(1)], [mpq(1), mpq(5)]]).flows
    {(0, 1): mpq(1,1), (1, 0): mpq(1,1)}
    """
    count, coin = len(supply), common_denominator([cost for row in costs for cost in row])
    grain, crumbs = common_denominator([*supply, *demand]), 2 * len(supply) + 1
    table = [[cost.numerator * (coin // cost.denominator) for cost in row] for row in costs]
    offered = [mpz(mass * grain) * crumbs + 1 for mass in supply]
    asked = [mpz(mass * grain) * crumbs for mass in demand]
    asked[-1] += count
    basis = {(a, b): mass for a, b, mass in staircase(offered, asked)}
    while True:
        potentials, parents = _hang(basis, table)
        prices = potentials[count:]
        saving, a = max(
            (potential - min(map(sub, row, prices)), a)
            for a, (row, potential) in enumerate(zip(table, potentials, strict=False))
        )
        if saving <= 0:
            break
        b = list(map(sub, table[a], prices)).index(potentials[a] - saving)
        _pivot(basis, parents, a, b, count)
    masses = ((edge, (mass + count) // crumbs) for edge, mass in sorted(basis.items()))
    flows = {edge: mpq(mass, grain) for edge, mass in masses if mass}
    return Solution(flows, [mpq(price, coin) for price in prices])


def common_denominator(numbers: Iterable[mpq]) -> mpz:
    """The least one."""
    return reduce(lcm, {x.denominator for x in numbers}, mpz(1))


def _hang(basis: dict[Edge, mpz], table: list[list[mpz]]) -> tuple[list[mpz], dict[int, int]]:
    """Each node's potential, and its parent in the basis hung from source 0.

    The nodes are the sources and then the sinks.
    """
    count = len(table)
    links: list[list[tuple[int, mpz]]] = [[] for _ in range(count + len(table[0]))]
    for a, b in basis:
        links[a].append((count + b, table[a][b]))
        links[count + b].append((a, table[a][b]))
    potentials, parents, queue = [mpz(0)] * len(links), {0: 0}, [0]
    for node in queue:
        for other, cost in links[node]:
            if other not in parents:
                potentials[other], parents[other] = cost - potentials[node], node
                queue.append(other)
    return potentials, parents


def _pivot(basis: dict[Edge, mpz], parents: dict[int, int], a: int, b: int, count: int) -> None:
    """Bring in the edge (a, b), and push flow round its cycle until another edge empties."""
    up, down = [a], [count + b]
    for path in (up, down):
        while path[-1]:
            path.append(parents[path[-1]])
    while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
        del up[-1], down[-1]
    nodes = up + down[-2::-1]
    cycle = [(min(pair), max(pair) - count) for pair in pairwise(nodes)]
    leaving = min(cycle[::2], key=basis.__getitem__)
    basis[a, b] = basis[leaving]
    for place, edge in enumerate(cycle):
        basis[edge] += basis[a, b] if place % 2 else -basis[a, b]
    del basis[leaving]
