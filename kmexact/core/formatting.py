"""A certified number to fewer digits, as `format` and `round` ask: true digits, or an error.

Nothing here depends on the caller's `decimal` context.
"""

import re
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, localcontext
from typing import Any

from kmexact.core.errors import InputError, UndecidedError, quoted

_SPEC = re.compile(
    r"(.?[<>^])?([ +-]?)(0?)([1-9][0-9]*)?(,?)(?:\.([0-9]{1,6}))?([eEfFgG%]?)", re.DOTALL
)
_FAR = 10**6  # an exponent past this is never written out in zeros
_CONTEXT = Context(
    MAX_PREC, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[]
)


def formatted(text: str, ends: tuple[str, str], spec: str) -> str:
    """The number that rounds to `text` and lies between `ends`, as `format` would write it."""
    if not (match := _SPEC.fullmatch(spec)):
        raise InputError(f"the format {quoted(spec)} is not supported; use one such as >12.6e")
    align, sign, zeros, width, comma, places, kind = match.groups(default="")
    sign += comma
    if places:
        body, other = (_written(end, sign, places, kind or "g") for end in ends)
        if body != other:
            # Rounding to the very digits that were certified needs no second look.
            body = _written(text, sign, places, kind or "g")
            if _figures(body) != _figures(text):
                raise UndecidedError(
                    f"the format {quoted(spec)} needs digits that are not certified; "
                    "ask value for just the digits that you want to print"
                )
    else:
        body = _written(text, sign, "", kind or "e") if kind or sign else text
    if zeros and not align:
        body = re.sub(r"\b", "0" * (int(width or 0) - len(body)), body, count=1)
    return format(body, f"{align or '>'}{zeros * bool(width)}{width}")


def to_places(text: str, ends: tuple[str, str], places: int, mode: str) -> Decimal:
    """The same number to so many decimal places, in one of `decimal`'s modes, such as FLOOR."""
    if abs(places) > _FAR // 2 or int(text.partition("e")[2] or 0) > _FAR:
        raise InputError("this number is too long to write without an exponent; use str or .mpf")
    unit = Decimal(f"1e{-places}")
    low, high, shown = (
        _decimal(x)[0].quantize(unit, f"ROUND_{mode}", _CONTEXT) for x in (*ends, text)
    )
    if low == high:
        return low
    if mode == "HALF_EVEN" and _figures(f"{shown:e}") == _figures(text):
        return shown
    raise UndecidedError(
        "this rounding needs digits that are not certified; ask value for more digits, or for "
        "just those that you want, or round the uncertified .mpf"
    )


def to_number(x: Decimal) -> Any:
    """A float whose repr is that decimal, or else an `mpf` with enough bits to hold it."""
    if Decimal(repr(float(x))) == x:
        return float(x)
    from gmpy2 import mpz
    from mpmath import mp
    from mpmath.libmp import from_rational

    top, bottom = map(mpz, x.as_integer_ratio())
    return mp.make_mpf(from_rational(top, bottom, max(mp.prec, 4 * len(x.as_tuple().digits)), "n"))


def _figures(text: str) -> str:
    return re.sub(r"\D", "", text.lower().partition("e")[0]).lstrip("0")


def _written(text: str, sign: str, places: str, kind: str) -> str:
    spec = sign + (f".{places}" if places else "") + kind
    if text == "0":
        return format(0.0, spec).replace("+00", "+0") if places else "0"
    number, shift = _decimal(text)
    if shift and kind in "fF%" and (shift > 0 or not places):
        raise InputError("this number is too far from 1 to write without an exponent; use e")
    with localcontext(_CONTEXT):
        body = format(number, spec)
    return re.sub(r"(?<=[eE]).*", lambda old: f"{int(old[0]) + shift:+d}", body)


def _decimal(text: str) -> tuple[Decimal, int]:
    """(x, k) with the number x·10^k, where k is 0 unless the exponent is very far from 0."""
    mantissa, _, power = text.partition("e")
    exponent = int(power or 0)
    near = max(-_FAR - 10, min(exponent, _FAR + 10))
    return Decimal(f"{mantissa}e{near}"), exponent - near
