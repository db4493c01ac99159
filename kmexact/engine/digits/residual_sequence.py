"""R_0, …, R_m as balls, at one step of the recurrence each."""

from __future__ import annotations

from flint import arb

from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.engine.point import Point


def residuals(m: int, point: Point, bits: int) -> list[arb]:
    """R_0, …, R_m to about `bits` bits, by R_{k+1} = ℓ_α·R_k − αβℓ·M_k.

    The three-term recurrence for M would inflate the radii. That for ρ_k = M_{k+1}/M_k,
    (k+3)·ρ_k = (2k+3)·p − k·q/ρ_{k−1}, shrinks them, because ρ_k² ≥ p² ≥ q.
    """
    working = _working(m, bits)
    with precision(working):
        x = point.scaled(ARB, working)
        alpha, beta, ell, ell_alpha = x.a / x.A, x.b / x.A, x.l / x.L, x.ell_alpha
        up, down = alpha * alpha * ell, beta * beta
        p, q = up + down, (up - down) * (up - down)
        terms, coupled, ratio = [arb(1)], alpha * beta * ell, p  # `coupled` is αβℓ·M_k
        for k in track(range(1, m + 1), "Running the recurrence"):
            terms.append(ell_alpha * terms[-1] - coupled)
            coupled *= ratio
            ratio = ((2 * k + 3) * p - k * q / ratio) / (k + 3)
    return terms


def seconds(m: int, bits: int) -> float:
    """The cost of `residuals`."""
    return 10 * m * product_seconds(_working(m, bits))


def _working(m: int, bits: int) -> int:
    """ρ_k gathers up to k rounding errors, M_k up to k², and R_k loses up to √k more."""
    return bits + 3 * m.bit_length() + 8
