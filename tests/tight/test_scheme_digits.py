"""Mann schemes and varying steps in balls, held to fractions, to closed forms and to mpmath."""

import json
from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy
from gmpy2 import mpq
from tight.test_mann import random_array
from tight.transport_oracles import inside_out

import kmexact as km
from kmexact.analysis import varying
from kmexact.core.arithmetic import precision, to_arb
from kmexact.core.real import Real
from kmexact.core.rounding import round_rational
from kmexact.quantities.mann import scheme_of


def random_steps(rng, count):
    """Ties, ones and very short steps are all common."""
    top = rng.choice([2, 6, 1000])
    shrink = rng.choice([1, 1, 20])
    return [mpq(rng.randint(1, top), top * rng.choice([1, shrink])) for _ in range(count)]


def assert_holds(balls, exact, rng):
    """The ball itself, with no fraction to fall back on: it has the value, and is narrow."""
    bits = rng.choice([20, 64, 300])
    ball = balls.run(bits + balls.lost)
    with precision(5000):
        assert ball.contains(to_arb(exact)) or ball == to_arb(exact)
    assert ball.rel_accuracy_bits() > bits - 16


@pytest.mark.parametrize("kind", ["varying", "halpern", "array"])
def test_balls_hold_the_fractions(rng, kind):
    for _ in range(15 if kind == "array" else 60):
        last, ell = rng.randint(1, 7 if kind == "array" else 16), mpq(rng.randint(3, 7), 7)
        if kind == "array":
            mann = km.Mann(random_array(rng, last))
        else:
            mann = getattr(km.Mann, kind)(random_steps(rng, last))
        m = rng.randrange(last)
        assert_holds(scheme_of(mann).balls(m, last, Real(ell)), mann.d(m, last, ell), rng)
        assert_holds(scheme_of(mann).balls(last, None, Real(ell)), mann.S(last, ell), rng)


def test_the_walk_holds_the_recursion(rng):
    for _ in range(60):
        n, ell = rng.choice([1, 2, 5, 20, 90]), mpq(rng.randint(1, 7), 7)
        steps, m = random_steps(rng, n), rng.randrange(n)
        balls = varying._balls(m, list(map(Real, steps)), Real(ell))
        assert_holds(balls, km.varying.c(m, n, steps, ell), rng)
        rounded = [str(round_rational(3 * R, 2)) for R in km.varying(steps, ell)]
        assert list(map(str, km.varying(steps, ell, digits=2, kappa=3))) == rounded


def test_a_constant_step_agrees_with_value():
    for alpha, ell in ("1/sqrt(2)", 1), ("0.3", "cos(1/5)"):
        assert str(km.Mann.varying(alpha).S(80, ell, digits=30)) == str(
            km.S.value(80, alpha, ell, 30)
        )
        steps = [alpha] * 1500
        assert str(km.varying.R(1500, steps, ell, digits=30)) == str(
            km.R.value(1500, alpha, ell, 30)
        )
        assert str(km.varying.c(700, 1500, steps, ell, digits=30)) == str(
            km.c.value(700, 1500, alpha, ell, 30)
        )


def test_irrational_steps_against_mpmath(shell):
    with mpmath.workdps(60):
        steps = [mpmath.mpf(1)] + [1 / mpmath.sqrt(n + 1) for n in range(1, 14)]
        ell = mpmath.exp(mpmath.mpf(-1) / 10)

        @cache
        def row(n):
            return [(1 - steps[n]) * weight for weight in (row(n - 1) if n else [])] + [steps[n]]

        @cache
        def c(m, n):
            pairs = ((i, j) for i in range(m + 1) for j in range(m + 1, n + 1))
            return sum(
                row(m)[i] * row(n)[j] * (ell * c(i - 1, j - 1) if i else 1) for i, j in pairs
            )

        def exactly(x):
            return Fraction(mpmath.nstr(x, 55))

        d = inside_out(lambda n: list(map(exactly, row(n))), exactly(ell))
        wanted = {"mann d": mpq(d(5, 9)), "varying": mpq(exactly(c(5, 9)))}
    for command, value in wanted.items():
        flags = "--alphas", "1/sqrt(n+1)", "--ell", "exp(-1/10)", "--digits", 40
        assert shell(*command.split(), 5, 9, *flags).out == f"{round_rational(value, 40)}\n"


def test_irrational_steps_may_be_written_in_any_way(shell, tmp_path):
    (path := tmp_path / "steps.csv").write_text("n,alpha\n1,1/sqrt(2)\n2,3^(-1/2)\n3,0.5\n")
    ways = ["1/sqrt(n+1)", ["sqrt(2)/2", "sqrt(1/3)", 0.5], lambda n: 1 / sympy.sqrt(n + 1), path]
    for answer in (
        lambda steps: km.varying.R(3, steps, 1, digits=25),
        lambda steps: km.Mann.varying(steps).S(3, 1, digits=25),
        lambda steps: km.Mann.halpern(steps).d(1, 3, 1, digits=25),
    ):
        assert len({str(answer(steps)) for steps in ways}) == 1
    path.write_text("1/sqrt(2)\nsqrt(2)\n")
    result = shell("varying", "--file", path, "--ell", 1, "--digits", 5)
    assert result.status == 2 and "line 2" in result.err and "out of range" in result.err


