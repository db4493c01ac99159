"""SymPy's opinion of the catalogue, and of wrong identities."""

import json
from pathlib import Path

import pytest

from kmexact.language.syntax import parse_expression, parse_statement, stated, written
from kmexact.verify.witnesses.second_opinion import second_opinion

CATALOGUE = json.loads((Path(__file__).parents[1] / "data/catalogue-v1.json").read_text())
EQUALITIES = [
    pytest.param(statement, id=f"{name}-{i}")
    for name, texts in CATALOGUE["statements"].items()
    for i, statement in enumerate(map(parse_statement, texts))
    if statement.relation == "==" and name != "tight-residual-small-steps"
]


def opinion(text):
    return second_opinion(parse_statement(text))


@pytest.mark.slow
@pytest.mark.parametrize("statement", EQUALITIES)
def test_it_agrees_with_the_catalogue_and_not_with_a_slip(statement):
    assert second_opinion(statement).outcome == "agrees"
    right = written(statement.right)
    slip = parse_expression("1" if right == "0" else f"({right})*(1 + 1e-12)")
    assert second_opinion(stated(statement.left, "==", slip, statement.conditions)).outcome == (
        "differs"
    )


def test_it_says_where_it_differs():
    found = opinion("sum(binomial(n,k), k, 0, 3) == 2^n for n >= 0")
    assert found.indices[-1] == {"n": 4}
    assert str(found) == "SymPy differs: at n = 4, the left side less the right is -1"


@pytest.mark.parametrize(
    ("text", "outcome", "said"),
    [
        ("hyp2f1(a,b,c,z) == (1-z)^(c-a-b)*hyp2f1(c-a,c-b,c,z)", "agrees", "power series"),
        ("hyp2f1(a,b,c,z) == 1 + a*b/c*z", "differs", "less the right"),
        ("z*hyp2f1(1,1,2,z) == -log(1-z)", "agrees", "power series"),
        ("hyp2f1(1,1,2,z) == -log(1-z)/z", "agrees", "mpmath"),
        ("integral(cos(t)^(2*n), t, 0, pi) == pi*C(2*n,n)/4^n for n >= 0", "agrees", "exactly"),
        ("abs(x) == -x for real x, x < -2", "agrees", "mpmath"),
        ("abs(x) == -x for real x", "differs", "x = "),
        ("hyp2f1(-n, 1, -n+1, 0*z) == 1 for n >= 0", "agrees", "1 set"),
        ("R(m) <= 1 for m >= 0", "not applicable", "not an identity"),
        ("S(m) == d(m,m+1)/alpha for m >= 0", "not applicable", "alpha >= 1/2"),
        ("R(m) == 0 for m >= 9", "not applicable", "none of the small indices"),
        ("R(19) == 0", "not applicable", "index over"),
        ("sum(k, k, 0, 10^9) == 0", "not applicable", "over"),
        ("sum(k, k, 0, n) == n", "not applicable", "no number"),
    ],
)
def test_opinions(text, outcome, said):
    found = opinion(text)
    assert found.outcome == outcome and said in str(found)
