"""The best constant step for a given number of iterations."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from flint import fmpq_poly
from gmpy2 import mpq

from kmexact.analysis import minimiser
from kmexact.core.display import Result
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.limits import DEFAULT_DIGITS
from kmexact.core.numbers import Number, read_digits, read_integer, read_positive, read_unit
from kmexact.core.real import Real
from kmexact.engine.exact.polynomials import Row
from kmexact.quantities.polynomial import Polynomial

if TYPE_CHECKING:
    from sympy import Poly


@dataclass(frozen=True, repr=False)
class Optimum(Result):
    """The minimiser `alpha` of R_m, and the `bound` κ·R_m there.

    `beta` is 1 − α to as many significant digits, for when α rounds to 1. `exact` is α as a
    fraction where a formula gives it, and None otherwise.
    """

    m: int
    alpha: Enclosure
    beta: Enclosure
    bound: Enclosure
    exact: mpq | None
    _ell: Real = field(repr=False, compare=False)

    def minimal_polynomial(self) -> Poly:
        """That of α over the rationals, with coprime integer coefficients. ℓ must be rational.

        >>> import kmexact as km
        >>> km.optimal(2, ell="3/4").minimal_polynomial()
        Poly(21*alpha**3 - 36*alpha**2 + 26*alpha - 8, alpha, domain='ZZ')
        """
        return polynomial_of(self).to_sympy().retract()


def polynomial_of(optimum: Optimum) -> Polynomial:
    """The minimal polynomial, ready for SymPy or for a printer."""
    body = minimiser.minimal_polynomial(optimum.m, optimum._ell)
    return Polynomial([Row(0, 0, fmpq_poly(body))], ("alpha",), body.degree())


def has_short_polynomial(optimum: Optimum) -> bool:
    """Whether the minimal polynomial is short enough to be shown unasked."""
    ell = optimum._ell.rational
    return ell is not None and optimum.m <= 10 and ell.denominator <= 10**30


def optimal(
    m: Number, ell: Number, digits: Number = DEFAULT_DIGITS, *, kappa: Number = 1
) -> Optimum:
    """The step α_ℓ(m) that minimises R_m, and κ·R_m there, correctly rounded.

    It is 1 for ℓ ≤ 1/2, 1/2 at ℓ = 1, and otherwise 1/(2ℓ) at m = 1.

    >>> import kmexact as km
    >>> best = km.optimal(100, ell="0.9", digits=6)
    >>> print(best.alpha, best.bound)
    9.65262e-1 1.29629e-5
    """
    index, lipschitz, wanted = read_integer(m, "m"), read_unit(ell, "ell"), read_digits(digits)
    diameter = read_positive(kappa, "kappa")
    if not index:
        raise InputError("the best step assumes m >= 1, since R_0 = 1 for every alpha; give m >= 1")
    closed = minimiser.closed_form(index, lipschitz)
    best, gap, least = minimiser.minimum(index, lipschitz)
    rest = gap, least.times(diameter)
    alpha, (beta, bound) = best.rounded(wanted), (x.rounded_aside(wanted) for x in rest)
    return Optimum(index, alpha, beta, bound, closed.rational if closed else None, lipschitz)
