import math
import re

import mpmath
import pytest
import sympy
from flint import acb, arb
from gmpy2 import mpq

import kmexact as km
from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.backends import ARB
from kmexact.core.real import Computed
from kmexact.engine.transport import choice, contour, generating_function
from kmexact.engine.transport.generating_function import Parameters
from kmexact.explore.comparison import Comparison, cancelled_bits
from kmexact.quantities.tight import RESIDUAL


def random_point(rng):
    """Often at an end: α = 1/2 or near 1, and ℓ = 1, near 1 or near 0."""
    small, unit = mpq(1, 10 ** rng.randint(1, 12)), mpq(rng.randint(1, 99), 100)
    alpha = rng.choice([mpq(1, 2), 1 - small, 1 - unit / 2])
    small = mpq(1, 10 ** rng.randint(1, 12))
    return alpha, rng.choice([mpq(1), 1 - small, 1 - unit / 8, unit, small])


def test_the_continued_fraction_sums_the_exact_series(rng):
    for _ in range(12):
        alpha, ell = random_point(rng)
        with precision(200):
            p = Parameters.at(RESIDUAL.read_point(alpha, ell))
            tau = acb(rng.uniform(-1, 1), rng.uniform(0.1, 1)) / 20
            rest, dropped = 1 - p.ell_alpha * tau**2, arb(0, 2) * abs(tau) ** 30
            for function, quantity in [
                (generating_function.tight, km.S),
                (generating_function.recursive, km.R),
            ]:
                terms = (to_arb(quantity.exact(m, alpha, ell)) * tau ** (2 * m) for m in range(15))
                found = (1 - function(p, tau, rest)) / rest
                assert (sum(terms) + acb(dropped, dropped)).contains(found)


def test_the_bounds_that_hold_where_the_disc_is_regular(rng):
    tried = 0
    for _ in range(300):
        with precision(150):
            p = Parameters.at(RESIDUAL.read_point(*random_point(rng)))
            radius = (rng.uniform(0.5, 3) / p.ell_alpha).mid()
            angle = arb(rng.choice([rng.uniform(0, 1.5), 10 ** rng.uniform(-6, 0)]))
            if generating_function.is_regular(p, radius):
                tau, tried = radius.sqrt() * acb(0, angle).exp(), tried + 1
                G = generating_function.tight(p, tau, 1 - p.ell_alpha * tau**2)
                assert (G / tau).imag > 0 and abs(G) * angle.sin() < 1
    assert 150 < tried < 300


def test_the_contour_holds_the_recursion(rng):
    for _ in range(12):
        point, m = RESIDUAL.read_point(*random_point(rng)), rng.randint(850, 1000)
        ball = contour.residual(m, point, 20).enclose(ARB)
        assert ball.contains(choice.residuals([m], point, 60)[0])
        assert ball.rel_accuracy_bits() >= 20


def test_the_error_bound_covers_a_rule_with_too_few_nodes():
    point = RESIDUAL.read_point("1/2", "0.99")
    (wanted,) = choice.residuals([400], point, 60)
    for nodes in (4, 10, 16):
        path = contour._Path(400, 12, nodes, 180, False, 150)
        with precision(150):
            ball = contour._integral(path, Parameters.at(point), contour._survival)
            assert ball.contains(wanted) and not wanted.contains(ball.mid())


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
def test_digits_match_the_recursion(backend):
    question = 1500, "sqrt(1/3)", "0.999"
    found = km.S.value(*question, 30, backend=backend)
    (ball,) = choice.residuals([1500], RESIDUAL.read_point(*question[1:]), 130)
    assert found.method == "contour integral"
    assert str(found) == str(Computed(lambda bits: ball).rounded(30))


@pytest.mark.parametrize(("m", "alpha", "ell"), [(1200, "1/2", "1/4"), (900, "0.8", "0.1")])
def test_the_direct_gap_holds_the_difference(m, alpha, ell):
    point = RESIDUAL.read_point(alpha, ell)
    ball, bits = contour.gap(m, point, 20).enclose(ARB), cancelled_bits(m, point) + 50
    (S,), R = choice.residuals([m], point, bits), Comparison(m, point).R.ball(bits)
    with precision(bits):
        assert ball.contains(R - S) and ball.rel_accuracy_bits() >= 16


@pytest.mark.parametrize("alpha", ["1/2", "3/4", "1-1e-30", "1/2+exp(-300)"])
@pytest.mark.parametrize("scaled_gap", [0, 1e-10, 1, 6])
def test_the_diffusion_limit_as_the_pole_meets_the_branch_point(alpha, scaled_gap):
    """At 1−ℓ = x/√m, the generating function is c/(√(1−t) + c′) to first order."""
    found = km.S.value(10**100, alpha, f"1-{scaled_gap}*1e-50", 20)
    with mpmath.workdps(150):
        a = mpmath.mpf(str(sympy.N(sympy.sympify(alpha, rational=True), 150)))
        b, gap = 1 - a, mpmath.mpf(str(scaled_gap)) / 10**50
        spread = mpmath.sqrt(a * b * (1 + b) * 10**100)
        x = gap * spread / 2
        shape = mpmath.exp(-x * x) / mpmath.sqrt(mpmath.pi) + x * (1 + mpmath.erf(x))
        wanted = shape / spread * (1 - a * gap) ** 10**100
        assert abs(found.lower / wanted - 1) < 1e-19


@pytest.mark.parametrize("ell", ["1", "1/2", "1e-30"])
def test_near_the_best_step_the_contour_matches_r(ell):
    """R − S is at most β²(m+1)·ℓ_α^m/α, and the whole cut lies inside the parabola."""
    point = RESIDUAL.read_point(f"1-3e-100*{ell}", ell)
    ball = contour.residual(10**100, point, 100).enclose(ARB)
    assert ball.rel_accuracy_bits() >= 100
    assert ball.contains(Comparison(10**100, point).R.ball(200))


def test_a_sweep_reaches_any_index():
    found = km.sweep("10^6,10^100", "1/2,0.9", "1/2,1-1e-50,1", digits=10, workers=1)
    assert {point.verdict for point in found} == {"holds"}
    assert float(found.largest.ratio) == pytest.approx(math.sqrt(3 / 2), rel=1e-9)
    for point in found:
        assert str(point.S) == str(km.S.value(point.m, point.alpha, point.ell, 10))
        if point.ell == "0.5":  # S's branch point lies beyond R's, so the gap is R's second term
            second = km.expansion(0, point.alpha, point.ell)
            wanted = second.scale.evalf(150, subs={second.m: point.m})
            assert abs(mpmath.mpf(str(wanted)) / point.gap.lower - 1) < 1e-3


def test_a_sweep_is_sized_at_every_index_past_the_recursion():
    assert km.sweep(10**12, "1/2", "1e-12", digits=3, workers=1).largest.verdict == "holds"
    with pytest.raises(km.LimitError, match=r"the gap at m = 10\^6"):
        km.sweep("10,10^6,10^12", "1/2", "1e-12", digits=3, workers=1)


@pytest.mark.parametrize("question", [(10**100, "1/3", 1, 15), (10**9, "1/2", "1-1e-5", 50_000)])
def test_a_refusal_gives_the_bracket(question):
    with pytest.raises(km.LimitError) as refusal:
        km.S.value(*question)
    low, high = map(mpmath.mpf, re.search(r"= \[(.*), (.*)\]$", str(refusal.value)).groups())
    R, ell = km.R.value(*question[:3]), km.R.value(1, 1, question[2])
    assert 1 - 1e-5 < low * (1 + ell.lower) / R.lower <= 1 <= high / R.upper < 1 + 1e-5
