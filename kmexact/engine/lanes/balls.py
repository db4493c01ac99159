"""An array of balls, whose midpoints are each the sum of two doubles.

With u = 2^−53 and |lo| ≤ u·|hi|, a sum errs by under 4u²(|x|+|y|) and a product by under 9u²|xy|.
Each is allowed 16u². docs/math/algorithms.md has the derivation. An overflow leaves nan or inf.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

Floats: TypeAlias = Any
"""An array of doubles, or one double that stands for every entry."""

_ROUNDING = 2.0**-102
_UP = 1 + 2.0**-40  # covers the rounding of a radius itself, and `lo` beside `hi`
_TINY = 2.0**-500  # covers every underflow, and keeps the radii clear of slow subnormal numbers
_SPLIT = 2.0**27 + 1


class Balls:
    """hi + lo ± radius. A plain operand is exact."""

    __slots__ = ("hi", "lo", "radius")
    __array_ufunc__ = None  # so that an array on the left asks for the reflected method

    def __init__(self, hi: Floats, lo: Floats = 0.0, radius: Floats = 0.0) -> None:
        self.hi, self.lo, self.radius = hi, lo, radius

    @staticmethod
    def ratio(top: int, bottom: int) -> Balls:
        hi, lo = _nearest(top, bottom)
        return Balls(hi, lo, abs(hi) * _ROUNDING + _TINY)

    @staticmethod
    def ratios(fractions: Iterable[tuple[int, int]]) -> Balls:
        hi, lo = np.array([_nearest(*fraction) for fraction in fractions]).T.copy()
        return Balls(hi, lo, abs(hi) * _ROUNDING + _TINY)

    def __getitem__(self, chosen: Any) -> Balls:
        return Balls(*(x[chosen] if np.ndim(x) else x for x in (self.hi, self.lo, self.radius)))

    def __setitem__(self, chosen: Any, x: Balls) -> None:
        self.hi[chosen], self.lo[chosen], self.radius[chosen] = x.hi, x.lo, x.radius

    def where(self, chosen: Any, other: Balls) -> Balls:
        """These balls where `chosen`, and the others elsewhere."""
        pairs = (self.hi, other.hi), (self.lo, other.lo), (self.radius, other.radius)
        return Balls(*(np.where(chosen, *pair) for pair in pairs))

    def upper(self) -> Floats:
        """At least |x|."""
        return (abs(self.hi) + self.radius) * _UP

    def lower(self) -> Floats:
        """At most |x|, and at least 0."""
        return np.maximum(abs(self.hi) / _UP - self.radius, 0) / _UP

    def widened(self, error: Floats) -> Balls:
        return Balls(self.hi, self.lo, (self.radius + error) * _UP)

    def __neg__(self) -> Balls:
        return Balls(-self.hi, -self.lo, self.radius)

    def __add__(self, other: Balls | Floats) -> Balls:
        y = _balls(other)
        total, error = _two_sum(self.hi, y.hi)
        radius = (abs(self.hi) + abs(y.hi)) * _ROUNDING + self.radius + y.radius
        return Balls(*_two_sum(total, error + (self.lo + y.lo)), radius * _UP + _TINY)

    def __mul__(self, other: Balls | Floats) -> Balls:
        y = _balls(other)
        (a, b), (c, d), product = _halves(self.hi), _halves(y.hi), self.hi * y.hi
        error = ((a * c - product) + a * d + b * c) + b * d  # exact, after Dekker
        error += self.hi * y.lo + self.lo * y.hi
        hi = product + error
        radius = abs(self.hi) * y.radius + self.radius * (abs(y.hi) + y.radius)
        return Balls(hi, error - (hi - product), (radius + abs(hi) * _ROUNDING) * _UP + _TINY)

    def __truediv__(self, other: Balls | Floats) -> Balls:
        """x/y = q + r/y for any q and r = x − qy; and r/y = t + (r − ty)/y in the same way."""
        y = _balls(other)
        first = self.hi / y.hi
        rest = self - y * first
        second = rest.hi / y.hi
        error = abs(rest.hi) * 2.0**-51 + rest.radius + abs(second) * (abs(y.lo) + y.radius)
        return Balls(*_two_sum(first, second), error / y.lower() * _UP + _TINY)

    def sqrt(self) -> Balls:
        """√x = s + r/(s + √x) for any s > 0 and r = x − s², and √x is within |r|/s of s."""
        root = np.sqrt(self.hi)
        rest: Balls = self - Balls(root) * root
        divisor = Balls(2 * root, 0.0, rest.upper() / root * _UP)
        return rest / divisor + Balls(root)

    def __sub__(self, other: Balls | Floats) -> Balls:
        return self + -_balls(other)

    def __rsub__(self, other: Floats) -> Balls:
        return -self + Balls(other)

    __radd__, __rmul__ = __add__, __mul__


PI = Balls(3.141592653589793, 1.2246467991473532e-16, 2.0**-105)


def _balls(x: Balls | Floats) -> Balls:
    return x if isinstance(x, Balls) else Balls(x)


def _nearest(top: int, bottom: int) -> tuple[float, float]:
    """Python rounds a quotient of integers correctly."""
    hi = top / bottom
    a, b = hi.as_integer_ratio()
    return hi, (top * b - a * bottom) / (bottom * b)


def _two_sum(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The rounded sum and exactly what it lacks, after Knuth."""
    total = x + y
    part = total - x
    return total, (x - (total - part)) + (y - part)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    """Two numbers of 26 bits that add up to x, after Veltkamp."""
    scaled = x * _SPLIT
    high = scaled - (scaled - x)
    return high, x - high
