"""The coefficients of the large-m expansion of R_m, by Watson's lemma.

With 1 − ηx = e^−t in Euler's integral, and Σ w_j·x^j = √(1−x)/(1+ξx),

    a_k = (ν)_k·Σ_{j≤k} w_j·η^−j·[t^(k−j)] e^−t·((1−e^−t)/t)^(j+ν−1)

Here ν = 3/2 for ℓ < 1. At ℓ = 1, ν = 1/2 and ξ is to be taken as 0.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_poly

from kmexact.core.progress import track


def coefficients(
    order: int, nu: fmpq, inverse_eta: Any, xi: Any, reduce: Callable[[Any], Any]
) -> list[Any]:
    """a_0, …, a_order, in the ring of `inverse_eta` and `xi`, where `reduce` follows a product."""
    length = order + 1
    decay = [fmpq((-1) ** k, math.factorial(k)) for k in range(length)]
    base = [term / (k + 1) for k, term in enumerate(decay)]
    series = fmpq_poly(decay).mul_low(fmpq_poly(_power(base, nu - 1)), length)
    factor = fmpq_poly(base)
    sums = [0 * inverse_eta] * length
    root, weight, scale = fmpq(1), inverse_eta**0, inverse_eta**0  # [x^j]√(1−x), w_j and η^−j
    for j in track(range(length), "Expanding"):
        term = reduce(weight * scale)
        for k in range(j, length):
            sums[k] = sums[k] + term * series[k - j]
        series = series.mul_low(factor, order - j)
        root *= fmpq(2 * j - 1, 2 * j + 2)
        weight, scale = root - reduce(xi * weight), reduce(scale * inverse_eta)
    rising, result = fmpq(1), []
    for k, total in enumerate(sums):
        result.append(total * rising)
        rising *= nu + k
    return result


def _power(series: list[fmpq], exponent: fmpq) -> list[fmpq]:
    """A power of a series that starts with 1, from f·g′ = exponent·f′·g."""
    result = [fmpq(1)]
    for n in range(1, len(series)):
        terms = (((exponent + 1) * k - n) * series[k] * result[n - k] for k in range(1, n + 1))
        result.append(sum(terms, fmpq(0)) / n)
    return result
