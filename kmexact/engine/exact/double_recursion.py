"""The paper's double recursion at O(1) work a cell, for steps that vary and for the chain's visits.

With A_{m,n} = Σ_i π_i^m·ℓ·c_{i−1,n−1}, where the term i = 0 counts as π_0^m, it reads

    A_{m,n} = β_m·A_{m−1,n} + α_m·ℓ·c_{m−1,n−1}        A_{0,n} = 1
    c_{m,n} = β_n·c_{m,n−1} + α_n·A_{m,n}              c_{m,m} = 0

and R_m = A_{m,m+1}. Everything runs in integers, times a common denominator.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from kmexact.core.progress import track


class _Row(NamedTuple):
    """R_m and c_{m,n}, each as a numerator and a denominator."""

    residual: tuple[mpz, mpz]
    distance: tuple[mpz, mpz]


def _rows(steps: Sequence[mpq], ell: mpq, last: int) -> Iterator[_Row]:
    """Rows m = 0 to `last`, for α_1, …, α_n and `last` < n.

    With Q_m the product of the first m steps' denominators, and L that of ℓ, `averages` holds
    A_{m,j}·Q_m·Q_{j−1}·L^m and `distances` holds c_{m,j}·Q_m·Q_j·L^m.
    """
    n = len(steps)
    ups = [mpz(0), *(step.numerator for step in steps)]
    downs = [mpz(0), *(step.denominator - step.numerator for step in steps)]
    scales = [mpz(1)]
    for step in steps:
        scales.append(scales[-1] * step.denominator)
    averages, distances, unit = [mpz(0), *scales[:-1]], [mpz(0)] * (n + 1), mpz(1)
    for m in track(range(last + 1), "Running the recursion"):
        if m:
            stay, move = downs[m] * ell.denominator, ups[m] * ell.numerator
            for j in range(m + 1, n + 1):
                averages[j] = stay * averages[j] + move * distances[j - 1]
            unit *= steps[m - 1].denominator * ell.denominator
        distances[m] = mpz(0)
        for j in range(m + 1, n + 1):
            distances[j] = downs[j] * distances[j - 1] + ups[j] * averages[j]
        yield _Row((averages[m + 1], unit * scales[m]), (distances[n], unit * scales[n]))


def residuals(steps: Sequence[mpq], ell: mpq) -> list[mpq]:
    """R_0, …, R_n for the steps α_1, …, α_n. R_n does not depend on α_{n+1}."""
    return [mpq(*row.residual) for row in _rows([*steps, mpq(1)], ell, len(steps))]


def distance(m: int, steps: Sequence[mpq], ell: mpq) -> mpq:
    """c_{m,n} for the steps α_1, …, α_n and m ≤ n."""
    if m == len(steps):
        return mpq(0)
    for row in _rows(steps, ell, m):
        fraction = row.distance
    return mpq(*fraction)


def size(m: int, steps: Sequence[mpq], ell: mpq) -> float:
    """The bits of the common denominator of c_{m,n}."""
    bits = [math.log2(int(step.denominator)) for step in steps]
    return sum(bits) + sum(bits[:m]) + m * math.log2(int(ell.denominator))


class Visits(NamedTuple):
    """The chances that the chain from (m, n) ends in a win for H, or meets a column or a row.

    Each is to be divided by `scale`.
    """

    win: Any
    columns: list[Any]
    rows: list[Any]
    scale: Any


def visits(m: int, n: int, alpha: tuple[Any, Any], ell: tuple[Any, Any]) -> Visits:
    """The recursion run backward, from (m, n) with m ≤ n, for a constant step.

    `alpha` and `ell` are each a numerator, which may be a polynomial, and a denominator.
    """
    (a, A), (l, L) = alpha, ell  # noqa: E741
    b, zero = A - a, 0 * a * l
    scale = A ** (m + n) * L**m
    columns, rows = [zero] * m, [zero] * n
    averages, arrivals = [zero] * (n + 1), [zero] * n + [zero + scale]
    for i in track(range(m, -1, -1), "Following the chain"):
        carried = zero  # the weight of c_{i,j} in c_{m,n}, as `averages` holds that of A_{i,j}
        for j in range(n, i, -1):
            carried = arrivals[j] + b * carried // A
            averages[j] = (a * carried + b * averages[j]) // A
        if i:
            arrivals = [zero] * (n + 1)
            for j in range(i, n):
                arrivals[j] = a * l * averages[j + 1] // (A * L)
                rows[j] = rows[j] + arrivals[j]
            columns[i - 1] = sum(arrivals, zero)
    return Visits(sum(averages, zero), columns, rows, scale)
