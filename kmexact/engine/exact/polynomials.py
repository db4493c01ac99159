"""c_{m,n}, R_m and M_m as polynomials, for m < n, one power of ℓ at a time, from the highest down.

Every coefficient costs a fixed number of integer operations, and only one row is held at a time.
A caller who holds all of R_m anyway has it sooner by the powers of α.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from flint import fmpz, fmpz_poly

ALPHA = fmpz_poly([0, 1])
_DIVISOR_BITS = 40  # a division is put off for as long as two more factors fit in a word

Alpha: TypeAlias = Any
"""The variable `ALPHA`, or an `fmpq`."""


class Row(NamedTuple):
    """ℓ^k·α^shift·body, where `body` is a polynomial in α, or a rational once α is fixed.

    In the positive basis the coefficient of x^i in `body` stands for α^(shift+i)·β^j, where j
    brings the term to the polynomial's one degree in α and β.
    """

    k: int
    shift: int
    body: Any


class Column(NamedTuple):
    """ℓ^degree·body(1/ℓ), the coefficient of one power of α."""

    degree: int
    body: fmpz_poly


def distance(m: int, n: int, alpha: Alpha = ALPHA) -> Iterator[Row]:
    """[ℓ^k] c_{m,n} = α^(2k+1)·(C(m,k)·U_k^{m,n} − C(n,k)·U_k^{n,m}).

    Here α^(k+1)·U_k^{m,n} = β^(m−k)·P(X_n > k), so U_k = αβ·U_{k+1} + C(n,k+1)·β^(m+n−2k−1).
    """
    beta = 1 - alpha
    mixed, square = alpha * beta, beta * beta
    first, second = _upper_tail(m, n, alpha), 0 * alpha
    power = beta ** (n - m + 1)
    small, large = fmpz(1), fmpz.bin_uiui(n, m)  # C(m,k) and C(n,k)
    for k in range(m, -1, -1):
        yield Row(k, 2 * k + 1, small * first - large * second)
        first, second = mixed * first + large * power, mixed * second + small * power
        power *= square
        small, large = small * k // (m - k + 1), large * k // (n - k + 1)


def _upper_tail(m: int, n: int, alpha: Alpha) -> Any:
    """P(X_n > m)/α^(m+1), by the shorter of the binomial sum and its complement."""
    beta = 1 - alpha
    if n - m <= m + 1:
        return _binomial_head(n, n - m - 1, beta, alpha)
    return (1 - beta ** (n - m) * _binomial_head(n, m, alpha, beta)) / alpha ** (m + 1)


def _binomial_head(n: int, last: int, x: Any, y: Any) -> Any:
    """Σ_{i≤last} C(n,i)·x^i·y^(last−i)."""
    total = power = x**0
    binomial = fmpz(1)
    for i in range(last):
        power, binomial = power * x, binomial * (n - i) // (i + 1)
        total = total * y + binomial * power
    return total


def residual(m: int, alpha: Alpha = ALPHA) -> Iterator[Row]:
    """[ℓ^k] R_m = α^(2k)·(C(m,k)·E_k + (C(m,k)·α − C(m,k−1)·β)·W_k).

    Here E_k = C(m,k)·β^(2m−2k) and α^(k+1)·W_k = β^(m−k)·P(X_m > k), so W_{k−1} = β·(α·W_k + E_k).
    """
    beta, square = 1 - alpha, (1 - alpha) ** 2
    tail, power, binomial = 0 * alpha, alpha**0, fmpz(1)
    for k in range(m, -1, -1):
        term, below = binomial * power, binomial * k // (m - k + 1)
        yield Row(k, 2 * k, binomial * term + (binomial * alpha - below * beta) * tail)
        raised = tail.left_shift(1) if alpha is ALPHA else alpha * tail
        tail, power, binomial = beta * (raised + term), power * square, below


def residual_columns(m: int) -> Iterator[Column]:
    """[α^i] R_m = A_i(ℓ) for i = 0, …, 2m, from ℓ_α·∂R_m/∂α = m(ℓ−1)·R_m + ℓ·F. That is,

    (i+1)·A_{i+1} = (m−i)(ℓ−1)·A_i + ℓ·F_i, in which every factor is short.
    """
    forcing, body = _forcing(m), fmpz_poly([1])
    yield Column(0, body)
    for i in range(2 * m):
        term, divisor = forcing.pop()
        factor = (m - i) * divisor
        body = (body * fmpz_poly([factor, -factor]) + term) / ((i + 1) * divisor)
        if i % 2 == 0:  # the highest power of ℓ has cancelled
            body = body.right_shift(1)
        yield Column((i + 1) // 2, body)


def _forcing(m: int) -> list[tuple[fmpz_poly, int]]:
    """F_i = [α^i] F for i = 2m−1, …, 0, each as the body of a column and a divisor.

    F = m·(α²ℓ − β²)·M_{m−1} = Σ h_k·ℓ^k·α^(2k)·β^(2m−2k), with h_k = C(m,k)·(C(m,k−1) − C(m,k+1)).
    So F_{2m−j} has the coefficients of the j-th derivative of Σ h_k·x^(2m−2k), over ±j!.
    """
    row = [*((1 + ALPHA) ** m).coeffs(), fmpz(0)]
    series = fmpz_poly([row[k] * (row[k - 1] - row[k + 1]) for k in range(m, -1, -1)]).inflate(2)
    found, divisor = [], 1
    for j in range(1, 2 * m + 1):
        if abs(divisor) >> _DIVISOR_BITS:
            series, divisor = series / divisor, 1
        series, divisor = series.derivative(), -j * divisor
        found.append(((series.right_shift(1) if j % 2 else series).deflate(2), divisor))
    return found


def moment(m: int, alpha: Alpha = ALPHA) -> Iterator[Row]:
    """[ℓ^k] M_m = N(m+1,k+1)·α^(2k)·β^(2m−2k), with N the Narayana numbers."""
    power, square = alpha**0, (1 - alpha) ** 2
    for k, shift, narayana in positive_moment(m):
        yield Row(k, shift, narayana[0] * power)
        power *= square


def positive_distance(m: int, n: int) -> Iterator[Row]:
    """c_{m,n} = Σ_{k<i} (C(m,k)C(n,i) − C(n,k)C(m,i))·ℓ^k·α^(k+i)·β^(m+n−k−i)."""
    small, large = (1 + ALPHA) ** m, (1 + ALPHA) ** n
    for k in range(m, -1, -1):
        body = small[k] * large.right_shift(k + 1) - large[k] * small.right_shift(k + 1)
        yield Row(k, 2 * k + 1, body)


def positive_residual(m: int) -> Iterator[Row]:
    """R_m, of degree 2m in α and β."""
    return (Row(k, shift - 1, body) for k, shift, body in positive_distance(m, m + 1))


def positive_moment(m: int) -> Iterator[Row]:
    """M_m, of degree 2m in α and β."""
    narayana = fmpz(1)
    for k in range(m, -1, -1):
        yield Row(k, 2 * k, fmpz_poly([narayana]))
        narayana = narayana * (k * (k + 1)) // ((m - k + 1) * (m - k + 2))
