"""The expansions for large m at a fixed α < 1 and ℓ. The coefficients of R are exact.

ℓ < 1:  R_m ~ (1−ℓ)·ℓ_α^m + 4ℓ·s_α^m/(√π·(1−σ)²·(ηm)^(3/2)) · Σ a_k/m^k
ℓ = 1:  R_m ~ 2/√(πηm) · Σ a_k/m^k
ℓ = 1:  S_m ~ 1/√(παβ(1+β)·m) · Σ a_k/m^k, for α ≥ 1/2
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from flint import arb, arb_poly, fmpq, fmpq_mpoly_ctx, fmpq_poly
from gmpy2 import mpq

from kmexact.core.arithmetic import precision, to_arb, to_fmpq, to_mpq
from kmexact.core.display import Result
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import DEFAULT_DIGITS, product_seconds, require_work
from kmexact.core.numbers import Number, read_digits, read_integer, read_unit_rational
from kmexact.core.real import ONE, Computed, Real, apply, height
from kmexact.engine.exact import expansion_coefficients
from kmexact.engine.point import Point
from kmexact.engine.transport import branch_point

if TYPE_CHECKING:
    from sympy import Expr, Symbol

_MAX_ORDER = 10**4
_MAX_PLACES = 400  # SymPy tries to factor what is under a root, at a cost that soars
_SYMPY_TERM_SECONDS = 5e-4
_SHOWN_TERMS, _SHOWN_LENGTH = 3, 1000


@dataclass(frozen=True, repr=False)
class Expansion(Result):
    """R_m ~ geometric + scale·Σ coefficients[k]/m^k, as SymPy expressions in the symbol `m`.

    Where α or ℓ is left open, the coefficients are in the paper's η and ξ, which `where` defines.
    Where `quantity` is S, those after the first are correctly rounded decimals.
    """

    m: Symbol
    geometric: Expr
    scale: Expr
    coefficients: tuple[Expr, ...]
    where: Mapping[Symbol, Expr]
    _sum: Callable[[int, int], arb] | None = field(compare=False, repr=False)  # of m and bits
    quantity: str = "R"

    def _repr_html_(self) -> str | None:
        return None if self._repr_latex_() else super()._repr_html_()

    def _repr_latex_(self) -> str | None:
        """The first terms as a formula, unless their numbers are too long to read."""
        from sympy import latex

        from kmexact.core.symbols import text

        first = self.coefficients[:_SHOWN_TERMS]
        if len(text((self.geometric, self.scale, first, *self.where.values()))) > _SHOWN_LENGTH:
            return None
        terms = [rf"\left({latex(a)}\right) m^{{-{k}}}" for k, a in enumerate(first) if k]
        total = " + ".join([latex(first[0]), *terms, r"\cdots"])
        head = f"{latex(self.geometric)} + " if self.geometric else ""
        where = "".join(rf",\quad {latex(x)} = {latex(y)}" for x, y in self.where.items())
        right = rf"{head}{latex(self.scale)} \left({total}\right){where}"
        return rf"$\displaystyle {self.quantity}_m \sim {right}$"

    @property
    def expr(self) -> Expr:
        """The truncated expansion, in `m` and whichever of `km.alpha` and `km.ell` are open."""
        from sympy import Add

        total = Add(*(a / self.m**k for k, a in enumerate(self.coefficients)))
        return (self.geometric + self.scale * total).xreplace(self.where)

    def value(self, m: Number, digits: Number = DEFAULT_DIGITS) -> Enclosure:
        """The truncated expansion at m ≥ 1, correctly rounded. It is an approximation, no more."""
        ball, index = self._sum, read_integer(m, "m", low=1)
        if ball is None:
            raise InputError("the expansion has a value only at a point; give alpha and ell")
        total = Computed(lambda bits: ball(index, bits), "truncated expansion")
        return total.rounded(read_digits(digits))


@dataclass(frozen=True)
class _Numeric:
    """`terms` holds (u, v) for each coefficient u + v·√ℓ."""

    alpha: mpq
    ell: mpq
    terms: tuple[tuple[mpq, mpq], ...]

    def ball(self, m: int, bits: int) -> arb:
        longest = max(height(x) for term in self.terms for x in term)  # u and v·σ may cancel
        with precision(bits + m.bit_length() + 2 * longest + 16):
            alpha, beta, ell = to_arb(self.alpha), to_arb(1 - self.alpha), to_arb(self.ell)
            sigma, gap, total = ell.sqrt(), to_arb(1 - self.ell), arb(0)
            for u, v in reversed(self.terms):
                total = total / m + to_arb(u) + to_arb(v) * sigma
            s = (beta + alpha * sigma) ** 2
            spread = 4 * alpha * beta * sigma * m / s
            total *= 2 / (arb.pi() * spread).sqrt()
            if self.ell == 1:
                return total
            scale = 2 * ell * s**m * ((1 + sigma) / gap) ** 2 / spread
            return gap * (beta + alpha * ell) ** m + scale * total


def expansion(
    order: Number,
    alpha: Number | None = None,
    ell: Number | None = None,
    *,
    quantity: str = "R",
    digits: Number = DEFAULT_DIGITS,
) -> Expansion:
    """The terms of R_m or S_m for large m, through the relative order 1/m^order. It assumes α < 1.

    Without `ell` the result is that for ℓ < 1. S needs α ≥ 1/2 and ℓ = 1, and its coefficients are
    rounded to `digits` digits.

    >>> import kmexact as km
    >>> km.expansion(3, alpha="1/2", ell=1).coefficients
    (1, -5/8, 73/128, -575/1024)
    >>> km.expansion(2, alpha="1/2", ell=1, quantity="S", digits=6).coefficients
    (1, 1.26553, -10.7255)
    """
    last, wanted = read_integer(order, "order", high=_MAX_ORDER), read_digits(digits)
    step = None if alpha is None else read_unit_rational(alpha, "alpha")
    lipschitz = None if ell is None else read_unit_rational(ell, "ell")
    if quantity not in ("R", "S"):
        raise InputError(f"there is no expansion of {quoted(str(quantity))}; choose R or S")
    if step == 1:
        raise InputError(
            "the expansion assumes alpha < 1: at alpha = 1, the bound is exactly ell^m"
        )
    if any(x is not None and x.denominator > 10**_MAX_PLACES for x in (step, lipschitz)):
        raise LimitError(
            f"the expansion takes denominators up to 10^{_MAX_PLACES}; "
            "give shorter fractions, or leave alpha and ell as symbols"
        )
    task, way_out = f"the expansion to order {last}", "ask for a lower order"
    if quantity == "S":
        if step is None or 2 * step < 1 or lipschitz != 1:
            raise InputError("the expansion of S needs alpha >= 1/2 and ell = 1; give both")
        return _tight(last, step, wanted, task)
    nu = fmpq(1 if lipschitz == 1 else 3, 2)
    if step is not None and lipschitz is not None:
        bits = last * (last.bit_length() + 4 * height(step) + 4 * height(lipschitz))
        require_work(20 * last**2 * product_seconds(bits), task, way_out)
        return _assembled(step, lipschitz, _at_point(last, nu, step, lipschitz))
    terms = last**2 / 2 if lipschitz == 1 else last**3 / 6
    require_work(
        terms * (_SYMPY_TERM_SECONDS + 1e-5 * last), task, f"{way_out}, or fix alpha and ell"
    )
    inverse_eta, xi = fmpq_mpoly_ctx.get(("u", "xi"), "lex").gens()
    found = expansion_coefficients.coefficients(
        last, nu, inverse_eta, xi * int(lipschitz != 1), lambda x: x
    )
    return _assembled(step, lipschitz, found)


def _tight(order: int, alpha: mpq, digits: int, task: str) -> Expansion:
    from sympy import Float, S, Symbol, pi, sqrt

    from kmexact.core.symbols import rational

    point, m, spread = Point(Real(alpha), ONE), Symbol("m"), alpha * (1 - alpha) * (2 - alpha)

    @cache
    def balls(bits: int) -> list[arb]:
        seconds = branch_point.seconds(order, point, bits)
        require_work(seconds, task, "ask for a lower order or fewer digits")
        return branch_point.coefficients(order, point, bits)

    def total(index: int, bits: int) -> arb:
        with precision(bits + 16):
            series = arb_poly(balls(bits))(1 / arb(index))
            return series / (arb.pi() * to_arb(spread) * index).sqrt()

    def rounded(k: int) -> Expr:
        decimal = Computed(lambda bits: balls(bits)[k]).rounded(digits)
        return Float(rational(mpq(str(decimal))), digits)

    coefficients = S.One, *map(rounded, range(1, order + 1))
    return Expansion(m, S.Zero, 1 / sqrt(pi * rational(spread) * m), coefficients, {}, total, "S")


def _at_point(order: int, nu: fmpq, alpha: mpq, ell: mpq) -> _Numeric:
    """The coefficients in the field Q(σ), as polynomials in σ."""
    a, b, square = to_fmpq(alpha), to_fmpq(1 - alpha), to_fmpq(ell)
    sigma, root = fmpq_poly([0, 1]), apply("sqrt", Real(ell)).rational
    modulus = sigma**2 - square if root is None else sigma - to_fmpq(root)
    inverse_eta = (b + a * sigma) ** 2 * sigma / (4 * a * b * square)
    xi = fmpq_poly() if ell == 1 else 4 * sigma * (1 + sigma) ** 2 / (1 - square) ** 2
    found = expansion_coefficients.coefficients(
        order, nu, inverse_eta % modulus, xi % modulus, lambda x: x % modulus
    )
    return _Numeric(alpha, ell, tuple((to_mpq(x[0]), to_mpq(x[1])) for x in found))


def _assembled(step: mpq | None, lipschitz: mpq | None, found: _Numeric | list[Any]) -> Expansion:
    from sympy import Rational, S, Symbol, pi, sqrt

    from kmexact.analysis.symbolic import expression
    from kmexact.core import symbols
    from kmexact.core.symbols import rational

    m, eta, xi = Symbol("m"), Symbol("eta"), Symbol("xi")
    alpha = symbols.alpha if step is None else rational(step)
    ell = symbols.ell if lipschitz is None else rational(lipschitz)
    sigma = sqrt(ell)
    root = 1 - alpha + alpha * sigma
    where = {eta: 4 * alpha * (1 - alpha) * sigma / root**2}
    if lipschitz == 1:
        geometric, scale = S.Zero, 2 / (sqrt(pi) * sqrt(eta) * sqrt(m))
    else:
        where[xi] = 4 * sigma / (1 - sigma) ** 2
        geometric = (1 - ell) * (1 - alpha + alpha * ell) ** m
        powers = eta ** Rational(3, 2) * m ** Rational(3, 2)
        scale = 4 * ell * root ** (2 * m) / (sqrt(pi) * (1 - sigma) ** 2 * powers)
    if isinstance(found, _Numeric):
        coefficients = tuple(rational(u) + rational(v) * sigma for u, v in found.terms)
        return Expansion(m, geometric, scale.xreplace(where), coefficients, {}, found.ball)
    coefficients = tuple(expression(x, (1 / eta, xi)) for x in found)
    return Expansion(m, geometric, scale, coefficients, where, None)
