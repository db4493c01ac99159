"""R_m, M_m and c_{m,n} as exact rationals.

    R_{m+1} = ℓ_α·R_m − αβℓ·M_m        (m+3)·M_{m+1} = (2m+3)·p·M_m − m·q·M_{m−1}

Times the m-th power of one common denominator, both run in integers.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

from flint import fmpz
from gmpy2 import divexact, lcm, mpq, mpz

from kmexact.core.limits import MAX_RATIONAL_BITS, product_seconds
from kmexact.engine.exact.binary_splitting import Rows, solve

_PLAIN_STEPS = 1000  # up to here the plain recurrence is quicker than binary splitting


class Recurrence(NamedTuple):
    """The coefficients, times `unit` (q times its square)."""

    unit: int
    ell_alpha: int
    coupling: int  # αβℓ
    p: int
    q: int

    @classmethod
    def at(cls, alpha: mpq, ell: mpq) -> Recurrence:
        beta = 1 - alpha
        parts = beta + alpha * ell, alpha * beta * ell, alpha * alpha * ell, beta * beta
        unit = lcm(*(part.denominator for part in parts))
        ell_alpha, coupling, up, down = ((part * unit).numerator for part in parts)
        return cls(*map(int, (unit, ell_alpha, coupling, up + down, (up - down) ** 2)))

    def scaled_terms(self) -> Iterator[tuple[mpz, mpz]]:
        """unit^m·(R_m, M_m) for m = 0, 1, …, at one step each."""
        _, ell_alpha, coupling, p, q = map(mpz, self)
        R, M, previous = mpz(1), mpz(1), mpz(0)
        for m in count():
            yield R, M
            R = ell_alpha * R - coupling * M
            M, previous = divexact((2 * m + 3) * p * M - m * q * previous, m + 3), M

    def step(self, m: Any) -> tuple[Rows, Any]:
        """The matrix from (M_m, M_{m−1}, R_m) to the same at m+1, and its denominator."""
        d = m + 3
        return [
            [(2 * m + 3) * self.p, -m * self.q, 0],
            [d, 0, 0],
            [-d * self.coupling, 0, d * self.ell_alpha],
        ], d

    def moment_step(self, m: Any) -> tuple[Rows, Any]:
        rows, d = self.step(m)
        return [row[:2] for row in rows[:2]], d


def terms(alpha: mpq, ell: mpq, which: int) -> Iterator[mpq]:
    """R_0, R_1, … if `which` is 0, and M_0, M_1, … if it is 1."""
    recurrence, scale = Recurrence.at(alpha, ell), mpz(1)
    for pair in recurrence.scaled_terms():
        yield mpq(pair[which], scale)
        scale *= recurrence.unit


def residual(m: int, alpha: mpq, ell: mpq) -> mpq:
    """R_m."""
    return _term(m, alpha, ell, 0)


def moment(m: int, alpha: mpq, ell: mpq) -> mpq:
    """M_m."""
    return _term(m, alpha, ell, 1)


def _term(m: int, alpha: mpq, ell: mpq, which: int) -> mpq:
    if alpha in (0, 1) or not m:
        return _power(ell, m) if alpha else mpq(1)
    recurrence = Recurrence.at(alpha, ell)
    if m <= _PLAIN_STEPS:
        scaled = next(islice(recurrence.scaled_terms(), m, None))[which]
    elif which == 0:
        scaled = solve(recurrence.step, m, (1, 0, 1), (0, 0, 1))
    else:
        scaled = solve(recurrence.moment_step, m, (1, 0), (1, 0))
    return mpq(scaled, mpz(recurrence.unit) ** m)


def _power(x: mpq, m: int) -> mpq:
    return x if x == 1 else x**m


def distance(m: int, n: int, alpha: mpq, ell: mpq) -> mpq:
    """c_{m,n} for m ≤ n, from the two binomial probabilities. With x = αℓ/β and y = α/β,

    c_{m,n} = ℓ_α^m − β^(m+n)·(Σ_{i≤k≤m} C(m,k)x^k·C(n,i)y^i + Σ_{i<k≤m} C(m,k)y^k·C(n,i)x^i).
    """
    if m == n:
        return mpq(0)
    if n == m + 1 or alpha == 1:
        return alpha * residual(m, alpha, ell)
    beta = 1 - alpha
    x, y = alpha * ell / beta, alpha / beta
    sums = _nested_sum(m, n, x, y, strict=False) + _nested_sum(m, n, y, x, strict=True)
    return (beta + alpha * ell) ** m - beta ** (m + n) * sums


def _nested_sum(m: int, n: int, x: mpq, y: mpq, *, strict: bool) -> mpq:
    """Σ_{k≤m} C(m,k)x^k·Σ_{i≤k} C(n,i)y^i, without the terms i = k if `strict`."""
    x_top, x_bottom, y_top, y_bottom = (
        fmpz(int(part)) for ratio in (x, y) for part in ratio.as_integer_ratio()
    )

    def step(k: Any) -> tuple[Rows, Any]:
        # On (the term i = k, the inner sum with its weight, the total), times the k-th
        # power of both denominators.
        rise, unit = (m - k) * x_top, (k + 1) * y_bottom
        corner, carry, d = rise * (n - k) * y_top, rise * unit, (k + 1) * x_bottom * unit
        return [[corner, 0, 0], [corner, carry, 0], [0 if strict else corner, carry, d]], (
            k + 1
        ) ** 2

    total = solve(step, m, (1, 1, int(not strict)), (0, 0, 1))
    return mpq(total, (x.denominator * y.denominator) ** m)


def _sizes(indices: tuple[int, ...], alpha: mpq, ell: mpq) -> tuple[float, float]:
    """The bits of the result's denominator, and of the entries of the product of all steps."""
    m, n = indices[0], indices[-1]
    if not alpha or indices[1:] == (m,):
        return 0, 0
    alpha_bits, ell_bits = (math.log2(int(x.denominator)) for x in (alpha, ell))
    index_bits = math.log2((m if n <= m + 1 else m * m * n) + 1)
    product = 0 if alpha == 1 else m * (2 * alpha_bits + ell_bits + index_bits)
    return (m + n) * alpha_bits + m * ell_bits, product


def size(indices: tuple[int, ...], alpha: mpq, ell: mpq) -> float:
    """The bits of the longest integer on the way to the exact value."""
    return max(_sizes(indices, alpha, ell))


def seconds(indices: tuple[int, ...], alpha: mpq, ell: mpq) -> float:
    """The cost of the exact value; infinite if it is past the limit on size."""
    m, n = indices[0], indices[-1]
    result, product = _sizes(indices, alpha, ell)
    if max(result, product) > MAX_RATIONAL_BITS:
        return math.inf
    if not product:
        return 2 * product_seconds(result)
    if n <= m + 1:
        return 2e-5 + 1e-6 * m + 15 * product_seconds(result) + 30 * product_seconds(product)
    return 1e-4 + 5e-6 * m + 30 * product_seconds(result) + 40 * product_seconds(product)