def test_ties_zeros_and_tiny_values():
    assert str(km.Mann.varying("1/2").S(2, 1, digits=2)) == "6.2e-1"  # 5/8
    assert str(km.Mann.halpern("1/2").S(1, 1, digits=1, kappa="1/3")) == "2e-1"  # 1/4
    assert str(km.varying.R(2, ["1/2"] * 2, 1, digits=2, kappa=3)) == "1.9e+0"  # 15/8
    assert str(km.varying.c(2, 2, "1/sqrt(n+1)", 1, digits=3)) == "0"
    assert str(km.Mann.varying("1/sqrt(n+1)").d(4, 4, 1, digits=3)) == "0"
    assert str(km.Mann.varying(1).S(9000, "0.1", digits=3)) == "1.00e-9000"
    # Equal steps leave β^(m+1)·ℓ^m, whether or not they are plainly equal.
    for steps in "1/sqrt(10)", "sqrt(n)/sqrt(10*n)":
        assert str(km.Mann.halpern(steps).d(199, 200, 1, digits=3)) == "1.00e-100"
    steps, ell = ["1-exp(-300)"] * 40, "exp(-310)"
    assert str(km.varying(steps, ell, digits=9)[40]) == str(km.R.value(40, steps[0], ell, 9))
    short = "sqrt(2)*1e-200"
    for found in (
        km.Mann.varying(short).d(3, 5, 1, digits=4),
        km.varying(3, 5, [short] * 5, 1, digits=4),
    ):
        assert str(found) == "2.828e-200"


def test_many_digits_of_short_fractions_need_no_balls(monkeypatch):
    monkeypatch.setattr(varying.varying_steps, "residuals", None)
    assert str(km.varying([1] * 49 + ["1/2"], 1, digits=5000)[50]) == f"7.5{'0' * 4998}e-1"


def test_optimal_halpern_obeys_its_recurrence():
    best, S = km.Mann.optimal_halpern(), mpq(1)
    for n in range(13):
        assert best.S(n, 1) == S and best.weights(n + 1)[-1] == 1 - S / 2
        S -= S**2 / 4
    with mpmath.workdps(70):
        S = mpmath.mpf(1)
        for n in range(2001):
            if n in (3, 22, 23, 2000):
                wanted = round_rational(mpq(mpmath.nstr(S, 65)), 50)
                assert str(best.S(n, 1, digits=50)) == str(wanted)
            S -= S**2 / 4
    assert best.is_monotone(200)


@pytest.mark.parametrize("ell", ["1/3", "1/2", "5/8", "3/4", "1"])
def test_no_nearby_halpern_steps_do_better(rng, ell):
    best = km.Mann.optimal_halpern(ell)
    steps = [best.weights(n)[-1] for n in range(1, 7)]
    for _ in range(30):
        moved = [min(1, step + mpq(rng.randint(-9, 9), 1000)) for step in steps]
        assert km.Mann.halpern(moved).S(6, ell) >= best.S(6, ell)


def test_json_keeps_the_fraction_where_there_is_one(shell):
    def fields(text):
        return json.loads(shell("mann", "S", *text.split(), "--digits", 4, "--json").out)

    found = fields("2 --halpern --alphas optimal --ell 1")
    assert (found["value"], found["rounded"], found["monotone"]) == ("39/64", "6.094e-1", True)
    assert fields("2 --halpern --alphas optimal --ell 1 --no-fraction")["value"] == "6.094e-1"
    found = fields("9 --halpern --alphas 1/sqrt(n+1) --ell 1")
    assert found["value"] == found["rounded"] and found["monotone"] is False


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("mann S 3 --alphas 1/sqrt(n+1) --ell 1", "for digits"),
        ("varying 3 --alphas 1/sqrt(n+1) --ell 1", "for digits"),
        ("varying 3 --alpha 1/2 --ell 1 --kappa pi", "for digits"),
        ("plan 1 2 --alpha sqrt(1/2) --ell 1", "give a fraction"),
        ("mann S 3 --alphas optimal --ell 1", "add --halpern"),
        ("mann S 3 --alphas sqrt(n) --ell 1 --digits 5", "step 2"),
        ("mann S 3 --halpern --ell 1 --no-fraction", "give --digits"),
        ("mann S 10^5 --alphas 1/sqrt(n+1) --ell 1 --digits 5", "smaller indices"),
        ("mann S 500 --alphas 1/sqrt(n+1) --ell 1 --digits 10^5", "fewer digits"),
        ("varying 10^7 --alphas 1/sqrt(n+1) --ell 1 --digits 5", "past the limit"),
    ],
)
def test_refusals(shell, arguments, cause):
    result = shell(*arguments.split())
    assert (result.status, result.out) == (2, "") and cause in result.err
