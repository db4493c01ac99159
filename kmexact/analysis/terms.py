"""The numbers that the bounds are made of: R_m and powers."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import precision
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import LimitError, UndecidedError
from kmexact.core.real import BALLS, HALF, ONE, Real, combine
from kmexact.core.rounding import bits_for, settle
from kmexact.engine.point import Point
from kmexact.quantities.quantity import kernel_of
from kmexact.quantities.recursive import R

MAX_GAMMA_DIGITS = 20_000  # of a value that needs the gamma function, whose cost soars


def residual(m: int, point: Point) -> Real:
    """R_m, which is ℓ^m at α = 1."""
    if not m:
        return ONE
    if point.alpha.rational == 1 and point.ell.rational is None:
        return power(point.ell, m)
    return kernel_of(R).real((m,), point)


def power(base: Real, m: int) -> Real:
    """base^m, for 0 < base ≤ 1 and any m."""
    if base.rational is not None:
        return residual(m, Point(ONE, base))
    try:
        return combine("^", base, Real(mpq(m)))  # a power of a root may be rational
    except LimitError:  # too long for an input, but no harder to enclose
        return Real(None, "^", (base, Real(mpq(m))))


def excess(ell: Real) -> Real:
    """ℓ − 1/2, whose sign tells whether a step below 1 can lower the bound."""
    return combine("-", ell, HALF)


def table_entry(ball: arb, factor: Real, digits: int, value: Callable[[], Real]) -> Enclosure:
    """factor·value(), rounded as a side field. `value` is called only if its `ball` is too wide."""
    if factor.rational != 1:
        with precision(bits := bits_for(digits) + 8):
            ball = ball * factor.ball(bits)
    try:
        return settle(lambda _: (ball, BALLS), digits, max_extra=0)
    except UndecidedError:
        return value().times(factor).rounded_aside(digits)
