import json
import pickle
from fractions import Fraction

import flint
import pytest
import sympy
from flint import fmpq, fmpq_poly
from oracles import ball, integrated, recursion, rounded

import kmexact as km


def residual_polynomial(m, ell):
    alpha = fmpq_poly([0, 1])
    return recursion(alpha, fmpq(ell.numerator, ell.denominator))(m, m + 1) / alpha


def cell(result):
    """The ends of the interval of numbers that round to a result."""
    centre, exponent = Fraction(str(result)), int(str(result).partition("e")[2])
    half = Fraction(10) ** (exponent + 1 - result.digits) / 2
    return centre - half, centre + half


def at(polynomial, x):
    value = polynomial(fmpq(x.numerator, x.denominator))
    return Fraction(int(value.p), int(value.q))


def test_small_m_against_the_recursion(rng):
    for _ in range(40):
        m, digits = rng.randint(2, 7), rng.randint(1, 40)
        near = Fraction(rng.randint(1, 4), 10 ** rng.randint(1, 25))
        ell = rng.choice([Fraction(1, 2) + near, 1 - near, Fraction(rng.randint(51, 99), 100)])
        best, R = km.optimal(m, ell, digits), residual_polynomial(m, ell)
        for low, high in (cell(best.alpha), [1 - end for end in cell(best.beta)][::-1]):
            assert at(R.derivative(), low) < 0 < at(R.derivative(), high)
        assert str(best.bound) == rounded(
            at(R, Fraction(str(km.optimal(m, ell, 60).alpha))), digits
        )


@pytest.mark.parametrize(
    ("m", "ell"),
    [
        (10**6, Fraction(99, 100)),
        (10**30, Fraction(99, 100)),
        (10**30, Fraction(1, 2) + Fraction(1, 10**8)),
        (10**12, 1 - Fraction(1, 10**12)),
    ],
)
def test_large_m_against_an_integrator(m, ell):
    best = km.optimal(m, ell, 8)
    beta = Fraction(str(best.beta))
    left, middle, right = (
        integrated("R", (m,), 1 - beta * (1 + Fraction(k, 10**6)), ell, 130) for k in (-1, 0, 1)
    )
    assert left > middle < right
    with flint.ctx.workprec(300):
        mantissa, _, exponent = str(best.bound).partition("e")
        assert abs(middle / flint.arb(10) ** int(exponent) - ball(Fraction(mantissa))) < 5.1e-8


@pytest.mark.parametrize(
    ("m", "ell", "printed"),
    [(10, "0.6", 0.975958), (500, "0.9", 0.992865), (100, "0.99", 0.715765)],
)
def test_the_papers_table(m, ell, printed):
    assert float(str(km.optimal(m, ell, 6).alpha)) == printed


def test_the_limits_at_m_ten_to_the_thirty():
    """With s = m(1−ℓ) of order 1 or less, v = 2α−1 solves v = s·(1−v²)/2 in the limit."""
    assert str(km.optimal(10**30, "1-1e-30", 12).alpha) == "7.07106781187e-1"
    assert Fraction(str(km.optimal(10**30, "1-1e-60", 40).alpha)) == Fraction(1, 2) + Fraction(
        1, 4 * 10**30
    )
    assert str(km.optimal(10**30, "1/2+1e-200", 12).beta) == "2.00000000000e-230"


@pytest.mark.parametrize(
    ("m", "ell", "alpha", "bound"),
    [
        (7, "1/2", 1, "1/128"),
        (3, "0.1", 1, "1/1000"),
        (2, 1, "1/2", "5/8"),
        (1, "0.9", "5/9", "13/18"),
    ],
)
def test_closed_forms(m, ell, alpha, bound):
    best = km.optimal(m, ell)
    assert best.exact == Fraction(alpha)
    assert (str(best.alpha), str(best.bound)) == (
        rounded(Fraction(alpha), 15),
        rounded(Fraction(bound), 15),
    )


def test_ties_go_to_even():
    assert str(km.optimal(1, "0.8", 2).alpha) == "6.2e-1"
    assert str(km.optimal(1, "0.8", 2).beta) == "3.8e-1"
    assert str(km.optimal(1, "0.8", 3).bound) == "6.88e-1"
    assert str(km.optimal(2, 1, 2).bound) == "6.2e-1"


def test_a_rational_minimiser_past_m_one_is_recognised():
    """Search for one: R_2′ is quadratic in ℓ, so a square discriminant gives a rational pair."""
    from kmexact.analysis.minimiser import minimum
    from kmexact.core.numbers import read_real

    R = km.R.poly(2).diff(km.alpha)
    steps = {sympy.Rational(p, q) for q in range(3, 40) for p in range(q // 2 + 1, q)}
    pairs = [
        (a, x) for a in sorted(steps) for x in R.eval(km.alpha, a).ground_roots() if 0.5 < x < 1
    ]
    assert pairs
    for alpha, ell in pairs[:3]:
        found = minimum(2, read_real(ell, "ell"))
        assert found.alpha.exact() == Fraction(str(alpha)) == 1 - found.beta.exact()
        assert found.bound.exact() == km.R.exact(2, alpha, ell)
        assert km.steps(found.bound.exact(), ell).alpha == found.alpha.exact()
        assert km.optimal(2, ell).minimal_polynomial().degree() == 1


def test_minimal_polynomial():
    for m, ell in ((1, "0.9"), (2, "3/4"), (5, "0.99"), (4, "0.2"), (6, "1")):
        best = km.optimal(m, ell, 40)
        polynomial = best.minimal_polynomial()
        assert polynomial.is_irreducible and polynomial.is_primitive and polynomial.LC() > 0
        low, high = (polynomial.eval(sympy.Rational(end)) for end in cell(best.alpha))
        assert low * high < 0
    with pytest.raises(km.InputError, match="rational ell"):
        km.optimal(3, "sqrt(1/2)").minimal_polynomial()
    with pytest.raises(km.LimitError):
        km.optimal(10**6, "0.9").minimal_polynomial()


def test_results_pickle():
    best = km.optimal(3, "0.9")
    assert pickle.loads(pickle.dumps(best)).minimal_polynomial() == best.minimal_polynomial()


def test_shell(shell):
    found = json.loads(shell("optimal", 2, "--ell", "3/4", "--digits", 5, "--json").out)
    assert (found["alpha"], found["bound"]) == ("7.3496e-1", "4.7758e-1")
    assert found["minimal_polynomial"] == "21*alpha**3 - 36*alpha**2 + 26*alpha - 8"
    refused = shell("optimal", 0, "--ell", "0.9")
    assert refused.status == 2 and "m >= 1" in refused.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("optimal", "10^6", "--ell", "cos(0.1)", "--digits", 100_000), "best step at m = 10^6"),
        (("optimal", "10^6", "--ell", "0.99", "--digits", 20_000, "--polynomial"), "polynomial"),
    ],
)
def test_a_search_past_the_limit_is_refused_before_it_starts(
    shell, monkeypatch, arguments, message
):
    monkeypatch.setattr("kmexact.analysis.minimiser._EVALUATIONS", 600)
    result = shell(*arguments)
    assert result.status == 2 and message in result.err


def test_kappa_scales_the_bound_and_not_the_step(shell):
    best = km.optimal(100, "0.9", 6, kappa=1000)
    assert (str(best.alpha), str(best.bound)) == ("9.65262e-1", "1.29629e-2")
    assert "1.88e+0" in shell("optimal", 2, "--ell", 1, "--digits", 3, "--kappa", 3).out  # 15/8
    assert shell("optimal", 2, "--ell", 1, "--kappa", -1).status == 2
