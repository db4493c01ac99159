"""R_m beside S_m: their gap and their ratio, each to its own relative accuracy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.terms import residual
from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB
from kmexact.core.enclosure import Enclosure
from kmexact.core.limits import MAX_SECONDS, require_work
from kmexact.core.numbers import brief
from kmexact.core.real import ONE, ZERO, Computed, Real, apply, combine
from kmexact.core.rounding import bits_for
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum
from kmexact.engine.transport import choice, contour, fixed_point
from kmexact.quantities import tight

CONJECTURED = apply("sqrt", Real(mpq(3, 2)))
"""The paper conjectures that R_m/S_m is at most this, for m ≥ 1 and α, ℓ in [1/2, 1]."""

_WAY_OUT = "ask for fewer digits"
_SPREAD_BITS = 24


class Comparison:
    """R_m and S_m at one point. `known` is a ball round S_m that may spare the recursion."""

    def __init__(self, m: int, point: Point, known: arb | None = None) -> None:
        self._m, self._point, self._apart = m, point, known is None
        self._equal = choice.equals_recursive(m, m + 1, point)
        self.R = residual(m, point)
        self._S = self.R if self._equal else tight.RESIDUAL.real((m,), point, known=known)

    def S(self, digits: int) -> Enclosure:
        """S_m, correctly rounded."""
        return self._S.rounded(digits)

    @cached_property
    def ratio(self) -> Real:
        """R_m/S_m."""
        return ONE if self._equal else self.R.over(self._S)

    @cached_property
    def gap(self) -> Real:
        """R_m − S_m, which is 0 for m ≤ 2 and at α = 1."""
        if self._equal:
            return ZERO
        return Computed(self._gap_ball, "difference", combine("-", self.R, self._S).exact)

    def _gap_ball(self, bits: int) -> arb:
        """Where more cancels than was foreseen, the caller's next try asks for more bits."""
        if self._apart and (direct := _direct_gap(self._m, self._point, bits)):
            require_work(direct.seconds, "this gap", _WAY_OUT)
            return direct.enclose(ARB)
        bits += cancelled_bits(self._m, self._point)
        upper, lower = self.R.ball(bits), self._S.ball(bits)
        with precision(bits + 8):
            return upper - lower


def cancelled_bits(m: int, point: Point) -> int:
    """An estimate, meant to be generous, of log₂(R_m/(R_m − S_m)).

    Both lie within ℓ·s_α^m above (1−ℓ)·ℓ_α^m, where s_α = (β + α√ℓ)², and by about m^(−3/2) of that
    unless ℓ is near 1.
    """
    geometric = m * log_sum(0, point.log_epsilon) / LOG2
    spread = min(1.5 * m.bit_length(), _SPREAD_BITS + 2 * geometric)
    return math.ceil(geometric + spread) + _vanishing_bits(point)


def _vanishing_bits(point: Point) -> int:
    """The gap vanishes like α⁴β⁴ℓ²."""
    return math.ceil(-(4 * point.log_alpha + 4 * point.log_beta + 2 * point.log_ell) / LOG2)


def _direct_gap(m: int, point: Point, bits: int) -> Method | None:
    """The gap without the term (1−ℓ)·ℓ_α^m, which R_m and S_m share."""
    return contour.gap(m, point, bits + _vanishing_bits(point))


def _working_bits(m: int, point: Point, digits: int) -> int:
    """The accuracy of S_m that should settle all four numbers at the first try."""
    return bits_for(digits) + cancelled_bits(m, point)


def _costs(m: int, point: Point, digits: int) -> tuple[float, float]:
    """The seconds for all four numbers by the recursion, and by a contour where that is cheaper."""
    bits = _working_bits(m, point, digits)
    whole = fixed_point.seconds(m, m + 1, point, bits)
    path = _direct_gap(m, point, bits_for(digits)) or contour.residual(m, point, bits)
    return whole, path.seconds if path and path.seconds < whole else math.inf


def seconds(m: int, point: Point, digits: int) -> float:
    """The cost of one comparison."""
    return 0 if choice.equals_recursive(m, m + 1, point) else min(_costs(m, point, digits))


def require_reach(falling: Sequence[int], point: Point, digits: int, where: str) -> None:
    """Refuse an index past the limits. What the recursion reaches vouches for all below it."""
    for m in falling:
        if choice.equals_recursive(m, m + 1, point):
            return
        (whole, apart), task = _costs(m, point, digits), f"the gap at m = {brief(m)}, {where}"
        if whole <= MAX_SECONDS or apart > whole:
            choice.require_size(m, m + 1, point, _working_bits(m, point, digits), task)
            return
        require_work(apart, task, _WAY_OUT)


def comparisons(indices: Sequence[int], point: Point, digits: int) -> list[Comparison]:
    """One for each index. They share a single pass of the recursion, if that is cheaper."""
    if choice.equals_recursive(last := max(indices), last + 1, point):
        return [Comparison(m, point) for m in indices]
    whole, apart = _costs(last, point, digits)
    if apart < whole and (whole > MAX_SECONDS or apart * len(indices) < whole):
        return [Comparison(m, point) for m in indices]
    balls = choice.residuals(indices, point, _working_bits(last, point, digits))
    return [Comparison(m, point, ball) for m, ball in zip(indices, balls, strict=True)]
