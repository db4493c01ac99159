"""The integrals in which R and M are expanded for large m.

    B_k = ∫ x^(k+1/2)·(1−ηx)^m dx        J_k = ∫ x^(k+1/2)·(1−ηx)^m / (x+δ) dx

Both run over [0, 1/η], with δ = (1−σ)²/(4σ). From B_−1 and J_0 the rest follow by

    B_k = B_{k−1}·(2k+1) / (η·(2m+2k+3))        J_{k+1} = B_k − δ·J_k
"""

from __future__ import annotations

import math
from typing import NamedTuple

from gmpy2 import mpq

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.digits import series
from kmexact.engine.digits.series import Argument, hypergeometric
from kmexact.engine.point import Point, log_sum

_ONE = mpq(1)


class Frame(NamedTuple):
    """What every expansion at one (m, α, ℓ) needs."""

    sigma: Ball
    gap: Ball  # 1−ℓ
    ell_alpha: Ball
    root: Ball  # √s_α = β + ασ
    inverse_eta: Ball
    unit: Ball  # (2/π)·s_α^m·B_−1


class Pole(NamedTuple):
    """What the factor 1/(x+δ) adds."""

    delta: Ball
    first: Ball  # J_0/B_−1
    power: Ball  # ℓ_α^m


def reaches(m: int, point: Point, bits: int) -> bool:
    """Whether B_k/B_−1 falls below 2^−bits. Its least value is at most about e^(−mη)."""
    return math.log(m) + point.log_eta > math.log(bits * LOG2 + 10)


def frame(m: int, point: Point, bits: int, backend: Backend) -> Frame:
    """Leaves the precision high enough for an m-th power."""
    # Gauss: 2F1(−1/2, −1/2; m+1; 1) = (m+1)·(Γ(m+1)/Γ(m+3/2))². From k = 1 on its term ratio is
    # below k/(k+m+1), so the terms from t_k on add up to at most t_k·(k+m)/m.
    gauss = hypergeometric(
        backend,
        bits,
        lambda k, m: ((2 * k - 1) * (2 * k - 1), (4 * k + 4) * (m + (k + 1))),
        (m,),
        Argument(1, 0.0, _ONE),
        lambda k: 2 + k // m,
    )
    x = point.scaled(backend, bits + m.bit_length())
    sigma = backend.sqrt(x.l / x.L)
    arm = x.a * sigma
    total = x.b + arm
    inverse_eta, root = total * total / (4 * x.b * arm), total / x.A
    unit = 2 * root ** (2 * m) * backend.sqrt(inverse_eta * gauss / (backend.pi() * (m + 1)))
    return Frame(sigma, x.g / x.L, x.ell_alpha, root, inverse_eta, unit)


def pole(m: int, point: Point, at: Frame, bits: int, backend: Backend) -> Pole:
    """J_0 = B_−1·(1 + (2m+1)·w·2F1(m+1, 1; 3/2; w)) − π√δ·(ℓ_α/s_α)^m, with w = δ/(δ + 1/η).

    It is for ℓ < 1. Call it straight after `frame`, whose precision it needs.
    """
    power = at.ell_alpha**m
    root_delta = at.gap / (2 * (1 + at.sigma) * backend.sqrt(at.sigma))
    delta = root_delta * root_delta
    w = delta / (delta + at.inverse_eta)
    log_w = -log_sum(0, -point.log_epsilon)
    total = hypergeometric(
        backend, bits, lambda k, top: (top + 2 * k, 2 * k + 3), (2 * m + 2,), Argument(w, log_w)
    )
    return Pole(delta, 1 + (2 * m + 1) * w * total - 2 * root_delta * power / at.unit, power)


def frame_seconds(m: int, bits: int) -> float:
    """The cost of `frame`."""
    terms = series.asymptotic_length(math.log(m), bits * LOG2)
    gauss = series.seconds(terms, bits, m.bit_length() + math.log2(terms), _ONE)
    return gauss + (2 * min(m.bit_length(), 100) + 60) * product_seconds(bits)


def pole_seconds(m: int, point: Point, bits: int) -> float:
    """The cost of `pole`."""
    terms = series.convergent_length(math.log(m) + point.log_epsilon, bits * LOG2)
    power = (2 * min(m.bit_length(), 100) + 20) * product_seconds(bits)
    return power + series.seconds(terms, bits, m.bit_length())
