"""Pick the cheapest rigorous method for R_m, M_m or c_{m,n} to a given relative accuracy."""

from __future__ import annotations

import math

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits import walks
from kmexact.engine.digits.methods import (
    asymptotic_series,
    binomial_series,
    catalan_series,
    chebyshev_series,
    closed_form,
    exact,
    first_order,
    geometric_term,
    pole_series,
)
from kmexact.engine.exact import rationals
from kmexact.engine.method import Method, cheapest
from kmexact.engine.point import Point, log_sum

_QUICK_SECONDS = 3e-4  # a method this cheap is taken without costing the others
_POLE_SECONDS = 1e-3  # below this, the pole series saves less than costing it takes


def residual(m: int, point: Point, bits: int) -> Method:
    """A method for R_m, for 0 ≤ α ≤ 1."""
    if closed := closed_form.power(m, point, bits):
        return closed
    if m * log_sum(0, point.log_epsilon) + point.log_gap - point.log_ell > bits * LOG2:
        return geometric_term.residual(m, point, bits)
    series = asymptotic_series.residual(m, point, bits)
    if series and series.seconds < _QUICK_SECONDS:
        return series
    binomial = binomial_series.residual(m, point, bits)
    rational = exact.rounded(rationals.residual, (m,), point, bits)
    best = cheapest(series, binomial, rational)
    if best.seconds < _POLE_SECONDS:
        return best
    return cheapest(best, pole_series.residual(m, point, bits, moment_pair))


def moment(m: int, point: Point, bits: int) -> Method:
    """A method for M_m, for 0 ≤ α ≤ 1."""
    if closed := closed_form.power(m, point, bits):
        return closed
    series = asymptotic_series.moment(m, point, bits)
    if series and series.seconds < _QUICK_SECONDS:
        return series
    rational = exact.rounded(rationals.moment, (m,), point, bits)
    return cheapest(series, catalan_series.moment(m, point, bits), rational)


def moment_pair(m: int, point: Point, bits: int) -> Method:
    """A method for the ladder's (H_0, E_0) at N = m, for m ≥ 1 and 0 < α < 1."""
    shared = asymptotic_series.moment(m, point, bits, pair=True)
    if shared and shared.seconds < _QUICK_SECONDS:
        return shared
    return cheapest(shared, catalan_series.moment(m, point, bits, pair=True))


def starts(m: int, point: Point, bits: int) -> Method:
    """A method for the ladder's (H_0, E_0, R_m), for m ≥ 1 and 0 < α < 1."""
    shared = asymptotic_series.residual(m, point, bits, ladder=True)
    if shared and shared.seconds < _POLE_SECONDS:
        return shared
    pair, last = moment_pair(m, point, bits), residual(m, point, bits)

    def run(backend: Backend) -> Ball:
        return *pair.run(backend), last.run(backend)

    apart = Method(last.name, pair.seconds + last.seconds, run)
    best = cheapest(shared, apart)
    if best.seconds < _POLE_SECONDS:
        return best
    return cheapest(best, pole_series.residual(m, point, bits, moment_pair, whole=True))


def distance(m: int, n: int, point: Point, bits: int) -> Method:
    """A method for c_{m,n}, for m ≤ n and 0 < α ≤ 1."""
    if m == n:
        return Method("closed form", 0, lambda backend: backend.number(0))
    if n == m + 1 or point.beta.rational == 0:
        inner = residual(m, point, bits)

        def times_alpha(backend: Backend) -> Ball:
            R = inner.run(backend)
            x = point.scaled(backend, bits + 8)
            return R * x.a / x.A

        return inner._replace(run=times_alpha)
    if math.log(n) + point.log_alpha < -bits * LOG2:
        return first_order.distance(m, n, point, bits)
    # c/ℓ_α^m is about (n−m)α·max(1−ℓ, 1/√(1+mαβ)), until that reaches 1.
    spread = log_sum(0, math.log(m + 1) + point.log_alpha + point.log_beta) / 2
    lost = min(-point.log_gap, spread) - point.log_alpha - math.log(n - m)
    absolute = bits + int(max(lost, 0) / LOG2) + 6
    rational = exact.rounded(rationals.distance, (m, n), point, bits)
    if rational and rational.seconds < _QUICK_SECONDS / 3:
        return rational
    series = chebyshev_series.distance(m, n, point, absolute, starts)
    # A tail bound is cheaper still, and for a short series only a large mε lets one hold.
    if series and series.seconds < _QUICK_SECONDS and math.log(m) + point.log_epsilon < 2:
        return cheapest(series, rational)
    return cheapest(series, walks.distance(m, n, point, absolute), rational)
