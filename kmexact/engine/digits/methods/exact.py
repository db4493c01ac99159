"""The exact rational, rounded: the cheapest way where the digits far outnumber the steps."""

from __future__ import annotations

import math
from collections.abc import Callable

from gmpy2 import mpq

from kmexact.core.backends import Backend, Ball
from kmexact.core.real import Real
from kmexact.engine.exact import rationals
from kmexact.engine.method import Method
from kmexact.engine.point import Point


def rounded(
    kernel: Callable[..., mpq], indices: tuple[int, ...], point: Point, bits: int
) -> Method | None:
    """`kernel` is a function of `rationals`. It applies where α and ℓ are rational."""
    alpha, ell = point.alpha.rational, point.ell.rational
    if alpha is None or ell is None:
        return None

    def run(backend: Backend) -> Ball:
        backend.set_precision(bits + 8)
        return backend.number(Real(kernel(*indices, alpha, ell)).ball(bits + 8))

    share = 0.45 if kernel is rationals.moment else 1  # its sum is not nested
    seconds = share * rationals.seconds(indices, alpha, ell)
    return Method("exact", seconds, run) if seconds < math.inf else None
