"""The steps of docs/math/ratio.md at sample points, and the finite checks that its proofs leave."""

from itertools import accumulate, pairwise
from math import comb

import mpmath
import pytest
import sympy
from flint import acb, arb
from gmpy2 import mpq
from oracles import random_unit

import kmexact as km
from kmexact.core.arithmetic import precision
from kmexact.engine.transport import generating_function
from kmexact.quantities.tight import RESIDUAL


def binomial(m, alpha):
    return [comb(m, k) * alpha**k * (1 - alpha) ** (m - k) for k in range(m + 1)]


def rises(q):
    return [now - before for before, now in pairwise([0, *q])]


def test_the_shift_has_the_residual_l(rng):
    for _ in range(20):
        alpha, ell, m = mpq(random_unit(rng)), mpq(random_unit(rng)), rng.randint(0, 9)

        def T(x, ell=ell):  # x[0] is the mass at b
            return [x[0] + (1 - ell) * sum(x[1:]), 0, *(ell * mass for mass in x[1:-1])]

        x = [0, 1] + [0] * (m + 1)
        for _ in range(m):
            x = [(1 - alpha) * a + alpha * b for a, b in zip(x, T(x), strict=True)]
        L = sum(ell**k * max(rise, 0) for k, rise in enumerate(rises(binomial(m, alpha))))
        assert sum(abs(a - b) for a, b in zip(x, T(x), strict=True)) / 2 == L
        R = km.R.exact(m, alpha, ell)
        assert L <= km.S.exact(m, alpha, ell) <= R <= min(1 + ell, mpq(3, 2)) * L


def test_the_ratio_of_partial_sums_rises_to_at_most_three_halves(rng):
    for m in range(40):
        corners = [mpq(k, m + 1) for k in (1, 2) if k <= m]
        for alpha in [mpq(rng.randint(1, 99), 100), *corners]:
            q, ell = binomial(m, alpha), mpq(random_unit(rng))
            r = [rise * sum(q[k:]) + q[k] * (q[k] - rise) for k, rise in enumerate(rises(q))]
            assert sum(ell**k * x for k, x in enumerate(r)) == km.R.exact(m, alpha, ell)
            ratios = [a / b for a, b in zip(accumulate(r), accumulate(q, max), strict=True)]
            assert ratios == sorted(ratios)
            assert ratios[-1] < mpq(3, 2) or (m, alpha, ratios[-1]) == (1, mpq(1, 2), mpq(3, 2))


@pytest.mark.parametrize("alpha", ["0.5", "0.8", "0.999"])
def test_the_ratio_nears_its_limit_from_below(alpha):
    with mpmath.workdps(70):
        b, m = 1 - mpmath.mpf(alpha), 10**30
        y = b * b / (1 + b)
        series = sum(y**j * (2 - b - b**j) / (1 - b**j) ** 2 for j in range(1, 60))
        c = (17 - 14 * b + 4 * b**2 - b**3) / (16 * (1 - b * b)) + series / (b * (1 + b))
        ratio = km.R.value(m, alpha, 1, 60) / km.S.value(m, alpha, 1, 60)
        assert abs(m * (1 - ratio / mpmath.sqrt(1 + b)) / c - 1) < 1e-24


def jost_slope(t, root):
    """(|J|² − 1/4)/(t − 1) at α = 1/2 and ℓ = 1, for a ball t in [1, 6/5] and root = √(t − 1)."""
    tau = t.sqrt()
    sine = root * ((4 - t) * (4 + 3 * t + t * t)).sqrt() / (2 * tau * (2 + t))
    u, W, scale = acb((1 - sine * sine).sqrt(), sine), 2 / tau - tau / 2, 2 / (tau * (2 + t))

    def Phi(y):
        term, total = acb(1), acb(0)
        for power in (arb(2) ** -j for j in range(1, 13)):
            term *= y / ((1 - power) * (1 - u * u * power))
            total, term = total + term, term * (1 - u * tau * power) * (1 - u / tau * power)
        rest = arb(0, term.abs_upper())  # y ≤ 3/16, so each later ratio is below 1/2
        return total + acb(rest, rest)

    H = u * (W * Phi(t / (4 + 2 * t)) - u * Phi(t / (8 + 4 * t)))
    inner = W - 2 * ((W - u.conjugate()) * H).real + root * root * scale * abs(H) * abs(H)
    return 0.75 - 2 / t + scale * inner, tau * sine


def test_the_density_of_s_at_the_corner_is_the_jump_of_its_generating_function():
    with precision(200):
        t, p = arb("1.15"), generating_function.Parameters.at(RESIDUAL.read_point("1/2", 1))
        tau = acb(t, 1e-20).sqrt()
        slope, height = jost_slope(t, (t - 1).sqrt())
        jump = generating_function.tight(p, tau, 1 - tau * tau).imag
        assert abs(jump - height / 2 / (0.25 + (t - 1) * slope)) < 1e-7
        assert generating_function.is_regular(p, arb(1.5))


def test_the_finite_checks_behind_the_conjecture_at_its_corner():
    with precision(64):
        for k in range(256):
            root = arb(2 * k + 1, 1) / 512 / arb(5).sqrt()
            assert jost_slope(1 + root * root, root)[0] < -1 / 16
    t = sympy.Symbol("t")
    margin = sympy.cancel((6 * (4 - t) * (4 + 3 * t + t**2) - ((5 - t) * (2 + t)) ** 2) / (t - 1))
    assert margin.subs(t, 1) > 0 and sympy.Poly(margin).count_roots(1, sympy.Rational(6, 5)) == 0
    R = [km.R.exact(m, "1/2", 1) for m in range(41)]
    assert mpq(5, 6) ** 39 + 207 * mpq(2, 3) ** 40 < R[40] / 81
    assert all(2 * R[m] ** 2 < 3 * km.S.exact(m, "1/2", 1) ** 2 for m in range(40))
