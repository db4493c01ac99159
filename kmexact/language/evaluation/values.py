"""What an expression can be worth, and arithmetic that turns to balls where fractions grow long.

An `int` comes from indices and constants alone. A parameter's value is never one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import acb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.work import spend

Value: TypeAlias = Any
"""An `int`, an `fmpq`, a `Quotient` or an `acb`. Python's operators serve for all."""

_SMALL_POWER = 16


class Undefined(ArithmeticError):
    """The expression has no value at this point."""


class Unreached(ArithmeticError):
    """The value, if there is one, cannot be had in the form or at the precision asked for."""


class TooWide(Unreached):
    """A ball is too wide to be told from a pole."""


class Quotient:
    """A quotient of polynomials in lowest terms, with a monic denominator."""

    __slots__ = ("den", "num")

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly | None = None) -> None:
        if den is None:
            den = num.context().constant(1)
        elif not den.is_one():
            spend(200 + 30 * (len(num) + len(den)))
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
        self.num: fmpq_mpoly = num
        self.den: fmpq_mpoly = den

    @staticmethod
    def variables(names: Sequence[str]) -> dict[str, Quotient]:
        ring = fmpq_mpoly_ctx.get(tuple(names) or ("unused",), "lex")
        return dict(zip(names, map(Quotient, ring.gens()), strict=False))

    def _parts(self, other: Value) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if isinstance(other, acb):
            raise Unreached
        if not isinstance(other, Quotient):
            other = Quotient(self.num.context().constant(other))
        return other.num, other.den

    def __add__(self, other: Value) -> Quotient:
        top, bottom = self._parts(other)
        if bottom == self.den:
            spend(50 + len(self.num) + len(top))
            return Quotient(self.num + top, bottom)
        return Quotient(_times(self.num, bottom) + _times(top, self.den), _times(self.den, bottom))

    def __mul__(self, other: Value) -> Quotient:
        top, bottom = self._parts(other)
        return Quotient(_times(self.num, top), _times(self.den, bottom))

    def __neg__(self) -> Quotient:
        return Quotient(-self.num, self.den)

    def __sub__(self, other: Value) -> Quotient:
        return self.__add__(-other)

    def __rsub__(self, other: Value) -> Quotient:
        return (-self).__add__(other)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    __radd__ = __add__
    __rmul__ = __mul__

    def derivative(self, name: str) -> Quotient:
        top = self.num.derivative(name) * self.den - self.num * self.den.derivative(name)
        return Quotient(top, _times(self.den, self.den))


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    if not a.is_zero() and not b.is_zero():
        bits = a.leading_coefficient().height_bits() + b.leading_coefficient().height_bits()
        spend(100 + len(a) * len(b) * (2 + (bits + int(a.total_degree() + b.total_degree())) // 64))
    return a * b


def simplest(x: Value) -> Value:
    """A constant rational function as a rational."""
    if isinstance(x, Quotient) and x.den.is_one() and x.num.is_constant():
        return x.num.leading_coefficient() if x else fmpq(0)
    return x


def ball(x: Value) -> acb:
    if isinstance(x := simplest(x), Quotient):
        raise Unreached
    return acb(x)


def whole(x: Value) -> int | None:
    """The value, if it is an integer."""
    if type(x) is int:
        return x
    x = simplest(x)
    return int(x.p) if isinstance(x, fmpq) and x.q == 1 else None


def integer(x: Value) -> int:
    if (found := x if type(x) is int else whole(x)) is None:
        raise Undefined("an index, a bound or an argument of binomial is not an integer")
    return found


def size(x: Value) -> int:
    """The bits of a rational, and 0 for other values."""
    return x.bit_length() if type(x) is int else x.height_bits() if type(x) is fmpq else 0


def multiply(x: Value, y: Value, exact_bits: float = MAX_NUMBER_BITS) -> Value:
    if (bits := size(x) + size(y)) > 512:
        if bits > exact_bits and not isinstance(x, Quotient) and not isinstance(y, Quotient):
            return acb(x) * y
        spend(bits // 8)
    return x * y


def inverse(x: Value) -> Value:
    if x.is_zero() if isinstance(x, acb) else not x:
        raise ZeroDivisionError
    if isinstance(x, acb) and x.contains(0):
        raise TooWide
    return Quotient(x.den, x.num) if isinstance(x, Quotient) else fmpq(1) / x


def power(base: Value, exponent: int, exact_bits: float = MAX_NUMBER_BITS) -> Value:
    """0⁰ = 1."""
    if exponent <= 0:
        return power(inverse(base), -exponent, exact_bits) if exponent else 1
    if isinstance(base, Quotient):
        result = base
        for bit in f"{exponent:b}"[1:]:
            result = result * result * base if bit == "1" else result * result
        return result
    if not isinstance(base, acb):
        if base in (0, 1, -1):
            return base ** (2 - exponent % 2)
        if (bits := exponent * size(base)) <= exact_bits:
            spend(bits // 8)
            return base**exponent
        base = acb(base)
    if exponent <= _SMALL_POWER or base.contains(0):
        return base**exponent
    # Repeated squaring inflates a wide complex ball; the logarithm does not.
    spend(200 * exponent.bit_length())
    sign = -1 if base.real < 0 else 1
    logarithm = exponent * (sign * base).log()
    middle = logarithm.real.mid()  # apart, since Arb takes a wide ball's exp to few digits
    return sign ** (exponent % 2) * middle.exp() * (logarithm - middle).exp()
