"""SymPy relations as statements."""

import json
import random
from pathlib import Path

import pytest
import sympy as sp
from sympy import And, Eq, Implies, Rational, Sum, Symbol

import kmexact as km
from kmexact import alpha, ell
from kmexact.language.symbolic.reading import from_sympy
from kmexact.language.symbolic.writing import NoValue, relation, to_sympy
from kmexact.language.syntax import parse_statement

a, j, k, m, n, x = sp.symbols("a j k m n x")
N = Symbol("N", integer=True, positive=True)
z = Symbol("z", positive=True)
SEQUENCES = {name: getattr(km, name) for name in "RMScd"}
CATALOGUE = json.loads((Path(__file__).parents[1] / "data/catalogue-v1.json").read_text())


@pytest.mark.parametrize(
    ("claim", "text"),
    [
        (Eq(Sum(sp.binomial(n, k), (k, 0, n)), 2**n), "sum(choose(n,k), k, 0, n) == 2^n"),
        (Sum(k, (k, 0, j), (j, 0, n)) > x, "sum(sum(k, k, 0, j), j, 0, n) > x"),
        (sp.Ne(sp.Product(k, (k, 1, N)), x), "product(k, k, 1, N) != x for N >= 1"),
        (Eq(Sum(k, (k, 3, n)), x), "sum(k, k, 3, n) == x for n >= 0, n >= 2"),
        (Implies(n >= 2, Eq(Sum(k, (k, 3, n)), x)), "sum(k, k, 3, n) == x for n >= 2"),
        (Eq(sp.harmonic(n), sp.ff(x, n)), "sum(1/k, k, 1, n) == rf(x+1-n,n)"),
        (Eq(z**x, sp.catalan(n)), "z^x == catalan(n) for real z, z > 0"),
        (Implies(x > 1, x**2 > x), "x^2 > x for real x, x > 1"),
        (km.R(m, "1/2", a) <= a, "R(m) <= ell for alpha == 1/2"),
        (km.R(m).diff(alpha).subs(alpha, 1) < x, "diff(R(m), alpha) < x for alpha == 1"),
        (sp.Derivative(sp.Function("S")(m), alpha) < km.beta, "diff(S(m), alpha) < beta"),
        (Eq(Symbol("p") + Symbol("r"), a), "b + e == a"),
        (km.R(z) < 1, "R(z) < 1 for z >= 1"),
        (x <= 0.5, "x <= 1/2"),
        (Eq(sp.exp(sp.I * x), sp.E), "exp(sqrt(-1)*x) == exp(1)"),
    ],
    ids=str,
)
def test_statements(claim, text):
    assert from_sympy(claim)[0].text == text


def test_each_choice_is_noted():
    claim = Eq(Sum(Symbol("nu") * 0.1, (k, 3, Symbol("n", integer=True))), km.R(m, a))
    notes = " ".join(from_sympy(claim)[1])
    for said in ("nu is written b", "a stands for alpha", "binary", "backwards", "not taken below"):
        assert said in notes


@pytest.mark.parametrize(
    ("claim", "said"),
    [
        (Eq(x, x), "already True"),
        (x == a, "already False"),
        (x + 1, "one SymPy relation"),
        (Implies(sp.Or(m > 1, n > 1), x > 0), "one SymPy relation"),
        (Eq(km.R(m, "1/2"), alpha), "alpha is not the same"),
        (Eq(km.R(m, a), km.M(m)), "alpha is not the same"),
        (Eq(km.R(m, ell=1 - a), 1), "ell is not the same"),
        (Eq(km.R(m, a, a), 1), "both alpha and ell"),
        (Eq(km.R(m, N), 1), "cannot be honoured"),
        (Eq(Symbol("n", even=True), x), "cannot be honoured"),
        (Eq(km.R(Symbol("n", negative=True)), x), "is negative"),
        (Eq(Symbol("n", integer=True), n), "both named"),
        (Eq(Sum(x**k, (k, 0, sp.oo)), 1), "no finite limits"),
        (Eq(sp.Integral(km.R(m), (alpha, 0, 1)), 1), "alpha"),
        (Eq(km.R(m).diff(ell), 1), "only derivatives in alpha"),
        (Eq(sp.zeta(x), 1), "'zeta' is not in the language"),
        (Eq(sp.Function("f")(x), 1), "'f' is not in the language"),
        (Eq(sp.hyper((a,), (x,), 1), 1), "only 2F1"),
        (Eq(sp.Piecewise((1, m > 1)), x), "no value"),
        (Eq(sp.Function("R")(m, n), x), "takes 1"),
    ],
    ids=str,
)
def test_refusals(claim, said):
    with pytest.raises(km.InputError, match=said):
        from_sympy(claim)


@pytest.mark.parametrize(
    "expression",
    [
        Sum(k * x, (k, j, 2), (j, 0, n)),
        Sum(k**2, (k, 5, 1)),
        sp.Product(k + x, (k, 2 * j, n), (j, 1, n)),
        Sum(k * Sum(k, (k, 0, k)), (k, 0, n)) + k,
        sp.binomial(-n, m) + sp.binomial(x, m - n),
        sp.hyper((-n, x, Rational(1, 3)), (2, 5), x),
        sp.Piecewise((1, And(m < n, m > 1)), (x, sp.Or(Eq(m, 0), n > 3)), (n, True)),
        sp.Max(m, n, 2) - sp.Mod(n, 3) / sp.ceiling(x) + sp.KroneckerDelta(m, n),
        -((1 - alpha + alpha * sp.sqrt(ell)) ** (2 * n - 1)) / 3 * ell ** (-m / 2),
    ],
    ids=str,
)
def test_the_value_is_sympys_own(expression):
    statement, _ = from_sympy(Eq(expression, 0, evaluate=False))
    assert not statement.conditions
    for i, last in ((0, 0), (0, 3), (2, 2), (3, 1), (2, 5)):
        at = {"m": i, "n": last, "k": 7, "x": Rational(2, 7), "alpha": Rational(1, 3)}
        at["ell"] = Rational(4, 9)
        wanted = sp.hyperexpand(expression.subs(at).doit())
        assert to_sympy(statement.left, at) == wanted


def holds(statement, at):
    return all(to_sympy(c, at) for c in statement.conditions if c.kind == "compare")


@pytest.mark.parametrize("name", CATALOGUE["statements"])
def test_a_verdicts_expression_goes_back_in(name):
    rng = random.Random(name)
    for text in CATALOGUE["statements"][name]:
        statement = parse_statement(text)
        back, _ = from_sympy(relation(statement, SEQUENCES))
        assert back.relation == statement.relation
        for _ in range(30):
            at = {letter: rng.randrange(4) for letter in "abcdijklmn"}
            at |= {"alpha": rng.choice([Rational(1, 2), Rational(1, 3), 1])}
            at |= {"ell": rng.choice([Rational(1, 4), 1])}
            if holds(statement, at):
                assert holds(back, at)
            elif holds(back, at) and "best_" not in text:
                with pytest.raises(NoValue):  # only a declared range may be left unsaid
                    to_sympy(back.difference, at)


def test_the_papers_names_come_back():
    text = "integral(K(theta)^n*modulus(theta)^m*phase(theta)/D(theta), theta, 0, pi) == s_alpha^m"
    back, _ = from_sympy(relation(parse_statement(text)))
    assert back.text == text


def test_depth_is_limited():
    deep = x
    for _ in range(60):
        deep = sp.sin(deep, evaluate=False)
    with pytest.raises(km.LimitError):
        from_sympy(Eq(deep, 0, evaluate=False))
