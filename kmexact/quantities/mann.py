"""General Mann schemes, and optimal plans with the dual potentials that prove them optimal."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Self

from gmpy2 import mpq

from kmexact.core.display import Result, cut, html_table
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number, read_integer, read_unit, read_unit_rational
from kmexact.engine.transport.halpern import optimal_steps
from kmexact.quantities import weights as reading
from kmexact.quantities.narrowing import Asked
from kmexact.quantities.scheme import Anchored, Averaged, Scheme
from kmexact.quantities.weights import Array, Steps
from kmexact.reading.records import is_table

MAX_SCHEME_INDEX = 100_000

_SHOWN_ROWS = 5


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """An optimal transport from π^m (`supply`) to π^n (`demand`), whose cost `value` is d_{m,n}.

    `flows[i, j]` is the mass shipped from i to j, where it is not 0, and `costs[i][j]` is
    ℓ·d_{i−1,j−1}. The dual potentials `u` and `v` prove that no plan costs less.
    """

    m: int
    n: int
    value: mpq
    flows: dict[tuple[int, int], mpq] = field(hash=False)
    u: tuple[mpq, ...]
    v: tuple[mpq, ...]
    supply: tuple[mpq, ...] = field(repr=False)
    demand: tuple[mpq, ...] = field(repr=False)
    costs: tuple[tuple[mpq, ...], ...] = field(repr=False)

    def _repr_html_(self) -> str:
        flows = [(i, j, mass, self.costs[i][j]) for (i, j), mass in self.flows.items()]
        title = f"<p>An optimal plan for d({self.m}, {self.n}) = {cut(str(self.value))}</p>"
        return title + html_table(("from", "to", "mass", "unit cost"), flows)

    def is_optimal(self) -> bool:
        """Check in exact arithmetic that the plan and the potentials are feasible and agree.

        That is: the flows have the right marginals, u_i + v_j ≤ costs[i][j] for all i and j, and
        Σ flows·costs = value = Σ supply·u + Σ demand·v.
        """
        sent, received = [mpq(0)] * (self.m + 1), [mpq(0)] * (self.n + 1)
        for (i, j), mass in self.flows.items():
            sent[i] += mass
            received[j] += mass
        primal = sum(mass * self.costs[i][j] for (i, j), mass in self.flows.items())
        pairs = zip((*self.supply, *self.demand), (*self.u, *self.v), strict=True)
        return (
            all(mass >= 0 for mass in self.flows.values())
            and (tuple(sent), tuple(received)) == (self.supply, self.demand)
            and all(
                u + v <= cost
                for u, row in zip(self.u, self.costs, strict=True)
                for v, cost in zip(self.v, row, strict=True)
            )
            and bool(primal == self.value == sum(mass * price for mass, price in pairs))
        )


class Mann:
    """The scheme x_n = Σ_{i≤n} π^n_i·Tx_{i−1}, where Tx_{−1} stands for x_0.

    `weights` is a list of the rows π^n, a function from n to its row, a DataFrame, or the path of
    a file. Row n has n+1 entries, which are at least 0 and add up to 1, the last positive.

    >>> import kmexact as km
    >>> km.Mann([[1], ["1/2", "1/2"], ["3/4", 0, "1/4"]]).d(1, 2, ell=1)
    mpq(3,8)
    """

    def __init__(self, weights: Array | PathLike) -> None:
        if isinstance(weights, str | os.PathLike) or is_table(weights):
            rows, eager = iter(reading.from_table(weights)), True
        else:
            rows, eager = reading.from_array(weights), hasattr(weights, "__len__")
        self._kind = "general weights"
        if eager:
            read = list(rows)
            rows, self._kind = iter(read), f"weights up to x_{len(read) - 1}"
        self._scheme = Scheme(rows)

    def __repr__(self) -> str:
        return f"<Mann scheme: {self._kind}>"

    def _repr_html_(self) -> str:
        """The first rows, as far as the scheme has them."""
        rows = []
        with suppress(InputError):
            for n in range(_SHOWN_ROWS):
                rows.append((n, *self.weights(n), *[""] * (_SHOWN_ROWS - 1 - n)))
        header = ("n", *(f"π_{i}" for i in range(len(rows))))
        table = html_table(header, [row[: len(header)] for row in rows])
        return f"<p>Mann scheme: {self._kind}. Its first rows:</p>{table}"

    @classmethod
    def _of(cls, scheme: Scheme, kind: str) -> Self:
        made = cls.__new__(cls)
        made._scheme, made._kind = scheme, kind
        return made

    @classmethod
    def varying(cls, alphas: Steps) -> Self:
        """x_n = (1−α_n)·x_{n−1} + α_n·Tx_{n−1}, with `alphas` giving α_1, α_2, … in (0, 1].

        `alphas` is a list, a function of n, text such as "1/(n+1)", or one number for every n.

        >>> import kmexact as km
        >>> km.Mann.varying(["1/2", "2/3", "3/4"]).S(3, ell=1)
        mpq(247,432)
        """
        return cls._of(Averaged(reading.read_steps(alphas)), "varying steps")

    @classmethod
    def halpern(cls, alphas: Steps = "n/(n+1)") -> Self:
        """Halpern's x_n = (1−β_n)·x_0 + β_n·Tx_{n−1}, with `alphas` giving β_n as in `varying`.

        >>> import kmexact as km
        >>> km.Mann.halpern().S(2, ell=1)
        mpq(11,18)
        """
        return cls._of(Anchored(reading.read_steps(alphas)), "Halpern")

    @classmethod
    def optimal_halpern(cls, ell: Number = 1) -> Self:
        """Halpern's iteration with the steps that minimise each S_n for this ℓ.

        At ℓ = 1 they are those of Contreras and Cominetti: β_{n+1} = (1+β_n²)/2, from β_0 = 0.
        Each is twice as long as the last, so past n = 22 ask for `digits`.

        >>> import kmexact as km
        >>> best = km.Mann.optimal_halpern()
        >>> best.S(2, ell=1), best.S(1000, ell=1, digits=6)
        (mpq(39,64), Enclosure(3.96163e-3))
        """
        return cls._of(Anchored(optimal_steps(read_unit(ell, "ell"))), "optimal Halpern")

    def weights(self, n: Number) -> tuple[mpq, ...]:
        """The row π^n."""
        index = read_index(n, "n")
        row = self._scheme.rows(index)[index]
        return tuple(row.get(i, mpq(0)) for i in range(index + 1))

    def is_monotone(self, n: Number) -> bool:
        """Whether π^k_i ≤ π^(k−1)_i for all i < k ≤ n, which makes the optimal plans nested."""
        return self._scheme.is_monotone(read_index(n, "n"))

    def d(
        self, m: Number, n: Number, ell: Number, *, digits: Number | None = None, kappa: Number = 1
    ) -> mpq | Enclosure:
        """κ·d_{m,n}, the least bound on ‖x_m − x_n‖ for every ℓ-Lipschitz map, for m ≤ n.

        It is a fraction, or with `digits` correctly rounded, as for `S`.
        """
        return self._bound(*_read_pair(m, n), Asked(ell, digits, kappa))

    def S(
        self, m: Number, ell: Number, *, digits: Number | None = None, kappa: Number = 1
    ) -> mpq | Enclosure:
        """κ·S_m, the least bound on ‖x_m − Tx_m‖ for every ℓ-Lipschitz map.

        It is a fraction. With `digits` it is correctly rounded, no long fraction is formed, and
        the steps, ℓ and κ may be irrational.

        >>> import kmexact as km
        >>> km.Mann.varying("1/sqrt(n+1)").S(1, ell=1, digits=5)
        Enclosure(7.9289e-1)
        """
        return self._bound(read_index(m, "m"), None, Asked(ell, digits, kappa))

    def _bound(self, m: int, n: int | None, asked: Asked) -> mpq | Enclosure:
        at = m, n, asked.ell
        return asked.answer(partial(self._scheme.exact, *at), partial(self._scheme.balls, *at))

    def plan(self, m: Number, n: Number, ell: Number) -> Plan:
        """An optimal plan for d_{m,n}, with its proof."""
        m, n = _read_pair(m, n)
        table = self._scheme.table(m, n, read_unit_rational(ell, "ell"), whole=True)
        flows, u, v = table.plan(m, n)
        value, costs = table.distance(m, n), tuple(map(tuple, table.costs(m, n)))
        result = Plan(m, n, value, flows, u, v, self.weights(m), self.weights(n), costs)
        if not result.is_optimal():
            raise AssertionError(f"the plan for d({m}, {n}) fails its own check")
        return result


def scheme_of(mann: Mann) -> Scheme:
    """What it holds, for the rest of the package."""
    return mann._scheme


def plan(m: Number, n: Number, alpha: Number, ell: Number) -> Plan:
    """The nested optimal plan for d_{m,n} at the constant step 0 < α ≤ 1, with its proof.

    >>> import kmexact as km
    >>> found = km.plan(1, 3, alpha="1/2", ell=1)
    >>> found.value, found.flows[0, 3], found.is_optimal()
    (mpq(19,32), mpq(3,8), True)
    """
    return Mann.varying(read_unit_rational(alpha, "alpha")).plan(m, n, ell)


def read_index(index: Number, name: str) -> int:
    """The index of an iterate of a scheme."""
    return read_integer(index, name, high=MAX_SCHEME_INDEX)


def _read_pair(m: Number, n: Number) -> tuple[int, int]:
    first, second = read_index(m, "m"), read_index(n, "n")
    if first > second:
        raise InputError(
            f"d({first}, {second}) has m > n; swap them: the bound on a distance is symmetric"
        )
    return first, second
