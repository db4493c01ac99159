"""Correct rounding: narrow a rigorous ball until all of it rounds to the same decimal."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import dyadic, endpoints, precision, to_arb, to_mpf
from kmexact.core.decimals import (
    Scientific,
    printed_bounds,
    round_dyadic,
    round_fraction,
    scaled_ends,
)
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import LimitError, UndecidedError

GUARD_BITS = 20
MAX_EXTRA_BITS = 2**14

_HALF = arb(0.5, 2**-40)  # with a radius, so that an exact tie is left open too
_TEN = arb(10)
_LOG_UNIT = 2**400  # well above any binary exponent: m < 2^333, and an input has 2^22 bits
with precision(420):
    _LOG10_2 = int((arb.const_log2() / arb.const_log10() * _LOG_UNIT).mid().floor().fmpz())

Enclose = Callable[[int], tuple[arb, str]]
"""Given the bits of relative accuracy wanted, a ball round the value and the method's name."""

Side = Callable[[Scientific], int | None]
"""Given a decimal, the sign of the true value minus it; None where that is not known."""


def bits_for(digits: int) -> int:
    """The accuracy that settles `digits` digits at the first try, but for one case in 10^5."""
    return math.ceil(digits * math.log2(10)) + GUARD_BITS


def extra_bits(most: int = MAX_EXTRA_BITS) -> Iterator[int]:
    """The further bits of each try at a question that a ball may leave open: 0, 64, 256, …"""
    extra = 0
    while extra <= most:
        yield extra
        extra = 4 * extra or 64


def round_rational(x: mpq, digits: int, method: str = "exact") -> Enclosure:
    """A rational number, correctly rounded.

    >>> print(round_rational(mpq(3, 8), 2))
    3.8e-1
    """
    with precision(bits_for(digits)):
        ends = endpoints(to_arb(x))
    text = str(round_fraction(x.numerator, x.denominator, digits))
    return Enclosure(text, *ends, digits=digits, method=method)


def round_balls(balls: Sequence[arb], digits: int, method: str) -> list[Enclosure | None]:
    """Each ball's rounding, where it is positive and well clear of a tie; None elsewhere.

    If ⌊x·10^k + 1/2⌋ is one integer over the whole ball, and lies strictly between 10^(digits−1)
    and 10^digits, it is the rounding. The last ball's k is tried first.
    """
    found: list[Enclosure | None] = []
    bits, point = bits_for(digits) + 8, "." if digits > 1 else ""
    scale, suffix, made = arb(0), "", Enclosure.of_ball
    with precision(bits + 32):
        for ball in balls:
            whole = (ball * scale + _HALF).floor().unique_fmpz() if suffix else None
            if not whole or len(text := whole.str()) != digits or whole < 0:
                whole, scale, suffix = _scaled(ball, digits, bits)
                text = whole.str() if whole else ""
            if len(text) != digits or (text[-1] in "01" and text.rstrip("0") == "1"):
                found.append(None)
            else:
                found.append(
                    made(f"{text[0]}{point}{text[1:]}{suffix}", ball, bits, digits, method)
                )
    return found


def _scaled(ball: arb, digits: int, bits: int) -> tuple[Any, arb, str]:
    """⌊x·10^k + 1/2⌋ if it is certain, 10^k and the exponent's text, for a guess at k."""
    if not (ball > 0 and ball.is_finite()):
        return None, ball, ""
    mantissa, exponent = dyadic(ball.mid())
    whole, part = divmod(exponent * _LOG10_2, _LOG_UNIT)
    power = whole + math.floor(math.log10(mantissa) + part / _LOG_UNIT)
    if abs(power) < 2**60:  # Arb then multiplies, with guard bits of its own
        scale = _TEN ** (digits - 1 - power)
    else:
        with precision(bits + power.bit_length() + 8):
            scale = _TEN ** (digits - 1 - power)
    return (ball * scale + _HALF).floor().unique_fmpz(), scale, f"e{power:+d}"


def settle(
    enclose: Enclose, digits: int, side: Side | None = None, *, max_extra: int = MAX_EXTRA_BITS
) -> Enclosure:
    """The value that `enclose` surrounds, correctly rounded to `digits` digits.

    No ball can settle a value that lies on the boundary between two roundings. Where a second,
    narrower ball still holds one boundary, `side` is asked about it. The search gives up with
    `UndecidedError` past `max_extra` further bits, or when `enclose` meets a limit on a retry.
    """
    ball, bits = arb.nan(), 0
    for extra in extra_bits(max_extra):
        try:
            ball, method = enclose(bits_for(digits) + extra)
        except LimitError:
            if not extra:
                raise
            break
        if not extra and (quick := round_balls([ball], digits, method)[0]) is not None:
            return quick
        bits = bits_for(digits) + extra + 8
        if ball.is_zero() or ball.rel_accuracy_bits() > 2:
            lower, upper, shift = scaled_ends(ball, bits)
            low = round_dyadic(lower, digits, "nearest", shift)
            high = round_dyadic(upper, digits, "nearest", shift)
            answer = low if low == high else None
            if answer is None and extra and side is not None:
                answer, side = _break_tie(low, high, digits, side)
            if answer is not None:
                if shift:
                    with precision(bits):
                        lower, upper = endpoints(ball)
                return Enclosure(str(answer), lower, upper, digits=digits, method=method)
    raise _undecided(ball, digits, bits)


def aside(rounded: Callable[[int], Enclosure], digits: int) -> Enclosure:
    """The rounding of a field beside the answer, with one digit more on a tie that is not settled.

    A tie is a number of digits + 1 digits, so it is no tie there.
    """
    try:
        return rounded(digits)
    except UndecidedError:
        return rounded(digits + 1)


def _break_tie(
    low: Scientific, high: Scientific, digits: int, side: Side
) -> tuple[Scientific | None, Side | None]:
    """The rounding, if `side` can tell; and `side` itself, if it is still worth asking."""
    exponent = min(low.exponent, high.exponent)
    a, b = (x.mantissa * 10 ** (x.exponent - exponent) for x in (low, high))
    if b - a != 1:
        return None, side
    sign = side(Scientific(5 * (a + b), exponent - 1))
    if sign is None:
        return None, None
    if sign == 0:
        return round_fraction(a + b, 2, digits, shift=exponent), side
    return (high if sign > 0 else low), side


def _undecided(ball: arb, digits: int, bits: int) -> UndecidedError:
    cause = f"the rounding to {digits} digits cannot be settled within the limits"
    if not ball.is_finite():
        return UndecidedError(f"{cause}, and no finite enclosure was found; try other input")
    with precision(bits):
        lower, upper = endpoints(ball)
    shown = "[{}, {}]".format(*printed_bounds(lower, upper, digits))
    return UndecidedError(
        f"{cause}: the value lies in {shown}; ask for one digit more", to_mpf(lower), to_mpf(upper)
    )
