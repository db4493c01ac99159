"""Turn whatever a user passes for a number into an exact one, or say why not."""

from __future__ import annotations

import re
from functools import lru_cache, reduce
from typing import Any, SupportsFloat, SupportsInt, TypeAlias

from flint import arb, fmpq
from gmpy2 import mpq, mpz

from kmexact.core.arithmetic import dyadic
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError, UndecidedError, quoted
from kmexact.core.limits import MAX_DIGITS, MAX_INDEX
from kmexact.core.parser import parse
from kmexact.core.real import FUNCTIONS, PI, Real, apply, combine, height, require_height

Number: TypeAlias = str | SupportsFloat | SupportsInt | fmpq
"""Text, or a number of Python, NumPy, gmpy2, SymPy, mpmath or FLINT."""

_NOT_FINITE = "it is not finite; give a finite number"
_SHORT = re.compile(  # most typed numbers, which GMP reads without the parser
    r"(1-)?([0-9]{1,99}(?:/[1-9][0-9]{0,99}|(?:\.[0-9]{1,99})?(?:e[+-]?[0-9]{1,3})?))"
)
_parse_again = lru_cache(16)(parse)  # a loop over m passes the same α and ℓ each time


def is_array(x: object) -> bool:
    """Whether `x` is a list, a tuple, a range or an array, as against one number."""
    return isinstance(x, (list, tuple, range)) or (
        hasattr(x, "__array__") and getattr(x, "shape", None) != ()
    )


def read_real(x: Number, name: str) -> Real:
    """A number that may be irrational. `name` is what error messages call it.

    Text and floats mean the decimal that they show. Multiprecision binary floats mean their exact
    value.

    >>> read_real(0.9, "ell").rational
    mpq(9,10)
    """
    try:
        return _convert(x)
    except (InputError, UndecidedError) as error:
        raise type(error)(f"cannot read {_described(x, name)}: {error}") from None


def read_rational(x: Number, name: str) -> mpq:
    """A rational number, exactly."""
    value = read_real(x, name).rational
    if value is None:
        raise InputError(
            f"{_described(x, name)} is not a plain rational number; "
            "give a fraction or a decimal here (value takes sqrt, exp, log, cos, sin and pi)"
        )
    return value


def read_integer(x: Number, name: str, *, low: int = 0, high: int = MAX_INDEX) -> int:
    """A whole number from `low` to `high`; the defaults suit an index."""
    if type(x) is int and low <= x <= high:
        return x
    value = x if type(x) is int else read_real(x, name).rational
    if value is None or value.denominator != 1:
        raise InputError(f"{_described(x, name)} is not a whole number; give an integer")
    if value < low:
        raise InputError(f"{_described(x, name)} is too small; give {name} >= {low}")
    if value > high:
        raise LimitError(f"{_described(x, name)} is past the limit; give {name} <= {brief(high)}")
    return int(value)


def read_pair(m: Number, n: Number) -> tuple[int, int]:
    """The indices m ≤ n of a distance."""
    first, last = read_integer(m, "m"), read_integer(n, "n")
    if first > last:
        raise InputError("this assumes m <= n; swap them: the bound on a distance is symmetric")
    return first, last


def read_digits(digits: Number, *, high: int = MAX_DIGITS) -> int:
    """A count of significant digits."""
    return read_integer(digits, "digits", low=1, high=high)


def read_positive(x: Number, name: str) -> Real:
    """A number above 0, which may be irrational."""
    value = read_real(x, name)
    if value.sign() <= 0:
        raise InputError(f"{name} is not positive; give {name} > 0")
    return value


def read_unit(x: Number, name: str, *, zero: bool = False) -> Real:
    """A parameter in (0, 1], or in [0, 1] if `zero` is allowed."""
    value = read_real(x, name)
    if value.rational is not None and 0 < value.rational <= 1:
        return value
    if value.sign() < (0 if zero else 1) or value.complement().sign() < 0:
        raise InputError(
            f"{_described(x, name)} is out of range; give 0 {'<=' if zero else '<'} {name} <= 1"
        )
    return value


