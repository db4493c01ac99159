import json
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from flint import acb, arb
from oracles import ball

import kmexact as km
from kmexact.core.numbers import read_real
from kmexact.engine.digits.profile_integrals import moments


def integrated_moment(k, y, ell):
    sigma = ball(ell).sqrt()

    def integrand(theta, _):
        D = 1 + ball(ell) - 2 * sigma * theta.cos()
        return D ** (k - 1) * (-y * D).exp() * theta.sin() ** 2

    return 2 * ball(ell) * acb.integral(integrand, 0, arb.pi()).real / arb.pi()


def test_moments_enclose_the_integrals_at_any_precision(rng):
    for _ in range(30):
        ell, bits = Fraction(rng.randint(1, 99), 100), rng.choice([1, 4, 20, 100])
        with flint.ctx.workprec(200):
            y = arb(2) ** rng.randint(-12, 10)
            for k, found in enumerate(moments(y, read_real(ell, "ell"), 4, bits)):
                assert found.contains(integrated_moment(k, y, ell))
                assert found.rad() < arb(2) ** -bits


@pytest.mark.parametrize("ell", ["0.01", "1/2", "0.9", "1-1e-9", "1"])
@pytest.mark.parametrize("c", ["1e-9", "3", "1e7"])
def test_the_profile_is_the_limit_of_R(ell, c):
    m, scale = 10**70, read_real(c, "c").rational
    with mpmath.workdps(50):
        limit = km.R.value(m, 1 - scale / m, ell, 45) / km.R.value(m, 1, ell, 45)
        assert abs(km.profile(ell, c, 40).value / limit - 1) < 1e-38


@pytest.mark.parametrize("ell", ["1/2+1e-12", "0.6", "0.9", "0.999", "1-1e-12"])
def test_the_two_terms_of_the_best_step(ell):
    """m²(α_ℓ(m) − 1 + c*/m) − d falls like 1/m."""
    found = km.profile(ell, digits=150)
    c, d = Fraction(str(found.c)), Fraction(str(found.correction))
    rests = [
        m * (m * (c - m * Fraction(str(km.optimal(m, ell, 150).beta))) - d)
        for m in (10**35, 10**40)
    ]
    assert abs(rests[0] / rests[1] - 1) < 1e-6
    with mpmath.workdps(40):
        limit = km.optimal(10**60, ell, 40).bound / km.R.value(10**60, 1, ell, 40)
        assert abs(found.value / limit - 1) < 1e-35


def test_the_minimiser_as_ell_rises_to_one():
    assert str(km.profile("1-1e-300").c) == "5.00000000000000e+299"
    assert str(km.profile("0.9", 0).value) == "1.00000000000000e+0"


@pytest.mark.parametrize(
    ("ell", "c", "named"),
    [("1/2", None, "1/2 < ell < 1"), (1, None, "1/2 < ell < 1"), (1, -1, "c >= 0")],
)
def test_the_profile_names_its_assumptions(ell, c, named):
    with pytest.raises(km.InputError, match=named):
        km.profile(ell, c)


def test_the_profile_refuses_too_much_work():
    with pytest.raises(km.LimitError):
        km.profile("0.9", digits=100_000)
    with pytest.raises(km.LimitError):
        km.profile("0.9", "1e200")


@pytest.mark.parametrize(
    ("alpha", "ell"),
    [("1/2", "1"), ("1/10", "1"), ("3/4", "0.81"), ("2/5", "0.99"), ("2/3", "1/4")],
)
@pytest.mark.parametrize("order", [0, 1, 6])
def test_the_expansion_errs_by_its_next_term(alpha, ell, order):
    m = 10**9 if ell == "1" else 30_000 if ell != "0.99" else 3 * 10**7
    series, longer = km.expansion(order, alpha, ell), km.expansion(order + 1, alpha, ell)
    with mpmath.workdps(digits := 200 if ell in ("1", "0.99") else 1000 if ell == "0.81" else 1600):
        error = km.R.value(m, alpha, ell, digits) - series.value(m, digits).mpf
        following = (longer.scale * longer.coefficients[-1] / longer.m ** (order + 1)).evalf(
            30, subs={longer.m: m}
        )
        assert abs(error / mpmath.mpf(following) - 1) < 0.3


