"""d_{m,n} at a constant step, in fixed-point integers with a rigorous bound on the error.

Row m is divided by ℓ_α^m. Every cell of `recursion` is then a mean of earlier cells and 1, so it
lies in [0, 1], and its error is at most the largest earlier error plus its own rounding. Errors
add up along the m rows and never multiply. A row ends at its first zero: the true row falls, so
what is dropped is within the same error. That leaves O(√(m·bits) + bits) cells in a row.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from itertools import chain, count, islice, repeat
from operator import rshift
from typing import NamedTuple

from flint import arb
from gmpy2 import mpz

from kmexact.core.arithmetic import LOG2, endpoints, precision
from kmexact.core.backends import Backend, Ball
from kmexact.core.errors import UndecidedError
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.core.real import HALF
from kmexact.engine.point import Point
from kmexact.engine.transport.exact import depth_near
from kmexact.engine.transport.nested_plan import overlaps
from kmexact.engine.transport.recursion import LABEL, Rule, Stencil, deficits


class Weights(NamedTuple):
    """Integers at most 2^bits times β, β/ℓ_α, ℓ/ℓ_α and 1/ℓ_α, and within `slack` of it.

    The last is wanted below α = 1/2 only, where it is under 2.
    """

    beta: mpz
    carry: mpz
    gain: mpz
    scale: mpz
    bits: int
    slack: int


def diagonal(
    indices: Sequence[int], k: int, point: Point, bits: int, backend: Backend
) -> list[Ball]:
    """Balls round d_{m,m+k} for each m of `indices`, from one pass, for k ≥ 1 and 0 < α < 1."""
    m = max(indices)
    bits = working_bits(m, point, bits)
    x = point.scaled(backend, bits + m.bit_length() + 16)
    ell_alpha, beta, ell = x.ell_alpha, x.b / x.A, x.l / x.L
    explicit = is_explicit(point)
    values = beta, beta / ell_alpha, ell / ell_alpha, beta if explicit else 1 / ell_alpha
    low, high = zip(*(_fixed(backend.to_arb(value), bits) for value in values), strict=True)
    slack = int(max(b - a for a, b in zip(low, high, strict=True)))
    weights = Weights(low[0], low[1], low[2], low[3], bits, slack)
    found, error = (_explicit if explicit else _nested)(m, m + k, weights)
    balls = (arb((int((1 << bits) - found[r]), -bits), (int(error), -bits)) for r in indices)
    return [backend.number(ball) * ell_alpha**r for r, ball in zip(indices, balls, strict=True)]


def is_explicit(point: Point) -> bool:
    """Whether α ≥ 1/2 for certain. The nested plan is right at any α."""
    if point.alpha.rational is not None:
        return bool(2 * point.alpha.rational >= 1)
    try:
        return not HALF.exceeds(point.alpha)
    except UndecidedError:
        return False


def working_bits(m: int, point: Point, bits: int) -> int:
    """d_{m,n}/ℓ_α^m is at least about α/√m, and a row's error is about 1/α² units."""
    lost = 1.5 * m.bit_length() - (1 if is_explicit(point) else 4) * point.log_alpha / LOG2
    return bits + int(lost) + 14


def seconds(m: int, n: int, point: Point, bits: int) -> float:
    """The cost of `diagonal`."""
    bits = working_bits(m, point, bits)
    band, terms = _shape(m, n, point, bits)
    if is_explicit(point):
        return (m + 1) * band * 3 * product_seconds(bits)
    return (m + 30) * band * (6 + 0.4 * terms) * product_seconds(bits)


def memory(m: int, n: int, point: Point, bits: int) -> float:
    """The bytes that `diagonal` holds."""
    bits = working_bits(m, point, bits)
    band, terms = _shape(m, n, point, bits)
    return band * (3 + 1.5 * terms) * (bits / 8 + 120)


def _shape(m: int, n: int, point: Point, bits: int) -> tuple[float, float]:
    """Roughly the cells in a row, and the overlaps in a cell."""
    nats, alpha, beta = bits * LOG2, math.exp(point.log_alpha), math.exp(point.log_beta)
    spread = 1.4 * math.sqrt(alpha * beta * m * nats) + nats / max(-point.log_beta, alpha, 1e-300)
    band = min(spread, nats / max(alpha * math.exp(point.log_gap), 1e-300), n - m / 2) + 2
    return band, depth_near(m, point.log_alpha) + min(band, depth_near(n, point.log_alpha))


