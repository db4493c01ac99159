"""`R`, `M`, `S`, `c` and `d` as SymPy functions. Importing this module imports SymPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import Any, ClassVar

import mpmath
import sympy

from kmexact.core import symbols
from kmexact.core.errors import InputError, LimitError
from kmexact.core.numbers import read_integer, read_rational, read_unit
from kmexact.core.real import height
from kmexact.formulas.paper.residual import MOMENT_INTEGRAL
from kmexact.language.definitions import DEFINITIONS, FACTS
from kmexact.language.symbolic.functions import Quantity
from kmexact.language.symbolic.writing import relation, to_sympy
from kmexact.language.syntax import Node, parse_statement
from kmexact.quantities.kernel import KERNELS, Kernel

_SMALL_BITS = 2**13
_SMALL_DERIVATIVE = 60


class _Function(Quantity):
    """Input outside the range stays unevaluated, since SymPy tries points of its own."""

    forms: ClassVar[dict[str, str]]
    """What to rewrite as: the name of a formula, or a statement whose right side it is."""

    @classmethod
    def kernel(cls) -> Kernel:
        return KERNELS[cls.__name__]

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return _restored, (self.kernel(), self.args)  # unpickling a kernel loads its quantity

    @classmethod
    def _indices(cls, args: Sequence[Any]) -> tuple[int, ...] | None:
        """The indices as integers, if they are and all numbers are in range."""
        indices, *point, _ = cls.split(args)
        with suppress(InputError):
            cls._require_range(indices, *point)
            return cls.kernel().read_indices(indices)
        return None

    @classmethod
    def _require_range(cls, indices: Sequence[Any], alpha: Any, ell: Any) -> None:
        kernel = cls.kernel()
        for x, name in zip(indices, kernel.index_names, strict=True):
            if x.is_number:
                read_integer(x, name)
        if all(x.is_number for x in indices):
            kernel.read_indices(indices)
        for x, name, zero in ((alpha, "alpha", kernel.takes_zero_alpha), (ell, "ell", False)):
            if x.is_number:
                read_unit(x, name, zero=zero)

    @classmethod
    def eval(cls, *args: Any) -> Any:
        _, alpha, ell, orders = cls.split(args)
        if not (alpha.is_number and ell.is_number and (at := cls._indices(args))):
            return None
        held = cls(*args, evaluate=False)
        if floats := alpha.atoms(sympy.Float) | ell.atoms(sympy.Float):
            return held._eval_evalf(max(x._prec for x in floats))
        if alpha.is_Rational and ell.is_Rational:
            bits = sum(height(read_rational(x, "a parameter")) for x in (alpha, ell))
            small = not any(orders) or at[-1] <= _SMALL_DERIVATIVE
            if small and cls.kernel().degree(at) * bits <= _SMALL_BITS:
                return None if (value := held._eval_expand_func()) is held else value
        return None

    def _eval_expand_func(self, **hints: Any) -> Any:
        _, *point, orders = self.split(self.args)
        kernel, at = self.kernel(), self._indices(self.args)
        if at is None:
            return self
        exact = [sympy.Rational(x) if x.is_Float else x for x in point]
        fixed = [x if x.is_Rational and not i else None for x, i in zip(exact, orders, strict=True)]
        if None not in fixed:
            return symbols.rational(kernel.exact(at, *exact))
        holds = exact[0] >= symbols.rational(kernel.polynomial_from)
        holds = holds if kernel.polynomial_from and at[0] and at[:1] != at[1:] else sympy.true
        if holds is sympy.false:
            return self
        fixed[0] = None if kernel.polynomial_from else fixed[0]
        polynomial = kernel.polynomial(at, fixed[0], fixed[1], "monomial").to_sympy()
        generators = symbols.alpha, symbols.ell
        for x, order in zip(generators, orders, strict=True):
            polynomial = polynomial.diff((x, order)) if order else polynomial
        value = polynomial.as_expr().xreplace(dict(zip(generators, exact, strict=True)))
        value = sympy.nfloat(value) if self.has(sympy.Float) else value
        return sympy.Piecewise((value, holds), (self, True))

    def doit(self, **hints: Any) -> Any:
        inner = super().doit(**hints)
        with suppress(LimitError):
            return inner._eval_expand_func() if isinstance(inner, _Function) else inner
        return inner

    def fdiff(self, argindex: int = 1) -> Any:
        indices, alpha, ell, (i, j) = self.split(self.args)
        which = argindex - len(indices)
        if which not in (1, 2):
            return super().fdiff(argindex)
        return self.func(*indices, alpha, ell, i + (which == 1), j + (which == 2))

    def _eval_evalf(self, prec: int) -> Any:
        _, *point, orders = self.split(self.args)
        if self.free_symbols or not (at := self._indices(self.args)):
            return None
        point = [sympy.Rational(x) if x.is_Float else x for x in point]
        return sympy.Float(self._number(at, point, orders, prec), precision=prec)

    @classmethod
    def _number(cls, at: Sequence[int], point: Any, orders: Sequence[int], prec: int) -> Any:
        """The engine's value. A derivative is a difference quotient of such, with a tiny step."""
        digits = math.ceil(prec * math.log10(2)) + 3
        if not any(orders):
            return cls.kernel().value(at, point[0], point[1], digits, "arb").mpf
        small = sympy.Rational(1, 10 ** (digits + 5) * (at[-1] + 1) ** 2)
        steps = [small * (x or 1) * (1 if 4 * x < 3 else -1) for x in point]
        scale = steps[0] ** orders[0] * steps[1] ** orders[1]
        bits, total = prec + 40 + int(1 / abs(scale)).bit_length(), sympy.S.Zero
        for i, j in product(range(orders[0] + 1), range(orders[1] + 1)):
            value = cls._number(at, (point[0] + i * steps[0], point[1] + j * steps[1]), (), bits)
            weight = (
                (-1) ** (sum(orders) - i - j) * math.comb(orders[0], i) * math.comb(orders[1], j)
            )
            total += weight * sympy.Float(value, precision=bits)
        return (total / scale)._to_mpmath(prec, allow_ints=False)

    @classmethod
    def _imp_(cls, *args: Any, mp: bool = False) -> Any:
        """What `lambdify` calls: a float, an array of them, or a number of mpmath."""
        if any(isinstance(x, list | tuple) or getattr(x, "ndim", 0) for x in args):
            import numpy

            return numpy.vectorize(cls._imp_, otypes=[float])(*args)
        if any(isinstance(x, sympy.Basic) for x in args):
            return cls(*args)
        indices, *point, orders = cls.split(args)
        if any(orders):
            point = [symbols.rational(read_rational(x, "a parameter")) for x in point]
        at = cls.kernel().read_indices(indices)
        value = cls._number(at, point, orders, mpmath.mp.prec if mp else 53)
        return +value if mp else float(value)

    def _mpmathcode(self, printer: Any) -> str:
        return f"{self.func.__name__}({', '.join(map(printer._print, self.args))}, mp=True)"

    def _eval_rewrite(self, rule: Any, args: Sequence[Any], **hints: Any) -> Any:
        from kmexact import formulas

        indices, alpha, ell, orders = self.split(args)
        if (form := self.forms.get(getattr(rule, "__name__", rule))) is None:
            return None
        if "==" in form:
            statement = parse_statement(form)
            general = to_sympy(statement.right, {}, sequences=_FUNCTIONS)
            if statement.conditions != DEFINITIONS[self.func.__name__].range:
                holds = to_sympy(Node("all", statement.conditions), {})
                itself = to_sympy(statement.left, {}, sequences=_FUNCTIONS)
                general = sympy.Piecewise((general, holds), (itself, True))
        else:
            general = formulas.get(form).expr()
        if any(orders):
            general = general.diff((symbols.alpha, orders[0]), (symbols.ell, orders[1]))
        formals = [*map(sympy.Symbol, self.kernel().index_names), symbols.alpha, symbols.ell]
        taken = {x.name for arg in args for x in arg.free_symbols}
        fresh = {x: sympy.Dummy(x.name) for x in general.atoms(sympy.Symbol) if x.name in taken}
        return general.xreplace(fresh | dict(zip(formals, (*indices, alpha, ell), strict=True)))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        indices, alpha, ell, orders = self.split(self.args)
        text = f"{self.func.__name__}_{{{','.join(map(printer._print, indices))}}}"
        if (alpha, ell) != (symbols.alpha, symbols.ell):
            text += rf"\left({printer._print(alpha)}, {printer._print(ell)}\right)"
        for name, order in zip((r"\alpha", r"\ell"), orders, strict=True):
            text = rf"\partial_{{{name}}}{f'^{{{order}}}' * (order > 1)} {text}" if order else text
        if exp is None:
            return text
        return rf"\left({text}\right)^{{{exp}}}" if any(orders) else f"{text}^{{{exp}}}"


