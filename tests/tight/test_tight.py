import json
from fractions import Fraction

import flint
import pytest
import sympy
from gmpy2 import mpq, remove
from oracles import random_unit, recursion, rounded
from tight.transport_oracles import constant_step, float_bounds, inside_out, linear_program

import kmexact as km
from kmexact.core.arithmetic import precision, to_arb, to_fmpq
from kmexact.core.backends import ARB
from kmexact.engine.transport import exact, fixed_point, two_sided_bounds
from kmexact.quantities.tight import RESIDUAL


def test_exact_and_value_match_the_greedy_plan(rng):
    for _ in range(150):
        alpha, ell, m = random_unit(rng), random_unit(rng), rng.randint(0, 8)
        n, digits = m + rng.randint(0, 6), rng.randint(1, 50)
        d, backend = inside_out(constant_step(alpha), ell), rng.choice(["arb", "mpmath"])
        assert km.d.exact(m, n, alpha, ell) == d(m, n) <= recursion(alpha, ell)(m, n)
        assert str(km.d.value(m, n, alpha, ell, digits, backend=backend)) == rounded(
            d(m, n), digits
        )
        weights = constant_step(alpha)(m)
        S = weights[0] + sum(weights[i] * ell * d(i - 1, m) for i in range(1, m + 1))
        assert km.S.exact(m, alpha, ell) == S
        assert str(km.S.value(m, alpha, ell, digits)) == rounded(S, digits)


@pytest.mark.parametrize("alpha", ["1/10", "1/3", "9/20", "1/2", "4/5", "1"])
@pytest.mark.parametrize("ell", ["3/5", "1"])
def test_highs_agrees(alpha, ell):
    d = linear_program(constant_step(Fraction(alpha)), Fraction(ell))
    for n in range(8):
        for m in range(n + 1):
            assert float(km.d.exact(m, n, alpha, ell)) == pytest.approx(d(m, n), abs=1e-9)


def test_the_fixed_point_ball_holds_the_value_and_is_narrow(rng):
    """Few bits, so that rows are cut short and the error bound matters."""
    for _ in range(40):
        alpha, ell = mpq(rng.randint(1, 15), 16), mpq(rng.choice([1, 4, 7, 8, 8]), 8)
        m, k, bits = rng.randint(1, 50), rng.choice([1, 1, 3, 60]), rng.choice([2, 10, 70])
        with precision(400):
            (ball,) = fixed_point.diagonal([m], k, RESIDUAL.read_point(alpha, ell), bits, ARB)
        with precision(400):
            assert ball.contains(to_arb(exact.distance(m, m + k, alpha, ell)))
        assert ball.rel_accuracy_bits() >= bits


def test_the_nested_kernel_matches_the_explicit_one_where_rows_are_cut_short(monkeypatch):
    questions = [(400, "1/2", 1), (300, "3/5", "0.9"), (300, "sqrt(1/2)", "0.999")]
    wanted = [str(km.S.value(*question, 20)) for question in questions]
    monkeypatch.setattr(fixed_point, "is_explicit", lambda point: False)
    found = [km.S.value(*question, 20) for question in questions]
    assert [(str(x), x.method) for x in found] == [(x, "nested transport") for x in wanted]


def test_a_large_index_matches_floats():
    for alpha, ell in [(0.5, 1), (0.8, 0.999)]:
        wanted = float_bounds(1200, alpha, ell)[1]
        assert float(km.S.value(1200, alpha, ell)) == pytest.approx(wanted, rel=1e-10)


@pytest.mark.parametrize("alpha", ["(3-sqrt(5))/2", "1-sqrt(1/2)", "sqrt(1/2)", "1/2-exp(-300)"])
def test_irrational_steps_even_where_the_plan_changes_shape(alpha):
    near = Fraction(str(sympy.N(sympy.sympify(alpha), 60)))
    wanted = inside_out(constant_step(near), Fraction(9, 10))(6, 9)
    assert str(km.d.value(6, 9, alpha, "0.9", 30)) == rounded(wanted, 30)


def test_exact_ties_round_to_even():
    ties = 0
    for alpha in ("1/2", "1/4"):
        for m in range(3, 8):
            value = km.S.exact(m, alpha, 1)
            digits = len(str(value.numerator * 5 ** (value.denominator.bit_length() - 1))) - 1
            ties += rounded(value, digits + 1).partition("e")[0].endswith("5")
            assert str(km.S.value(m, alpha, 1, digits)) == rounded(value, digits)
    assert ties == 10


def test_values_a_hair_from_a_tie():
    assert str(km.d.value(1, 10**30, "1/2", "1/2", 1)) == "7e-1"  # just below ℓ_α = 0.75
    assert str(km.d.value(2, 10**9, "1/4", 1, 3)) == "1.00e+0"


def test_huge_indices_are_settled_by_two_sided_bounds():
    found = km.S.value(10**12, "3/4", "0.9", 30)
    assert (str(found), found.method) == (
        str(km.R.value(10**12, "3/4", "0.9", 30)),
        "two-sided bounds",
    )
    for alpha, ell in [("1/2", "1/100"), ("1/4", "1/100"), ("0.999999", "1")]:
        for n in (51, 56):
            point = RESIDUAL.read_point(alpha, ell)
            ball = two_sided_bounds.distance(50, n, point, 10, 100).enclose(ARB)
            with precision(400):
                assert ball.contains(to_arb(km.d.exact(50, n, alpha, ell)))


