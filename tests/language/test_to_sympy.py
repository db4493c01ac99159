"""Trees and statements as SymPy objects."""

import pytest
import sympy
from sympy import Rational, Symbol

import kmexact as km
from kmexact.language.symbolic.functions import FiniteSum
from kmexact.language.symbolic.writing import relation, to_sympy
from kmexact.language.syntax import parse_expression, parse_statement

LATTICE = "alpha*sum(sum(L(k,j,m,n)*(alpha^2*ell)^k*beta^(n+m-1-j-2*k), k, 0, m), j, 0, n-1)"
BINOMIAL = "ell_alpha^m*exceeds(n,m) - ell_alpha^n*exceeds(m,n)"


def write(text, **values):
    return to_sympy(parse_expression(text), values)


@pytest.mark.parametrize("text", [LATTICE, BINOMIAL])
@pytest.mark.parametrize("alpha", [Rational(3, 4), 1])
def test_a_term_whose_binomial_is_zero_is_absent(text, alpha):
    point = {"m": 3, "n": 5, "alpha": alpha, "ell": Rational(2, 3)}
    exact = Rational(str(km.c.exact(*point.values())))
    assert write(text, **point) == exact
    assert write(text).subs(point).doit() == exact
    assert write(text, alpha=alpha).subs(point).doit() == exact


@pytest.mark.parametrize("text", ["1/beta", "(1 - alpha)/beta", "0*(1/(m-1))", "c(m+1,m)"])
def test_no_value_is_an_error(text):
    with pytest.raises(km.InputError):
        write(text, alpha=1, m=1)


def test_a_bound_variable_captures_nothing():
    k = Symbol("k")
    total = write("sum(k*x, k, 0, n)", x=k)
    assert isinstance(total, FiniteSum) and total.subs("n", 3).doit() == 6 * k
    assert write("sum(W(k,k), k, 0, n)", alpha=1, ell=1).subs("n", 2).doit() == 3


def test_reversed_limits_are_empty():
    assert write("sum(k, k, 5, n) + product(k, k, 5, n)").subs("n", 1).doit() == 1


def test_huge_input_is_not_multiplied_out():
    with pytest.raises(km.LimitError, match="Chebyshev"):
        write("chebyshev_u(10^6, x)")
    claim = "sum(k, k, 0, 10^9) <= 2*factorial(10^9)/ell^(10^12) for ell == 1/2"
    assert relation(parse_statement(claim)).has(sympy.factorial, FiniteSum)


def test_symbols_carry_what_they_can():
    claim = relation(parse_statement("c(m,n) <= z for 0 <= m <= n, n >= 1, real z, z > 0"))
    m, n = Symbol("m", integer=True, nonnegative=True), Symbol("n", integer=True, positive=True)
    assert claim == sympy.Le(sympy.Function("c")(m, n), Symbol("z", positive=True), evaluate=False)
    strict = relation(parse_statement("c(m,n) > 0 for 0 <= m < n"))
    assert isinstance(strict, sympy.Implies) and strict.args[0] == (m < n)


def test_a_fixed_parameter_is_never_lost():
    statement = parse_statement("R(m) == ell^m for m >= 0, alpha == 1")
    assert str(relation(statement)) == "Implies(Eq(alpha, 1), Eq(R(m), ell**m))"
    assert str(relation(statement, {"R": sympy.Function("R")})) == "Eq(R(m, 1, ell), ell**m)"


def test_appells_number_does_not_come_from_mpmath():
    point = {"alpha": Rational(3, 4), "ell": Rational(999, 1000)}
    text = "(1-ell)*ell_alpha^m + ell/(1-sigma)^2*appellf1(3/2, -m, 1, 3, eta, -xi)*s_alpha^m"
    assert (
        abs(write(text, m=1000, **point).evalf(54) / km.R.value(1000, *point.values(), 60) - 1)
        < 1e-52
    )
    finite = write("appellf1(-6, -7, 2, 2, u_alpha, -alpha/beta)", **point)
    assert abs(finite.evalf(30) / finite.doit() - 1) < 1e-29
    assert not write("appellf1(1, 1, 1, 4, 2, 3)").evalf().is_Number
    with pytest.raises(km.LimitError):
        write("appellf1(-10^6, 1, 1, 4, 2, 3)").evalf()
