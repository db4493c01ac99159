"""Rigorous sums of hypergeometric series on either back end, and estimates of their lengths."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import linear_seconds, product_seconds
from kmexact.core.progress import track
from kmexact.core.real import height
from kmexact.engine.digits import recurrence
from kmexact.engine.digits.splitting import Step

Ratio = Callable[..., tuple[Any, Any]]
"""Given k and some integers, two polynomials in them with integer coefficients."""

_SHAPE = recurrence.Shape(size=1, operations=4, products=1)
_WORD = 62  # bits
_FEW = 6  # terms that are not worth a table of powers


class Argument(NamedTuple):
    """The x of a series."""

    ball: Ball
    log: float  # roughly
    exact: mpq | None = None


def hypergeometric(
    backend: Backend,
    bits: int,
    ratio: Ratio,
    integers: Sequence[int],
    x: Argument,
    tail: Callable[[int], int] | None = None,
    most: int | None = None,
) -> Ball:
    """Σ t_k to about `bits` bits: t_0 = 1 and t_{k+1} = t_k·x·p/q, for p, q = ratio(k, *integers).

    The sum ends after `most` terms. `tail(k)` bounds the remainder from t_k on, as a multiple of
    |t_k|. Without it the ratios must be positive and decreasing, and the remainder is bounded by
    a geometric series.
    """
    backend.set_precision(bits)
    nats, log, log_x = bits * LOG2, math.log, x.log
    ratios, sizes, size, floor, count = [], [], 0.0, -nats, 0
    while size > floor and count != most:
        p, q = pair = ratio(count, *integers)
        ratios.append(pair)
        sizes.append(size)
        count += 1
        size += log_x + log(abs(p / q) or 1)
        if size - nats > floor:
            floor = size - nats
    if count == most:
        rest = backend.number(0)
    elif tail is not None:
        rest = backend.error(backend.number(tail(count)))
    else:
        p, q = ratio(count, *integers)
        slack = 1 - x.ball * p / q
        rest = backend.error(1 / slack if slack > 0 else slack / 0)
    ball, long = x.ball, bits >= recurrence.SHORT_BITS and count > _FEW
    if long and x.exact is not None:
        ratio_bits = max(map(int.bit_length, ratios[count // 2]))
        steps = _steps(ratio, integers, count, bits, x.exact, ratio_bits)
        if steps.exact and steps.seconds < _rectangular_seconds(count, bits, ratio_bits):
            term, total = steps.run(backend, (ball,), backend.number(1))
            return total + term * rest
        if 1 < height(x.exact) < _WORD - ratio_bits:  # then x needs no powers
            top, bottom = map(int, x.exact.as_integer_ratio())
            ratios = [(p * top, q * bottom) for p, q in ratios]
            return _rectangular(backend, bits, ratios, sizes, 1, rest)
    if count and max(ratios[-1]) >> _WORD and (quick := backend.integers(integers)) is not integers:
        ratios = [ratio(k, *quick) for k in range(count)]
    if long:
        return _rectangular(backend, bits, ratios, sizes, ball, rest)
    one = backend.number(1)
    for p, q in reversed(ratios):
        rest = rest * ball * p / q + one
    return rest


def _steps(
    ratio: Ratio, integers: Sequence[int], count: int, bits: int, x: mpq, ratio_bits: float
) -> recurrence.Recurrence:
    def at(x: Any, *integers: Any) -> Step:
        def step(k: Any, term: Any) -> tuple[Any, Any]:
            p, q = ratio(k, *integers)
            return term * x * p / q, term

        return step

    return recurrence.plan(at, _SHAPE, integers, range(count), bits, (x,), height(x) + ratio_bits)


def _rectangular(
    backend: Backend, bits: int, ratios: list[Any], sizes: list[float], x: Ball, rest: Ball
) -> Ball:
    """Horner's rule in x^width: about 2√N long products, and three short operations a term."""
    width = math.isqrt(len(ratios) // 2) + 1
    powers = [backend.number(1), x]
    for i in range(2, width + 1):
        powers.append(powers[i // 2] * powers[i - i // 2])
    peak, level, total = max(sizes), -math.inf, rest
    for first in track(range(0, len(ratios), width)[::-1], "Summing"):
        level = max(level, *sizes[first : first + width])
        backend.set_precision(min(max(bits - int((peak - level) / LOG2) + 16, 64), bits))
        block = ratios[first : first + width]
        total *= +powers[len(block)]
        for (p, q), power in zip(reversed(block), powers[len(block) - 1 :: -1], strict=True):
            total = total * p / q + power
    return total


def _rectangular_seconds(terms: float, bits: int, ratio_bits: float) -> float:
    short = terms * (1 + ratio_bits / 150) * (linear_seconds(bits) - 2e-7)
    return 1e-6 * terms + 1.5 * short + 2 * math.sqrt(terms) * product_seconds(bits)


def seconds(terms: float, bits: int, ratio_bits: float, x: mpq | None = None) -> float:
    """The cost of `hypergeometric`, where p and q have `ratio_bits` bits."""
    if bits < recurrence.SHORT_BITS:
        return 3e-6 + terms * (1e-6 + 3e-10 * bits)
    cost = _rectangular_seconds(terms, bits, ratio_bits)
    if x is None:
        return cost
    split = recurrence.split_seconds(_SHAPE, terms, bits, height(x) + ratio_bits)
    return min(cost, split + 5e-7 * terms)


def convergent_length(log_z: float, nats: float) -> float:
    """About the k at which z^k/k! falls to e^−nats."""
    k = math.exp(min(log_z, 600) + 1) + nats
    for _ in range(4):  # Newton's method, from above
        k = (k + nats) / (math.log(k) - log_z)
    return k + 1


def asymptotic_length(log_z: float, nats: float) -> float:
    """About the k at which k!/z^k falls to e^−nats, for z ≥ nats."""
    k, last = nats / (log_z + 1), -1.0
    while k > last + 0.5:  # Newton's method, from below
        k, last = (nats - k) / (log_z - math.log(k)), k
    return k + 1
