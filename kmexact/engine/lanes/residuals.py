"""R_m at many unrelated points. Each step of a series is taken at all of them at once.

R_m/ℓ_α^m lies in (0, 1], so doubles hold it; Arb supplies the power.
docs/math/algorithms.md derives the three forms.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb
from gmpy2 import mpq

from kmexact.core.arithmetic import LOG2, precision
from kmexact.engine.lanes.balls import PI, Balls, Floats

_MOST_STEPS = 256
_SMALL_M = 200  # up to here the positive sum is short, whatever α and ℓ

Step = Callable[..., tuple[Balls, Floats, tuple[Any, ...]]]
"""From k and the state: term k, a bound on the sum of all later ones, and the next state."""


def residuals(points: Sequence[tuple[int, mpq, mpq]], bits: int) -> list[arb | None]:
    """R at each (m, α, ℓ) with m < 2^50; None where the ball has fewer than `bits` bits."""
    alphas, ells = ([(int(x[k].numerator), int(x[k].denominator)) for x in points] for k in (1, 2))
    m = np.array([x[0] for x in points], float)
    with np.errstate(all="ignore"):
        found = _scaled(m, *_with_complement(alphas), *_with_complement(ells), bits)
        good = np.isfinite(found.hi + found.lo) & (found.radius < found.hi * 2.0**-bits)
    parts = (x.tolist() for x in (good, found.hi, found.lo, found.radius))
    with precision(bits + int(m.max()).bit_length() + 8):
        return [
            (arb(lo, radius) + hi) * (arb(A * L - a * (L - l)) / (A * L)) ** x[0] if kept else None
            for x, (a, A), (l, L), kept, hi, lo, radius in zip(  # noqa: E741
                points, alphas, ells, *parts, strict=True
            )
        ]


def _with_complement(fractions: list[tuple[int, int]]) -> tuple[Balls, Balls]:
    """x and 1 − x, each to full relative accuracy."""
    low = np.array([2 * top < bottom for top, bottom in fractions])
    small = Balls.ratios((min(top, bottom - top), bottom) for top, bottom in fractions)
    return small.where(low, large := 1 - small), large.where(low, small)


def _scaled(m: Floats, alpha: Balls, beta: Balls, ell: Balls, gap: Balls, bits: int) -> Balls:
    """R_m/ℓ_α^m."""
    sigma, mixed, tolerance = ell.sqrt(), alpha * beta, 2.0 ** -(bits + 4)
    root, drop = beta + alpha * sigma, gap / (1 + sigma)  # √s_α and 1 − σ
    eta, delta = 4 * mixed * sigma / (root * root), drop * drop / (4 * sigma)
    w = eta * delta / (1 + eta * delta)
    # The geometric term is all but ℓ·(1−w)^m, and (1−w)^m ≤ e^(−mw) ≤ 2^(−1.44mw).
    halvings = np.fmin(np.fmax(1.44 * m * w.lower(), 0), 400).astype(int)
    found = gap.widened(np.ldexp(1.0, -halvings))
    found = Balls(found.hi.copy(), found.lo.copy(), found.radius)
    left = found.radius > found.hi * tolerance
    far = left & (m * eta.hi > (bits + 8) * LOG2) & (delta.hi < 1) & (m > _SMALL_M)
    near = left & ~far
    if far.any():
        parts = (x[far] for x in (sigma, gap, drop, eta, delta, w))
        found[far] = _asymptotic(tolerance, m[far], *parts)
    if near.any():
        found[near] = _positive(tolerance, m[near], alpha[near], beta[near], ell[near])
    return found


def _summed(step: Step, state: tuple[Any, ...], tolerance: float) -> Balls:
    """The sums, each to `tolerance` times 1 or its own size. Finished ones leave the arrays."""
    live = np.arange(len(state[0]))
    found, total = Balls(*np.full((3, len(live)), np.nan)), Balls(0.0)
    for k in range(_MOST_STEPS):
        term, tail, state = step(k, *state)
        total += term
        done = tail <= tolerance * np.maximum(abs(total.hi), 1)
        done |= np.isnan(total.hi)
        if (count := np.count_nonzero(done)) * 8 > len(live):
            found[live[done]] = total[done].widened(tail[done])
            if count == len(live):
                break
            live, total, state = live[~done], total[~done], tuple(x[~done] for x in state)
    return found


def _geometric_tail(term: Balls, ratio: Floats) -> Floats:
    """Of a series from `term` on, whose ratios fall from about `ratio`."""
    return np.where(ratio < 0.87, 8 * term.upper(), np.inf)


def _positive(tolerance: float, m: Floats, alpha: Balls, beta: Balls, ell: Balls) -> Balls:
    """The mean of g_k over k ~ Bin(m, 1 − p/ℓ_α), where g_k falls from 1 and stays positive."""
    odds = alpha * beta * (1 + ell) / (beta * beta + alpha * alpha * ell)
    share = ell / (1 + ell)

    def step(j: int, m: Floats, odds: Balls, y: Balls, t: Balls, g: Balls, fall: Balls) -> Any:
        g -= fall  # the same at k = 2j+1 and 2j+2, whose first weight is t
        even = t * odds * (m - (2 * j + 1)) * Balls.ratio(1, 2 * j + 2)
        after = even * odds * (m - (2 * j + 2)) * Balls.ratio(1, 2 * j + 3)
        tail = _geometric_tail(after, odds.upper() * (m - (2 * j + 3)) / (2 * j + 4))
        return (
            (t + even) * g,
            tail,
            (m, odds, y, after, g, fall * y * Balls.ratio(4 * j + 2, j + 2)),
        )

    start = m, odds, share / (1 + ell), odds * m, Balls(1.0), share
    return (1 + _summed(step, start, tolerance / 16)) / _power(odds, m)


def _power(x: Balls, m: Floats) -> Balls:
    """(1+x)^m. Held without its 1, it loses no bits to a large m."""
    exponents, result = m.astype(np.int64), Balls(0 * m)
    for bit in range(int(exponents.max()).bit_length() - 1, -1, -1):
        result *= 2 + result
        result = (result + x * (1 + result)).where(exponents >> bit & 1, result)
    return 1 + result


def _asymptotic(
    tolerance: float,
    m: Floats,
    sigma: Balls,
    gap: Balls,
    drop: Balls,
    eta: Balls,
    delta: Balls,
    w: Balls,
) -> Balls:
    """1 − ℓ + (2σ/π)·(1+ε)^−m·Σ a_k J_k."""

    def gauss(k: int, m: Floats, t: Balls) -> Any:
        after = t * Balls.ratio((2 * k - 1) ** 2, 4 * k + 4) / (m + (k + 1))
        return t, after.upper() * (2 + (k + 1) / m), (m, after)

    def pole(k: int, m: Floats, w: Balls, t: Balls) -> Any:
        after = t * w * (m + (k + 1)) * Balls.ratio(2, 2 * k + 3)
        return t, _geometric_tail(after, w.upper() * (m + (k + 2)) / (k + 2.5)), (m, w, after)

    def series(k: int, m: Floats, eta: Balls, delta: Balls, a: Balls, B: Balls, J: Balls) -> Any:
        B = B * (2 * k + 1) / (eta * (2 * m + (2 * k + 3)))
        state = m, eta, delta, a * Balls.ratio(2 * k - 1, 2 * k + 2), B, B - delta * J
        return a * J, B.upper(), state  # J_{k+1} ≤ B_k

    one, growth = Balls(1 + 0 * m), _power(eta * delta, m)
    unit: Balls = 2 * (_summed(gauss, (m, one), tolerance / 4) / (eta * PI * (m + 1))).sqrt()
    first: Balls = 1 + w * (2 * m + 1) * _summed(pole, (m, w, one), tolerance / 4)
    first -= drop / sigma.sqrt() * growth / unit
    total = _summed(series, (m, eta, delta, Balls(1.0), one, first), tolerance)
    found: Balls = gap + sigma * unit * total / growth
    return found
