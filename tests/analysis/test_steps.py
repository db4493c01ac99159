import json
from fractions import Fraction

import mpmath
import pytest
from oracles import recursion, rounded

import kmexact as km


def test_a_given_step_against_the_recursion(rng):
    """The tolerance is at, just above or just below κ·R_m."""
    for _ in range(60):
        alpha, ell = Fraction(rng.randint(1, 10), 10), Fraction(rng.randint(1, 7), 7)
        if alpha == ell == 1:
            continue
        m, kappa, c = rng.randint(1, 8), Fraction(rng.randint(1, 30), 7), recursion(alpha, ell)
        side = rng.choice([-1, 0, 1])
        tol = kappa * c(m, m + 1) / alpha * (1 + Fraction(side, 10 ** rng.choice([5, 50, 6000])))
        found = km.steps(tol, ell, alpha, kappa=kappa, digits=4)
        m += side < 0
        assert (found.m, found.alpha) == (m, alpha)
        assert str(found.bound) == rounded(kappa * c(m, m + 1) / alpha, 4)
        assert str(found.previous) == rounded(kappa * c(m - 1, m) / alpha, 4)
        if ell == 1:
            assert found.picard is None
        else:
            assert kappa * ell**found.picard <= tol < kappa * ell ** (found.picard - 1)


@pytest.mark.parametrize(
    ("tol", "ell"),
    [
        ("0.3", "0.9"),
        ("1e-6", "0.999"),
        ("1e-1000", "0.9"),
        ("1e-1000", "1-1e-60"),
        ("1e-10", "1-1e-30"),
        ("1e-30", "1/2+1e-20"),
        ("1e-40", "1"),
        ("1e-9", "cos(pi/1000)"),
    ],
)
@pytest.mark.parametrize("digits", [1, 15])
def test_the_printed_best_step_achieves_the_least_m(shell, tol, ell, digits):
    found = json.loads(shell("steps", "--tol", tol, "--ell", ell, "--digits", digits, "--json").out)
    m = int(found["m"])
    with mpmath.workdps(150):
        assert km.R.value(m, found["alpha"], ell, 120).upper < mpmath.mpf(tol)
        assert km.optimal(m - 1, ell, 120).bound.lower > mpmath.mpf(tol)


def test_a_tolerance_at_the_least_bound_needs_the_exact_step(shell):
    found = json.loads(shell("steps", "--tol", "13/18", "--ell", "0.9", "--json").out)
    assert (found["m"], found["alpha"]) == ("1", "5/9")
    assert km.steps("13/18 - 1e-500", "0.9").m == 2


def test_a_tolerance_barely_above_the_least_bound():
    tol = Fraction(str(km.optimal(5, "0.9", 80).bound)) + Fraction(1, 10**79)
    found = km.steps(tol, "0.9", digits=2)
    assert found.m == 5 and km.R.exact(5, found.alpha, "0.9") <= tol


@pytest.mark.parametrize("alpha", [None, 1, "1/2"])
@pytest.mark.parametrize("ell", [1, "0.9"])
@pytest.mark.parametrize("tol", [2, 3])
def test_no_step_is_needed_from_kappa_up(tol, ell, alpha):
    found = km.steps(tol, ell, alpha, kappa=2)
    assert (found.m, found.picard, found.previous, found.bound) == (0, 0, None, 2)


def test_exact_powers():
    assert km.steps("1e-100000", "0.1").m == 100_000
    assert km.steps("0.9^500", "0.9", 1).picard == 500
    assert km.steps("1-1e-300", "0.9").picard == 1


def test_a_picard_count_past_pythons_limit_on_digits(shell):
    found = json.loads(shell("steps", "--tol", "0.1", "--ell", "1-1e-5000", "--json").out)
    assert found["picard"].startswith("2302585092994") and len(found["picard"]) == 5001


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("--tol 0.5 --ell 1 --alpha 1", "never reaches"),
        ("--tol 1e-1000 --ell 1", "10^100"),
        ("--tol 0.5 --ell 1-1e-200 --alpha 1", "10^100"),
        ("--tol 0 --ell 0.9", "tol > 0"),
        ("--tol 0.1 --ell 0.9 --kappa -1", "kappa > 0"),
        ("--tol 0.1 --ell 0.9 --alpha 0", "0 < alpha"),
    ],
)
def test_refusals(shell, arguments, named):
    result = shell("steps", *arguments.split())
    assert (result.status, result.out) == (2, "") and named in result.err


def test_a_power_of_a_root_may_equal_the_tolerance():
    assert km.steps("0.81", "sqrt(0.9)", "1/2").picard == 4
    assert km.steps("0.81", "sqrt(0.9)", 1).m == 4


def test_a_tie_in_picard_is_settled_by_the_laws_of_exponents():
    question = {"tol": "exp(-10)", "ell": "exp(-1/1000)"}
    found = km.steps(**question, alpha="1/2")
    assert (found.m, found.picard, found.note) == (11028, 10_000, None)
    assert km.steps(**question, alpha=1).m == 10_000
    assert km.steps(tol="pi", kappa="pi", ell="0.9").m == 0


def test_a_picard_count_that_cannot_be_settled_does_not_cost_the_answer(shell):
    question = "steps", "--tol", "1-sin(1)^2", "--ell", "cos(1)", "--alpha"
    wanted = km.steps(tol="0.2919", ell="cos(1)", alpha="1/2").m
    status, out, err = shell(*question, "1/2")
    assert (status, out.split()[1], out.split()[-1]) == (0, str(wanted), "undecided")
    assert "2 or the next" in err
    data = json.loads(shell(*question, "1/2", "--json").out)
    assert data["picard"] is None and "undecided" in data["note"]
    assert shell(*question, 1).status == 3  # here the count is the answer
