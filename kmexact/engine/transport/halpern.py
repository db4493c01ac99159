"""Halpern's x_n = (1−β_n)·x_0 + β_n·Tx_{n−1} in balls, and its optimal steps.

Each transport has one source or one sink, whether the steps rise or fall. With β_0 = 0,

    d_{m,n} = |β_n − β_m| + min(β_m, β_n)·ℓ·d_{m−1,n−1}

and S_m is d_{m,m+1} at β_{m+1} = 1.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, repeat

from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.limits import MAX_NUMBER_BITS
from kmexact.core.progress import track
from kmexact.core.real import ONE, Computed, Real
from kmexact.engine.transport.recursion import LABEL


def distance(m: int, steps: Sequence[Real], ell: Real, bits: int) -> arb:
    """d_{m,n} for the steps β_1, …, β_n and m < n, at a working precision of `bits`."""
    with precision(bits):
        gap, lipschitz = len(steps) - m, ell.ball(bits)
        found = steps[gap - 1].ball(bits)
        for k in track(range(m), LABEL):
            first, second = steps[k], steps[k + gap]
            a, b = first.ball(bits), second.ball(bits)
            if first.rational is not None and second.rational is not None:
                change = to_arb(second.rational - first.rational)
            else:
                change = arb(0) if first is second else b - a
            found = abs(change) + a.min(b) * lipschitz * found
        return found


def optimal_steps(ell: Real) -> Iterator[Real]:
    """β_n = min(1, γ_n/ℓ) for n = 1, 2, …, where γ_0 = 0 and γ_{n+1} = (1 + γ_n²)/2."""
    known: dict[int, list[arb]] = {}

    def ball(n: int, bits: int) -> arb:
        with precision(bits + 32):  # its lock guards `known` too
            balls = known.setdefault(bits, [arb(0)])
            while len(balls) <= n:
                balls.append((1 + balls[-1] * balls[-1]) / 2)
            return balls[n]

    for n in count(1):
        gamma = Computed(partial(ball, n), exact=partial(_gamma, n))
        if ell.rational == 1:
            yield gamma
        elif ell.exceeds(gamma):
            yield gamma.over(ell)
        else:
            yield from repeat(ONE)


def _gamma(n: int) -> mpq | None:
    """γ_n, whose denominator has 2^n bits, if that is within the limit on a number."""
    if n >= MAX_NUMBER_BITS.bit_length():
        return None
    gamma = mpq(0)
    for _ in range(n):
        gamma = (1 + gamma**2) / 2
    return gamma
