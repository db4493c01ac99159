"""A pair (α, ℓ), in the forms that the certified kernels need."""

from __future__ import annotations

import math
from typing import NamedTuple

from kmexact.core.backends import Backend, Ball
from kmexact.core.real import Real, height


class Scaled(NamedTuple):
    """α = a/A, β = b/A, ℓ = l/L and 1−ℓ = g/L.

    A short rational stays a ratio of two short exact numbers, so that multiplying by it takes
    linear time at any precision. Any other number is a ball over 1.
    """

    a: Ball
    b: Ball
    A: Ball
    l: Ball  # noqa: E741
    g: Ball
    L: Ball

    @property
    def ell_alpha(self) -> Ball:
        return (self.b * self.L + self.a * self.l) / (self.A * self.L)


class Point:
    """α, β = 1−α, ℓ and gap = 1−ℓ, each known to full relative accuracy.

    The `log_` fields are floats. They steer the choice of a method and of its number of terms,
    and no error bound rests on them.
    """

    def __init__(self, alpha: Real, ell: Real) -> None:
        self.alpha, self.beta = alpha, alpha.complement()
        self.ell, self.gap = ell, ell.complement()
        self.log_alpha, self.log_beta = alpha.log(), self.beta.log()
        self.log_ell, self.log_gap = ell.log(), self.gap.log()
        self.log_ell_alpha = log_sum(self.log_beta, self.log_alpha + self.log_ell)
        log_sigma = self.log_ell / 2
        log_s = 2 * log_sum(self.log_beta, self.log_alpha + log_sigma)
        self.log_eta = math.log(4) + self.log_alpha + self.log_beta + log_sigma - log_s
        self.log_delta = 2 * (self.log_gap - log_sum(0, log_sigma)) - math.log(4) - log_sigma
        self.log_epsilon = self.log_eta + self.log_delta  # ℓ_α = (1+ε)·s_α

    @property
    def is_rational(self) -> bool:
        return self.alpha.rational is not None and self.ell.rational is not None

    def scaled(self, backend: Backend, bits: int) -> Scaled:
        """The parameters to `bits` bits, which becomes the back end's precision."""
        backend.set_precision(bits)
        return Scaled(
            *_ratio(self.alpha, self.beta, backend, bits),
            *_ratio(self.ell, self.gap, backend, bits),
        )


def _ratio(x: Real, rest: Real, backend: Backend, bits: int) -> tuple[Ball, Ball, Ball]:
    number = backend.number
    if x.rational is not None and height(x.rational) <= bits:
        top, bottom = int(x.rational.numerator), int(x.rational.denominator)
        return number(top), number(bottom - top), number(bottom)
    return number(x.ball(bits)), number(rest.ball(bits)), number(1)


def log_sum(x: float, y: float) -> float:
    """log(e^x + e^y), without overflow or underflow."""
    return max(x, y) + math.log1p(math.exp(-abs(x - y)))
