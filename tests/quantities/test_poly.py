import json
import os
import shutil
import subprocess
import sys

import pytest
import sympy
from oracles import recursion
from sympy import Poly, Rational

import kmexact as km

alpha, beta, ell = km.alpha, km.beta, km.ell
PAIRS = [(m, n) for n in range(7) for m in range(n + 1)] + [(1, 9)]
CASES = [(km.c, (2, 5)), (km.c, (1, 7)), (km.c, (3, 3)), (km.R, (0,)), (km.R, (4,)), (km.M, (4,))]


def test_the_defining_recursion():
    c = recursion(Poly(alpha, alpha, ell), Poly(ell, alpha, ell))
    for m, n in PAIRS:
        assert km.c.poly(m, n) == c(m, n)
    for m in range(5):
        assert km.R.poly(m) * alpha == c(m, m + 1)
        step = (1 - alpha + alpha * ell) * km.R.poly(m) - alpha * (1 - alpha) * ell * km.M.poly(m)
        assert step == km.R.poly(m + 1)


def test_a_large_polynomial_takes_the_exact_values():
    point = Rational(3, 7), Rational(5, 11)
    assert km.R.poly(90)(*point) == Rational(str(km.R.exact(90, *point)))
    assert km.c.poly(30, 200)(*point) == Rational(str(km.c.exact(30, 200, *point)))
    assert km.R.poly(900, alpha=point[0])(point[1]) == Rational(str(km.R.exact(900, *point)))


def test_R_by_powers_of_alpha_is_c_by_powers_of_ell(rng):
    """On the dense forms, so that a zero left in front of a column would show."""
    for m in *range(12), *rng.sample(range(12, 120), 6):
        assert [*km.R.poly(m).rep.to_list(), []] == km.c.poly(m, m + 1).rep.to_list()


@pytest.mark.parametrize(("quantity", "indices"), CASES)
@pytest.mark.parametrize("x", [Rational(2, 3), Rational(1)])
def test_fixing_a_variable_and_the_positive_basis(quantity, indices, x):
    whole = quantity.poly(*indices).as_expr()
    assert quantity.poly(*indices, alpha=x) == Poly(whole.subs(alpha, x), ell, domain="QQ")
    assert quantity.poly(*indices, ell=x) == Poly(whole.subs(ell, x), alpha, domain="QQ")
    for fixed in {}, {"ell": x}:
        positive = quantity.poly(*indices, basis="positive", **fixed)
        assert positive == Poly(positive.as_expr(), *positive.gens, domain=positive.domain)
        assert positive.is_zero or min(positive.coeffs()) > 0
        difference = positive.as_expr().subs(beta, 1 - alpha) - whole.subs(fixed)
        assert difference.expand() == 0


@pytest.mark.parametrize(
    "flags", [(), ("--basis", "positive"), ("--ell", "2/3"), ("--alpha", "0.7")]
)
def test_every_format_says_the_same(shell, flags):
    def printed(name):
        return shell("poly", "c", 2, 5, "--format", name, *flags).out

    fixed = {flags[0][2:]: Rational(flags[1])} if flags and "basis" not in flags[0] else {}
    wanted = km.c.poly(2, 5).as_expr().subs(fixed)
    from sympy.parsing.mathematica import parse_mathematica

    found = [sympy.sympify(printed(name)) for name in ("text", "maple", "gp", "sage")]
    found.append(parse_mathematica(printed("mathematica")))
    data = json.loads(printed("json"))
    terms = {tuple(term["powers"]): Rational(term["coefficient"]) for term in data["terms"]}
    found.append(Poly(terms, *sympy.symbols(data["variables"])).as_expr().subs(beta, 1 - alpha))
    assert [sympy.expand(x - wanted) for x in found] == [0] * 6


def test_latex(shell):
    assert shell("poly", "R", 1, "--ell", "1/2", "--format", "latex").out == (
        "\\frac{1}{2} \\alpha^{2} - \\alpha + 1\n"
    )


def test_long_sums_stay_readable_by_python(shell):
    text = shell("poly", "c", 0, 3200).out
    assert eval(text, {"alpha": 3}) == 1 - 2**3200


@pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not installed")
def test_gp_reads_its_format(shell):
    script = f"alpha=1/3; ell=2/7; print({shell('poly', 'R', 100, '--format', 'gp').out.strip()})"
    done = subprocess.run(["gp", "-qf"], input=script, text=True, capture_output=True)
    assert done.stdout.strip() == str(km.R.exact(100, "1/3", "2/7"))


def test_coefficients_may_pass_pythons_digit_limit(shell):
    result = shell("poly", "R", 3, "--alpha", "1e-2000", "--json")
    assert max(len(term["coefficient"]) for term in json.loads(result.out)["terms"]) > 10_000
    for flag, x in ("--alpha", "1e-2000"), ("--ell", "1-7e-3000"):
        read = sympy.sympify(shell("poly", "R", 3, flag, x).out)
        assert read == km.R.poly(3, **{flag[2:]: x}).as_expr()


def test_the_zero_polynomial_comes_at_any_index():
    assert km.c.poly(10**50, 10**50).is_zero


@pytest.mark.parametrize("ground", ["python", "gmpy", "flint"])
def test_any_ground_types(ground):
    script = (
        "import kmexact as km, sympy\n"
        "for p in km.R.poly(3), km.c.poly(2, 4, ell='1/3'), km.M.poly(2, basis='positive'):\n"
        "    assert p * p == sympy.Poly(p.as_expr() ** 2, *p.gens, domain=p.domain)"
    )
    environment = {**os.environ, "SYMPY_GROUND_TYPES": ground}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: km.R.poly(10**4),
        lambda: km.R.poly(10**100),
        lambda: km.c.poly(0, 10**7),
        lambda: km.c.poly(0, 10**5, basis="positive"),
        lambda: km.R.poly(10**6, alpha="1/2"),
        lambda: km.R.poly(1000, ell="1e-100000"),
    ],
)
def test_too_large_is_refused(call):
    with pytest.raises(km.LimitError, match="use exact or value"):
        call()
