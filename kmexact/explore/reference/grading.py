"""Grade a user's result x against the true value v.

correct digits = −log₁₀(|x − v|/|v|)        ulps = |x − v|/ulp(the double nearest to v)
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import dyadic, precision
from kmexact.core.errors import InputError
from kmexact.core.limits import MAX_DIGITS
from kmexact.core.numbers import read_real
from kmexact.core.real import Real
from kmexact.core.rounding import bits_for
from kmexact.explore.reference.doubles import from_dyadic, from_real

_DOUBLE_DIGITS = 17
_NO_NUMBER = re.compile(
    r"|[+-]?(?:[sq]?nan(?:\(\w*\))?|inf(?:inity)?|∞|1\.#(?:inf|ind|qnan)0*)"
    r"|n/?a|null|none|missing|indeterminate|#[\w/]+[!?]?|err:\d+|-|\*+",
    re.IGNORECASE,
)
# The exponent is kept apart, as it may be far too large to expand.
_SCALED = re.compile(
    r"([+-]?[0-9.]+)e([+-]?[0-9]{1,200})|([+-]?0x[0-9a-f.]+)p([+-]?[0-9]{1,200})", re.IGNORECASE
)


class Claimed(NamedTuple):
    """mantissa·base^exponent, graded up to `digits` digits. A nan has the mantissa None."""

    mantissa: Real | None
    base: int
    exponent: int
    digits: int

    @property
    def bits(self) -> int:
        """The accuracy of the true value that grading needs."""
        return bits_for(self.digits)


class Grade(NamedTuple):
    correct_digits: float
    ulps: float
    log_relative: float
    """log₁₀ of the relative error, which ranks results that have no correct digit."""


def depth(texts: Iterable[str], digits: int) -> int:
    """The digits to which all results are graded, so that a short exact one ranks with the best."""
    digits = max(digits, _DOUBLE_DIGITS)
    for text in texts:
        if len(text) > digits and not _NO_NUMBER.fullmatch(text):
            body = (scaled[1] or scaled[3]) if (scaled := _SCALED.fullmatch(text)) else text
            digits = max(digits, len(re.sub("[^0-9]+", "", body).lstrip("0")))
    return min(digits, MAX_DIGITS)


def read_claimed(text: str, name: str, digits: int, *, doubles: bool) -> Claimed:
    """A result as typed; or, with `doubles`, the double that prints as it."""
    if _NO_NUMBER.fullmatch(text):
        return Claimed(None, 10, 0, digits)
    body, base, exponent = text, 10, 0
    if scaled := _SCALED.fullmatch(text):
        body, exponent = scaled[1] or scaled[3], int(scaled[2] or scaled[4])
        base = 10 if scaled[1] else 2
    try:
        mantissa = read_real(body, name)
    except InputError:
        read_real(text, name)  # says the same of the whole cell
        raise
    if doubles and abs(exponent) < 400 and mantissa.rational is not None:
        exact = mantissa.rational * mpq(base) ** exponent
        double = from_real(Real(exact))
        if math.isfinite(double) and exact in (mpq(repr(double)), mpq(f"{double:.17g}")):
            return Claimed(Real(mpq(double)), 10, 0, digits)
    return Claimed(mantissa, base, exponent, digits)


def grade(claimed: Claimed, value: arb) -> Grade:
    """The grade, given a ball with `claimed.bits` correct bits.

    Correct digits are rounded down to a tenth, and ulps to two places, or to three digits.
    """
    if claimed.mantissa is None:
        return Grade(0.0, math.inf, math.inf)
    bits = claimed.bits + claimed.exponent.bit_length() + 16
    with precision(bits):
        result = claimed.mantissa.ball(bits) * arb(claimed.base) ** claimed.exponent
        error = abs((result - value).mid())
        if error.is_zero():
            return Grade(float(claimed.digits), 0.0, -claimed.digits)
        ulps = from_dyadic(dyadic((error / math.ulp(from_dyadic(dyadic(value.mid())))).mid()))
        relative = None if value.is_zero() else error / abs(value.mid())
    with precision(64):
        log = 1e308 if relative is None else float(relative.log() / arb.const_log10())
    log = max(log, -claimed.digits)
    # The 1e-6 keeps an error of exactly 10^-k from being counted as k − 0.1 digits.
    correct = max(math.floor(-10 * min(log, 0) + 1e-6), 0) / 10
    return Grade(correct, round(ulps, 2) if ulps < 1e6 else float(f"{ulps:.2e}"), log)
