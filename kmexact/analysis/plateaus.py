"""Rounding ties of the inexact bounds that no ball can settle, for rational α, ℓ and errors.

Where the errors repeat, B_m nears a limit geometrically. If that limit is a rounding boundary, a
ball needs about m bits to tell the side, and so does a fraction. Here the work is linear in m, for
one index or for them all. docs/math/analysis.md has the derivation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from flint import arb_poly
from gmpy2 import mpq

from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.decimals import Scientific
from kmexact.core.limits import MAX_NUMBER_BITS, linear_seconds
from kmexact.core.real import Real, apply, height
from kmexact.core.ties import TIE_SECONDS
from kmexact.engine.digits import residual_sequence
from kmexact.engine.point import Point

_BITS = 128
_LONGEST_PERIOD = 1000  # of the errors, for which a row's answer is still there to serve the next


class Plateaus:
    """The bounds for `errors`, where ε_0 counts `first_weight` times: 2, or 1 if sharpened."""

    def __init__(self, point: Point, errors: Sequence[mpq], first_weight: int) -> None:
        self._point, self._errors, self._first_weight = point, errors, first_weight
        self._alpha: mpq = point.alpha.rational
        self._ell: mpq = point.ell.rational
        self._answered: dict[int, tuple[mpq, int]] = {}

    def side(self, m: int, boundary: Scientific) -> int | None:
        """The sign of the bound at m minus `boundary`, or None if it is not found."""
        if not m or abs(boundary.exponent) > MAX_NUMBER_BITS:
            return None
        level = boundary.rational() - 2 * self._errors[m]
        return self._backward(m, level) if self._alpha == 1 else self._by_parts(m, level)

    def _backward(self, m: int, level: mpq) -> int | None:
        """At α = 1, the sign of U_m − level, where U_0 = 1 and U_{k+1} = ℓ·U_k + 2ε_k.

        The level is carried back until it leaves the range of U, or meets an earlier question.
        """
        k, u, seconds = m, level, 0.0
        while k and 0 < u <= self._highest and self._answered.get(k, (None,))[0] != u:
            k -= 1
            u = (u - (2 if k else self._first_weight) * self._errors[k]) / self._ell
            if (seconds := seconds + 20 * linear_seconds(height(u))) > TIE_SECONDS:
                return None
        known, sign = self._answered.get(k, (None, 0))
        if known != u:
            sign = Real(1 - u).sign()  # U_0 = 1, and a level out of range is on that side of 1 too
        self._answered[m] = level, sign
        if len(self._answered) > _LONGEST_PERIOD:
            del self._answered[next(iter(self._answered))]
        return sign

    @cached_property
    def _highest(self) -> mpq:
        return 1 + 2 * max(self._errors) / (1 - self._ell)

    def _by_parts(self, m: int, level: mpq) -> int | None:
        """The sign of B_m − 2ε_m − level, if that is the limit for errors that stay at ε_{m−1}."""
        if self._total is None or level != 2 * self._alpha * self._total * self._errors[m - 1]:
            return None
        deviation = self._deviations[m]
        return 1 if deviation > 0 else -1 if deviation < 0 else None

    @cached_property
    def _total(self) -> mpq | None:
        """T_0 = R_0 + R_1 + …, where it is rational."""
        alpha, ell, beta = self._alpha, self._ell, 1 - self._alpha
        a = 1 - beta**2 - alpha**2 * ell
        root = apply("sqrt", Real(a**2 - 4 * (alpha * beta) ** 2 * ell)).rational
        return root and (1 - 2 * alpha * beta * ell / (a + root)) / (alpha * (1 - ell))

    @cached_property
    def _deviations(self) -> arb_poly:
        """R_k − 2α·Σ_{i<k} T_{k−i}·(ε_i − ε_{i−1}) at each k, where T_j = R_j + R_{j+1} + …"""
        count, point = len(self._errors), self._point
        further = math.exp(min(math.log(_BITS) - point.log_alpha - point.log_gap, math.log(count)))
        R = residual_sequence.residuals(count + int(further), point, _BITS)
        with precision(_BITS):
            alpha = to_arb(self._alpha)
            last = R[-1].union(R[-1] / (alpha * to_arb(1 - self._ell)))  # as R_{k+1} ≤ ℓ_α·R_k
            tails = list(accumulate(R[-2:0:-1], initial=last))[::-1]
            jumps = arb_poly([to_arb(y - x) for x, y in pairwise((0, *self._errors))])
            sums = 2 * arb_poly(tails[:count]) * jumps
            spared = arb_poly(R[:count]) * to_arb((2 - self._first_weight) * self._errors[0])
            return arb_poly(R[:count]) - ((sums + spared) * alpha).left_shift(1)