def test_polynomials_in_both_bases_and_with_a_parameter_fixed(rng):
    for _ in range(25):
        alpha, ell = Fraction(rng.randint(5, 10), 10), Fraction(rng.randint(1, 7), 7)
        m = rng.randint(0, 6)
        n, d = m + rng.randint(0, 4), inside_out(constant_step(alpha), ell)
        for quantity, indices, wanted in [
            (km.d, (m, n), d(m, n)),
            (km.S, (m,), d(m, m + 1) / alpha),
        ]:
            positive = quantity.poly(*indices, basis="positive")
            assert quantity.poly(*indices).eval((alpha, ell)) == wanted
            assert positive.eval((alpha, 1 - alpha, ell)) == wanted
            assert len({i + j for i, j, _ in positive.monoms()}) == 1
            assert quantity.poly(*indices, alpha=alpha).eval(ell) == wanted
            assert quantity.poly(*indices, ell=ell).eval(alpha) == wanted
            assert (
                quantity.poly(*indices, ell=ell, basis="positive").eval((alpha, 1 - alpha))
                == wanted
            )


def test_the_polynomial_is_wrong_below_a_half_and_says_so(shell):
    assert km.S.poly(3).eval((Fraction(1, 4), 1)) != Fraction(km.S.exact(3, "1/4", 1))
    printed = shell("poly", "S", 3)
    assert sympy.sympify(printed.out).expand() == km.S.poly(3).as_expr()
    assert "alpha >= 1/2" in printed.err
    assert json.loads(shell("poly", "d", 1, 3, "--json").out)["valid_for"] == "alpha >= 1/2"
    assert shell("poly", "R", 3).err == ""
    refused = shell("poly", "d", 1, 3, "--alpha", "0.49")
    assert (refused.status, refused.out) == (2, "")
    assert "alpha >= 1/2" in refused.err


@pytest.mark.parametrize(
    "arguments",
    [
        "value S 10^9 --alpha 1/2 --ell 1 --digits 50000",
        "value S 10^100 --alpha 1/3 --ell 1",
        "value S 10^5 --alpha 1/100 --ell 1",
        "value S 10^4 --alpha 1/2 --ell 1 --digits 100000",
        "value d 3 10^30 --alpha 1e-30 --ell 1 --digits 50",
        "exact S 10^4 --alpha 3/4 --ell 1",
        "exact S 10^100 --alpha 1e-400 --ell 1",
        "exact d 1 10^6 --alpha 1/3 --ell 1",
        "poly S 1000",
        "poly S 10^100 --ell 1",
        "poly d 1 10^7 --alpha 1/2",
        "value S 3 --alpha 0 --ell 1",
        "exact d 3 2 --alpha 1/2 --ell 1",
    ],
)
def test_refusals(shell, arguments):
    result = shell(*arguments.split())
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)


def test_the_leading_term_at_each_power_of_ell():
    """From this, docs/reference/tight.md concludes that S obeys no polynomial recurrence."""
    for n in range(1, 16):
        for m in range(n):
            leading = [(row.degree(), row.leading_coefficient()) for row in exact.in_beta(m, n)]
            assert leading == [((s + 1) * (n - s) + s, -1) for s in range(m + 1)]
    for m in range(1, 40, 2):
        assert remove(km.S.exact(m, "1/2", 1).denominator, 2) == (1, (m + 3) ** 2 // 4 - 2)


@pytest.mark.parametrize(("alpha", "ell"), [("1/2", "1"), ("2/3", "4/5"), ("9/10", "1/7")])
def test_the_generating_function(alpha, ell, monkeypatch):
    count, a, lipschitz = 14, to_fmpq(mpq(alpha)), to_fmpq(mpq(ell))
    with monkeypatch.context() as patch:
        patch.setattr(flint.ctx, "cap", 2 * count + 12)
        b, t = 1 - a, flint.fmpq_series([0, 1])

        def P(x):
            return b * lipschitz * t * (x - t) * (1 - b * x) / (1 - b * x - a * lipschitz * t)

        x, W, top, bottom = b * t, 1, 0, 0
        for _ in range(2 * count + 12):
            x = b * t - P(x)
        for _ in range(count + 2):
            top, bottom = top + W * x * x / (1 - x), bottom + W * x
            W, x = W * P(x) / (b * x - b * t + P(b * x)), b * x
        series = (top / bottom / (b * t)).coeffs()
    assert series[:count] == [to_fmpq(km.S.exact(m, alpha, ell)) for m in range(count)]


def test_a_tiny_step_needs_no_recursion():
    """β^m ≤ S_m ≤ 1, so the digits are those of 1; and d_{m,n} is about (n−m)·α."""
    assert str(km.S.value(10**6, "1e-400", 1)) == "1.00000000000000e+0"
    assert str(km.d.value(3, 10**30, "1e-30", 1)) == "6.32120558828558e-1"  # 1 − 1/e
    found = km.d.value(30, 37, "1e-60", "1/3", digits=40)
    assert found.method == "two-sided bounds"
    assert str(found) == rounded(km.d.exact(30, 37, "1e-60", "1/3"), 40)
