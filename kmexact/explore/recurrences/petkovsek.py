"""The hypergeometric solutions of a recurrence, by Petkovšek's algorithm (A = B, chapter 8).

Each is z^n · Π Γ(n+a)/Π Γ(n+b) · C(n) for a polynomial C, where n + a divides the first
coefficient and n + b + r − 1 the last. Only linear factors and a rational z are tried, since no
other solution can be written in the language. Among factors that differ by integers, only the
difference of the counts of a and b matters: the lowest a and the highest b leave the most to C.
Factors of higher degree may still stand in a denominator, which is cleared first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from itertools import product as choices
from math import comb
from typing import NamedTuple

from kmexact.core.work import spend
from kmexact.verify.checker.algebra import BOUND, ONE, ZERO, Rat, factors, product, total
from kmexact.verify.provers.zeilberger import (
    coefficient,
    degree_in,
    gosper_form,
    relation,
    shifted_by,
)

MAX_DEGREE = 100
_X = BOUND[0]  # the unknown of an equation, and the variable that `relation` compares powers of


class Solution(NamedTuple):
    base: Rat
    uppers: list[Rat]
    lowers: list[Rat]
    rational: Rat


def solutions(coefficients: Sequence[Rat], n: str) -> Iterator[Solution]:
    """Solutions that span all those of this kind."""
    order, index = len(coefficients) - 1, Rat.of(n)
    uppers = [-x for x in roots(coefficients[0], n)]
    lowers = [-x - Rat.of(order - 1) for x in roots(coefficients[-1], n)]
    classes: dict[Rat, tuple[list[Rat], list[Rat]]] = {}
    for side, found in enumerate((uppers, lowers)):
        for x in sorted(found, key=offset, reverse=bool(side)):
            classes.setdefault(x - Rat.of(offset(x)), ([], []))[side].append(x)
    first, last = (
        product(x**power for x, power in factors(poly.num)[1] if degree_in(x, [n]) > 1)
        for poly in (coefficients[0], shifted_by(coefficients[-1], n, 1 - order))
    )
    under = gosper_form(last / first, n)[2]
    shifted = [shifted_by(under, n, i) for i in range(order + 1)]
    coefficients = [p * product(shifted) / x for p, x in zip(coefficients, shifted, strict=True)]
    bases: dict[int, list[Rat]] = {}
    for choice in choices(*(_counts(*sides) for sides in classes.values())):
        spend(1000)
        above, below = ([x for sides in choice for x in sides[side]] for side in (0, 1))
        if (excess := len(above) - len(below)) not in bases:
            bases[excess] = _bases(coefficients, n, excess)
        for base in bases[excess]:
            top, bottom = (product(index + x for x in side) for side in (above, below))
            polys = [
                p
                * product(base * shifted_by(top, n, j) for j in range(i))
                * product(shifted_by(bottom, n, j) for j in range(i, order))
                for i, p in enumerate(coefficients)
            ]
            for polynomial in _polynomials([x * Rat(base.den) ** order for x in polys], n):
                yield Solution(base, above, below, polynomial / under)


def offset(x: Rat) -> int:
    """The integer j that brings the constant term of x − j into (0, 1]."""
    has_constant = x and x.den.is_one() and not any(x.num.monoms()[-1])
    return int(x.num.coeffs()[-1].ceil()) - 1 if has_constant else -1


def roots(poly: Rat, name: str) -> list[Rat]:
    """Those that are rational functions, each as often as it is one."""
    linear = (x for x in factors(poly.num)[1] if degree_in(x[0], [name]) == 1)
    return [Rat.of(name) - x / x.derivative(name) for x, power in linear for _ in range(power)]


def _counts(uppers: list[Rat], lowers: list[Rat]) -> list[tuple[list[Rat], list[Rat]]]:
    found = []
    for excess in range(-len(lowers), len(uppers) + 1):
        a, b = max(excess, 0), max(-excess, 0)
        while a < len(uppers) and b < len(lowers) and offset(uppers[a]) < offset(lowers[b]):
            a, b = a + 1, b + 1
        found.append((uppers[:a], lowers[:b]))
    return found


def _bases(coefficients: Sequence[Rat], n: str, excess: int) -> list[Rat]:
    """The z for which the leading terms cancel."""
    top = max(degree_in(p, [n]) + i * excess for i, p in enumerate(coefficients) if p)
    leading = (coefficient(p, n, top - i * excess) for i, p in enumerate(coefficients))
    equation = total(x * Rat.of(_X) ** i for i, x in enumerate(leading))
    return [z for z in dict.fromkeys(roots(equation, _X)) if z]


def _polynomials(coefficients: list[Rat], n: str) -> Iterator[Rat]:
    """A basis of the polynomial solutions. Their degrees are roots of the indicial equation."""
    in_differences = [
        total(p * Rat.of(comb(i, j)) for i, p in enumerate(coefficients))
        for j in range(len(coefficients))
    ]
    top = max(degree_in(q, [n]) - j for j, q in enumerate(in_differences) if q)
    indicial, falling = ZERO, ONE
    for j, q in zip(count(), in_differences):
        indicial += coefficient(q, n, top + j) * falling
        falling *= Rat.of(_X) - Rat.of(j)
    numbers = (x.number for x in dict.fromkeys(roots(indicial, _X)))
    for degree in sorted(int(x.p) for x in numbers if x is not None and x.q == 1):
        if 0 <= degree <= MAX_DEGREE:
            x, powers = Rat.of(_X), range(degree, -1, -1)
            polys = [p.substitute({n: x}) for p in coefficients]
            row = [total(p * (x + Rat.of(i)) ** e for i, p in enumerate(polys)) for e in powers]
            if weights := relation([row]):
                yield total(w * Rat.of(n) ** e for w, e in zip(weights, powers, strict=True))
