"""R_m, M_m and c_{m,n} as exact rationals.

    R_{m+1} = ℓ_α·R_m − αβℓ·M_m        (m+3)·M_{m+1} = (2m+3)·p·M_m − m·q·M_{m−1}

Times the m-th power of one common denominator, both run in integers. A far term comes from sums of
m/2 terms instead, whose matrices are triangular; docs/math/algorithms.md derives them.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, islice
from typing import Any, NamedTuple

from flint import fmpz
from gmpy2 import comb, divexact, lcm, mpq, mpz

from kmexact.core.limits import MAX_RATIONAL_BITS, product_seconds
from kmexact.engine.exact.binary_splitting import Factor, solve
from kmexact.engine.exact.lowest_terms import fraction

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

    def far_catalan(self, m: int, which: int) -> mpz:
        """unit^m·R_m or unit^m·M_m where q = 0, so that M_m = Catalan(m+1)·(p/2)^m."""
        if which:
            return comb(2 * m + 2, m + 1) // (m + 2) * mpz(self.p // 2) ** m

        def step(k: Any) -> Factor:
            d = k + 3
            return [[(2 * k + 3) * self.p, 0], [-d * self.coupling, d * self.ell_alpha]], d

        return solve(step, m, (1, 1), (0, 1))

    def far_moment(self, m: int) -> mpz:
        """unit^m·M_m = Σ_j C(m,2j)·Catalan(j)·u^j·p^(m−2j), where 4u = p² − q."""
        p, u = self.p, (self.p**2 - self.q) // 4

        def step(j: Any) -> Factor:  # on the term without its power of p, and the total
            d, rise = (j + 1) * (j + 2), (m - 2 * j) * (m - 2 * j - 1) * u
            return [[rise, 0], [rise, d * p * p]], d

        return solve(step, m // 2, (1, 1), (0, p ** (m % 2)))

    def far_residual(self, m: int) -> mpz:
        """unit^m·R_m = Σ_k C(m,k)·p^(m−k)·J_k, where J_0 = 1 and w = ℓ_α − p, and

        J_{2j+1} = w·J_{2j} − αβℓ·Catalan(j)·u^j        J_{2j+2} = w·J_{2j+1}
        """
        p, u, w = self.p, (self.p**2 - self.q) // 4, self.ell_alpha - self.p

        def step(j: Any) -> Factor:
            # On C(m,2j)·αβℓ·Catalan(j)·u^j, on C(m,2j)·J_{2j}, and on the terms before k = 2j.
            odd, both = m - 2 * j, m * (m - 1) // 2 + j * (2 * j - 2 * m + 1)  # C(m−2j, 2)
            inner, outer = both * (j + 2) * w, odd * (j + 1) * (j + 2) * p
            d = (2 * j + 1) * (j + 1) * (j + 2)
            return [
                [both * (4 * j + 2) * u, 0, 0],
                [-inner, inner * w, 0],
                [-outer, outer * w + d * p * p, d * p * p],
            ], d

        start = self.coupling, 1, 0
        if m % 2:  # the terms k = m−1 and k = m are left, and C(m,m) = C(m,m−1)/m
            return divexact(solve(step, m // 2, start, (-1, m * p + w, m * p)), m)
        return solve(step, m // 2, start, (0, 1, 1))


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
    if m <= _PLAIN_STEPS:
        scaled = next(islice(recurrence.scaled_terms(), m, None))[which]
    elif not recurrence.q:
        scaled = recurrence.far_catalan(m, which)
    else:
        scaled = recurrence.far_moment(m) if which else recurrence.far_residual(m)
    return fraction(scaled, mpz(recurrence.unit) ** m, recurrence.unit)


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
    x_top, x_bottom, y_top, y_bottom = (
        fmpz(int(part)) for ratio in (x, y) for part in ratio.as_integer_ratio()
    )

    def step(k: Any) -> Factor:  # on the term i = k, the inner sum with its weight, and the total
        rise, unit = (m - k) * x_top, (k + 1) * y_bottom
        corner, carry, d = rise * (n - k) * y_top, rise * unit, (k + 1) * x_bottom * unit
        rows = [[corner, 0, 0], [corner, carry, 0], [0 if strict else corner, carry, d]]
        return rows, (k + 1) ** 2

    return solve(step, m, (1, 1, int(not strict)), (0, 0, 1))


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
