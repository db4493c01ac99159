"""The profile Ψ_ℓ(c) = lim ℓ^−m·R_m(1 − c/m), its minimiser, and the 1/m² term of α_ℓ(m).

In y = c/ℓ, with the moments μ_k of `engine.digits.profile_integrals`,

    Ψ_ℓ = e^((1−ℓ)y)·(1 − ℓ + ℓμ_0)        Ψ_ℓ′ has the sign of (1−ℓ)·(1 − ℓ + ℓμ_0) − ℓμ_1
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.minimiser import cancelled_bits, rough_scale
from kmexact.analysis.terms import excess
from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.display import Result
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError, LimitError
from kmexact.core.limits import DEFAULT_DIGITS, MAX_INDEX
from kmexact.core.numbers import Number, brief, read_digits, read_real, read_unit
from kmexact.core.real import ONE, Computed, Real, combine
from kmexact.engine.digits.profile_integrals import moments, require_reach
from kmexact.engine.digits.roots import Root

_METHOD = "quadrature"


@dataclass(frozen=True, repr=False)
class Profile(Result):
    """`value` is Ψ_ℓ(c).

    At the minimiser c*, `correction` is the d in α_ℓ(m) = 1 − c*/m + d/m² + O(1/m³). At a given c
    it is None.
    """

    c: Enclosure
    value: Enclosure
    correction: Enclosure | None = None


def profile(ell: Number, c: Number | None = None, digits: Number = DEFAULT_DIGITS) -> Profile:
    """Ψ_ℓ at c ≥ 0, or without `c` at its minimiser c*_ℓ, which assumes 1/2 < ℓ < 1.

    >>> import kmexact as km
    >>> best = km.profile(ell="0.9", digits=5)
    >>> print(best.c, best.value, best.correction)
    3.5907e+0 4.8208e-1 1.1500e+1
    """
    lipschitz, wanted = read_unit(ell, "ell"), read_digits(digits)
    if c is None:
        return _at_minimiser(lipschitz, wanted)
    at = read_real(c, "c")
    if at.sign() < 0:
        raise InputError("the profile assumes c >= 0, since alpha = 1 - c/m; give c >= 0")
    y = combine("/", at, lipschitz)
    if y.log() + lipschitz.complement().log() > math.log(MAX_INDEX):
        raise LimitError(f"c(1-ell)/ell is past the limit of {brief(MAX_INDEX)}; give a smaller c")
    value = Computed(lambda bits: _psi(y, lipschitz, bits), _METHOD) if at.sign() else ONE
    return Profile(at.rounded_aside(wanted), value.rounded(wanted))


def _psi(y: Real, ell: Real, bits: int) -> arb:
    working = bits + int(max(y.log() + ell.complement().log(), 0) * 1.5) + 16
    return _from_moments(y.ball(working), ell, bits, working)


def _from_moments(y: arb, ell: Real, bits: int, working: int) -> arb:
    (first,) = moments(y, ell, 1, bits)
    with precision(working):
        gap = ell.complement().ball(working)
        return (gap * y).exp() * (gap + first)


def _at_minimiser(ell: Real, digits: int) -> Profile:
    if ell.rational == 1 or excess(ell).sign() <= 0:
        best = "1/2" if ell.rational == 1 else "1"
        raise InputError(
            f"the profile's minimiser assumes 1/2 < ell < 1, and here the best alpha is {best} "
            "for every m; give ell in that range, or a value of c"
        )
    spare, gap = cancelled_bits(ell), ell.complement()
    require_reach(rough_scale(ell), 4, 4 * digits + 2 * spare, evaluations=8)

    def balance(y: mpq, bits: int) -> arb:
        bits += spare
        with precision(bits + 16):
            first, second = moments(to_arb(y), ell, 2, bits)
            return (gap.ball(bits) * (gap.ball(bits) + first) / second).log()

    root = Root(balance, rough_scale(ell))

    def minimiser(bits: int) -> arb:
        with precision(bits + 8):
            return root.ball(bits + 16) * ell.ball(bits)

    def correction(bits: int) -> arb:
        """d = −c*·(1 + y + (y·(μ_3 − (1−ℓ)μ_2)/2 + 2ℓμ_1)/((1−ℓ)μ_1 − μ_2))."""
        with precision(bits + spare + 16):
            y, small = root.ball(bits + 16), gap.ball(bits + spare + 16)
            _, first, second, third = moments(y, ell, 4, bits + spare + 8)
            top = y * (third - small * second) / 2 + 2 * (1 - small) * first
            return -(1 - small) * y * (1 + y + top / (small * first - second))

    def least(bits: int) -> arb:
        return _from_moments(root.ball(bits + 16), ell, bits, bits + 16)

    at, *rest = (Computed(f, _METHOD) for f in (minimiser, least, correction))
    return Profile(at.rounded(digits), *(x.rounded_aside(digits) for x in rest))
