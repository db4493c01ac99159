"""c_{m,n} over a run of m from 0, as balls: at one n, or at one n − m.

With X ~ Bin(n, α) and Y ~ Bin(m, αℓ/ℓ_α), the recurrences carry A = ℓ_α^m·P(X = Y) and
B = ℓ_α^m·P(X = Y−1)/ℓ. Their coefficients are positive, so the radii grow no faster than the
values. docs/math/algorithms.md derives them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from flint import arb

from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.engine.digits import recurrence
from kmexact.engine.point import Point


def run(wanted: Sequence[int], n: int, point: Point, bits: int, *, diagonal: bool) -> list[arb]:
    """c_{m,n}, or c_{m,m+n} on a diagonal, for each m that is `wanted`, in rising order."""
    working = _working(wanted[-1], bits) + n.bit_length()  # β^n has n times the error of β
    with precision(working):
        alpha, beta, ell, _ = recurrence.constants(point, ARB, working)
        power = beta**n
        first = 1 - power if power < 0.5 else -(n * (-alpha).log1p()).expm1()
        values = (_diagonal if diagonal else _row)(n, alpha, beta, ell, first, power)
        found, k, value = [], 0, first
        for m in track(wanted, "Running the recurrence"):
            while k < m:
                k, value = k + 1, next(values)
            found.append(value)
    return found


def _row(n: int, alpha: arb, beta: arb, ell: arb, F: arb, A: arb) -> Iterator[arb]:
    """c_{1,n}, c_{2,n}, …, each as the difference F − G of the two terms of the binomial form."""
    up = alpha * ell
    ell_alpha, lean, rise = beta + up, up / beta, up * (n + 1)
    G = B = arb(0)
    for m in count():
        moved = alpha * A
        lost = (rise * B + lean * moved * (n - m)) / (m + 1)
        F, G, A, B = ell_alpha * F - lost, G + moved, beta * A + lost, beta * B + moved
        yield F - G


def _diagonal(d: int, alpha: arb, beta: arb, ell: arb, c: arb, A: arb) -> Iterator[arb]:
    """c_{1,1+d}, c_{2,2+d}, …"""
    mixed, up, down = alpha * beta, alpha * alpha * ell, beta * beta
    ell_alpha, p, coupling, B = beta + alpha * ell, up + down, mixed * ell, arb(0)
    for m in count(1):
        n, level = m + d, coupling * B
        lost = (level + up * A) * d / m
        A, B = p * A + 2 * level + lost, ((down * n + up * m) * B + mixed * (m + n) * A) / (n + 1)
        yield (c := ell_alpha * c - lost)


def seconds(m: int, bits: int) -> float:
    """The cost of a run up to m."""
    return 2e-5 + 12 * (m + 1) * product_seconds(_working(m, bits))


def _working(m: int, bits: int) -> int:
    """A and B gather a few rounding errors a step, their sums m times that, and c loses m^1.5."""
    return bits + 4 * m.bit_length() + 12
