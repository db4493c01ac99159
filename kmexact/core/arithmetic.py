"""Working precision for Arb, and exact conversions between the number types in use."""

from __future__ import annotations

import math
import os
import threading
from typing import TYPE_CHECKING

from flint import arb, ctx, fmpq, fmpz
from gmpy2 import mpq

if TYPE_CHECKING:
    from mpmath import mpf

LOG2 = math.log(2)

Dyadic = tuple[int, int]
"""(mantissa, exponent), standing for mantissa·2^exponent. The exponent may be of any size."""

_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    # A child inherits the lock but not the thread that may have been holding it.
    os.register_at_fork(after_in_child=_renew_lock)


class precision:
    """Set Arb's precision for a block, then restore it.

    The precision is global to the process, so the block also holds a lock against other threads.
    """

    __slots__ = ("_bits", "_held", "_saved")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        self._held = _lock
        self._held.acquire()
        self._saved = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *exception: object) -> None:
        ctx.prec = self._saved
        self._held.release()


def to_fmpq(x: mpq | int) -> fmpq:
    """A gmpy2 rational as a FLINT one."""
    return fmpq(int(x.numerator), int(x.denominator))


def to_mpq(x: fmpq | fmpz) -> mpq:
    """A FLINT rational or integer as a gmpy2 rational."""
    return mpq(int(x.numerator), int(x.denominator))


def to_arb(x: mpq | int) -> arb:
    """A ball round a rational, at the working precision."""
    return arb(int(x.numerator)) / int(x.denominator)


def dyadic(point: arb) -> Dyadic:
    """The value of a ball of radius zero."""
    mantissa, exponent = point.man_exp()
    return int(mantissa), int(exponent)


def endpoints(ball: arb) -> tuple[Dyadic, Dyadic]:
    """The ends of a finite ball, rounded outward to the working precision."""
    return dyadic(ball.lower()), dyadic(ball.upper())


def to_mpf(x: Dyadic) -> mpf:
    """A dyadic number as an mpmath one, with every bit kept whatever `mp.prec` is."""
    from mpmath import mp
    from mpmath.libmp import from_man_exp

    return mp.make_mpf(from_man_exp(*x))
