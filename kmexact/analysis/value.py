"""A real number known through balls, which can be rounded correctly and compared for certain."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB
from kmexact.core.decimals import Scientific
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError, UndecidedError
from kmexact.core.numbers import Number, read_real
from kmexact.core.real import Real, combine
from kmexact.core.rounding import bits_for, extra_bits, settle
from kmexact.core.ties import Power, side_of
from kmexact.engine.digits import choice
from kmexact.engine.point import Point
from kmexact.quantities.quantity import kernel_of
from kmexact.quantities.recursive import R

MAX_GAMMA_DIGITS = 20_000  # of a value that needs the gamma function, whose cost soars

BALLS = "ball arithmetic"
ONE, HALF = Real(mpq(1)), Real(mpq(1, 2))


def _unknown() -> None:
    return None


@dataclass(frozen=True)
class Value:
    """`ball(bits)` has about that relative accuracy.

    No ball can tell a number from one that it equals. For those ties, `exact` gives the value
    where it is rational and within reach, and `near` a power that it may approach very closely.
    """

    ball: Callable[[int], arb]
    method: str
    exact: Callable[[], mpq | None] = _unknown
    near: Power | None = None

    def rounded(self, digits: int) -> Enclosure:
        """Correctly rounded."""
        return settle(lambda bits: (self.ball(bits), self.method), digits, self._side)

    def _side(self, boundary: Scientific) -> int | None:
        return side_of(boundary, [self.near] if self.near else [], self.exact)

    def exceeds(self, x: Real, bits: int = 64) -> bool:
        """Whether the value is strictly above x, starting the search at `bits` bits."""
        for extra in extra_bits():
            ours, theirs = self.ball(bits + extra), x.ball(bits + extra)
            if not ours.overlaps(theirs):
                return bool(ours > theirs)
            if extra == 64 and x.rational is not None and (exact := self.exact()) is not None:
                return bool(exact > x.rational)
        raise UndecidedError(
            "the bound cannot be told from the tolerance within the limits; change tol slightly"
        )

    def times(self, factor: Real) -> Value:
        """The product with a positive number."""
        if factor.rational == 1:
            return self

        def ball(bits: int) -> arb:
            with precision(bits + 8):
                return self.ball(bits) * factor.ball(bits)

        def exact() -> mpq | None:
            inner = None if factor.rational is None else self.exact()
            return None if inner is None else inner * factor.rational

        near = None
        if self.near and factor.rational is not None:
            near = self.near._replace(factor=self.near.factor * factor.rational)
        return Value(ball, self.method, exact, near)

    def over(self, other: Value, near: Power | None = None) -> Value:
        """The quotient by a nonzero value."""

        def ball(bits: int) -> arb:
            with precision(bits + 8):
                return self.ball(bits) / other.ball(bits)

        def exact() -> mpq | None:
            top = self.exact()
            bottom = None if top is None else other.exact()
            return None if bottom is None else top / bottom

        return Value(ball, "quotient", exact, near)


def rounded_from(ball: arb, factor: Real, digits: int, value: Callable[[], Value]) -> Enclosure:
    """factor·value(), correctly rounded. `value` is called only if its `ball` is too wide."""
    if factor.rational != 1:
        with precision(bits := bits_for(digits) + 8):
            ball = ball * factor.ball(bits)
    try:
        return settle(lambda _: (ball, BALLS), digits, max_extra=0)
    except UndecidedError:
        return value().times(factor).rounded(digits)


def constant(x: Real) -> Value:
    """A number in closed form."""
    return Value(x.ball, "closed form", lambda: x.rational)


def residual(m: int, point: Point) -> Value:
    """R_m, which is ℓ^m at α = 1."""
    if point.alpha.rational == 1 and point.ell.rational is None:
        return power(point.ell, m)
    kernel, alpha, ell = kernel_of(R), point.alpha.rational, point.ell.rational
    near = next(kernel.near((m,), alpha, ell), None) if point.is_rational else None
    exact = partial(kernel.within_reach, (m,), point)
    return Value(lambda bits: choice.residual(m, point, bits).enclose(ARB), BALLS, exact, near)


def power(base: Real, m: int) -> Value:
    """base^m, for 0 < base ≤ 1."""
    if base.rational is not None:
        return replace(residual(m, Point(ONE, base)), method="closed form")

    def ball(bits: int) -> arb:
        with precision(bits := bits + m.bit_length() + 8):
            return base.ball(bits) ** m

    def exact() -> mpq | None:
        """A power of a root may be rational."""
        try:
            return combine("^", base, Real(mpq(m))).rational
        except LimitError:
            return None

    return Value(ball, "closed form", exact)


def excess(ell: Real) -> Real:
    """ℓ − 1/2, whose sign tells whether a step below 1 can lower the bound."""
    return combine("-", ell, HALF)


def read_positive(x: Number, name: str) -> Real:
    """A number above 0, which may be irrational."""
    value = read_real(x, name)
    if value.sign() <= 0:
        raise InputError(f"{name} is not positive; give {name} > 0")
    return value
