"""Find Σ_{i,j} c_ij·(column i, j) = 0 by linear algebra modulo a prime, then lift it to ℚ.

For a recurrence, column (i, j) lists n^j·a(n+i). For an algebraic equation, it lists the
coefficients of x^j·A(x)^i. Either way the result is one polynomial Σ_j c_ij·x^j for each i.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, groupby
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly
from gmpy2 import mpq, next_prime

from kmexact.core.arithmetic import to_fmpq
from kmexact.core.progress import track
from kmexact.explore.sequences.expressions import primitive
from kmexact.reading.terms import Term

SURPLUS = 4  # the fewest terms that confirm a guess
_MOST_HELD_BACK = 40
_SERIES_TERMS = 1000  # an algebraic equation is confirmed on about this many terms


def held_back(count: int) -> int:
    """How many of `count` terms are kept out of the search, to confirm it."""
    return min(max(SURPLUS, count // 5), _MOST_HELD_BACK)


class Relation(NamedTuple):
    """It was found from the first `used` terms, and holds on `confirmed` more."""

    coefficients: list[fmpz_poly]
    used: int
    confirmed: int


class Broken(Exception):
    """A relation that passed the terms held back fails elsewhere, so no simple one holds."""


class System(ABC):
    """The columns for some terms, of which only the first `searched` go into the search."""

    least_order: int
    label: str

    def __init__(self, terms: Sequence[Term], offset: int, unknowns: int) -> None:
        self.terms, self.offset, self.unknowns = terms, offset, unknowns
        self.searched = min(len(terms), unknowns + unknowns // 2 + _MOST_HELD_BACK)
        self.held_back = held_back(self.searched)
        head, prime = terms[: self.searched], next_prime(2**61 + 2**40)
        while any(x.denominator % prime == 0 for x in head):
            prime = next_prime(prime)
        self.prime = int(prime)
        self.residues = [int(x.numerator * pow(x.denominator, -1, prime) % prime) for x in head]
        self.column = cache(self._column)

    @abstractmethod
    def reach(self, order: int) -> int:
        """Equation e reads the terms up to e + reach."""

    @abstractmethod
    def _column(self, i: int, j: int) -> list[int]:
        """Column (i, j) modulo the prime."""

    @abstractmethod
    def exact_rows(self, rows: Sequence[int], columns: Sequence[tuple[int, int]]) -> fmpq_mat:
        """Some of the matrix, over ℚ."""

    @abstractmethod
    def confirm(self, coefficients: list[fmpz_poly]) -> int:
        """Check the relation exactly. Return how many terms that covers, or raise `Broken`."""

    def search(self, max_order: int, max_degree: int) -> Relation | None:
        """The relation of least order, and then of least degree.

        A relation of one order is one of every higher order too, so of the orders that leave room
        for the same degree, the highest is tried first.
        """

        def room(order: int) -> int:
            equations = self.searched - self.held_back - self.reach(order)
            return min(min(equations + 1, self.unknowns) // (order + 1) - 1, max_degree)

        orders = [r for r in range(self.least_order, max_order + 1) if room(r) >= 0]
        runs = [list(run) for _, run in groupby(orders, key=room)]
        for run in track(runs, self.label):
            if next(self._relations(run[-1:], room(run[0])), None):
                return next(self._relations(run, room(run[0])))
        return None

    def _relations(self, orders: Sequence[int], degree: int) -> Iterator[Relation]:
        for order in orders:
            columns = [(i, j) for j in range(degree + 1) for i in range(order + 1)]
            equations = self.searched - self.reach(order)
            training = min(equations - self.held_back, len(columns) + self.held_back)
            echelon, rank = self._transposed(columns, training).transpose().rref()
            if rank == len(columns):
                continue
            # The first column that depends on those before it gives the least degree.
            last = next((k for k in range(rank) if not echelon[k, k]), rank)
            weights = [-int(echelon[k, last]) for k in range(last)] + [1]
            support = [pair for pair, weight in zip(columns, weights, strict=False) if weight]
            matrix = self._transposed(support, equations)
            vector = nmod_mat([[weight for weight in weights if weight]], self.prime)
            telling = sum(
                map(any, zip(*(self.column(*c)[:equations] for c in support), strict=True))
            )
            if not any((vector * matrix).entries()) and telling >= len(support) - 1 + SURPLUS:
                coefficients = self._lifted(support, training)
                used = training + self.reach(order)
                yield Relation(coefficients, used, self.confirm(coefficients) - used)

    def _transposed(self, columns: Sequence[tuple[int, int]], rows: int) -> Any:
        entries = list(chain.from_iterable(self.column(*pair)[:rows] for pair in columns))
        return nmod_mat(fmpz_mat(len(columns), rows, entries), self.prime)  # the quicker way in

    def _lifted(self, support: list[tuple[int, int]], training: int) -> list[fmpz_poly]:
        """Solve a square part of the system p-adically, in time set by the size of the answer."""
        free, size = support[:-1], len(support) - 1
        echelon, _ = self._transposed(free, training).rref()
        rows = [next(e for e in range(k, training) if echelon[k, e]) for k in range(size)]
        matrix: Any = self.exact_rows(rows, free)  # FLINT's stubs leave out `algorithm`
        target = self.exact_rows(rows, support[-1:])
        solution = matrix.solve(-target, algorithm="dixon").entries() if size else []
        polynomials = [fmpq_poly() for _ in range(max(support)[0] + 1)]
        for (i, j), value in zip(support, [*solution, fmpq(1)], strict=True):
            polynomials[i][j] = value
        return primitive(polynomials)


class Recurrences(System):
    """Σ_i p_i(n)·a(n+i) = 0 for n ≥ offset."""

    least_order, label = 1, "Looking for a recurrence"

    def reach(self, order: int) -> int:
        return order

    def _column(self, i: int, j: int) -> list[int]:
        if not j:
            return self.residues[i:]
        return [n * x % self.prime for n, x in enumerate(self.column(i, j - 1), self.offset)]

    def exact_rows(self, rows: Sequence[int], columns: Sequence[tuple[int, int]]) -> fmpq_mat:
        terms = [to_fmpq(mpq(x)) for x in self.terms[: self.searched]]
        entries = [terms[e + i] * (self.offset + e) ** j for e in rows for i, j in columns]
        return fmpq_mat(len(rows), len(columns), entries)

    def confirm(self, coefficients: list[fmpz_poly]) -> int:
        if next(self.failures(coefficients, len(self.terms)), None) is not None:
            raise Broken
        return len(self.terms)

    def failures(self, coefficients: list[fmpz_poly], count: int) -> Iterator[int]:
        """The places, among the first `count` terms, at which a recurrence fails."""
        for e in track(range(count - len(coefficients) + 1), "Confirming"):
            n = self.offset + e
            if sum(int(p(n)) * self.terms[e + i] for i, p in enumerate(coefficients)):
                yield e


class Equations(System):
    """Σ_i p_i(x)·A(x)^i = 0, where the coefficients of A are the terms."""

    least_order, label = 1, "Looking for a generating function"

    def reach(self, order: int) -> int:
        return 0

    def _column(self, i: int, j: int) -> list[int]:
        if j:
            return ([0] * j + self.column(i, 0))[: self.searched]
        power = nmod_poly(self.residues, self.prime).pow_trunc(i, self.searched)
        return ([*map(int, power.coeffs())] + [0] * self.searched)[: self.searched]

    def _powers(self, order: int, count: int) -> list[fmpq_poly]:
        series = fmpq_poly([to_fmpq(mpq(x)) for x in self.terms[:count]])
        powers = [fmpq_poly([1])]
        for _ in range(order):
            powers.append(powers[-1].mul_low(series, count))
        return powers

    def exact_rows(self, rows: Sequence[int], columns: Sequence[tuple[int, int]]) -> fmpq_mat:
        powers = self._powers(max(columns, default=(0, 0))[0], max(rows, default=0) + 1)
        entries = [powers[i][e - j] if e >= j else 0 for e in rows for i, j in columns]
        return fmpq_mat(len(rows), len(columns), entries)

    def confirm(self, coefficients: list[fmpz_poly]) -> int:
        count = min(len(self.terms), max(self.searched, _SERIES_TERMS))
        powers = self._powers(len(coefficients) - 1, count)
        total = sum((p * y for p, y in zip(coefficients, powers, strict=True)), fmpq_poly())
        if total.truncate(count):
            raise Broken
        return count