@pytest.mark.parametrize("ell", ["1", "0.9", "4/9"])
def test_symbolic_coefficients_agree_with_those_at_a_point(ell):
    fixed, general = km.expansion(4, "2/3", ell), km.expansion(4, ell=1 if ell == "1" else None)
    point = {km.alpha: sympy.Rational(2, 3), km.ell: sympy.Rational(ell), general.m: 50}
    wanted = sympy.Float(str(fixed.value(50, 40)), 40)
    for series in (fixed, general):
        assert abs(series.expr.subs(point).evalf(50) / wanted - 1) < 1e-38


def test_the_expansion_of_the_central_binomial_coefficient():
    """R_m = C(2m+1, m)/4^m at α = 1/2 and ℓ = 1, so R_{m+1}·(2m+4) = R_m·(2m+3)."""
    h = sympy.Symbol("h")
    terms = km.expansion(6, "1/2", 1).coefficients
    now = sum(a * h**k for k, a in enumerate(terms))
    following = sum(a * h**k * (1 + h) ** (-k - sympy.S.Half) for k, a in enumerate(terms))
    assert terms[0] == 1
    assert (following * (2 + 4 * h) - now * (2 + 3 * h)).series(h, 0, 8).removeO() == 0


def test_the_expansion_refuses():
    with pytest.raises(km.InputError, match="alpha < 1"):
        km.expansion(2, 1, "0.9")
    with pytest.raises(km.InputError, match="give alpha and ell"):
        km.expansion(2).value(10)
    with pytest.raises(km.LimitError):
        km.expansion(5000)


def test_shell(shell):
    assert json.loads(shell("profile", "--ell", 0.9, "--digits", 3, "--json").out) == {
        "ell": "0.9",
        "digits": 3,
        "c": "3.59e+0",
        "value": "4.82e-1",
        "correction": "1.15e+1",
    }
    assert json.loads(shell("expansion", 1, "--ell", 1, "--json").out)["coefficients"] == [
        "1",
        "-3/8 - 1/(4*eta)",
    ]
    long = shell("expansion", 30, "--alpha", "1e-200", "--ell", 1)
    assert long.status == 0 and len(long.out.splitlines()[-1]) > 4300


def test_long_input_to_the_expansion(shell):
    assert "10^400" in shell("expansion", 1, "--alpha", "1/2", "--ell", "1e-5000").err
    assert "--at needs a point" in shell("expansion", 150, "--at", 5).err
    series = km.expansion(12, alpha="1e-400", ell=1)
    assert series.coefficients[-1].q > 10**4300
    assert f"/{flint.fmpz(series.coefficients[-1].q)})" in str(series)


@pytest.mark.parametrize(("alpha", "m"), [("1/2", 700), ("4/5", 10**6), ("1-1e-30", 10**36)])
def test_the_expansion_of_s_errs_by_its_next_term(alpha, m):
    series, longer = (km.expansion(k, alpha, 1, quantity="S", digits=40) for k in (5, 6))
    assert series.coefficients == longer.coefficients[:-1] and "S_m" in series._repr_latex_()
    with mpmath.workdps(70):
        total = series.value(m, 60).mpf
        following = (longer.scale * longer.coefficients[-1] / longer.m**6).subs(longer.m, m)
        assert abs((km.S.value(m, alpha, 1, 60) - total) / following.evalf(30) - 1) < 0.1
        assert abs(series.expr.subs(series.m, m).evalf(50) / total - 1) < 1e-38


def test_the_expansion_of_s_in_the_shell(shell):
    flags = "--alpha", "1/2", "--ell", 1, "--quantity", "S"
    found = json.loads(shell("expansion", 2, *flags, "--at", 1000, "--digits", 5, "--json").out)
    assert found["coefficients"] == ["1", "1.2655", "-10.726"]
    assert found["sum"] == found["S"] == "2.9171e-2"
    assert len(shell("expansion", 1, *flags, "--digits", 4400).out.split()[-1]) == 4401
    for changed, cause in [
        (("--alpha", "0.49"), "alpha >= 1/2"),
        (("--ell", "0.9"), "ell = 1"),
        (("--quantity", "M"), "choose R or S"),
        ((9000,), "past the limit"),
    ]:
        assert cause in shell("expansion", *flags, *changed).err
