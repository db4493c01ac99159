"""`recurrence`: what it prints is held to plain evaluation of the sum."""

import json

import pytest
import sympy
from flint import fmpq

import kmexact as km
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.syntax import parse_expression

EVALUATE = Evaluator(fmpq(1, 3), fmpq(1, 2))


def value(text, n):
    return EVALUATE(parse_expression(text), {"n": n, "m": 3, "x": fmpq(2, 7)})


def holds(where, n):
    return all(value(f"when({condition}, 1)", n) for condition in where.split(", "))


@pytest.mark.parametrize(
    ("text", "order", "closed"),
    [
        ("sum(C(n,k)^3,k,0,n)", 2, {}),
        ("sum(C(n-k,k),k,0,n)", 2, {}),
        ("sum(k*factorial(k),k,0,n)", 2, {"n": "factorial(n+1) - 1"}),
        ("sum(k^3,k,1,n)", 1, {"n": "n^2*(n + 1)^2/4"}),
        ("sum(k/(k^4+k^2+1),k,1,n)", 1, {"n": "n*(n + 1)/(2*(n^2 + n + 1))"}),
        ("sum((-1)^k*C(n,k)*k^2,k,0,n)", 0, {"n": "0"}),
        # Zeilberger's recurrence for this one has order 2.
        ("sum((-1)^k*C(n,k)*C(3*k,n),k,0,n)", 1, {"n": "(-3)^n"}),
        ("sum((-1)^k*C(2*n,k)^3,k,0,2*n)", 1, {"n": "(-1)^n*factorial(3*n)/factorial(n)^3"}),
        ("sum(rf(x/2,k)/factorial(k),k,0,n)", 1, {"n": "rf((x + 2)/2,n)/factorial(n)"}),
        ("sum(C(k,m),k,0,n)", 1, {"n": "(n + 1)*choose(n,m)/(m + 1)"}),
        ("sum(C(n,k),k,0,m)", 2, {}),
        ("2^floor(n/2)", 2, {"2*n": "2^n", "2*n+1": "2^n"}),
    ],
)
def test_the_answer_gives_the_terms_of_the_sum(text, order, closed):
    found = km.recurrence(text)
    assert found.order == order and km.recheck(found.certificate).grade == "proved"
    assert {at: formula for at, (formula, _) in found.closed_forms.items()} == closed
    terms = {value(at, 0): value(x, 0) for at, x in found.initial_values.items()}
    for n in range(12):
        *lower, last = (value(p, n) for p in found.coefficients)
        if n + order not in terms:
            assert holds(found.range, n)
            terms[n + order] = -sum((p * terms[n + i] for i, p in enumerate(lower)), fmpq(0)) / last
        assert terms[n] == value(text, n)
        for at, (formula, where) in found.closed_forms.items():
            assert not holds(where, n) or value(formula, n) == value(text, value(at, n))


def test_it_reads_other_systems():
    n, k = sympy.symbols("n k", integer=True, nonnegative=True)
    spellings = [
        "a(n) = Sum_{k=0..n} 2^k*binomial(n,k).",
        "Sum[2^k Binomial[n,k], {k,0,n}]",
        "sum(k=0,n,2^k*binomial(n,k))",
        sympy.Sum(2**k * sympy.binomial(n, k), (k, 0, n)),
    ]
    assert {km.recurrence(x).closed_form for x in spellings} == {"3^n"}


def test_the_range_and_the_index_are_the_users():
    assert km.recurrence("2^n/(n-5)").initial_values == {"6": "64"}
    assert km.recurrence("sum(k,k,1,n) for n >= 3").initial_values == {"3": "6"}
    assert km.recurrence("sum(n,n,0,j)*2^n", "j").index == "j"
    assert km.recurrence("sum(n,n,0,3)*alpha^n", alpha="1/2").closed_form == "6*(1/2)^n"


def test_the_command(shell, tmp_path):
    path = tmp_path / "proof.json"
    result = shell("recurrence", "sum(C(n,k),k,0,n)", "--json", "--certificate", path)
    data = json.loads(result.out)
    assert (result.status, data["grade"], data["coefficients"]) == (0, "proved", ["-2", "1"])
    assert data["closed_forms"] == {"n": {"formula": "2^n", "range": "n >= 0"}}
    assert len(km.recheck(path).statements) == 3


@pytest.mark.parametrize(
    ("arguments", "status", "reason"),
    [
        (["sum(k^k,k,1,n)"], 3, "base and the exponent"),
        (["R(n)"], 3, "not hypergeometric"),
        (["sum(C(n,k),k,0,n) == 2^n"], 2, "use check"),
        ([""], 2, "give one sum"),
        (["sum(k,k,0,"], 2, "column"),
        (["sum(k,k,0,5)"], 2, "no free index"),
        (["C(i,j)"], 2, "choose i or j"),
        (["2^n", "--index", "x"], 2, "choose n"),
        (["2^n for n <= 9"], 2, "upper bound"),
        (["2^n", "--json", "--certificate", "-"], 2, "itself the output"),
    ],
)
def test_a_refusal_says_why(shell, arguments, status, reason):
    result = shell("recurrence", *arguments)
    assert (result.status, result.out) == (status, "")
    assert reason in result.err and result.err.count("\n") == 1
