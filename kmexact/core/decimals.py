"""Decimal floating-point numbers with exponents of any size, and exact rounding to them."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

from flint import arb
from gmpy2 import mpq, mpz

from kmexact.core.arithmetic import Dyadic, endpoints, precision

Direction = Literal["nearest", "down", "up"]
_TEN = mpz(10)


class Scientific(NamedTuple):
    """The number mantissa·10^exponent. One that is only compared may have a rational mantissa."""

    mantissa: mpz
    exponent: int

    def __str__(self) -> str:
        """`d.ddd…e-7`, with every digit of the mantissa; zero is `0`."""
        if not self.mantissa:
            return "0"
        figures = str(abs(self.mantissa))
        sign = "-" if self.mantissa < 0 else ""
        point = "." if len(figures) > 1 else ""
        return f"{sign}{figures[0]}{point}{figures[1:]}e{self.exponent + len(figures) - 1:+d}"

    def rational(self) -> mpq:
        """The number itself. Its exponent must be of a size that fits in memory."""
        return self.mantissa * mpq(10) ** self.exponent

    def compare(self, x: mpq) -> int:
        """The sign of x minus this number."""
        difference = x - self.rational()
        return int(difference > 0) - int(difference < 0)


def round_fraction(
    numerator: mpz, denominator: mpz, digits: int, direction: Direction = "nearest", shift: int = 0
) -> Scientific:
    """(numerator/denominator)·10^shift to `digits` significant digits, with ties to even.

    >>> print(round_fraction(mpz(1), mpz(8), 2), round_fraction(mpz(-1), mpz(8), 2, "down"))
    1.2e-1 -1.3e-1
    """
    if not numerator:
        return Scientific(mpz(0), 0)
    negative, top, bottom = numerator < 0, abs(numerator), denominator
    # At most the decimal logarithm, so that the quotient has at least `digits` digits.
    size = math.floor((top.bit_length() - bottom.bit_length() - 1) * math.log10(2) - 1e-6)
    exponent = size + 1 - digits
    if exponent < 0:
        top *= _TEN**-exponent
    else:
        bottom *= _TEN**exponent
    limit = _TEN**digits
    mantissa, rest = divmod(top, bottom)
    while mantissa >= limit:
        mantissa, last = divmod(mantissa, 10)
        rest, bottom, exponent = rest + last * bottom, bottom * 10, exponent + 1
    if direction == "nearest":
        away = 2 * rest + (mantissa & 1) > bottom
    else:
        away = bool(rest) and (direction == "up") != negative
    if away and (mantissa := mantissa + 1) == limit:
        mantissa, exponent = mantissa // 10, exponent + 1
    return Scientific(-mantissa if negative else mantissa, exponent + shift)


def round_dyadic(x: Dyadic, digits: int, direction: Direction, shift: int = 0) -> Scientific:
    """x·10^shift, rounded. The exponent of x must be of a size that fits in memory."""
    mantissa, exponent = x
    top, bottom = mpz(mantissa) << max(exponent, 0), mpz(1) << max(-exponent, 0)
    return round_fraction(top, bottom, digits, direction, shift)


def scaled_ends(ball: arb, bits: int) -> tuple[Dyadic, Dyadic, int]:
    """(a, b, k) with a·10^k ≤ ball ≤ b·10^k, where a and b have exponents of a modest size.

    The ball must be finite and exclude 0, or be 0.
    """
    with precision(bits):
        lower, upper = endpoints(ball)
    exponent = upper[1]
    if abs(exponent) < 4 * bits + 4096:
        return lower, upper, 0
    with precision(bits + exponent.bit_length() + 8):
        shift = int((exponent * arb.const_log2() / arb.const_log10()).mid().floor().fmpz())
        return *endpoints(ball * arb(10) ** -shift), shift


def outward(x: Dyadic, digits: int, direction: Direction) -> str:
    """Text for a bound: at most x for "down", and at least x for "up"."""
    lower, upper, shift = scaled_ends(arb(x), 4 * digits + 32)
    return str(round_dyadic(upper if direction == "up" else lower, digits, direction, shift))


def printed_bounds(lower: Dyadic, upper: Dyadic, digits: int) -> tuple[str, str]:
    """The ends of an enclosure that is good to `digits` digits, rounded outward with ten more."""
    return outward(lower, digits + 10, "down"), outward(upper, digits + 10, "up")
