"""c_{m,n} where nα is below the error allowed."""

from __future__ import annotations

from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.method import Method
from kmexact.engine.point import Point


def distance(m: int, n: int, point: Point, bits: int) -> Method:
    """(n−m)α·(1 − nα) ≤ β^m − β^n ≤ c_{m,n} ≤ 1 − β^(n−m) ≤ (n−m)α."""

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, bits + 8)
        return (n - m) * x.a / x.A * (1 + backend.error(n * x.a / x.A))

    return Method("first order", 5 * product_seconds(bits), run)