class R(_Function):
    nargs = (3, 5)
    forms: ClassVar = {"Sum": "R-lattice", "Integral": "R-trig"}


class M(_Function):
    nargs = (3, 5)
    forms: ClassVar = {"Sum": FACTS["definition of M"], "Integral": MOMENT_INTEGRAL}


class S(_Function):
    nargs = (3, 5)
    forms: ClassVar = {"Sum": FACTS["definition of S"]}


class c(_Function):
    nargs = (4, 6)
    forms: ClassVar = {"Sum": "c-lattice", "Integral": "c-trig"}


class d(_Function):
    nargs = (4, 6)
    forms: ClassVar = {"Sum": FACTS["recursion of d"]}


_FUNCTIONS: dict[str, type[_Function]] = {f.__name__: f for f in (R, M, S, c, d)}


def statements(texts: Sequence[str]) -> sympy.Basic:
    """Statements in the language as relations among these functions, joined by `And`."""
    parts = [relation(parse_statement(text), _FUNCTIONS) for text in texts]
    return sympy.And(*parts, evaluate=False) if parts[1:] else parts[0]


def _restored(kernel: Kernel, args: Sequence[Any]) -> sympy.Expr:
    return _FUNCTIONS[kernel.name](*args, evaluate=False)


def call(kernel: Kernel, indices: Sequence[Any], alpha: Any, ell: Any) -> sympy.Expr:
    """The function at a user's input. Numbers are exact as typed, and must be in range."""
    function = _FUNCTIONS[kernel.name]
    point = symbols.alpha if alpha is None else alpha, symbols.ell if ell is None else ell
    labels = (*kernel.index_names, "alpha", "ell")
    args = [
        x if isinstance(x, sympy.Expr) else symbols.rational(read_rational(x, label))
        for x, label in zip((*indices, *point), labels, strict=True)
    ]
    function._require_range(args[:-2], *args[-2:])
    floats = [type(x).__name__.startswith("float") for x in point]
    if any(floats) and all(x.is_number for x in args):
        return function(*args, evaluate=False).evalf()
    args[-2:] = (x.evalf() if inexact else x for x, inexact in zip(args[-2:], floats, strict=True))
    return function(*args)
