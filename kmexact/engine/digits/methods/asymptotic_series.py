"""R_m and M_m where mη exceeds the precision: series of Beta integrals.

Both are integrals of √x·√(1−x)·(1−ηx)^m, over x + δ for R. With √(1−x) = Σ a_k x^k, stopping
before a_K costs at most the integral of x^K. docs/math/algorithms.md has the derivation.
"""

from __future__ import annotations

import math
from typing import Any

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits import beta_integrals, recurrence, series
from kmexact.engine.digits.beta_integrals import Frame
from kmexact.engine.digits.splitting import Step
from kmexact.engine.method import Method
from kmexact.engine.point import Point

_NAME = "asymptotic series"
_SHAPE = recurrence.Shape(size=2, operations=8, products=2)


def residual(m: int, point: Point, bits: int, *, ladder: bool = False) -> Method | None:
    """R_m = (1−ℓ)ℓ_α^m + (2σ/π)·s_α^m·Σ a_k J_k, if the series reaches `bits` bits.

    For the `ladder`, the result is (H_0, E_0, R_m).
    """
    bits = _working(bits)
    if point.log_delta > 0 or m <= ladder or not beta_integrals.reaches(m - ladder, point, bits):
        return None

    def step_at(delta: Ball, inverse_eta: Ball, far: Any) -> Step:
        def step(k: int, term: Ball, beta_term: Ball) -> tuple[Ball, Ball, Ball]:
            """These are a_k J_k and a_k B_k, over B_−1."""
            odd, even = 2 * k - 1, 2 * k + 2
            following = beta_term * inverse_eta * (odd * (odd + 4)) / (even * (far + even))
            return (beta_term - delta * term) * odd / even, following, term

        return step

    count, nonexpansive = int(_length(m, point, bits)) + 1, point.gap.rational == 0
    steps = recurrence.plan(step_at, _SHAPE, (2 * m + 3,), range(count), bits)

    def run(backend: Backend) -> Ball:
        at = beta_integrals.frame(m, point, bits, backend)
        if nonexpansive:  # J_k = B_{k−1}
            R = at.unit * _sum(m, -1, point, at, bits, backend)
        else:
            delta, first, power = beta_integrals.pole(m, point, at, bits, backend)
            start = first, at.inverse_eta / (2 * m + 3)
            term, _, total = steps.run(backend, (delta, at.inverse_eta), *start)
            total += backend.error(term * _inverse_coefficient_bound(count))
            R = at.gap * power + at.sigma * at.unit * total
        return (*_pair(m, point, at, bits, backend), R) if ladder else R

    seconds = beta_integrals.frame_seconds(m, bits)
    if not nonexpansive:
        seconds += beta_integrals.pole_seconds(m, point, bits) + steps.seconds
    if sums := nonexpansive + 2 * ladder:
        seconds += sums * series.seconds(count, bits, m.bit_length())
    return Method(_NAME, seconds, run)


def moment(m: int, point: Point, bits: int, *, pair: bool = False) -> Method | None:
    """M_m = (8/π)·s_α^m·Σ a_k B_k, if that reaches `bits` bits; as a `pair`, (H_0, E_0)."""
    bits = _working(bits)
    if m <= pair or not beta_integrals.reaches(m - pair, point, bits):
        return None

    def run(backend: Backend) -> Ball:
        at = beta_integrals.frame(m, point, bits, backend)
        if pair:
            return _pair(m, point, at, bits, backend)
        return 4 * at.unit * at.inverse_eta * _sum(m, 0, point, at, bits, backend) / (2 * m + 3)

    each = series.seconds(_length(m, point, bits), bits, m.bit_length())
    return Method(_NAME, beta_integrals.frame_seconds(m, bits) + (1 + pair) * each, run)


def _pair(m: int, point: Point, at: Frame, bits: int, backend: Backend) -> tuple[Ball, Ball]:
    """M_{m−1}, and the same integral with the factor K − p = s_α·η·(1 − 2x)/2."""
    plain, shifted = (_sum(m - 1, shift, point, at, bits, backend) for shift in (0, 1))
    scale = at.unit / m
    H = 2 * scale * at.inverse_eta * plain / (at.root * at.root)
    return H, scale * (plain - 6 * at.inverse_eta * shifted / (2 * m + 3))


def _sum(m: int, shift: int, point: Point, at: Frame, bits: int, backend: Backend) -> Ball:
    """Σ a_k·B_{k+shift}/B_shift."""
    x = series.Argument(at.inverse_eta, -point.log_eta)
    integers = 2 * shift + 3, 2 * (m + shift) + 5
    return series.hypergeometric(backend, bits, _ratio, integers, x, _inverse_coefficient_bound)


def _working(bits: int) -> int:
    return bits + 2 * bits.bit_length()  # room for the factor 4K² in the remainder, with K < bits


def _length(m: int, point: Point, bits: int) -> float:
    return series.asymptotic_length(math.log(m) + point.log_eta, bits * LOG2)


def _ratio(k: Any, near: Any, far: Any) -> tuple[Any, Any]:
    """η·a_{k+1}B_{j+1} / (a_k B_j), where j = k + shift."""
    twice = 2 * k
    return (twice - 1) * (twice + near), (twice + 2) * (twice + far)


def _inverse_coefficient_bound(k: int) -> int:
    """At least 1/|a_k|, for k ≥ 1."""
    return 4 * k * k
