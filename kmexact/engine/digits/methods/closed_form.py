"""R_m and M_m at the edges of the range, where each is one power."""

from __future__ import annotations

from kmexact.core.limits import product_seconds
from kmexact.engine.method import Method
from kmexact.engine.point import Point


def power(m: int, point: Point, bits: int) -> Method | None:
    """R_m = M_m = ℓ_α^m where m = 0, α = 0 or α = 1."""
    if m and point.alpha.rational not in (0, 1):
        return None
    return Method(
        "closed form",
        2 * m.bit_length() * product_seconds(bits),
        lambda backend: point.scaled(backend, bits + m.bit_length() + 8).ell_alpha ** m,
    )
