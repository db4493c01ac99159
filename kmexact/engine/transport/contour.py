"""S_m and R_m − S_m at large m and 1/2 ≤ α < 1, by Cauchy's integral on a parabola.

With t = t_0·exp(−w²/m), the path is the line Re w = b/4, on which t^(−m) falls like a Gaussian. The
trapezoid rule takes O(bits) nodes at any m. For S, t_0 is the pole 1/ℓ_α, so the path goes round
the pole and the cut together, however near they are. For the gap, where that pole is far from
the cut, t_0 is 1/s_α and the residues cancel. docs/math/large-tight.md derives every bound.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import acb, arb

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.backends import Backend, Ball
from kmexact.core.limits import elementary_seconds, product_seconds
from kmexact.core.progress import track
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum
from kmexact.engine.transport import fixed_point, generating_function
from kmexact.engine.transport.generating_function import Parameters

NAME = "contour integral"

_Function = Callable[[Parameters, acb, acb], acb]
"""Of τ and 1 − ℓ_α·τ². Over τ, it takes no value in (−∞, 0] in the half disc of w."""


class _Path(NamedTuple):
    """The nodes are w = b/4 + iπ(k + 1/2)/b for k < `nodes`. The bounds hold in |w|² ≤ `reach`."""

    m: int
    b: int
    nodes: int
    reach: int
    past_pole: bool
    bits: int  # the working precision


def residual(m: int, point: Point, bits: int) -> Method | None:
    """A method for S_m, where m is large beside `bits`."""
    path = _path(m, point, bits, past_pole=False)
    return path and _method(path, point, lambda p: _integral(path, p, _survival))


def gap(m: int, point: Point, bits: int) -> Method | None:
    """A method for R_m − S_m to `bits` bits of R_m − (1−ℓ)ℓ_α^m, where that is far below R_m."""
    path = _path(m, point, bits + m.bit_length() // 2, past_pole=True)
    tight, recursive = generating_function.tight, generating_function.recursive
    return path and _method(
        path, point, lambda p: _integral(path, p, tight) - _integral(path, p, recursive)
    )


def _survival(p: Parameters, tau: acb, rest: acb) -> acb:
    return 1 - generating_function.tight(p, tau, rest)  # type: ignore[no-any-return]


def _path(m: int, point: Point, bits: int, *, past_pole: bool) -> _Path | None:
    """A path that aims at an error of 2^(−bits), if G is regular on all that it needs."""
    nats = (bits + 32) * LOG2 + 4 * math.log(bits + 32)  # with the factor that `_error` has
    b = math.ceil(math.sqrt(2 * nats))
    nodes = math.ceil(math.sqrt(nats + b * b / 16) * b / math.pi)
    reach = math.ceil(b * b + (math.pi * nodes / b) ** 2 + 3 * math.log(m))
    if 3 * reach > 2 * m or point.beta.rational == 0 or not fixed_point.is_explicit(point):
        return None
    if past_pole and m * log_sum(0, point.log_epsilon) < b * b + 2:
        return None
    cancelled = m.bit_length() - past_pole * int(2 * point.log_ell_alpha / LOG2)
    with precision(64 + cancelled):
        p = Parameters.at(point)
        radius = (arb(3 * reach) / (2 * m)).exp() / _rate(p, past_pole)
        if not generating_function.is_regular(p, radius):
            return None
    working = bits + b * b // 10 + cancelled + 24
    working += generating_function.depth(working, point.log_beta)
    return _Path(m, b, nodes, reach, past_pole, working)


def _rate(p: Parameters, past_pole: bool) -> arb:
    """1/t_0."""
    return (p.beta + p.alpha * p.ell.sqrt()) ** 2 if past_pole else p.ell_alpha


def _method(path: _Path, point: Point, value: Callable[[Parameters], arb]) -> Method:
    def run(backend: Backend) -> Ball:
        with precision(path.bits):
            ball = value(Parameters.at(point))
        backend.set_precision(path.bits)
        return backend.number(ball)

    levels = generating_function.depth(path.bits, point.log_beta)
    node = 50 * levels * product_seconds(path.bits) + 12 * elementary_seconds(path.bits)
    return Method(NAME, path.nodes * node, run, in_integers=True)


def _integral(path: _Path, p: Parameters, function: _Function) -> arb:
    """(1/2πi)·∮ function/(1 − ℓ_α·t)·dt/t^(m+1), on the path."""
    m, b, rate = path.m, path.b, _rate(p, path.past_pole)
    pole = m * (p.ell_alpha / rate).log() if path.past_pole else arb(0)  # as a value of w²
    scale, step, total, first = rate.rsqrt(), arb.pi() / b, arb(0), arb(0)
    for k in track(range(path.nodes - 1, -1, -1), "Integrating"):
        w = acb(arb(b) / 4, step * (2 * k + 1) / 2)
        square = w * w
        rest = -((pole - square) / m).expm1()
        value = function(p, scale * (-square / (2 * m)).exp(), rest)
        total, first = total + (square.exp() * w * value / rest).real, value.abs_upper()
    error = _error(path, first, pole)
    return (2 * total / (b * m) + arb(0, error.abs_upper())) * rate**m


def _error(path: _Path, first: arb, pole: arb) -> arb:
    """A bound on the rule's error over t_0^(−m), from the function's size at the first node."""
    m, b, reach, pi = path.m, arb(path.b), arb(path.reach), arb.pi()
    height, centre = pi * path.nodes / b, b * b / 16
    if not (reach > b * b + height**2 and (pole > b * b or not path.past_pole)):
        return arb.pos_inf()
    largest = 2 * first * (16 * 5**4 * reach) ** 2  # by the Schwarz–Pick lemma
    weight = reach.sqrt() / ((pole - b * b) / m).expm1() if path.past_pole else 2 * m * b
    left = (1 / (b * b)).exp() / (b * b / 2 - 2).expm1()
    right = (b * b).exp() / (3 * b * b / 2).expm1()
    ends = (2 * b + 1) * (centre - height**2).exp()
    circle = m * (m + 1) * (2 * centre - reach).exp()
    return largest * weight / (pi * m) * (pi.sqrt() * (left + right) + ends) + circle
