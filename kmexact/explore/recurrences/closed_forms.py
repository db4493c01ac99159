"""Write a recurrence's hypergeometric solutions with factorials, and fit them to a sum's values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpq

from kmexact.explore.recurrences import petkovsek
from kmexact.explore.recurrences.petkovsek import Solution, offset
from kmexact.explore.recurrences.sums import Sum
from kmexact.verify.checker.algebra import ONE, ZERO, Rat, product
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import PLAIN, Form, Shape
from kmexact.verify.provers import writing
from kmexact.verify.provers.zeilberger import relation


class Term(NamedTuple):
    """value · base^n · Π rf(x, n)^power · Π (d·n)!^power."""

    value: Rat
    base: Rat
    risings: dict[Rat, int]
    factorials: dict[int, int]

    def at(self, n: str, point: int) -> Rat:
        runs = [(x, point, power) for x, power in self.risings.items()]
        runs += [(ONE, d * point, power) for d, power in self.factorials.items()]
        parts = (product(x + Rat.of(i) for i in range(count)) ** power for x, count, power in runs)
        return self.value.substitute({n: Rat.of(point)}) * self.base**point * product(parts)

    def text(self, n: str, constant: Rat, shape: Shape, region: Region) -> str:
        """Times a constant, and times a shape that is free of n."""
        value, base, factorials = self.value * constant, self.base, Counter(self.factorials)
        words = Counter[str]()
        for x, power in self.risings.items():
            is_falling = x.names and all(c < 0 for c in x.num.coeffs()[: len(x.names)])
            while is_falling and power > 0 > factorials[1]:
                words[f"choose({writing.bare(-x)},{n})"] += 1
                base, power, factorials[1] = -base, power - 1, factorials[1] + 1
            words[f"rf({writing.bare(x)},{n})"] += power
        for d, power in factorials.items():
            for _ in range(abs(power)):  # (n+1)·n! is written (n+1)!
                top, sign = Linear.of(n) * d, 1 if power > 0 else -1
                while ((value.num if sign > 0 else value.den) % (top + 1).rat.num).is_zero():
                    value, top = value / (top + 1).rat ** sign, top + 1
                words[f"factorial({writing.linear(top)})"] += sign
        if shape != PLAIN:
            words[writing.term(ONE, shape, region)] += 1
        above, below = (
            tuple(x + f"^{abs(e)}" * (abs(e) > 1) for x, e in words.items() if e * sign > 0)
            for sign in (1, -1)
        )
        word = writing.bare(base)
        geometric = [f"{word if word.isalnum() else f'({word})'}^{n}"] * (base != ONE)
        return writing.rational(value, (*geometric, *above), below)


def as_term(solution: Solution, n: str) -> Term:
    """With one rising factorial for each class of factors, and Gauss's multiplication formula."""
    value, base, risings = solution.rational, solution.base, Counter[Rat]()
    chosen: dict[Rat, Rat] = {}
    for side, sign in ((solution.uppers, 1), (solution.lowers, -1)):
        for x in side:
            kind = x - Rat.of(offset(x))
            first = chosen.setdefault(kind, x if x.names else kind)
            gap = offset(x) - offset(first)
            between = (Rat.of(n) + first + Rat.of(i) for i in range(min(gap, 0), max(gap, 0)))
            value *= product(between) ** (sign if gap > 0 else -sign)
            risings[first] += sign
    factorials = {}
    for d in sorted({1, *(int(x.number.q) for x in risings if x.number)}, reverse=True):
        powers = [risings[Rat.of(fmpq(j, d))] for j in range(1, d + 1) if gcd(j, d) == 1]
        if min(powers) * max(powers) > 0:
            factorials[d] = power = min(powers, key=abs)
            risings.subtract({Rat.of(fmpq(j, d)): power for j in range(1, d + 1)})
            base /= Rat.of(d) ** (d * power)
    return Term(value, base, {x: power for x, power in risings.items() if power}, factorials)


def integer_roots(poly: Rat, n: str) -> list[int]:
    numbers = (x.number for x in petkovsek.roots(poly, n))
    return [int(x.p) for x in numbers if x is not None and x.q == 1]


def candidate(
    sequence: Sum, coefficients: Sequence[Rat], start: int, value_at: Callable[[Linear], Form]
) -> tuple[str, int] | None:
    """The one combination of hypergeometric terms that the sum can be, and from where it would be.

    The recurrence holds from `start` on.
    """
    n, order = sequence.index, len(coefficients) - 1
    found = [as_term(x, n) for x in petkovsek.solutions(coefficients, n)] if order else []
    singular = [coefficients[0], coefficients[-1], *(Rat(term.value.den) for term in found)]
    start = max([start, 0, *(root + 1 for poly in singular for root in integer_roots(poly, n))])
    points = range(start, start + max(order, 1))
    values = [value_at(Linear((), point)) for point in points]
    table = [[term.at(n, point) for term in found] for point in points]
    if not all(shape == PLAIN for value in values for shape in value):
        # Like shapes may look unlike at different points, so use no more points than are needed.
        del values[len(found) or 1 :], table[len(found) or 1 :]
    words, region = [], sequence.goal.region
    for shape in dict.fromkeys(shape for value in values for shape in value):
        rows = [[value.get(shape, ZERO), *row] for value, row in zip(values, table, strict=True)]
        if shape.sums or (weights := relation(rows)) is None:
            return None
        pairs = zip(found, weights[1:], strict=True)
        words += [term.text(n, -x / weights[0], shape, region) for term, x in pairs if x]
    words.sort(key=lambda word: (word.startswith("-"), -len(word)))
    return writing.added(words), start
