from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from gmpy2 import mpq
from oracles import integrated, random_unit, recursion, rounded

import kmexact as km


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
def test_correct_rounding_against_the_defining_recursion(backend, rng):
    for _ in range(60):
        alpha, ell, digits = random_unit(rng), random_unit(rng), rng.choice([1, 2, 5, 17, 90])
        c, m = recursion(mpq(alpha), mpq(ell)), rng.randint(0, 6)
        n = m + rng.randint(0, 5)
        assert str(km.c.value(m, n, alpha, ell, digits, backend=backend)) == rounded(
            c(m, n), digits
        )
        residual = km.R.value(m, alpha, ell, digits, backend=backend)
        assert str(residual) == rounded(c(m, m + 1) / alpha, digits)


def test_every_exact_tie_on_a_grid_rounds_to_even():
    ties = 0
    for alpha in "0.5", "0.1", "0.75", "1":
        for ell in "1", "0.5", "0.7":
            for quantity, indices in (km.R, (3,)), (km.M, (2,)), (km.c, (2, 5)), (km.R, (40,)):
                exact = quantity.exact(*indices, alpha, ell)
                figures = Decimal(rounded(exact, 300)).as_tuple().digits
                text = "".join(map(str, figures)).rstrip("0")
                if len(text) > 1 and text.endswith("5"):
                    digits, ties = len(text) - 1, ties + 1
                    assert str(quantity.value(*indices, alpha, ell, digits)) == rounded(
                        exact, digits
                    )
    assert ties > 15


def test_values_a_hair_from_a_tie_at_huge_indices():
    # Just under ℓ_α^m = 0.75, and just over (1−ℓ)ℓ_α^m = 0.925·10^−m.
    assert str(km.c.value(1, 10**50, "1/2", "1/2", 1)) == "7e-1"
    assert str(km.R.value(10**20, "36/37", "3/40", 2)) == f"9.3e-{10**20 + 1}"
    assert str(km.R.value(10**20, 1, "0.1", 3)) == f"1.00e-{10**20}"


def test_c_at_a_tiny_step_and_at_m_zero():
    assert str(km.c.value(10**6, 10**6 + 15, "1e-50000", "1/2", 1)) == "1e-49999"
    assert str(km.c.value(10**50, 10**50 + 1, "1.5e-6000", "1/2", 1)) == "1e-6000"
    assert str(km.c.value(0, 1, "0.15", 1, 1)) == "2e-1"
    assert str(km.c.value(0, 2, "1/2", "sqrt(1/2)", 1)) == "8e-1"


def test_a_tie_hidden_in_irrational_input_is_undecided():
    with pytest.raises(km.UndecidedError) as caught:
        km.R.value(2, 1, "sqrt(0.15)", 1)
    assert float(caught.value.lower) == float(caught.value.upper) == 0.15


HARD_ALPHAS = ["1", "3/4", "1-3/{m}", "1e-9", "200/{m}", "2/3", "1/sqrt(2)"]
HARD_ELLS = ["1", "1-1e-60", "1-1/{m}", "1-5/sqrt({m})", "0.9", "1/4", "1e-400"]


