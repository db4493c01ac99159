"""The bounds on the residual of an inexact iteration, over κ.

    B_m = R_m + 2α·Σ_{i<m} R_{m−1−i}·ε_i + 2ε_m

The sharpened form is B_m − α·R_{m−1}·ε_0. Since R_k ≤ ℓ_α^k, the terms with R_K, R_{K+1}, … add up
to at most 2·max ε·ℓ_α^K/(1−ℓ), and are replaced by that bound once it is below the precision.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import islice

from flint import arb, arb_poly
from gmpy2 import mpq

from kmexact.analysis.perturbations import Errors, Listed, PowerLaw, fractions
from kmexact.analysis.plateaus import Plateaus
from kmexact.analysis.terms import residual
from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import ARB
from kmexact.core.decimals import Scientific
from kmexact.core.limits import (
    elementary_seconds,
    product_seconds,
    require_memory,
    require_work,
)
from kmexact.core.numbers import brief
from kmexact.core.real import BALLS, Computed, Real, height
from kmexact.core.ties import TIE_SECONDS, Power
from kmexact.engine.digits import residual_sequence
from kmexact.engine.exact import rationals
from kmexact.engine.point import Point

MAX_ROWS = 10**6
_SECOND_TRY_BITS = 80  # so that no row of a table needs a sum of its own to be seen as a tie
_WAY_OUT = "give a smaller m or fewer digits, or use the closed bound for a power law"


@dataclass(frozen=True)
class Convolution:
    """For 0 < ℓ < 1."""

    point: Point
    errors: Errors

    def at(self, m: int, known: tuple[arb | None, ...] = (None, None)) -> tuple[Real, Real]:
        """B_m and its sharpened form. `known` are balls round them that may spare the sum."""
        balls = lru_cache(maxsize=1)(partial(self._balls, m))

        def form(which: int) -> Real:
            exact, side = partial(self._exact, m, 2 - which), partial(self._side, m, which)
            return Computed(lambda bits: balls(bits)[which], BALLS, exact, side, known=known[which])

        return form(0), form(1)

    def _side(self, m: int, which: int, boundary: Scientific) -> int | None:
        if self._plateaus and (sign := self._plateaus[which].side(m, boundary)) is not None:
            return sign
        last = self.errors.term(m).rational  # after a long run of zeros, both are just above 2ε_m
        return Power(2 * last, mpq(1), 1, 1).side_of(boundary) if last else None

    @cached_property
    def _plateaus(self) -> list[Plateaus]:
        if not (self.point.is_rational and isinstance(self.errors, Listed)):
            return []
        return [Plateaus(self.point, self.errors.terms, weight) for weight in (2, 1)]

    def _kept(self, m: int, bits: int) -> tuple[int, arb]:
        """The count K of terms to keep in any sum up to m, and a ball round the rest."""
        least, most, zeros = self.errors.spread(m)
        if most.rational == 0:
            return 0, arb(0)
        nats = bits * LOG2 + most.log() - least.log() - self.point.log_gap
        if zeros:  # B is then at least 2α·least·R_zeros, and R_k ≥ (1−ℓ)·ℓ_α^k
            nats -= self.point.log_alpha + self.point.log_gap
        log_count = math.log(nats) - self.point.log_alpha - self.point.log_gap
        count = zeros + int(math.exp(min(log_count, math.log(2 * m + 1)))) + 1
        if count >= m:
            return m, arb(0)
        with precision(64):
            x = self.point.scaled(ARB, 64 + count.bit_length())
            return count, 2 * most.ball(64) * x.ell_alpha**count * x.L / x.g * arb(0, 1)

    def _require(self, count: int, bits: int) -> None:
        task = f"a convolution of {brief(count)} terms"
        require_memory(count * (bits // 8 + 100) * 3, task, _WAY_OUT)
        require_work(
            residual_sequence.seconds(count, bits) + count * elementary_seconds(bits),
            task,
            _WAY_OUT,
        )

    def _balls(self, m: int, bits: int) -> tuple[arb, arb]:
        count, rest = self._kept(m, bits)
        self._require(count, bits)
        bits += count.bit_length() + 2
        *earlier, latest = self.errors.balls(range(m - count, m + 1), bits)
        R = residual_sequence.residuals(count, self.point, bits)
        with precision(bits):
            alpha = self.point.alpha.ball(bits)
            total = sum((r * e for r, e in zip(R, reversed(earlier), strict=False)), arb(0))
            bound = residual(m, self.point).ball(bits) + 2 * (alpha * total + latest) + rest
            if not m:
                return bound, bound
            first = self.errors.term(0).ball(bits) * residual(m - 1, self.point).ball(bits)
            return bound, bound - alpha * first

    def up_to(self, m: int, bits: int) -> Iterator[tuple[arb, arb]]:
        """Both forms at 0, 1, …, m, by one product of polynomials."""
        require_rows(2 * m, bits)
        bits += _SECOND_TRY_BITS
        count, rest = self._kept(m, bits)
        self._require(m, bits)
        bits += m.bit_length() + 8
        R = residual_sequence.residuals(m, self.point, bits)
        errors = self.errors.balls(range(m + 1), bits)
        with precision(bits):
            alpha = self.point.alpha.ball(bits)
            sums = (arb_poly(R[:count]) * arb_poly(errors[:m])).left_shift(1)
            bounds = [R[k] + 2 * (alpha * sums[k] + errors[k]) for k in range(m + 1)]
            bounds[count + 1 :] = [bound + rest for bound in bounds[count + 1 :]]
            first = alpha * errors[0]
            sharpened = [bounds[0], *(b - first * r for b, r in zip(bounds[1:], R, strict=False))]
        return zip(bounds, sharpened, strict=True)

    def _exact(self, m: int, first_weight: int) -> mpq | None:
        alpha, ell = self.point.alpha.rational, self.point.ell.rational
        if not m:
            alpha = ell = mpq(1)  # B_0 = 1 + 2ε_0 is free of both
        if alpha is None or ell is None:
            return None
        size = rationals.size((m,), alpha, ell)
        if 30 * m * product_seconds(size + m) > TIE_SECONDS:
            return None
        if (errors := fractions(self.errors, m + 1)) is None:
            return None
        size += sum(height(d) for d in {error.denominator for error in errors})
        if 30 * m * product_seconds(size) > TIE_SECONDS:
            return None
        R = list(islice(rationals.terms(alpha, ell, 0), m + 1))
        total = sum(R[m - 1 - i] * errors[i] * (2 if i else first_weight) for i in range(m))
        return R[m] + alpha * total + 2 * errors[m]


def require_rows(count: int, bits: int) -> None:
    """Refuse to hold `count` results, each with its text, its two ends and the balls behind it."""
    require_memory(
        count * (bits + 600),
        f"a table of {brief(count)} bounds",
        "give a smaller m or fewer digits",
    )


def closed(m: int, law: PowerLaw, point: Point) -> Real:
    """R_m + 2bν/m^a, where ν = 1 + α·2^a·e·(1 + Γ(a+1))/δ^(a+1) and δ = α(1−ℓ)."""

    def ball(bits: int) -> arb:
        R, bits = residual(m, point).ball(bits), bits + 40
        with precision(bits):
            a, b, alpha, gap = (x.ball(bits) for x in (law.a, law.b, point.alpha, point.gap))
            gamma = 2**a * arb.const_e() * (1 + (a + 1).gamma())
            return R + 2 * b * (1 + alpha * gamma / (alpha * gap) ** (a + 1)) / arb(m) ** a

    return Computed(ball, "closed form")
