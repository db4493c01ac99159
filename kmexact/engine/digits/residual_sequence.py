"""R_m and M_m over a run of m, as balls, at one step of the recurrence each."""

from __future__ import annotations

from collections.abc import Iterable

from flint import arb

from kmexact.core.arithmetic import precision
from kmexact.core.backends import ARB
from kmexact.core.limits import product_seconds
from kmexact.core.progress import track
from kmexact.engine.digits import choice
from kmexact.engine.point import Point


def residuals(m: int, point: Point, bits: int) -> list[arb]:
    """R_0, …, R_m to about `bits` bits."""
    return run(range(m + 1), 0, m, point, bits, moments=False)


def run(
    wanted: Iterable[int], first: int, last: int, point: Point, bits: int, *, moments: bool
) -> list[arb]:
    """R_m, or M_m, for each m that is `wanted`: in rising order, from `first` to `last`.

    R_{k+1} = ℓ_α·R_k − αβℓ·M_k. The three-term recurrence for M would inflate the radii. That for
    ρ_k = M_{k+1}/M_k, (k+3)·ρ_k = (2k+3)·p − k·q/ρ_{k−1}, shrinks them, because ρ_k² ≥ p² ≥ q.
    """
    working = _working(last - first, bits)
    R = M = next_M = arb(1)
    if first:
        M, next_M = (choice.moment(k, point, working).enclose(ARB) for k in (first, first + 1))
        R = R if moments else choice.residual(first, point, working).enclose(ARB)
    with precision(working):
        x = point.scaled(ARB, working)
        alpha, beta, ell, ell_alpha = x.a / x.A, x.b / x.A, x.l / x.L, x.ell_alpha
        up, down = alpha * alpha * ell, beta * beta
        p, q = up + down, (up - down) * (up - down)
        ratio, one, twice = next_M / M if first else p, arb(1), 2 * p
        M = M if moments else M * alpha * beta * ell
        k, rise, fall, divisor = first, (2 * first + 5) * p, (first + 1) * q, arb(first + 4)
        found = []
        for m in track(wanted, "Running the recurrence"):
            while k < m:
                if not moments:
                    R = ell_alpha * R - M
                M *= ratio
                ratio = (rise - fall / ratio) / divisor
                k, rise, fall, divisor = k + 1, rise + twice, fall + q, divisor + one
            found.append(M if moments else R)
    return found


def seconds(m: int, bits: int) -> float:
    """The cost of `residuals`."""
    return 10 * m * product_seconds(_working(m, bits))


def _working(m: int, bits: int) -> int:
    """ρ_k gathers up to k² rounding errors, M_k up to k³, and R_k loses up to √k more."""
    return bits + 4 * m.bit_length() + 8
