"""Claims from SymPy and from other systems, all the way to a verdict."""

import pytest
import sympy
from sympy import Eq, Sum, binomial

import kmexact as km

m, n, k = sympy.symbols("m n k", integer=True, nonnegative=True)
CLOSED = [f for f in km.formulas.representations() if f.kind != "enumeration"]


@pytest.mark.parametrize(
    "claim",
    [
        "Sum[Binomial[n,k]^2, {k,0,n}] == Binomial[2n,n]",
        "sum(k=0,n,binomial(n,k)^2) == binomial(2*n,n)",
        "sum(binomial(n,k)^2, k=0..n) = binomial(2*n,n)",
        "Sum_{k=0..n} binomial(n,k)^2 = C(2n,n).",
        Eq(Sum(binomial(n, k) ** 2, (k, 0, n)), binomial(2 * n, n)),
    ],
)
def test_the_verdict_shows_how_the_claim_was_read(claim):
    verdict, own = km.check(claim), "sum(binomial(n,k)^2, k, 0, n) == binomial(2*n,n) for n >= 0"
    assert (verdict.grade, verdict.statement) == ("proved", own)
    assert str(verdict).endswith(f"\nread as {own}") and km.check(own).notes == ()


def test_sympys_binomial_is_not_the_papers_at_a_negative_top():
    assert km.check(Eq(binomial(-1 - n, k), (-1) ** k * binomial(n + k, k))).grade == "proved"
    assert km.check("binomial(-1-n,k) == (-1)^k*binomial(n+k,k)").grade == "refuted"


def test_assumptions_count():
    positive = sympy.Symbol("n", integer=True, positive=True)
    alternating = Eq(Sum((-1) ** k * binomial(n, k), (k, 0, n)), 0)
    assert km.check(alternating).witness["n"] == 0
    assert km.check(alternating.subs(n, positive)).grade == "proved"


@pytest.mark.slow
@pytest.mark.parametrize("formula", CLOSED, ids=lambda f: f.name)
def test_every_formula_goes_back_in(formula):
    twin = next(
        f for f in CLOSED if f.quantity == formula.quantity and f.kind in ("sum", formula.kind)
    )
    assumed = {*formula.assumptions, *twin.assumptions}
    symbols = dict(zip(formula.indices, sympy.symbols(formula.indices), strict=True))
    for text in assumed & {"n = m + 1", "j = m"}:
        symbols[text[0]] = symbols["m"] + int("1" in text)
    given = {"ell": 1} if "ell = 1" in assumed else {}
    left, right = (f.expr(*symbols.values(), **given) for f in (formula, twin))
    if formula.kind == "recursion":
        left = getattr(km, formula.quantity)(*symbols.values())
        right = formula.expr()
    premises = [sympy.sympify(x).subs(symbols) for x in assumed if " = " not in x]
    premises = sympy.And(*premises, *(symbols[x] <= 2 + len(symbols) // 4 for x in formula.indices))
    for error, is_false in ((0, False), (sympy.Rational(1, 1000), True)):
        claim = sympy.Implies(premises, Eq(left + error, right, evaluate=False), evaluate=False)
        assert km.check(claim).grade in (
            ["refuted"] if is_false else ["proved", "exact", "enclosed"]
        )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["c-lattice", "c-binomial", "R-appell", "R-trig", "R-lattice"])
def test_a_formula_is_proved_equal_to_its_quantity(name):
    formula = km.formulas.get(name)
    indices = (m, n)[: len(formula.indices)]
    assert km.check(Eq(getattr(km, formula.quantity)(*indices), formula.expr(*indices)))


@pytest.mark.parametrize(
    "claim",
    [
        "R(m+1) == ell_alpha*R(m) - alpha*beta*ell*M(m)",
        "4^m*R(m) == binomial(2*m+1, m) for alpha == 1/2, ell == 1",
        "m^2 >= 2*m for 2 <= m <= 9",
        "z*(1-z) <= 1/4 for real z, 0 <= z <= 1",
        "R(m) == M(m)",
    ],
)
def test_a_verdicts_expression_has_the_same_verdict(claim):
    verdict = km.check(claim)
    assert km.check(verdict.expr).grade == verdict.grade
