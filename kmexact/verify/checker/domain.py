"""The ranges of the parameters: the sign of a rational function there, and its square root.

A root is a variable X with a known square. Values are kept in the form a + b·X, with no root in a
denominator, so that a value is 0 only if it is written as 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from flint import fmpq, fmpq_mpoly

from kmexact.verify.checker.algebra import (
    ANGLE,
    COSINE,
    NAMES,
    ONE,
    ROOT_PI,
    ROOTS,
    SINE,
    TURN,
    ZERO,
    Rat,
    coefficients,
    factors,
    total,
)
from kmexact.verify.checker.bernstein import AROUND_PI, ENDLESS, Interval, shows
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.linear import Linear, Region

_UNIT = Interval(fmpq(0), fmpq(1), False)
_UNUSED = Interval(fmpq(0), fmpq(0), True, False)
_C = Rat.of(COSINE)
_NAMED = {ONE - _C * _C: [SINE], Rat.of("pi"): [ROOT_PI]}


class Sign(IntEnum):
    """What is shown. A value that is `NONNEGATIVE` may have poles; a `POSITIVE` one has none."""

    UNKNOWN = 0
    NONNEGATIVE = 1
    POSITIVE = 2


def _in_powers(poly: fmpq_mpoly, name: str, step: int, image: Rat) -> list[Rat]:
    """The parts of Σ c_k·name^k for each k modulo `step`, with `image` for name^step."""
    parts = coefficients(poly, [name]).items()
    return [
        total(Rat(c) * image ** (k // step) for (k,), c in parts if k % step == rest)
        for rest in range(step)
    ]


def at(value: Rat, name: str, image: Rat) -> Rat:
    """The value with a rational function put for a variable."""
    if name not in value.names:
        return value
    return _in_powers(value.num, name, 1, image)[0] / _in_powers(value.den, name, 1, image)[0]


@dataclass
class Domain:
    """`sides` has the range of each parameter. cos θ ranges over (−1, 1), as inside an integral."""

    sides: Mapping[str, Interval] = field(default_factory=lambda: {"alpha": _UNIT, "ell": _UNIT})
    squares: dict[str, Rat] = field(default_factory=dict)
    """Of the roots that have been met."""
    complex: set[str] = field(default_factory=set)
    """The roots that are not real numbers ≥ 0."""
    angle: Rat | None = None
    """The parameter that is an angle, if there is one."""
    facts: set[str] = field(default_factory=set)
    """The classical facts that reading has drawn on."""

    def root(self, square: Rat, *, real: bool = True) -> Rat:
        if square not in self.squares.values():
            free = _NAMED.get(square) or [name for name in ROOTS if name not in self.squares]
            require(free, "there are too many square roots")
            self.squares[free[0]] = square
            self.complex.update([] if real else free[:1])
        return Rat.of(next(name for name, known in self.squares.items() if known == square))

    def canonical(self, value: Rat) -> Rat:
        for name in reversed(self.squares):
            if name in value.names:
                x, square = Rat.of(name), self.squares[name]
                (a, b), (c, d) = (_in_powers(p, name, 2, square) for p in (value.num, value.den))
                value = (a * c - b * d * square + (b * c - a * d) * x) / (c * c - d * d * square)
        return value

    def sqrt(self, value: Rat, *, first_quadrant: bool = False) -> Rat:
        """Factor by factor. Of roots with cos θ in them, only √(1 − cos²θ) = sin θ is known."""
        if not value:
            return value
        require(value.names.isdisjoint(self.squares), "a root stands under a root")
        (top, above), (bottom, below) = factors(value.num), factors(value.den)
        constant, result, odd, no_indices = top / bottom, ONE, [], Region(frozenset())
        for factor, power in (*above, *((x, -k) for x, k in below)):
            if not self._polynomial(factor, no_indices, first_quadrant):
                factor, constant = -factor, constant * (-ONE) ** power
                require(
                    self._polynomial(factor, no_indices, first_quadrant), "a root may not be real"
                )
            result *= factor ** (power // 2)
            odd += [factor] * (power % 2)
        if {ONE - _C, ONE + _C} <= set(odd):
            odd = [*(x for x in odd if x not in (ONE - _C, ONE + _C)), ONE - _C * _C]
        require(all(COSINE not in x.names or x == ONE - _C * _C for x in odd), "a root of cos")
        number = constant.number or fmpq(0)
        require(number > 0 and number.height_bits() < 64, "a root may not be real")
        for prime, power in (number.p * number.q).factor():
            result *= Rat.of(int(prime)) ** (power // 2)
            odd += [Rat.of(int(prime))] * (power % 2)
        for factor in odd:
            result *= self.root(factor)
        return result / Rat.of(fmpq(number.q))

    def is_real(self, value: Rat) -> bool:
        return value.names.isdisjoint({*self.complex, TURN, ANGLE})

    def sign(self, value: Rat, region: Region) -> Sign:
        """Of a value in canonical form."""
        if not self.is_real(value):
            return Sign.UNKNOWN
        for name in sorted(value.names.intersection(self.squares)):
            a, b = (x / Rat(value.den) for x in _in_powers(value.num, name, 2, ZERO))
            first, second = self.sign(a, region), self.sign(b, region)
            if first and second:
                return max(first, min(second, self.sign(self.squares[name], region)))
            gap = a * a - b * b * self.squares[name]  # one part outweighs the other
            return min(first or second, self.sign(gap if first else -gap, region))
        if not value:
            return Sign.NONNEGATIVE
        (top, above), (bottom, below) = factors(value.num), factors(value.den)
        constant, shown = top / bottom, Sign.POSITIVE
        for factor, power in (*above, *below):
            if not (own := self._polynomial(factor, region)):
                own = self._polynomial(-factor, region)
                constant *= (-ONE) ** power
            shown = min(shown, max(own, Sign(power % 2 == 0)))
        return shown if (constant.number or 0) > 0 else Sign.UNKNOWN

    def _polynomial(self, poly: Rat, region: Region, first_quadrant: bool = False) -> Sign:
        """By Bernstein coefficients, for each power of the variables that have one end only."""
        if poly.names <= region.integers and (form := Linear.read(poly)) is not None:
            return Sign(region.implies(form) + region.implies(form - 1))
        ell = self.sides["ell"]
        cosine = Interval(fmpq(0 if first_quadrant else -1), fmpq(1), False, False)
        sigma = Interval(fmpq(0), fmpq(1), False, ell.end == 1 and ell.has_end)
        sides = {**self.sides, COSINE: cosine, "sigma": sigma, "pi": AROUND_PI}
        sides |= {
            x: Interval(fmpq(0), ENDLESS)
            for x in poly.names & region.integers
            if region.implies(Linear.of(x))
        }
        even, odd = _in_powers(poly.num, "sigma", 2, Rat.of("ell"))
        poly = poly if odd else even
        if not all(x in sides and min(-sides[x].start, sides[x].end) < ENDLESS for x in poly.names):
            return Sign.UNKNOWN
        endless = sorted(x for x in poly.names if ENDLESS in (-sides[x].start, sides[x].end))
        left_open: set[str] = set()
        for x in endless:  # each is counted from the end that it has
            start, end, has_start, has_end = sides[x]
            from_start = end == ENDLESS
            poly = at(poly, x, Rat.of(start) + Rat.of(x) if from_start else Rat.of(end) - Rat.of(x))
            left_open |= set() if (has_start if from_start else has_end) else {x}
        box = tuple(sides[x] if x in poly.names and x not in endless else _UNUSED for x in NAMES)
        parts = coefficients(poly.num, endless)
        if not all(shows(">=", part, box) for part in parts.values()):
            return Sign.UNKNOWN
        for powers, part in parts.items():
            if all(not k or x in left_open for x, k in zip(endless, powers, strict=True)) and shows(
                ">", part, box
            ):
                return Sign.POSITIVE
        return Sign.NONNEGATIVE
