"""d and S for a general Mann scheme x_n = Σ π^n_i·Tx_{i−1}, in exact rationals.

    d_{m,n} = the least cost of a plan from π^m to π^n, at ℓ·d_{i−1,j−1} a unit from i to j
    S_m = Σ π^m_i·ℓ·d_{i−1,m}

The costs are a metric, so common mass stays in place. Under the paper's monotonicity condition the
nested plan ships the rest; elsewhere the simplex method does. Only the cells needed are solved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import sub
from typing import NamedTuple

from gmpy2 import mpq

from kmexact.core.progress import track
from kmexact.engine.transport.recursion import LABEL
from kmexact.engine.transport.simplex import Edge, solve, staircase

Weights = dict[int, mpq]
"""The entries of one π^n that are not 0."""


def descends(earlier: Weights, later: Weights) -> bool:
    """The monotonicity condition at one step: π^n_i ≤ π^(n−1)_i for all i < n."""
    last = max(later)
    return all(weight <= earlier.get(i, 0) for i, weight in later.items() if i < last)


class Problem(NamedTuple):
    """What is left to ship once the common mass has stayed: sources descend and sinks ascend."""

    sources: list[int]
    supply: list[mpq]
    sinks: list[int]
    demand: list[mpq]


class Table:
    """The distances among the iterates whose weights are `rows`.

    With `places`, each cost is rounded down to that many bits, and the results are that rough.
    """

    def __init__(self, rows: Sequence[Weights], ell: mpq, places: int = 0) -> None:
        self._rows, self._ell, self._grain = rows, ell, places and mpq(1, 1 << places)
        self._costs: dict[Edge, mpq] = {}  # ℓ·d_{i−1,j−1} at (i, j), for 0 < i < j
        self._nested_below = next(
            (n for n in range(1, len(rows)) if not descends(rows[n - 1], rows[n])), len(rows)
        )

    def distance(self, m: int, n: int) -> mpq:
        """d_{m,n}."""
        self._prepare([(m + 1, n + 1)])
        return self._cost(m + 1, n + 1) / self._ell

    def residual(self, m: int) -> mpq:
        """S_m."""
        self._prepare((i, m + 1) for i in self._rows[m])
        return sum(weight * self._cost(i, m + 1) for i, weight in self._rows[m].items())

    def costs(self, m: int, n: int) -> list[list[mpq]]:
        """The matrix of ℓ·d_{i−1,j−1} for i ≤ m and j ≤ n."""
        self._prepare((i, j) for j in range(n + 1) for i in range(min(m + 1, j)))
        return [[self._cost(i, j) for j in range(n + 1)] for i in range(m + 1)]

    def plan(self, m: int, n: int) -> tuple[dict[Edge, mpq], tuple[mpq, ...], tuple[mpq, ...]]:
        """(flows, u, v): an optimal plan, nested where it can be, and optimal dual potentials.

        The prices of the reduced problem extend to all nodes as u_i = min_j (cost_ij − v_j) and
        then v_j = min_i (cost_ij − u_i).
        """
        costs, first, second = self.costs(m, n), self._rows[m], self._rows[n]
        flows = {(i, i): min(first[i], second[i]) for i in first.keys() & second.keys()}
        u = [mpq(0)] * (m + 1)
        if m != n:
            sources, supply, sinks, demand = self.problem(m, n)
            shipped, prices = solve(supply, demand, [[costs[i][j] for j in sinks] for i in sources])
            flows |= {(sources[a], sinks[b]): mass for (a, b), mass in shipped.items()}
            u = [min(map(sub, (row[j] for j in sinks), prices)) for row in costs]
        v = [min(map(sub, column, u)) for column in zip(*costs, strict=True)]
        shift = min(u)
        return dict(sorted(flows.items())), tuple(x - shift for x in u), tuple(x + shift for x in v)

    def _cost(self, i: int, j: int) -> mpq:
        if i == j or not (i and j):
            return mpq(int(i != j))
        return self._costs[(i, j) if i < j else (j, i)]

    def problem(self, m: int, n: int) -> Problem:
        """The transport from π^m to π^n."""
        first, second = self._rows[m], self._rows[n]
        excess = {i: first.get(i, 0) - second.get(i, 0) for i in sorted(first | second)}
        sources = [i for i in reversed(excess) if excess[i] > 0]
        sinks = [j for j in excess if excess[j] < 0]
        return Problem(sources, [excess[i] for i in sources], sinks, [-excess[j] for j in sinks])

    def _cell(self, m: int, n: int) -> tuple[Iterable[Edge], Callable[[], mpq]]:
        """The costs that d_{m,n} needs, and the way to it once they are known."""
        sources, supply, sinks, demand = self.problem(m, n)
        if n < self._nested_below:
            flows = {(sources[a], sinks[b]): mass for a, b, mass in staircase(supply, demand)}
            return flows, lambda: sum(mass * self._cost(*edge) for edge, mass in flows.items())

        def least() -> mpq:
            costs = [[self._cost(i, j) for j in sinks] for i in sources]
            flows = solve(supply, demand, costs).flows
            return sum(mass * costs[a][b] for (a, b), mass in flows.items())

        return ((i, j) for i in sources for j in sinks), least

    def _prepare(self, wanted: Iterable[Edge]) -> None:
        for _ in track(self._search(wanted), LABEL):
            pass

    def _search(self, wanted: Iterable[Edge]) -> Iterator[None]:
        """Solve the cells depth first, pausing after each. A chain is too long for recursion."""
        stack: list[tuple[Iterator[Edge], Edge, Callable[[], mpq]]] = [(iter(wanted), (0, 0), mpq)]
        while True:
            needs, edge, finish = stack[-1]
            for need in needs:
                i, j = sorted(need)
                if 0 < i < j and (i, j) not in self._costs:
                    inner, way = self._cell(i - 1, j - 1)
                    stack.append((iter(inner), (i, j), way))
                    break
            else:
                stack.pop()
                if not stack:
                    return
                cost = self._ell * finish()
                self._costs[edge] = cost // self._grain * self._grain if self._grain else cost
                yield