def _fixed(x: arb, bits: int) -> tuple[mpz, mpz]:
    """The floor and the ceiling of 2^bits·x, for a ball round a number that is at least 0."""
    with precision(bits + 16):
        (a, i), (b, j) = endpoints(x)
    return max(_floor(a, i + bits), mpz(0)), -_floor(-b, j + bits)


def _floor(mantissa: int, exponent: int) -> mpz:
    if exponent >= 0:
        return mpz(mantissa) << exponent
    return mpz(mantissa) >> min(-exponent, mantissa.bit_length())


def _explicit(m: int, n: int, weights: Weights) -> tuple[list[mpz], int]:
    """(2^bits·e_r(n−m)/ℓ_α^r for r = 0, …, m; a bound on their errors), for α ≥ 1/2.

    With y and z the cells of the row before, h = H(k−1), w = β/ℓ_α and g = ℓ/ℓ_α, a cell is

        z' = y + w·(z − y)        y' = z' + gβ·(h − y) + β^k·(1 − z' + g·y)

    Computed cells stay within 1/2 of [0, 1]. With s the slack, β^k is then off by at most 2(s+1)
    units and h by 4(s+1), as β ≤ 1/2; in all, y' takes on fewer than 32(s+1) units.
    """
    beta, w, g, _, bits, slack = weights
    one, g_beta, zero = mpz(1) << bits, g * beta >> bits, mpz(0)
    powers = [beta]
    while powers[-1] and len(powers) < n:
        powers.append(powers[-1] * beta >> bits)
    row, sums, found = powers[:], [zero], powers[n - m - 1 : n - m] or [zero]
    for index in track(range(1, m + 1), LABEL):
        ys, zs = chain(row, repeat(zero)), chain(islice(sums, 1, None), repeat(zero))
        cells = zip(ys, zs, chain(powers, repeat(zero)), strict=False)
        row, sums, h = [], [], zero
        for y, z, b in islice(cells, min(n - index, sys.maxsize)):
            z = y + (w * (z - y) >> bits)
            h -= y
            cell = z + (g_beta * h >> bits)
            h = y + (beta * h >> bits)
            if b:
                cell += b * (one - z + (g * y >> bits)) >> bits
            sums.append(z)
            row.append(cell)
            if cell <= 0 and z <= 0:
                break
        found += row[n - m - 1 : n - m] or [zero]
    return found, 32 * (slack + 1) * (m + 1)


def _nested(m: int, n: int, weights: Weights) -> tuple[list[mpz], int]:
    """The same at any α, with every weight and every cell rounded down.

    The true weights of a cell add up to 1, so what the rounded ones lack bounds their effect.
    """
    beta, w, g, scale, bits, slack = weights
    one = mpz(1) << bits
    alpha, feed = max(one - beta - slack, 0), max(one - w - slack, 0)
    powers, scales, carries = [(one, one)], [g], [one]
    lacking = widest = 0

    def power(j: int) -> tuple[mpz, mpz]:
        while len(powers) <= j:
            low, high = powers[-1]
            powers.append((low * beta >> bits, min((high * (beta + slack) >> bits) + 1, one)))
        return powers[j]

    depth = next(t for t in count(1) if t >= m or power(t)[1] <= alpha)
    for _ in range(depth):
        scales.append(scales[-1] * scale >> bits)
        carries.append(carries[-1] * w >> bits)

    def stencil(k: int) -> Stencil:
        nonlocal lacking, widest
        head, tail, between = overlaps(k, depth, power, one)
        near, far = g * power(head)[0] >> bits, (one - power(k)[1]) * carries[tail] >> bits
        rest = [(mass * scales[t] >> 2 * bits, t, k - j + t) for t, j, mass in between]
        total = power(k)[0] + (near * (one - power(k - head)[1]) >> bits) + far
        lacking, widest = max(lacking, one - total - sum(z for z, _, _ in rest)), max(widest, k)
        return Stencil(power(k)[0], (near, k - head), (far, tail), rest, bits)

    rule = Rule(stencil, depth, lambda _: one, alpha, beta, w, feed, bits, rshift)
    found = list(deficits(m, n, rule))
    # Each step of H or Z lacks `slack` in its weights and rounds once; H takes `widest` steps.
    return found, (m + 1) * (lacking + 1 + (slack + 1) * (widest + 1))
