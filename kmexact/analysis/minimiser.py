"""The step α_ℓ(m) that minimises R_m, and the least value of R_m.

    R_m′(α) = m·((2α−1)·ℓ·M_{m−1} − (1−ℓ)·R_{m−1})

R_m is strictly convex in α, so a change of sign in R_m′ traps the minimiser. The unknown is
w = (2α−1)/(2−2α), which keeps both α − 1/2 and 1 − α to full relative accuracy.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly, fmpz_poly
from gmpy2 import mpq

from kmexact.analysis.terms import excess, residual
from kmexact.core.arithmetic import LOG2, precision, to_arb, to_fmpq, to_mpq
from kmexact.core.backends import ARB
from kmexact.core.errors import InputError
from kmexact.core.limits import require_work
from kmexact.core.numbers import brief
from kmexact.core.real import HALF, ONE, Computed, Real, combine, height
from kmexact.core.ties import TIE_SECONDS
from kmexact.engine.digits import choice
from kmexact.engine.digits.roots import Root
from kmexact.engine.exact import polynomials
from kmexact.engine.point import Point
from kmexact.quantities.polynomial import with_ell

_CHEAP_BITS = 4000  # below this the search is within the limit at any m
_EVALUATIONS = 6  # of the derivative at full precision, which is about what one search costs


class Minimum(NamedTuple):
    alpha: Real
    beta: Real
    bound: Real


def closed_form(m: int, ell: Real) -> Real | None:
    """The minimiser for m ≥ 1, where there is a formula for it."""
    if excess(ell).sign() <= 0:
        return ONE
    if ell.rational == 1:
        return HALF
    return combine("/", HALF, ell) if m == 1 else None


def minimum(m: int, ell: Real) -> Minimum:
    """α_ℓ(m), 1 − α_ℓ(m) and R_m there, for m ≥ 1."""
    if (alpha := closed_form(m, ell)) is not None:
        bound = residual(m, Point(alpha, ell))
        return Minimum(alpha, alpha.complement(), bound)
    search = _Search(m, ell)
    return Minimum(
        Computed(search.alpha, "bracket", lambda: search.exact(fmpq_poly([0, 1]))),
        Computed(search.beta, "bracket", lambda: search.exact(fmpq_poly([1, -1]))),
        Computed(search.bound, "bracket", search.exact),
    )


def cancelled_bits(ell: Real) -> int:
    """The bits that cancel in the derivative, whose two terms agree ever more as ℓ falls to 1/2."""
    return math.ceil(-excess(ell).log() / LOG2)


def rough_scale(ell: Real) -> arb:
    """(ℓ − 1/2)/(1−ℓ), which is within a small factor of c*_ℓ on all of (1/2, 1)."""
    with precision(64):
        return excess(ell).ball(64) / ell.complement().ball(64)


def _alpha_at(w: mpq) -> mpq:
    return (2 * w + 1) / (2 * w + 2)


class _Search:
    """For m ≥ 2 and 1/2 < ℓ < 1."""

    def __init__(self, m: int, ell: Real) -> None:
        self._m, self._ell, self._spare = m, ell, cancelled_bits(ell)
        with precision(64):
            # v = 2α−1 about solves v/(1−v²) = s, with s = m/(4c*), and w = v/(1−v).
            s = m / (4 * rough_scale(ell))
            self._root = Root(self._balance, s * (1 + 2 * s / (1 + (1 + 4 * s * s).sqrt())))

    def _require(self, bits: int) -> None:
        """Refuse at the start what Newton's method would otherwise meet only at its last steps."""
        if (bits := bits + self._spare) < _CHEAP_BITS:
            return
        w = self._root.estimate * (1 + mpq(1, 1 << bits))  # as long as the last ones will be
        point = Point(Real(_alpha_at(w)), self._ell)
        each = sum(f(self._m - 1, point, bits).seconds for f in (choice.residual, choice.moment))
        require_work(
            _EVALUATIONS * each,
            f"the best step at m = {brief(self._m)}",
            "ask for fewer digits, or give ell further from 1/2",
        )

    def _sides(self, w: mpq, bits: int) -> tuple[Point, arb, arb]:
        """The point, with R_{m−1} and ℓ·M_{m−1} there."""
        point = Point(Real(_alpha_at(w)), self._ell)
        R, M = (f(self._m - 1, point, bits).enclose(ARB) for f in (choice.residual, choice.moment))
        with precision(bits + 8):
            return point, R, M * self._ell.ball(bits)

    def _balance(self, w: mpq, bits: int) -> arb:
        """The logarithm of the ratio of the derivative's two terms."""
        bits += self._spare
        point, R, M = self._sides(w, bits)
        with precision(bits + 8):
            return (to_arb(w / (1 + w)) * M / (point.gap.ball(bits) * R)).log()

    def beta(self, bits: int) -> arb:
        self._require(bits)
        with precision(bits + 8):
            return 1 / (2 * self._root.ball(bits) + 2)

    def alpha(self, bits: int) -> arb:
        with precision(bits + 8):
            return 1 - self.beta(bits)

    def bound(self, bits: int) -> arb:
        """By convexity, the minimum lies between R_m(a) + R_m′(a)·(b−a) and R_m(a)."""
        self._require(bits // 2)
        low, high = self._root.bracket(bits // 2 + 4)
        point, R, M = self._sides(low, bits + 4)
        with precision(bits + 8):
            x, a = point.scaled(ARB, bits + 8), _alpha_at(low)
            top = x.ell_alpha * R - to_arb(a * (1 - a)) * M
            slope = self._m * (to_arb(2 * a - 1) * M - R * x.g / x.L)
            return arb(top).union(top + slope * to_arb(_alpha_at(high) - a))

    @cached_property
    def _algebraic(self) -> tuple[fmpq_poly, fmpz_poly] | None:
        ell = self._ell.rational
        if ell is None or polynomial_seconds(self._m, ell) > TIE_SECONDS:
            return None
        R = _residual_polynomial(self._m, ell)
        return R, _factor_with_minimiser(R)

    def exact(self, polynomial: fmpq_poly | None = None) -> mpq | None:
        """A polynomial at the minimiser, if that is rational. The default is R_m."""
        if self._algebraic is None:
            return None
        R, modulus = self._algebraic
        rest = (R if polynomial is None else polynomial) % fmpq_poly(modulus)
        return to_mpq(rest[0]) if rest.degree() < 1 else None


def minimal_polynomial(m: int, ell: Real) -> fmpz_poly:
    """That of α_ℓ(m) over the rationals: primitive, with a positive leading coefficient."""
    require_polynomial(m, ell)
    if (alpha := closed_form(m, ell)) is not None:
        return fmpq_poly([-to_fmpq(alpha.rational), 1]).numer()
    return _factor_with_minimiser(_residual_polynomial(m, ell.rational))


def require_polynomial(m: int, ell: Real) -> None:
    """Refuse a minimal polynomial that does not exist or is past the limit."""
    if ell.rational is None:
        raise InputError("the minimal polynomial assumes a rational ell; give a fraction")
    if closed_form(m, ell) is None:
        require_work(
            polynomial_seconds(m, ell.rational),
            f"the minimal polynomial at m = {brief(m)}",
            "give a smaller m, or ask for digits alone",
        )


def polynomial_seconds(m: int, ell: mpq) -> float:
    """The cost of building R_m′ and factoring it."""
    return 3e-9 * min(m, 10**9) ** 3 * (30 + height(ell))


def _residual_polynomial(m: int, ell: mpq) -> fmpq_poly:
    return fmpq_poly(next(with_ell(polynomials.residual(m), to_fmpq(ell))).body)


def _factor_with_minimiser(R: fmpq_poly) -> fmpz_poly:
    """R′ has one root in [1/2, 1], a simple one, so just one of its factors changes sign there."""
    _, factors = R.derivative().numer().factor()
    (factor,) = (f for f, _ in factors if f(fmpq(1, 2)) * f(1) < 0)
    return factor
