"""The SymPy symbols of every polynomial and formula, and the way to and from SymPy.

Importing this module imports SymPy.
"""

from typing import Any

from gmpy2 import mpq
from sympy import Expr, Poly, Rational, Symbol
from sympy.printing.str import StrPrinter

alpha = Symbol("alpha")
beta = Symbol("beta")  # 1 − alpha, in the positive basis
ell = Symbol("ell")


def rational(x: Any) -> Rational:
    """A FLINT or gmpy2 rational."""
    return Rational(int(x.numerator), int(x.denominator))


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own printer stops at Python's limit on the digits of an integer."""

    def _print_Rational(self, x: Rational) -> str:
        return str(mpq(x.p, x.q))

    _print_Integer = _print_Rational


class LongPoly(Poly):  # type: ignore[misc]
    """A `Poly` with a coefficient too long for SymPy's printers."""

    __slots__ = ()

    def _sympystr(self, printer: StrPrinter) -> str:
        return str(_Printer()._print_Poly(self)).replace(type(self).__name__, "Poly", 1)

    def _repr_latex_(self) -> None:
        return None

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def text(x: Expr) -> str:
    """What `str` gives, for coefficients of any length."""
    return str(_Printer().doprint(x))
