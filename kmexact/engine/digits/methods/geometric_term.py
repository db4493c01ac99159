"""R_m where mε exceeds the precision, so that its first term is all of it."""

from __future__ import annotations

from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import product_seconds
from kmexact.engine.method import Method
from kmexact.engine.point import Point


def residual(m: int, point: Point, bits: int) -> Method:
    """R_m = (1−ℓ)ℓ_α^m plus an integral that lies between 0 and ℓ·s_α^m."""

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, 64 + m.bit_length())
        ell = x.l / x.L
        integral = backend.error(ell * ((x.b + x.a * backend.sqrt(ell)) / x.A) ** (2 * m))
        x = point.scaled(backend, bits + m.bit_length() + 8)
        return x.ell_alpha**m * x.g / x.L + integral

    return Method("geometric term", 2 * m.bit_length() * product_seconds(bits), run)
