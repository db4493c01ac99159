"""Pick a rigorous method for d_{m,n} or S_m at a constant step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from flint import arb

from kmexact.core.arithmetic import endpoints, precision
from kmexact.core.backends import ARB, Backend, Ball
from kmexact.core.decimals import outward
from kmexact.core.errors import LimitError
from kmexact.core.limits import require_memory, require_work
from kmexact.engine.digits import choice
from kmexact.engine.method import Method
from kmexact.engine.point import Point
from kmexact.engine.transport import contour, fixed_point, two_sided_bounds

_QUICK_SECONDS = 0.01  # a recursion this cheap is run without trying the other methods
_BRACKET_DIGITS = 6
_TASK = "this tight bound"


def equals_recursive(m: int, n: int, point: Point) -> bool:
    """Whether d_{m,n} = c_{m,n} because there is only one plan at every step that matters."""
    return m in (0, n) or (m, n) in ((1, 2), (2, 3)) or point.beta.rational == 0


def distance(m: int, n: int, point: Point, bits: int) -> Method:
    """A method for d_{m,n}, for m ≤ n and 0 < α ≤ 1. Refuses a size that is past the limits."""
    if equals_recursive(m, n, point):
        return choice.distance(m, n, point, bits)
    seconds = fixed_point.seconds(m, n, point, bits)
    if seconds > _QUICK_SECONDS:
        if squeezed := two_sided_bounds.distance(m, n, point, bits, seconds):
            return squeezed
        if n == m + 1 and (path := contour.residual(m, point, bits)) and path.seconds < seconds:
            require_work(path.seconds, _TASK, "ask for fewer digits, or use the upper bound R")
            return _times_alpha(path, point, bits, 1)
    require_size(m, n, point, bits)
    return Method(
        "explicit transport" if fixed_point.is_explicit(point) else "nested transport",
        seconds,
        lambda backend: fixed_point.diagonal([m], n - m, point, bits, backend)[0],
        in_integers=True,
    )


def require_size(m: int, n: int, point: Point, bits: int, task: str = _TASK) -> None:
    """Refuse a recursion that is past the limits."""
    way_out = "ask for smaller indices or fewer digits, or use the upper bounds c and R"
    require_work(fixed_point.seconds(m, n, point, bits), task, way_out)
    require_memory(fixed_point.memory(m, n, point, bits), task, way_out)


def residuals(indices: Sequence[int], point: Point, bits: int) -> list[arb]:
    """Balls round S_m for each m of `indices`, at the cost of the largest, for 0 < α < 1."""
    require_size(max(indices), max(indices) + 1, point, bits)
    with precision(64):
        balls = fixed_point.diagonal(indices, 1, point, bits, ARB)
        return [ball / point.alpha.ball(bits + 8) for ball in balls]


def residual(m: int, point: Point, bits: int) -> Method:
    """A method for S_m = d_{m,m+1}/α. A refusal gives the bracket of docs/math/ratio.md."""
    try:
        return _times_alpha(distance(m, m + 1, point, bits), point, bits, -1)
    except LimitError as refusal:
        upper = choice.residual(m, point, 64).enclose(ARB)
        with precision(64):
            low = outward(endpoints(upper / (1 + point.ell.ball(64)))[0], _BRACKET_DIGITS, "down")
            high = outward(endpoints(upper)[1], _BRACKET_DIGITS, "up")
        raise LimitError(f"{refusal}: S lies in [R/(1+ell), R] = [{low}, {high}]") from None


def _times_alpha(inner: Method, point: Point, bits: int, power: Literal[1, -1]) -> Method:
    def run(backend: Backend) -> Ball:
        value = inner.run(backend)
        x = point.scaled(backend, bits + 8)
        return value * x.a / x.A if power == 1 else value * x.A / x.a

    return inner._replace(run=run)
