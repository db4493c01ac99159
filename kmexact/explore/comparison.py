"""R_m beside S_m: their gap and their ratio, each to its own relative accuracy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, partial

from flint import arb
from gmpy2 import mpq

from kmexact.analysis.value import ONE, Value, constant, residual
from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB
from kmexact.core.enclosure import Enclosure
from kmexact.core.real import Real, apply
from kmexact.core.rounding import bits_for, settle
from kmexact.engine.point import Point, log_sum
from kmexact.engine.transport import choice
from kmexact.quantities import tight

CONJECTURED = apply("sqrt", Real(mpq(3, 2)))
"""The paper conjectures that R_m/S_m is at most this, for m ≥ 1 and α, ℓ in [1/2, 1]."""


class Comparison:
    """R_m and S_m at one point. `known` is a ball round S_m that may spare the recursion."""

    def __init__(self, m: int, point: Point, known: arb | None = None) -> None:
        self._m, self._point, self._known = m, point, known
        self._equal = choice.equals_recursive(m, m + 1, point)
        self.R = residual(m, point)
        exact = partial(tight.RESIDUAL.within_reach, (m,), point)
        self._S = Value(self._tight_ball, choice.name(point), exact)

    def _tight_ball(self, bits: int) -> arb:
        if self._known is None or self._known.rel_accuracy_bits() < bits:
            self._known = choice.residual(self._m, self._point, bits).enclose(ARB)
        return self._known

    def S(self, digits: int) -> Enclosure:
        """S_m, correctly rounded."""
        if self._equal:
            return self.R.rounded(digits)
        side = partial(tight.RESIDUAL.side, (self._m,), self._point)
        return settle(lambda bits: (self._tight_ball(bits), self._S.method), digits, side)

    @cached_property
    def ratio(self) -> Value:
        """R_m/S_m."""
        return constant(ONE) if self._equal else self.R.over(self._S)

    @cached_property
    def gap(self) -> Value:
        """R_m − S_m, which is 0 for m ≤ 2 and at α = 1."""
        if self._equal:
            return constant(Real(mpq(0)))
        return Value(self._gap_ball, "difference", self._exact_gap)

    def _gap_ball(self, bits: int) -> arb:
        """Where more cancels than was foreseen, the caller's next try asks for more bits."""
        bits += cancelled_bits(self._m, self._point)
        upper, lower = self.R.ball(bits), self._tight_ball(bits)
        with precision(bits + 8):
            return upper - lower

    def _exact_gap(self) -> mpq | None:
        lower = self._S.exact()
        upper = None if lower is None else self.R.exact()
        return None if upper is None else upper - lower


def cancelled_bits(m: int, point: Point) -> int:
    """An estimate, meant to be generous, of log₂(R_m/(R_m − S_m)).

    Both lie within ℓ·s_α^m above (1−ℓ)·ℓ_α^m, where s_α = (β + α√ℓ)². The gap also vanishes like
    α⁴β⁴ℓ².
    """
    geometric = m * log_sum(0, point.log_epsilon)
    small = 4 * point.log_alpha + 4 * point.log_beta + 2 * point.log_ell
    return math.ceil((geometric - small) / LOG2 + 1.5 * m.bit_length())


def working_bits(m: int, point: Point, digits: int) -> int:
    """The accuracy of S_m that should settle all four numbers at the first try."""
    return bits_for(digits) + cancelled_bits(m, point)


def comparisons(indices: Sequence[int], point: Point, digits: int) -> list[Comparison]:
    """One for each index, which share a single pass of the recursion."""
    if choice.equals_recursive(last := max(indices), last + 1, point):
        return [Comparison(m, point) for m in indices]
    balls = choice.residuals(indices, point, working_bits(last, point, digits))
    return [Comparison(m, point, ball) for m, ball in zip(indices, balls, strict=True)]