@pytest.mark.parametrize("power", [4, 12, 40, 98])
def test_the_back_ends_agree_and_the_recursions_hold_at_hard_points(power, rng):
    m = 10**power
    for _ in range(12):
        alpha, ell = (rng.choice(texts).format(m=m) for texts in (HARD_ALPHAS, HARD_ELLS))
        n = m + rng.choice([2, 7, 10 ** (power // 2), 5 * m])
        for quantity, indices in (km.R, (m,)), (km.M, (m,)), (km.c, (m, n)):
            both = [quantity.value(*indices, alpha, ell, 20, backend=b) for b in ("arb", "mpmath")]
            assert str(both[0]) == str(both[1])
        with mpmath.workdps(500):
            a, L = (km.R.value(1, 1, x, 450).mpf for x in (alpha, ell))
            R, next_R = (km.R.value(k, alpha, ell, 130).mpf for k in (m, m + 1))
            M = km.M.value(m, alpha, ell, 130).mpf
            assert abs((1 - a + a * L) * R - a * (1 - a) * L * M - next_R) < 1e-125 * R
            c = [km.c.value(m - i, n - j, alpha, ell, 130).mpf for i in (0, 1) for j in (0, 1)]
            step = (1 - a) * (c[1] + c[2]) + (L * a * a - (1 - a) ** 2) * c[3]
            assert abs(step - c[0]) < 1e-125 * c[3]


def test_closed_forms_at_huge_m():
    m = 10**100
    with mpmath.workdps(400):
        half = mpmath.mpf(1) / 2
        logarithm = mpmath.loggamma(m + 1 + half) - mpmath.loggamma(m + 2)
        wanted = 2 * mpmath.exp(logarithm) / mpmath.sqrt(mpmath.pi)
        value = km.R.value(m, "1/2", 1, 200)
        assert value.lower < wanted < value.upper
        value = km.R.value(10**22, "1/2", "0.9", 30)
        assert value.lower < (mpmath.mpf(19) / 20) ** 10**22 / 10 < value.upper
    assert str(km.R.value(m, 0, "0.9", 3)) == "1.00e+0"
    assert str(km.c.value(m, m, "1/2", "0.9")) == "0"


def test_many_digits():
    exact = km.R.exact(20_000, "3/4", "0.999")
    value = km.R.value(20_000, "sqrt(3)/sqrt(16/3)", "0.999", 2500)
    assert value.method.endswith(" series")
    assert str(value) == rounded(exact, 2500)
    assert str(km.R.value(50, "1/3", "6/7", 100_000)) == rounded(
        km.R.exact(50, "1/3", "6/7"), 100_000
    )


def test_threads_do_not_change_each_others_digits():
    def work(job):
        digits, backend = job
        return str(km.R.value(10**9, "3/4", "1-1e-9", digits, backend=backend))

    jobs = [(digits, backend) for digits in (3, 400, 30) for backend in ("arb", "mpmath")] * 10
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, jobs)) == list(map(work, jobs))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: km.R.value(-1, 1, 1), "m >= 0"),
        (lambda: km.R.value(2.5, 1, 1), "not a whole number"),
        (lambda: km.R.value(10**100 + 1, 1, 1), r"m <= 10\^100"),
        (lambda: km.c.value(3, 2, 1, 1), "m > n"),
        (lambda: km.c.value(2, 3, 0, 1), "0 < alpha <= 1"),
        (lambda: km.R.value(2, "1+1e-90", 1), "0 <= alpha <= 1"),
        (lambda: km.R.value(2, 1, 0), "0 < ell <= 1"),
        (lambda: km.R.value(2, 1, "exp(1e-90)"), "0 < ell <= 1"),
        (lambda: km.R.value(2, 1, 1, 0), "digits >= 1"),
        (lambda: km.R.value(2, 1, 1, 100_001), "digits <= 100000"),
        (lambda: km.R.value(2, 1, 1, backend="float"), "arb or mpmath"),
        (lambda: km.R.exact(2, "1/sqrt(2)", 1), "value takes sqrt"),
        (lambda: km.R.terms(Fraction(3, 2), 1), "alpha"),
    ],
)
def test_bad_input_names_the_way_out(call, message):
    with pytest.raises(km.InputError, match=message):
        call()


def test_the_readmes_digits_against_an_integrator():
    reference = integrated("R", (10**12,), Fraction(3, 4), 1 - Fraction(1, 10**12), 200)
    ends = [Fraction(str(end.fmpq())) for end in (reference.mid(), reference.rad())]
    printed = {rounded(ends[0] + sign * ends[1], 50) for sign in (1, -1)}
    assert printed == {str(km.R.value(10**12, "3/4", "1-1e-12", 50))}
