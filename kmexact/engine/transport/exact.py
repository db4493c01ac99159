"""d_{m,n} at a constant step, as an exact rational and as a polynomial.

The degree in α grows like n²/4, and so does the length of the rational.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly
from gmpy2 import divexact, mpq, mpz

from kmexact.core.limits import linear_seconds, product_seconds
from kmexact.core.real import Real, height
from kmexact.engine.transport.nested_plan import overlaps
from kmexact.engine.transport.recursion import Rule, Stencil, deficit, degree


def distance(m: int, n: int, alpha: mpq, ell: mpq) -> mpq:
    """d_{m,n} for m ≤ n and 0 < α ≤ 1.

    With α = a/A and ℓ = l/L, row r is held in integers, times L^r and one power of A that clears
    every denominator. So no step takes a greatest common divisor.
    """
    if m == n:
        return mpq(0)
    if alpha == 1:
        return ell if ell == 1 else ell**m
    if not m:
        return 1 - (1 - alpha) ** n
    (a, A), (l, L) = alpha.as_integer_ratio(), ell.as_integer_ratio()  # noqa: E741
    beta, exponent = 1 - alpha, degree(m, n) + n + 1
    power = cache(lambda j: (beta**j,) * 2)
    depth = 1
    while depth < m and beta**depth > alpha:
        depth += 1

    def stencil(k: int) -> Stencil:
        head, tail, between = overlaps(k, depth, power, 1)
        unit, b = A ** (k + tail), beta**k
        return Stencil(
            mpz(unit * b),
            (mpz(unit * beta**head) * l, k - head),
            (mpz(unit * (1 - b) * beta**tail) * L**tail, tail),
            [(mpz(unit * mass) * l * L**t, t, k - j + t) for t, j, mass in between],
            unit,
        )

    def level(index: int) -> mpz:
        return A ** (exponent - index) * ((A - a) * L + a * l) ** index

    rule = Rule(stencil, depth, level, a, A - a, (A - a) * L, a * l, A, divexact)
    return mpq(level(m) - deficit(m, n, rule), A**exponent * L**m)


def depth_near(m: int, log_alpha: float) -> float:
    """Roughly how many rows a cell reads: the least T with β^T ≤ α, if there are that many."""
    if log_alpha >= -math.log(2) - 1e-12:
        return 1
    return min(max(m, 1), 1 + log_alpha / math.log1p(-math.exp(max(log_alpha, -600))))


def size(m: int, n: int, alpha: mpq, ell: mpq) -> float:
    """The bits of a common denominator of the result."""
    if m == n:
        return 0
    return degree(m, n) * math.log2(int(alpha.denominator)) + m * math.log2(int(ell.denominator))


def seconds(m: int, n: int, alpha: mpq, ell: mpq) -> float:
    """The cost of `distance`."""
    bits = size(m, n, alpha, ell)
    if not m or m == n or alpha == 1:
        return 2 * product_seconds(bits)
    depth = depth_near(m, Real(alpha).log())
    weight = (n / 3 + depth) * height(alpha) + depth * height(ell) + 64
    product = linear_seconds(bits) + bits / weight * (product_seconds(weight) - 2e-7)
    return (m + 1) * (n - m / 2) * (5 + depth) * product


def memory(m: int, n: int, alpha: mpq, ell: mpq) -> float:
    """The bytes that `distance` holds."""
    return (depth_near(m, Real(alpha).log()) + 2) * n * size(m, n, alpha, ell) / 4


def explicit_rule(beta: Any, ell: Any) -> Rule:
    """The recursion under the explicit plan, which is optimal for α ≥ 1/2, over any ring."""
    alpha = 1 - beta

    def stencil(k: int) -> Stencil:
        b = beta**k
        kept = ell * (alpha - beta + beta * b)
        return Stencil(b, (ell * beta, k - 1), ((1 - b) * beta, 1), [(kept, 0, k)])

    return Rule(stencil, 1, lambda m: (beta + alpha * ell) ** m, alpha, beta, beta, alpha * ell)


def explicit(m: int, n: int, beta: Any, ell: Any) -> Any:
    """d_{m,n} for α ≥ 1/2, over any ring."""
    if m == n or not m:
        return (1 - beta ** (n - m)) * ell**0
    rule = explicit_rule(beta, ell)
    return rule.level(m) - deficit(m, n, rule)


def in_beta(m: int, n: int) -> list[fmpz_poly]:
    """[ℓ^k] d_{m,n} for k = 0, …, m, as polynomials in β: their coefficients are short there."""
    whole = explicit(m, n, *fmpz_mpoly_ctx.get(("beta", "ell")).gens())
    rows = [[0] * (degree(m, n) + 1) for _ in range(m + 1)]
    for (i, k), coefficient in whole.terms():
        rows[k][i] = coefficient
    return [fmpz_poly(row) for row in rows]


def at_alpha(m: int, n: int, alpha: fmpq) -> fmpq_poly:
    """d_{m,n} as a polynomial in ℓ."""
    return fmpq_poly(explicit(m, n, 1 - alpha, fmpq_poly([0, 1])))


def at_ell(m: int, n: int, ell: fmpq) -> fmpq_poly:
    """d_{m,n} as a polynomial in β. The weights have few terms, so sparse products are quicker."""
    coefficients = [fmpq()] * (degree(m, n) + 1)
    for (i,), coefficient in explicit(m, n, fmpq_mpoly_ctx.get(("beta",)).gen(0), ell).terms():
        coefficients[i] = coefficient
    return fmpq_poly(coefficients)
