"""c and R for steps that vary, in balls at the working precision.

Unrolled, the paper's recursion is a walk that is lost when it falls to 0. Each k ≤ m moves it up
with weight α_k·β_k, down with weight α_k·β_k·ℓ, or not at all with weight β_k² + α_k²·ℓ. It starts
at height J, with the weight of x^J in Π_{m<k≤n} (β_k + α_k·x), and c_{m,n} is the weight that is
not lost. docs/math/analysis.md has the argument.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from flint import arb, arb_poly, ctx

from kmexact.core.limits import product_seconds
from kmexact.core.progress import track

_LABEL = "Following the walk"


def distance(m: int, steps: Sequence[arb], ell: arb) -> arb:
    """c_{m,n} for the steps α_1, …, α_n and m < n, in about n·log n operations.

    With T(h) the chance that the moves gain at least h, the reflection principle leaves
    T(1−J) − ℓ^J·T(1+J) of a walk from J.
    """
    totals = [1 - a + a * ell for a in steps[:m]]
    laws = [_move(a, ell) * (1 / total) for a, total in zip(steps, totals, strict=False)]
    lowest, moves = _law_of_sum(laws)
    first, starts = _law_of_sum([arb_poly([1 - a, a]) for a in steps[m:]])
    tails = list(accumulate(reversed(moves), initial=arb(0)))

    def tail(gain: int) -> arb:
        return tails[max(0, min(lowest - m + len(moves) - gain, len(moves)))]

    kept = sum(w * (tail(1 - J) - ell**J * tail(1 + J)) for J, w in enumerate(starts, first) if J)
    left_out = abs(1 - tails[-1]) + abs(1 - sum(starts, arb(0)))
    result: arb = (kept + left_out * arb(0, 1)) * math.prod(totals)
    return result


def residuals(steps: Sequence[arb], ell: arb) -> list[arb]:
    """R_0, …, R_n for the steps α_1, …, α_n: the walk from height 1, a move at a time."""
    heights, found = arb_poly([1]), [arb(1)]
    for step in track(steps, _LABEL):
        heights = (heights * _move(step, ell)).right_shift(1)
        found.append(heights(arb(1)))
    return found


def distance_seconds(n: int, bits: float) -> float:
    """The cost of `distance`."""
    return n * (4e-5 + 30 * n.bit_length() * (product_seconds(bits) - 1e-7))


def residuals_seconds(n: int, bits: float) -> float:
    """The cost of `residuals`."""
    return n * (n + 10) * (1e-7 + 3 * (product_seconds(bits) - 2e-7))


def _move(alpha: arb, ell: arb) -> arb_poly:
    beta = 1 - alpha
    return arb_poly([alpha * beta * ell, beta * beta + alpha * alpha * ell, alpha * beta])


def _law_of_sum(laws: list[arb_poly]) -> tuple[int, list[arb]]:
    """The product of laws on 0, 1, 2, …, as its first index and the chances from there.

    Ends that are below the precision are left out on the way, so each chance may fall short. All
    that is missing is 1 minus their sum.
    """
    first, least = 0, arb((1, -ctx.prec))
    for _ in track(range(max(len(laws) - 1, 0).bit_length()), _LABEL):
        products = []
        for a, b in zip(laws[::2], laws[1::2], strict=False):
            chances = (a * b).coeffs()
            kept = [k for k, chance in enumerate(chances) if not chance < least]
            first += kept[0]
            products.append(arb_poly(chances[kept[0] : kept[-1] + 1]))
        laws = products + laws[2 * len(products) :]
    return first, laws[0].coeffs() if laws else [arb(1)]
