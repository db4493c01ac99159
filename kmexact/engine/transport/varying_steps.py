"""d_{m,n} for x_k = (1−α_k)·x_{k−1} + α_k·Tx_{k−1}, in fixed-point integers.

Let P(i, k) = β_{i+1}⋯β_k be the weight of π^k on 0, …, i, and g = 1 − P(m, n). Once the common mass
has stayed in place, the sources and the sinks tile [0, g]:

    source i holds [g·P(i−1, m), g·P(i, m)]        sink j holds [1 − P(j, n), 1 − P(j−1, n)]

and the nested plan ships their overlaps. As at a constant step, the sources that go whole to sink
n form one running sum, and the sinks that source m serves form another.

The error, in units of the last place. The steps are off by 2 each, which moves a row of weights by
2n and a transport by 4n. Each P is then off by n, and each of the n + 2 ends of a tile by 3n, which
moves the sum by as much, since costs lie in [0, 1]. The running sums and ℓ add less than 10n + 10.
So a cell adds less than 8·(n+2)² to the error of its costs, of which it takes a mean.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence

from flint import arb

from kmexact.core.arithmetic import dyadic, precision
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.core.real import Real
from kmexact.engine.transport.recursion import LABEL


def distance(m: int, steps: Sequence[Real], ell: Real, bits: int) -> arb:
    """d_{m,n} for the steps α_1, …, α_n and m < n, to `bits` places less `lost_bits`."""
    one, lipschitz = 1 << bits, fixed(ell, bits)
    below = [one]  # P(·, n)
    belows, costs, heads = [below], [[0]], [[0]]  # by n, and then by m
    found: list[int] = []  # d_{·,n−1}
    alphas = [one, *(fixed(step, bits) for step in steps)]
    for n in track(range(1, len(alphas)), LABEL):
        alpha, beta = alphas[n], one - alphas[n]
        below = [*(x * beta >> bits for x in below), one]
        if n <= m:
            belows.append(below)
        column = [one, *(lipschitz * d >> bits for d in found[:m])]  # ℓ·d_{i−1,n−1}
        costs.append(column)
        earlier = [*heads[-1][: n - 1], 0]
        heads.append(
            [(beta * x + alpha * c) >> bits for x, c in zip(earlier, column, strict=False)]
        )
        tails = [0]  # at i, the mean of the column under π^(i−1)
        for step, cost in zip(alphas, column, strict=False):
            tails.append(tails[-1] + (step * (cost - tails[-1]) >> bits))
        found = []
        for i, sources in enumerate(belows[:n]):
            g = one - below[i]
            low = g * sources[i - 1] >> bits if i else 0
            j = bisect_right(below, one - low, i + 1, n)
            top, total = one - below[j - 1], below[j - 1] * heads[j - 1][i] if j > i + 1 else 0
            while j < n:
                if (edge := one - below[j]) >= low:
                    total += (top - edge) * costs[j][i]
                    top, j = edge, j + 1
                else:
                    total += (top - low) * costs[j][i]
                    top, i = low, i - 1
                    low = g * sources[i - 1] >> bits if i else 0
            found.append(min(one, (total + (top - low) * column[i] + low * tails[i]) >> bits))
    with precision(bits + 8):
        return arb((found[m], -bits), (1, lost_bits(len(steps)) - bits))


def lost_bits(n: int) -> int:
    """The places that rounding may spoil in a chain of n cells."""
    return (8 * (n + 2) ** 3).bit_length()


def fixed(x: Real, bits: int) -> int:
    """A number in (0, 1] to `bits` places: still in (0, 1], and off by less than 2 units."""
    mantissa, exponent = dyadic(x.ball(bits + 32).mid())
    shift = exponent + bits
    return max(1, min(mantissa << shift if shift > 0 else mantissa >> -shift, 1 << bits))


def seconds(m: int, steps: Sequence[Real], bits: float) -> float:
    """The cost of `distance`. A cell walks over about log(1/α)/α sources and as many sinks."""
    n, product, edges = len(steps), product_seconds(2 * bits), 0.0
    for k, step in enumerate(steps, 1):
        log = max(step.log(), -40)
        edges += min(k, m + 1) * (12 + 2 * min(k, -2 * log * math.exp(-log)))
    return (edges + n * n / 4) * product


def memory(m: int, n: int, bits: float) -> float:
    """The bytes that `distance` holds."""
    return 3 * (m + 1) * (n - m / 2) * (40 + bits / 7)
