"""Each method, whether or not it would be picked, contains the exact value and is narrow."""

import math
from fractions import Fraction

import flint
import pytest
from gmpy2 import mpq
from oracles import ball, integrated, random_unit

import kmexact as km
from kmexact.core.backends import ARB, backend_named
from kmexact.core.limits import MAX_VALUE_SECONDS
from kmexact.core.real import Real
from kmexact.engine.digits import choice, walks
from kmexact.engine.digits.methods import (
    asymptotic_series,
    binomial_series,
    catalan_series,
    chebyshev_series,
    pole_series,
)
from kmexact.engine.method import Method
from kmexact.engine.point import Point

METHODS = {
    "R picked": ("R", choice.residual),
    "R asymptotic": ("R", asymptotic_series.residual),
    "R binomial": ("R", binomial_series.residual),
    "R pole": ("R", lambda *given: pole_series.residual(*given, choice.moment_pair)),
    "M picked": ("M", choice.moment),
    "M asymptotic": ("M", asymptotic_series.moment),
    "M Catalan": ("M", catalan_series.moment),
    "c picked": ("c", choice.distance),
    "c Chebyshev": ("c", lambda *given: chebyshev_series.distance(*given, choice.starts)),
    "c finite sum": ("c", walks.distance),
}
ABSOLUTE = ("c Chebyshev", "c finite sum")


def point_at(alpha, ell):
    return Point(Real(mpq(alpha)), Real(mpq(ell)))


@pytest.mark.parametrize(("backend", "cases"), [("arb", 40), ("mpmath", 6)])
@pytest.mark.parametrize("label", METHODS)
def test_against_the_exact_value(label, backend, cases, rng):
    name, choose = METHODS[label]
    while cases:
        alpha, ell = random_unit(rng), random_unit(rng)
        m, bits = rng.choice([1, 2, 7, 60, 400, 1100]), rng.choice([8, 24, 60, 200, 600, 2000])
        indices = (m, m + rng.choice([2, 3, 10, 50, 300])) if name == "c" else (m,)
        method = alpha < 1 and choose(*indices, point_at(alpha, ell), bits)
        if not method:
            continue
        ball = method.enclose(backend_named(backend))
        exact = getattr(km, name).exact(*indices, alpha, ell)
        case = indices, alpha, ell, bits
        assert ball.overlaps(Real(exact).ball(bits + 500)), case
        scale = mpq(1 - alpha + alpha * ell) ** m if label in ABSOLUTE else exact
        assert ball.rad() * 2 ** (bits - 8) < Real(scale).ball(20), case
        cases -= 1


@pytest.mark.parametrize("label", ["R picked", "M picked", "c picked"])
def test_against_an_integrator_at_large_m(label, rng):
    name, choose = METHODS[label]
    for _ in range(8):
        root = rng.randint(2, 9) * 10 ** rng.choice([2, 3, 6])
        m, bits = root * root, rng.choice([40, 120])
        near = [Fraction(rng.randint(1, 300), m), Fraction(rng.randint(1, 9), 10)]
        alpha = rng.choice([*near, *(1 - x for x in near)])
        ell = 1 - rng.choice([Fraction(1, m), Fraction(rng.randint(1, 30), root)])
        indices = (m, m + rng.choice([2, 9, root])) if name == "c" else (m,)
        if alpha > Fraction(99, 100) and name == "c":
            indices = m, m + 9  # a wider gap makes the integrand oscillate too fast
        ball = choose(*indices, point_at(alpha, ell), bits).enclose(backend_named("arb"))
        reference = integrated(name, indices, alpha, ell, bits + 20)
        assert reference.rel_accuracy_bits() > bits, (indices, alpha, ell)
        assert ball.overlaps(reference), (indices, alpha, ell, bits)
        assert ball.rel_accuracy_bits() > bits - (60 if label in ABSOLUTE else 8)


@pytest.mark.parametrize("m", [10**12, 10**40, 10**99])
def test_the_short_recursion_holds_at_many_digits(m, rng):
    root, alpha = math.isqrt(m), Fraction(rng.randint(1, 9), 10)
    ell, n = 1 - Fraction(3, root), m + 2 * root
    c = [
        METHODS["c Chebyshev"][1](m - i, n - j, point_at(alpha, ell), 5000).enclose(ARB)
        for i in (0, 1)
        for j in (0, 1)
    ]
    with flint.ctx.workprec(5100):
        step = ball(1 - alpha) * (c[1] + c[2]) + ball(ell * alpha**2 - (1 - alpha) ** 2) * c[3]
    assert step.overlaps(c[0])
    assert step.rel_accuracy_bits() > 4980


@pytest.mark.parametrize("m", [10**12, 10**99])
@pytest.mark.parametrize("near_one", [False, True])
@pytest.mark.parametrize("bits", [300, 1500])
def test_the_two_methods_for_c_agree_at_huge_m(m, near_one, bits):
    small = Fraction(700, m)
    point = point_at(1 - small if near_one else small, Fraction(9, 10))
    n = m + (90 if near_one else m // 20)
    methods = [METHODS[label][1](m, n, point, bits) for label in ABSOLUTE]
    assert [method.name for method in methods] == ["Chebyshev series", "finite sum"]
    balls = [method.enclose(ARB) for method in methods]
    assert balls[0].overlaps(balls[1])
    assert min(ball.rel_accuracy_bits() for ball in balls) > bits - 20


def test_work_past_the_limit_is_refused_before_it_starts():
    method = Method("slow", MAX_VALUE_SECONDS / 2, lambda backend: backend.number(1))
    assert method.enclose(ARB) == 1
    with pytest.raises(km.InputError, match="fewer digits"):
        method.enclose(backend_named("mpmath"))
