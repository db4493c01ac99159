"""Each method, whether or not it would be picked, contains the exact value and is narrow."""

from fractions import Fraction

import pytest
from gmpy2 import mpq
from oracles import integrated, random_unit

import kmexact as km
from kmexact.core.backends import backend_named
from kmexact.core.real import Real
from kmexact.engine.digits import choice, walks
from kmexact.engine.digits.methods import (
    asymptotic_series,
    binomial_series,
    catalan_series,
    finite_sum,
    quadrature,
    short_recursion,
)
from kmexact.engine.point import Point


def by_diagonals(m, n, point, bits):
    if n - m < 40:
        return short_recursion.distance(m, n, point, bits, choice.residual, choice.moment)
    return None


METHODS = {
    "R picked": ("R", choice.residual),
    "R asymptotic": ("R", asymptotic_series.residual),
    "R binomial": ("R", binomial_series.residual),
    "M picked": ("M", choice.moment),
    "M asymptotic": ("M", asymptotic_series.moment),
    "M Catalan": ("M", catalan_series.moment),
    "c picked": ("c", choice.distance),
    "c diagonals": ("c", by_diagonals),
    "c asymptotic": ("c", asymptotic_series.distance),
    "c quadrature": ("c", lambda *given: walks.distance(*given, quadrature.plan)),
    "c finite sum": ("c", lambda *given: walks.distance(*given, finite_sum.plan)),
}
ABSOLUTE = ("c asymptotic", "c quadrature", "c finite sum")


def point_at(alpha, ell):
    return Point(Real(mpq(alpha)), Real(mpq(ell)))


@pytest.mark.parametrize(("backend", "cases"), [("arb", 40), ("mpmath", 6)])
@pytest.mark.parametrize("label", METHODS)
def test_against_the_exact_value(label, backend, cases, rng):
    name, choose = METHODS[label]
    while cases:
        alpha, ell = random_unit(rng), random_unit(rng)
        m, bits = rng.choice([1, 2, 7, 60, 400, 1100]), rng.choice([8, 24, 60, 200, 600])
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


@pytest.mark.parametrize("label", ["R picked", "M picked", "c picked", "c quadrature"])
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
def test_the_two_large_index_methods_for_c_agree(m, rng):
    root = int(m**0.5)
    point = point_at(Fraction(rng.randint(1, 9), 10), 1 - Fraction(3, root))
    series, rule = (
        METHODS[label][1](m, m + 2 * root, point, 700).enclose(backend_named("arb"))
        for label in ("c asymptotic", "c quadrature")
    )
    assert series.overlaps(rule)
    assert min(series.rel_accuracy_bits(), rule.rel_accuracy_bits()) > 680


@pytest.mark.parametrize("m", [10**12, 10**99])
@pytest.mark.parametrize("near_one", [False, True])
def test_the_window_agrees_with_quadrature_at_huge_m(m, near_one):
    small = Fraction(700, m)
    point = point_at(1 - small if near_one else small, Fraction(9, 10))
    n = m + (90 if near_one else m // 20)
    summed, rule = (
        METHODS[label][1](m, n, point, 300) for label in ("c finite sum", "c quadrature")
    )
    assert (summed.name, rule.name) == ("finite sum", "quadrature")
    balls = [method.enclose(backend_named("arb")) for method in (summed, rule)]
    assert balls[0].overlaps(balls[1])
    assert min(ball.rel_accuracy_bits() for ball in balls) > 280
