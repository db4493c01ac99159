"""R_m, M_m and c_{m,n} where mη exceeds the precision: series of Beta integrals.

R and M are integrals of √x·√(1−x)·(1−ηx)^m, over x + δ for R. With √(1−x) = Σ a_k x^k, stopping
before a_K costs at most the integral of x^K. For d = n − m up to about √(m·precision),

    c_{m,n} = ℓ_α^m − ℓ_α^n + (2/π)·s_α^(m+d/2)·∫₀¹ √x·H(x)·(1−ηx)^m/(x+δ) dx

where x = sin²(θ/2) and (z_α(θ)/√s_α)^d = √(1−x)·U + 2i√x·H. The Taylor coefficients of U and H
obey a short recurrence, and Cauchy's estimate bounds the remainder. docs/algorithms.md has the
derivation.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits import beta_integrals
from kmexact.engine.digits.series import Terms, asymptotic_length, hypergeometric, tapered_sum
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum


def residual(m: int, point: Point, bits: int) -> Method | None:
    """R_m to `bits` bits, if the series reaches that far."""
    if point.log_delta > 0:
        return None
    return _method(_residual, m, point, bits, beta_integrals.pole_seconds(m, point, bits))


def moment(m: int, point: Point, bits: int) -> Method | None:
    """M_m to `bits` bits, if the series reaches that far."""
    return _method(_moment, m, point, bits, 0)


def _method(
    series: Callable[[int, Point, int, Backend], Ball],
    m: int,
    point: Point,
    bits: int,
    seconds: float,
) -> Method | None:
    bits += 2 * bits.bit_length()  # room for the factor 4K² in the remainder, with K < bits
    if not beta_integrals.reaches(m, point, bits):
        return None
    terms = asymptotic_length(math.log(m) + point.log_eta, bits * LOG2)
    seconds += beta_integrals.seconds(m, bits, terms, 2)
    return Method("asymptotic series", seconds, lambda backend: series(m, point, bits, backend))


def _ratio(m: int, k: int) -> tuple[int, int]:
    """η·a_{k+1}B_{k+1} / (a_k B_k)."""
    return (2 * k - 1) * (2 * k + 3), (2 * k + 2) * (2 * m + 2 * k + 5)


def _inverse_coefficient_bound(k: int) -> int:
    """At least 1/|a_k|, for k ≥ 1."""
    return 4 * k * k


def _moment(m: int, point: Point, bits: int, backend: Backend) -> Ball:
    """M_m = (8/π)·s_α^m·Σ a_k B_k."""
    at = beta_integrals.frame(m, point, bits, backend)
    x = at.inverse_eta, 1, -point.log_eta
    total = hypergeometric(backend, bits, lambda k: _ratio(m, k), x, _inverse_coefficient_bound)
    return 4 * at.unit * at.inverse_eta * total / (2 * m + 3)


def _residual(m: int, point: Point, bits: int, backend: Backend) -> Ball:
    """R_m = (1−ℓ)ℓ_α^m + (2σ/π)·s_α^m·Σ a_k J_k."""
    at = beta_integrals.frame(m, point, bits, backend)
    delta, first, power = beta_integrals.pole(m, point, at, bits, backend)

    def terms() -> Terms:
        term, beta_term = first, at.inverse_eta / (2 * m + 3)  # a_k J_k and a_k B_k, over B_−1
        k, size, log_ratio = 0, 0.0, -point.log_eta - math.log(2 * m + 3)
        while size > -bits * LOG2:
            yield term, size
            term = (beta_term - delta * term) * (2 * k - 1) / (2 * k + 2)
            p, q = _ratio(m, k)
            beta_term = beta_term * at.inverse_eta * p / q
            size += log_ratio
            log_ratio = math.log(abs(p) / q) - point.log_eta
            k += 1
        yield backend.error(term * _inverse_coefficient_bound(k)), size

    total = tapered_sum(backend, bits, terms())
    return at.gap * power + at.sigma * at.unit * total


class _Sizes(NamedTuple):
    """Rough logarithms, which choose the circle and the number of terms."""

    d: int
    log_gamma: float
    log_m_eta: float

    def halvings(self, k: int) -> float:
        """−log₂√ρ for the circle |x| = ρ ≤ 1 that suits the k-th coefficient."""
        return max(0.0, math.log(self.d / k) + self.log_gamma) / LOG2

    def bound(self, radius: float) -> float:
        """Of H on the circle with √ρ = radius."""
        rise = math.exp(self.log_gamma) * math.expm1(2 * math.asinh(radius))
        return math.log(self.d) + self.log_gamma + self.d * math.log1p(rise)

    def term(self, k: int) -> float:
        """Of H_k·J_k/B_−1."""
        halvings = self.halvings(k)
        integral = math.lgamma(k + 0.5) - k * self.log_m_eta
        return self.bound(2**-halvings) + 2 * k * halvings * LOG2 + integral


def distance(m: int, n: int, point: Point, bits: int) -> Method | None:
    """c_{m,n} with an error of about ℓ_α^m·2^−bits, if the series reaches that far."""
    nats = bits * LOG2
    if not m or point.log_delta > 0 or not beta_integrals.reaches(m, point, 2 * bits):
        return None
    log_arm = point.log_alpha + point.log_ell / 2
    sizes = _Sizes(n - m, log_arm - log_sum(point.log_beta, log_arm), math.log(m) + point.log_eta)
    if math.log(m) + point.log_epsilon > math.log(2 * nats):
        return None
    length, peak = 2, 0.0
    while (size := sizes.term(length)) > -nats - math.log(8 * length):
        length, peak = length + 1 + length // 12, max(peak, size)
        if peak > 2 * nats or math.log(length) > sizes.log_m_eta:
            return None
    # The terms cancel, and the radii grow a little faster than the terms do.
    lost = max(peak, sizes.bound(math.exp(point.log_delta / 2))) + 2 * (n - m) * length / m
    working = bits + int(lost / LOG2) + 2 * length.bit_length() + 8

    def run(backend: Backend) -> Ball:
        return _distance(m, point, sizes, length, working, backend)

    seconds = beta_integrals.seconds(m, working, length, 9)
    return Method(
        "asymptotic series", seconds + beta_integrals.pole_seconds(m, point, working), run
    )


def _distance(
    m: int, point: Point, sizes: _Sizes, length: int, bits: int, backend: Backend
) -> Ball:
    d = sizes.d
    at = beta_integrals.frame(m, point, bits + max(0, d.bit_length() - m.bit_length()), backend)
    eta, slope = 1 / at.inverse_eta, d * at.gamma
    scale, complement = at.unit * at.root**d, 1 - at.ell_alpha**d
    delta, first, power = beta_integrals.pole(m, point, at, bits, backend)

    def terms() -> Terms:
        J, B = first, backend.number(1)  # J_k and B_{k−1}, over B_−1
        U, last_U, last_H, T = backend.number(1), 0, 0, 0  # T = (1−x)U′ − U/2
        for k in range(length):
            H = (slope * U + eta * (2 * (2 * k - 1 - d) * last_H - d * last_U) / 2) / (2 * k + 1)
            yield H * J, sizes.term(k + 1)
            T = eta * (T + d * (2 * last_H + last_U - U) / 2) - 2 * slope * H
            U, last_U, last_H = (2 * T + (2 * k + 1) * U) / (2 * k + 2), U, H
            B = B * at.inverse_eta * (2 * k + 1) / (2 * m + 2 * k + 3)
            J = B - delta * J
        backend.set_precision(64 + d.bit_length())
        radius = backend.number(2**60) / int(2 ** (60 + sizes.halvings(length)))  # √ρ ≤ 1
        stretch = (radius + backend.sqrt(1 + radius * radius)) ** 2
        largest = 2 * slope * (1 + at.gamma * (stretch - 1)) ** (d - 1)
        remainder = 4 * (length + 1) * largest * B / radius ** (2 * length)
        backend.set_precision(bits)
        yield backend.error(remainder), sizes.term(length)

    total = tapered_sum(backend, bits, terms())
    return power * complement + scale * total
