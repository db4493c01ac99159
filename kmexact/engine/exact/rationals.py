"""R_m, M_m and c_{m,n} as exact rationals.

    R_{m+1} = ℓ_α·R_m − αβℓ·M_m        (m+3)·M_{m+1} = (2m+3)·p·M_m − m·q·M_{m−1}

Times the m-th power of one common denominator, both run in integers. A far term comes from sums of
m/2 terms instead, by binary splitting; docs/math/algorithms.md derives them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

from gmpy2 import comb, divexact, lcm, mpq, mpz

from kmexact.core.limits import MAX_RATIONAL_BITS, product_seconds
from kmexact.engine.exact.binary_splitting import Ratio, nested_sum, single_sum
from kmexact.engine.exact.lowest_terms import fraction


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

    def far_catalan(self, m: int, which: int) -> mpz:
        """unit^m·R_m or unit^m·M_m where q = 0, so that M_m = Catalan(m+1)·(p/2)^m."""
        if which:
            return comb(2 * m + 2, m + 1) // (m + 2) * mpz(self.p // 2) ** m
        earlier = single_sum(lambda k: (4 * k + 6, k + 3, k + 3), 1, m, self.p // 2, self.ell_alpha)
        return mpz(self.ell_alpha) ** m - self.coupling * earlier

    def far_moment(self, m: int) -> mpz:
        """unit^m·M_m = Σ_j C(m,2j)·Catalan(j)·u^j·p^(m−2j), where 4u = p² − q."""
        p, u = self.p, (self.p**2 - self.q) // 4

        def ratio(j: int) -> tuple[int, int, int]:
            return (m - 2 * j) * (m - 2 * j - 1), (j + 1) * (j + 2), (j + 1) * (j + 2)

        return single_sum(ratio, 2, m // 2 + 1, u, p * p) * p ** (m % 2)

    def far_residual(self, m: int) -> mpz:
        """With w = ℓ_α − p, unit^m·R_m is

        ℓ_α^m − αβℓ·Σ_{i≤j} Catalan(i)·u^i·w^(2j−2i)·p^(m−2j−2)·(C(m,2j+1)·p + C(m,2j+2)·w).
        """
        p, u, w = self.p, (self.p**2 - self.q) // 4, self.ell_alpha - self.p

        def binomials(j: int) -> tuple[int, int, int]:  # t_j = C(m,2j+1)/m
            left, even, odd = m - 2 * j - 1, 2 * j + 2, 2 * j + 3
            return left * (left - 1), even * odd, m * odd * (even * p + left * w)

        def catalan(i: int) -> tuple[int, int, int]:
            return 4 * i + 2, i + 2, i + 2

        total = nested_sum(binomials, catalan, 3, (m + 1) // 2, (u, w * w, p * p), strict=False)
        return mpz(self.ell_alpha) ** m - self.coupling * divexact(total, p ** (m % 2))


def terms(alpha: mpq, ell: mpq, which: int) -> Iterator[mpq]:
    """R_0, R_1, … if `which` is 0, and M_0, M_1, … if it is 1."""
    recurrence, scale = Recurrence.at(alpha, ell), mpz(1)
    for pair in recurrence.scaled_terms():
        yield fraction(pair[which], scale, recurrence.unit)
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
    if _is_near(m, recurrence.unit, which):
        scaled = next(islice(recurrence.scaled_terms(), m, None))[which]
    elif not recurrence.q:
        scaled = recurrence.far_catalan(m, which)
    else:
        scaled = recurrence.far_moment(m) if which else recurrence.far_residual(m)
    return fraction(scaled, mpz(recurrence.unit) ** m, recurrence.unit)


def _is_near(m: int, unit: int, which: int) -> bool:
    """Whether the plain recurrence, which is quadratic, is quicker than binary splitting."""
    return m <= 16 if which else m <= 120 or m * m * unit.bit_length() < 8e6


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
    (a, A), (l, L) = alpha.as_integer_ratio(), ell.as_integer_ratio()  # noqa: E741
    b = A - a
    x, y = mpq(a * l, b * L), mpq(a, b)
    sums = _nested_sum(m, n, x, y, strict=False) + _nested_sum(m, n, y, x, strict=True)
    scaled = (b * L + a * l) ** m * A**n - b ** (n - m) * (b * L // x.denominator) ** m * sums
    return fraction(scaled, A ** (m + n) * L**m, A * L)


def _nested_sum(m: int, n: int, x: mpq, y: mpq, *, strict: bool) -> mpz:
    """Σ_{k≤m} C(m,k)x^k·Σ_{i≤k} C(n,i)y^i, without the terms i = k if `strict`.

    The result is times the m-th power of both denominators.
    """
    (x_top, x_bottom), (y_top, y_bottom) = x.as_integer_ratio(), y.as_integer_ratio()
    bases = x_top * y_top, x_top * y_bottom, x_bottom * y_bottom
    return nested_sum(_binomials(m), _binomials(n), 2, m + 1, [*map(int, bases)], strict=strict)


def _binomials(n: int) -> Ratio:
    return lambda k: (n - k, k + 1, k + 1)


def _sizes(indices: tuple[int, ...], alpha: mpq, ell: mpq) -> tuple[float, float]:
    """The bits of the result's denominator, and of the longest run of terms."""
    m, n = indices[0], indices[-1]
    if not alpha or indices[1:] == (m,):
        return 0, 0
    alpha_bits, ell_bits = (math.log2(int(x.denominator)) for x in (alpha, ell))
    index_bits = 4 if n <= m + 1 else 8 + math.log2(n) - math.log2(m + 1)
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
        return 1e-5 + 6e-7 * m + 10 * product_seconds(result) + 16 * product_seconds(product)
    return 3e-5 + 2e-6 * m + 12 * product_seconds(result) + 18 * product_seconds(product)
