"""The quantities as SymPy functions."""

import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Integral, Rational, Sum, lambdify

import kmexact as km
from kmexact import alpha, ell

m, n = sympy.symbols("m n")
A, L = Rational(3, 4), Rational(4, 9)
CASES = [(km.R, (4,)), (km.M, (3,)), (km.S, (3,)), (km.c, (2, 5)), (km.d, (2, 5))]
each = pytest.mark.parametrize(("f", "at"), CASES, ids=repr)


def exact(f, *args):
    return Rational(str(f.exact(*args)))


@each
@pytest.mark.parametrize("a", [A, Rational(1, 5), 1])
def test_every_way_to_a_number_agrees(f, at, a):
    symbols, value = (m, n)[: len(at)], exact(f, *at, a, L)
    point = {**dict(zip(symbols, at, strict=True)), alpha: a, ell: L}
    assert f(*symbols).subs(point) == f(*at, a, L) == value
    assert sympy.expand_func(f(*at)).subs(point) == f(*at, ell=L).doit().subs(point) == value
    assert f(*at, a).doit().subs(point) == value
    assert f(*symbols).rewrite(Sum).subs(point).doit() == value
    number = f(*at, float(a), float(L))
    assert isinstance(number, sympy.Float)
    assert abs(number / value - 1) < 1e-14
    assert isinstance(f(*symbols, float(a), L).subs(point), sympy.Float)


@each
def test_the_polynomial_and_its_derivatives(f, at):
    polynomial, point = f.poly(*at).as_expr(), {alpha: A, ell: L}
    for by in ([alpha], [ell], [alpha, alpha, ell]):
        slope, value = f(*at).diff(*by), polynomial.diff(*by).subs(point)
        assert slope.subs(point) == slope.doit().subs(point) == value
        assert abs(lambdify((alpha, ell), slope)(0.75, 4 / 9) / value - 1) < 1e-13
    assert f(*at, alpha**2).diff(alpha).subs(alpha, 1).doit() == 2 * polynomial.diff(alpha).subs(
        alpha, 1
    )


def test_a_derivative_at_a_large_index_obeys_the_papers_formula():
    k, a, x = 10**9, Rational(9, 10), 1 - Rational(1, 10**10)
    wanted = k * ((2 * a - 1) * x * km.M(k - 1, a, x) - (1 - x) * km.R(k - 1, a, x))
    assert abs(km.R(k, ell=x).diff(alpha).subs(alpha, a).evalf(30) / wanted.evalf(40) - 1) < 1e-28


@pytest.mark.parametrize(("f", "at"), [CASES[0], CASES[1], CASES[3]], ids=repr)
def test_integrals(f, at):
    form = f(*at, A, ell).rewrite(Integral).subs(ell, L)
    (integral,) = form.atoms(Integral)
    ((x, low, high),) = integral.limits
    area = mpmath.quad(lambdify(x, integral.function, "mpmath"), [float(low), float(high)])
    assert abs(form.subs(integral, area).evalf() / exact(f, *at, A, L) - 1) < 1e-12


def test_rewriting_captures_no_symbol():
    k, j = sympy.symbols("k j")
    assert km.R(k, j, L).rewrite(Sum).subs({k: 3, j: A}).doit() == exact(km.R, 3, A, L)


def test_evalf_is_the_engine_at_any_index():
    held = km.R(10**22, "1/2", "0.9")
    assert held.doit() == held
    assert abs(held.evalf(20) / km.R.value(10**22, "1/2", "0.9", digits=30) - 1) < 1e-20
    assert str(km.R(10**22, 0.5, 0.9)) == str(km.R.value(10**22, 0.5, 0.9))
    root = km.R(7, sympy.sqrt(2) / 2, 1).evalf(30)
    assert abs(root - km.R(7).doit().subs({alpha: sympy.sqrt(2) / 2, ell: 1}).evalf(40)) < 1e-29


@pytest.mark.parametrize("module", ["math", "numpy", "scipy", "mpmath", None])
def test_lambdify_is_right_where_the_polynomial_is_not(module):
    if module == "scipy":
        pytest.importorskip("scipy")
    value = lambdify((alpha, ell), km.R(30) + km.c(2, 2), module)(0.9, 0.9)
    assert abs(value / float(km.R.exact(30, 0.9, 0.9)) - 1) < 1e-15


def test_lambdify_on_arrays_and_at_mpmaths_precision():
    table = lambdify((m, alpha), km.S(m, ell=1), "numpy")(np.arange(3)[:, None], [0.25, 0.5])
    assert table.tolist() == [[float(km.S.exact(k, a, 1)) for a in (0.25, 0.5)] for k in range(3)]
    with mpmath.workdps(50):
        value = lambdify(m, km.R(m, A, L), "mpmath")(9)
        assert abs(value / exact(km.R, 9, A, L).evalf(60) - 1) < 1e-48


def test_latex():
    assert sympy.latex(km.c(m, n + 1) ** 2) == "c_{m,n + 1}^{2}"
    assert sympy.latex(km.R(m, A)) == r"R_{m}\left(\frac{3}{4}, \ell\right)"
    assert sympy.latex(km.R(m).diff(alpha, 2)) == r"\partial_{\alpha}^{2} R_{m}"


def test_a_pickle_opens_in_a_new_process():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).subs({'m': 3, 'ell': 1}))"
    data = pickle.dumps(km.S(m, A))
    done = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True, check=True)
    assert done.stdout.decode().strip() == str(km.S.exact(3, A, 1))


@pytest.mark.parametrize("args", [(-1, 2), (3, 2), (0.5, n), (m, n, 2), (m, n, A, 0), ("m", 2)])
def test_bad_input_is_refused(args):
    with pytest.raises(km.InputError):
        km.c(*args)


def test_sympy_may_try_points_outside_the_range():
    assert (m * km.M(m - 1)).subs(m, 0) == 0
    assert sympy.simplify(sympy.Eq(km.c(m, n), km.R(m))).has(km.R(m))
    assert sympy.simplify(km.R(2) - km.R.poly(2).as_expr()) == 0