def read_unit_rational(x: Number, name: str, *, zero: bool = False) -> mpq:
    """A rational parameter in (0, 1], or in [0, 1] if `zero` is allowed."""
    value = read_unit(x, name, zero=zero).rational
    return read_rational(x, name) if value is None else value


def brief(n: int) -> str:
    """An integer for a message.

    >>> brief(10**12), brief(2500)
    ('10^12', '2500')
    """
    text = str(mpz(n))
    if len(text) > 6 and text.rstrip("0") == "1":
        return f"10^{len(text) - 1}"
    return text if len(text) <= 20 else f"{text[0]}.{text[1:4]}…e{len(text) - 1}"


def _described(x: object, name: str) -> str:
    try:
        return f"{name} = {quoted(str(x))}"
    except ValueError:  # past Python's limit on the digits of an integer
        return name


def _convert(x: Any) -> Real:
    if isinstance(x, float):
        x = float.__repr__(x)
    if isinstance(x, str):
        if short := _SHORT.fullmatch(x):
            return Real(1 - mpq(short[2]) if short[1] else mpq(short[2]))
        return _parse_again(x) if len(x) < 100 else parse(x)
    if isinstance(x, Real):
        return x
    library = type(x).__module__.partition(".")[0]
    if library == "sympy":
        return _from_sympy(x)
    if hasattr(x, "denominator") and not isinstance(x, bool):
        value = x if isinstance(x, mpq) else mpq(int(x.numerator), int(x.denominator))
        require_height(height(value))
        return Real(value)
    if isinstance(x, Enclosure) or (
        library in ("decimal", "numpy") and not getattr(x, "shape", ()) and hasattr(x, "__float__")
    ):
        return parse(str(x))
    if library == "gmpy2" and hasattr(x, "as_mantissa_exp"):
        if not x.is_finite():
            raise InputError(_NOT_FINITE)
        return _from_dyadic(*x.as_mantissa_exp())
    if library == "mpmath" and hasattr(x, "_mpq_"):
        return _convert(mpq(*x._mpq_))
    if library == "mpmath" and type(x).__name__ == "constant":
        raise InputError("mpmath's lazy constants have no fixed value; give text such as pi/4")
    if hasattr(x, "_mpf_") and library != "flint":
        return _from_mpf(x)
    if library == "flint" and type(x).__name__ in ("arb", "arf"):
        if not (arb(x).is_finite() and arb(x).is_exact()):
            raise InputError("a ball is not one number; pass its .mid() or a rational")
        return _from_dyadic(*dyadic(arb(x)))
    raise InputError(f"a {type(x).__name__} is not a real number; give a number or its text")


def _from_dyadic(mantissa: int, exponent: int) -> Real:
    require_height(max(abs(exponent), mantissa.bit_length()))
    return Real(mantissa * mpq(2) ** int(exponent))


def _from_mpf(x: Any) -> Real:
    negative, mantissa, exponent, _ = x._mpf_
    if exponent and not mantissa:  # mpmath's code for an infinity or nan
        raise InputError(_NOT_FINITE)
    return _from_dyadic(-mantissa if negative else mantissa, exponent)


def _from_sympy(x: Any) -> Real:
    kind = type(x).__name__
    if getattr(x, "is_Rational", False):
        return _convert(mpq(x.p, x.q))
    if kind == "Float":
        return _from_mpf(x)
    if kind in ("Pi", "Exp1"):
        return PI if kind == "Pi" else apply("exp", Real(mpq(1)))
    if kind in FUNCTIONS:
        return apply(kind, _from_sympy(x.args[0]))
    if operation := {"Add": "+", "Mul": "*", "Pow": "^"}.get(kind):
        return reduce(lambda a, b: combine(operation, a, b), map(_from_sympy, x.args))
    raise InputError(f"SymPy's {kind} is not a finite real number; give a number or its text")
