"""Settle exactly what no ball can: whether two products of powers are the same number."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import gcd, mpq, mpz, remove

from kmexact.core.decimals import Scientific

TIE_SECONDS = 20  # spent on an exact value, to settle what two balls could not

Tree: TypeAlias = Any
"""An `mpq`, or a tuple (operation, *operands) in the notation of `core.real`."""


class Power(NamedTuple):
    """The value equals factor·base^m if `side` is 0, and lies strictly on that side otherwise."""

    factor: mpq
    base: mpq
    m: int
    side: int

    def side_of(self, boundary: Scientific) -> int | None:
        """The sign of the value minus `boundary`, if the boundary is this very power."""
        power = "*", mpq(self.factor), ("^", mpq(self.base), mpq(self.m))
        return self.side if same_size(power, tree_of(boundary)) else None


def tree_of(x: Scientific) -> Tree:
    """A decimal, with its power of ten left as it is."""
    return "*", mpq(x.mantissa), ("^", mpq(10), mpq(x.exponent))


def same_size(x: Tree, y: Tree) -> bool:
    """Whether |x| = |y| follows from the laws of exponents. No power is multiplied out.

    >>> same_size(("^", ("exp", mpq(-1, 1000)), mpq(10**4)), ("exp", mpq(-10)))
    True
    """
    exponents: defaultdict[Tree, mpq] = defaultdict(mpq)
    for base, exponent in _factors(("/", x, y), mpq(1)):
        exponents[base] += exponent
    integers = []
    for base, exponent in exponents.items():
        if exponent and (isinstance(base, tuple) or not base):
            return False
        if exponent:
            integers += [(abs(base.numerator), exponent), (base.denominator, -exponent)]
    return _is_one(integers)


def multiple(x: Tree) -> tuple[mpq, Tree]:
    """(r, y) with x = r·y, where r takes in the rational factors that the expression shows."""
    if not isinstance(x, tuple):
        return x, mpq(1)
    if x[0] not in ("*", "/"):
        return mpq(1), x
    (r, left), (s, right) = multiple(x[1]), multiple(x[2])
    rest = left if right == 1 else right if x[0] == "*" and left == 1 else (x[0], left, right)
    return r * s if x[0] == "*" else r / s, rest


def _factors(x: Tree, weight: mpq) -> Iterator[tuple[Tree, mpq]]:
    """Pairs (b, e) for which |x|^weight is the product of all |b|^e."""
    operation = x[0] if isinstance(x, tuple) else None
    if operation in ("*", "/"):
        yield from _factors(x[1], weight)
        yield from _factors(x[2], weight if operation == "*" else -weight)
    elif operation in ("^", "exp"):
        ratio, rest = multiple(x[-1])
        if operation == "^" and rest == 1:
            yield from _factors(x[1], weight * ratio)
        else:
            yield (*x[:-1], rest), weight * ratio
    else:
        yield x, weight


def _is_one(powers: list[tuple[mpz, mpq]]) -> bool:
    """Whether Π n^e = 1. Over pairwise coprime n, that needs every e to be 0."""
    coprime: dict[mpz, mpq] = {}
    while powers:
        n, e = powers.pop()
        if n == 1 or not e:
            continue
        other = next((known for known in coprime if gcd(known, n) > 1), None)
        if other is None:
            coprime[n] = e
            continue
        common, f = gcd(other, n), coprime.pop(other)
        (n, i), (other, j) = remove(n, common), remove(other, common)
        powers += [(common, i * e + j * f), (n, e), (other, f)]
    return not coprime
