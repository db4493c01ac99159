"""The expansion of S_m at ℓ = 1 and 1/2 ≤ α < 1, from its generating function at t = 1.

With t = exp(−v²), that function is Σ c_k·v^(k−1). Watson's lemma turns v^(2k−1) into
m^(−k−1/2)/Γ(1/2−k), and the even powers into nothing.
"""

from __future__ import annotations

from typing import Any

from flint import arb, arb_series, ctx

from kmexact.core.arithmetic import LOG2, precision
from kmexact.core.limits import product_seconds
from kmexact.engine.point import Point
from kmexact.engine.transport.generating_function import Algebra, Parameters, depth, tight


def coefficients(order: int, point: Point, bits: int) -> list[arb]:
    """Balls round a_0 = 1, …, a_order in S_m ~ Σ a_k/m^k over √(παβ(1+β)·m)."""
    with precision(_working_bits(order, point, bits)):
        p, cap = Parameters.at(point), ctx.cap
        unit = p.beta / 64  # v² is scaled by this, so that the series' norms stay near their heads
        ctx.cap = 2 * order + 4
        try:
            tau = arb_series([0, 0, -unit / 2]).exp()
            rest = 1 - tau * tau
            survival = 1 - tight(p, tau, rest, _SERIES)
            c = (_shifted(survival, 1) / _shifted(rest, 2)).coeffs()
        finally:
            ctx.cap = cap
        return [c[2 * k] / c[0] * arb(0.5).rising(k) / (-unit) ** k for k in range(order + 1)]


def seconds(order: int, point: Point, bits: int) -> float:
    """The cost of `coefficients`."""
    bits = _working_bits(order, point, bits)
    return 60 * depth(bits, point.log_beta) * product_seconds((2 * order + 4) * bits)


def _working_bits(order: int, point: Point, bits: int) -> int:
    return bits + 8 * order + 64 - int(point.log_beta / LOG2)


def _shifted(series: Any, zeros: int) -> Any:
    """A series over v^zeros, whose first coefficients are known to be 0."""
    return arb_series(series.coeffs()[zeros:])


def _root(W: Any) -> Any:
    """W − 2 starts at v². The root's last coefficient is not known, and reaches no a_k."""
    return (W - arb_series([0, 1]) * (_shifted(W, 2) * (W + 2)).sqrt()) / 2


_SERIES = Algebra(
    lambda series: sum((x.abs_upper() for x in series.coeffs()), arb(0)),
    lambda size: arb_series([arb(0, size)] * ctx.cap),
    _root,
)
