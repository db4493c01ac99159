"""SymPy objects that follow the paper where SymPy's own would give another value."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import sympy
from flint import acb, arb
from gmpy2 import comb

from kmexact.core.arithmetic import precision, to_fmpq
from kmexact.core.errors import InputError
from kmexact.core.limits import elementary_seconds, product_seconds, require_work
from kmexact.core.numbers import read_real
from kmexact.core.rounding import settle
from kmexact.language.definitions import DEFINITIONS
from kmexact.language.evaluation.series import appell


class Quantity(sympy.Function):  # type: ignore[misc]
    """One of the paper's sequences at (indices…, α, ℓ). Two more arguments make it a derivative,
    of those orders in α and in ℓ. The subclasses are with the engine's quantities."""

    is_real = True

    @classmethod
    def split(cls, args: Sequence[Any]) -> tuple[Sequence[Any], Any, Any, tuple[int, int]]:
        count = len(DEFINITIONS[cls.__name__].formals)
        alpha, ell, i, j = (*args[count:], 0, 0)[:4]
        return args[:count], alpha, ell, (int(i), int(j))


class binom(sympy.Function):  # type: ignore[misc]
    """C(a, k), which is 0 unless 0 ≤ k ≤ a. SymPy's `binomial(-1, 2)` is 1."""

    is_integer = is_nonnegative = True

    @classmethod
    def eval(cls, a: Any, k: Any) -> Any:
        if a.is_Integer and k.is_Integer:
            return sympy.Integer(int(comb(a.p, min(k, a - k).p)) if 0 <= k <= a else 0)
        return None

    @staticmethod
    def _imp_(a: int, k: int) -> int:
        return math.comb(a, k) if 0 <= k <= a else 0

    def _eval_rewrite_as_Piecewise(self, a: Any, k: Any, **hints: Any) -> Any:
        return sympy.Piecewise((sympy.binomial(a, k), a >= 0), (0, True))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return str(printer._print_binomial(self, exp))


class FiniteSum(sympy.Sum):  # type: ignore[misc]
    """A sum that is empty when its limits are reversed, and is written out from the outside in."""

    def __new__(cls, function: Any, *limits: Any, **assumptions: Any) -> Any:
        """SymPy's own would multiply the term out over every case of each Piecewise in it."""
        term = sympy.sympify(function, strict=True)
        inner = term.args if type(term) is cls else (term,)
        total = sympy.Expr.__new__(cls, *inner, *sympy.Sum(1, *limits).limits)
        total.is_commutative = True
        return total

    def doit(self, **hints: Any) -> Any:
        *inner, (index, first, last) = self.limits
        if not (first.is_Integer and last.is_Integer):
            return self
        body = self.func(self.function, *inner) if inner else self.function
        return sympy.Add(*(_term(body, index, i, hints) for i in range(first, last + 1)))

    def _eval_evalf(self, prec: int) -> Any:
        written = self.doit()
        return None if written.has(FiniteSum) else written._evalf(prec)


def _term(body: Any, index: Any, at: int, hints: dict[str, Any]) -> Any:
    """As in `definitions.factors`, a term whose binomial is 0 is absent, even beside 0**-1."""
    if body.is_Piecewise:
        body = body.func(*((x, holds.subs(index, at)) for x, holds in body.args))
    if not (body.is_Add or body.is_Mul):
        return body.subs(index, at).doit(**hints)
    parts = {x: _term(x, index, at, hints) for x in body.args}
    absent = body.is_Mul and any(
        parts[x] == 0 and x.has(binom, FiniteSum, sympy.Piecewise) for x in parts
    )
    return sympy.S.Zero if absent else body.func(*(parts[x] for x in body.args))


class appellf1(sympy.appellf1):  # type: ignore[misc]
    """Appell's F₁, with numbers from Arb: mpmath's are silently wrong at the paper's arguments."""

    @classmethod
    def eval(cls, *arguments: Any) -> None:
        """Keep the arguments in the paper's order."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        a, b1, b2, c, u, v = map(printer._print, self.args)
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"F_1{power}\left({a}; {b1}, {b2}; {c}; {u}, {v}\right)"

    def doit(self, **hints: Any) -> Any:
        """A terminating series, written out."""
        a, b1, b2, c, u, v = (argument.doit(**hints) for argument in self.args)
        if not (a.is_Integer and a <= 0):
            return self.func(a, b1, b2, c, u, v)
        left, right = (
            [sympy.rf(b, i) * x**i / sympy.factorial(i) for i in range(1 - a)]
            for b, x in ((b1, u), (b2, v))
        )
        ratios = [sympy.rf(a, n) / sympy.rf(c, n) for n in range(1 - a)]
        pairs = ((i, n - i) for n in range(1 - a) for i in range(n + 1))
        return sympy.Add(*(ratios[i + j] * left[i] * right[j] for i, j in pairs))

    def _eval_evalf(self, prec: int) -> Any:
        """The value, or None where Arb's ball does not give one."""
        try:
            reals = [read_real(x, "an argument of F1") for x in self.args]
        except InputError:
            return None
        a, b1, b2 = (int(min(abs(x), 10**100)) for x in self.args[:3])
        steps = a * a if self.args[0].is_Integer and self.args[0] < 0 else 0

        def enclose(bits: int) -> tuple[arb, str]:
            bits += 16 + (a + b1 + b2).bit_length()
            seconds = 4 * steps * product_seconds(bits) + bits**2 * elementary_seconds(bits)
            require_work(seconds, "this F1", "ask for fewer digits or a smaller index", 60)
            with precision(bits):
                args = [
                    to_fmpq(x.rational) if x.rational is not None and i < 4 else acb(x.ball(bits))
                    for i, x in enumerate(reals)
                ]
                return acb(appell(*args)).real, "Arb"

        try:  # every binary number is a tie for some count of digits; only the ball matters here
            enclosure = settle(enclose, math.ceil(prec * math.log10(2)) + 1, lambda boundary: 0)
        except ArithmeticError:
            return None
        return sympy.Float(enclosure.mpf, precision=prec)
