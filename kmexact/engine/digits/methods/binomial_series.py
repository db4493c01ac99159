"""R_m where mη is below the precision: a finite sum, cut off under a bound on the rest.

Its coefficients are rational in α and ℓ, so short fractions make every step linear in time.
"""

from __future__ import annotations

import math

from kmexact.core.arithmetic import LOG2
from kmexact.core.backends import Backend, Ball
from kmexact.engine.digits.series import Terms, convergent_length, tapered_sum
from kmexact.engine.method import Method
from kmexact.engine.point import Point, log_sum


def residual(m: int, point: Point, bits: int) -> Method:
    """R_m = ℓ_α^m·(1 + ℓ·Σ_{k≥1} C(m,k)(−u)^k N_{k−1}(ℓ)), with u = αβ/ℓ_α.

    N_k is the Narayana polynomial. The remainder is at most the first term left out.
    """
    ell, gap = math.exp(point.log_ell), math.exp(point.log_gap)
    growth = 1 + ell + math.hypot(1 + ell, gap)  # of a radius, in one step of N's recurrence
    log_rate = point.log_alpha + point.log_beta - point.log_ell_alpha + math.log(growth)
    log_z = math.log(m) + log_rate
    nats = bits * LOG2 + log_sum(0, log_z)
    length = min(m, convergent_length(log_z, nats))
    working = int((nats + m * log_sum(0, log_rate)) / LOG2 + 2 * math.log2(length + 2)) + 8

    def run(backend: Backend) -> Ball:
        x = point.scaled(backend, working + m.bit_length())
        power = x.ell_alpha**m
        top, bottom = -x.a * x.b, x.A * (x.b * x.L + x.a * x.l)  # −u/L
        trace, determinant = x.L + x.l, x.g * x.g

        def terms() -> Terms:
            # With N_k scaled by L^k, these are N_{k−1} and N_{k−2}, times ℓ·C(m,k)(−u/L)^k·L.
            term, previous = x.l * top * m / bottom, 0
            k, size = 1, log_z
            yield backend.number(1), 0.0
            while size > -nats:
                yield term, size
                if k == m:
                    return
                up, down = top * (m - k), bottom * ((k + 1) * (k + 2))
                shared = term * up / down
                term = shared * (trace * (2 * k + 1)) - previous * (determinant * up) / down
                previous = shared * ((k + 2) * k)
                size += log_rate + math.log((m - k) / (k + 1))
                k += 1
            yield backend.error(term), size

        return power * tapered_sum(backend, working, terms())

    seconds = point.series_seconds(m, working, 10 * length)
    return Method("binomial series", seconds, run)
