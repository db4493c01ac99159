"""Rigorous sums of series whose terms follow from one another, on either back end."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.progress import track

Terms = Iterator[tuple[Ball, float]]
"""Each term with the rough logarithm of its size. The last one is a ball round the remainder."""

Ratio = Callable[[int], tuple[int, int]]


def tapered_sum(backend: Backend, bits: int, terms: Terms) -> Ball:
    """Add up the terms at `bits` bits, lowering the precision that makes them as they shrink."""
    backend.set_precision(bits)
    total = part = backend.number(0)
    peak = dropped = 0.0
    for term, size in track(terms, "Summing a series"):
        part += term
        if size > peak:
            peak = size
        elif peak - size > dropped + 256:
            dropped = peak - size
            backend.set_precision(bits)
            total, part = total + part, backend.number(0)
            backend.set_precision(max(bits - int(dropped / LOG2) + 16, 64))
    backend.set_precision(bits)
    return total + part


def hypergeometric(
    backend: Backend,
    bits: int,
    ratio: Ratio,
    x: tuple[Ball, Ball, float] | None,
    tail: Callable[[int], Ball] | None = None,
) -> Ball:
    """Σ t_k to about `bits` bits, where t_0 = 1 and t_{k+1} = t_k·x·p/q with (p, q) = ratio(k).

    `x` is (numerator, denominator, rough logarithm), or None for 1. `tail(k)` bounds the
    remainder from t_k on, as a multiple of |t_k|. Without it the ratios must be positive and
    decreasing, and the remainder is bounded by a geometric series.
    """
    top, bottom, log_x = x or (1, 1, 0.0)

    def terms() -> Terms:
        term, k, size, floor = backend.number(1), 0, 0.0, -bits * LOG2
        p, q = ratio(0)
        while size > floor:
            yield term, size
            if not p:
                return
            term = term * (top * p) / (bottom * q)
            size += log_x + math.log(abs(p) / q)
            floor = max(floor, size - bits * LOG2)
            k += 1
            p, q = ratio(k)
        if tail is not None:
            yield backend.error(term * tail(k)), size
        else:
            slack = 1 - backend.number(p) * top / (bottom * q)
            yield backend.error(term / slack if slack > 0 else term / 0), size

    return tapered_sum(backend, bits, terms())


def convergent_length(log_z: float, nats: float) -> float:
    """About the k at which z^k/k! falls to e^−nats."""
    k = math.exp(min(log_z, 600) + 1) + nats
    for _ in range(4):  # Newton's method, from above
        k = (k + nats) / (math.log(k) - log_z)
    return k + 1


def asymptotic_length(log_z: float, nats: float) -> float:
    """About the k at which k!/z^k falls to e^−nats, for z ≥ nats."""
    k = nats / (log_z + 1)
    for _ in range(3):
        k = nats / (log_z - math.log(k) + 1)
    return k + 1
