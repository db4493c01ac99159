"""The two rigorous arithmetics on which the large-index kernels run: Arb and mpmath intervals.

A kernel uses + − × ÷ on a back end's numbers and integers, and asks the back end for the rest.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import Any, Literal, TypeAlias

from flint import arb, ctx, fmpz

from kmexact.core.arithmetic import endpoints, precision
from kmexact.core.errors import InputError, quoted

BackendName = Literal["arb", "mpmath"]

Ball: TypeAlias = Any
"""A back end's number: an `arb`, or an mpmath interval."""


class Backend(ABC):
    """Every result contains the true value. Use it inside a `precision` block."""

    slowdown = 1
    """Its typical cost over Arb's."""

    @abstractmethod
    def set_precision(self, bits: int) -> None:
        """Round later results to `bits` bits."""

    @abstractmethod
    def number(self, x: int | fmpz | arb) -> Ball:
        """An integer or an Arb ball as one of this back end's numbers."""

    def integers(self, values: Sequence[int]) -> Sequence[Any]:
        """The same integers, in the type that multiplies this back end's numbers fastest."""
        return values

    @abstractmethod
    def to_arb(self, x: Ball) -> arb:
        """An Arb ball that contains x."""

    @abstractmethod
    def error(self, bound: Ball) -> Ball:
        """The interval [−|bound|, |bound|]."""

    @abstractmethod
    def magnitude(self, x: Ball) -> float:
        """About log₂ of the largest |x|. It steers the precision, and no bound rests on it."""

    @abstractmethod
    def pi(self) -> Ball: ...

    @abstractmethod
    def sqrt(self, x: Ball) -> Ball: ...

    @abstractmethod
    def exp(self, x: Ball) -> Ball: ...

    @abstractmethod
    def log(self, x: Ball) -> Ball: ...


class _Arb(Backend):
    def set_precision(self, bits: int) -> None:
        ctx.prec = bits

    def number(self, x: int | fmpz | arb) -> arb:
        return arb(x)

    def integers(self, values: Sequence[int]) -> Sequence[Any]:
        # python-flint reads a Python integer of over 63 bits by way of its text.
        return values if max(values) < 2**30 else [fmpz(value) for value in values]

    def to_arb(self, x: arb) -> arb:
        return x

    def error(self, bound: arb) -> arb:
        return bound * _UNIT

    def magnitude(self, x: arb) -> float:
        mantissa, exponent = self.error(x).rad().man_exp() if x.is_finite() else (1, 0)
        return int(exponent + mantissa.bit_length()) if mantissa else -math.inf

    def pi(self) -> arb:
        return arb.pi()

    def sqrt(self, x: arb) -> arb:
        return x.sqrt()

    def exp(self, x: arb) -> arb:
        return x.exp()

    def log(self, x: arb) -> arb:
        return x.log()


class _Mpmath(Backend):
    """A private interval context, so that `mpmath.iv.prec` is never touched."""

    slowdown = 4

    def __init__(self) -> None:
        from mpmath.ctx_iv import MPIntervalContext

        self._iv = MPIntervalContext()

    def set_precision(self, bits: int) -> None:
        self._iv.prec = bits

    def number(self, x: int | fmpz | arb) -> Ball:
        if not isinstance(x, arb):
            return self._iv.mpf(int(x))
        from mpmath.libmp import from_man_exp

        with precision(self._iv.prec):
            return self._iv.make_mpf(tuple(from_man_exp(*end) for end in endpoints(x)))

    def to_arb(self, x: Ball) -> arb:
        ends = []
        for negative, mantissa, exponent, _ in x._mpi_:
            if exponent and not mantissa:  # mpmath's code for an infinity or nan
                return arb.nan()
            ends.append(arb((int(-mantissa if negative else mantissa), int(exponent))))
        with precision(self._iv.prec):
            return ends[0].union(ends[1])

    def error(self, bound: Ball) -> Ball:
        return bound * self._iv.mpf([-1, 1])

    def magnitude(self, x: Ball) -> float:
        sizes = (exponent + length for _, mantissa, exponent, length in x._mpi_ if mantissa)
        return max(map(int, sizes), default=-math.inf)

    def _widened(self, x: Ball) -> Ball:
        """Add 16 units in the last place.

        mpmath rounds an elementary function outward from an approximation with guard bits, which
        can land on the wrong side of a value that is very near a floating-point number.
        """
        return x + self.error(x * self._iv.ldexp(self._iv.one, 4 - self._iv.prec))

    def pi(self) -> Ball:
        return self._widened(+self._iv.pi)

    def sqrt(self, x: Ball) -> Ball:
        return self._iv.sqrt(x)

    def exp(self, x: Ball) -> Ball:
        return self._widened(self._iv.exp(x))

    def log(self, x: Ball) -> Ball:
        return self._widened(self._iv.log(x))


_UNIT = arb(0, 1)
ARB: Backend = _Arb()


@cache
def _mpmath() -> Backend:
    """Making its context takes longer than most values do."""
    return _Mpmath()


def backend_named(name: str) -> Backend:
    """The back end that a user asked for."""
    if name == "arb":
        return ARB
    if name == "mpmath":
        return _mpmath()
    raise InputError(f"there is no back end {quoted(str(name))}; choose arb or mpmath")
