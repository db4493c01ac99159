"""The prover for hypergeometric sums: it proves the true, never the false, and says why not."""

import csv
import re
from pathlib import Path

import pytest
from flint import fmpq

import kmexact as km
from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget
from kmexact.language.evaluation.evaluator import Evaluator
from kmexact.language.syntax import parse_statement
from kmexact.verify.catalogue.plans import Lemma, Summation
from kmexact.verify.checker import ranges
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.provers import automatic, summation
from kmexact.verify.provers.prover import proof_of
from kmexact.verify.stating.completion import complete

TABLE = (Path(__file__).parents[2] / "benchmarks" / "identities.tsv").read_text("utf-8")
ROWS = csv.DictReader((x for x in TABLE.splitlines() if x[0] != "#"), delimiter="\t")
CLASSICAL = {row["name"]: row["claim"] for row in ROWS}
SAMPLE = [
    *("Gosper, irreducible denominators", "Gosper, gamma", "alternating partial row"),
    *("half of any row", "mean deviation, whole row", "sum of halves", "duplication"),
    *("Vandermonde, upper indices", "Kummer, with a parameter", "Chaundy-Bullard", "Jonah"),
    *("2F1 with a lower parameter -2n", "Pfaff-Saalschutz", "Fibonacci, by Catalan"),
    *("sum of harmonic numbers", "exchange of sums", "Gauss's continued fraction"),
    *("Appell, b1 against b2", "Appell, symmetry"),
]


@pytest.mark.parametrize("name", SAMPLE)
def test_a_classical_identity_is_proved(name):
    assert km.check(CLASSICAL[name]).grade == "proved"


@pytest.mark.parametrize(
    "claim",
    [
        "sum(C(n,k)*C(m,j-k),k,0,j) == C(n+m,j)",
        "sum(C(n,k)^3,k,0,n) == sum(C(n,k)^2*C(2*k,n),k,0,n)",
        "sum(C(n,k)*C(k,30),k,0,n) == 2^(n-30)*C(n,30)",
        "sum(C(n,k),k,0,n) == 2^n for n <= 100, n != 50",
        "sum(choose(n+alpha,n-k)*choose(-alpha,k),k,0,n) == 1",
        # The least recurrence leads with a factor that is not linear, and has zeros.
        "sum(k^2*C(m,k)*C(n,j-k),k,0,j) == m*(m-1)*C(m+n-2,j-2) + m*C(m+n-1,j-1)",
    ],
)
def test_other_identities_are_proved(claim):
    assert km.check(claim).grade == "proved"


def test_the_shared_cases_are_proved(shared):
    rows = (shared / "cases" / "claims.tsv").read_text("utf-8").splitlines()[1:22]
    assert [row for row in rows if not km.check(row.split("\t")[0])] == []


def is_proved(statement):
    try:
        with budget(WORK // 100):
            return bool(proof_of(Lemma(statement.text, Summation())))
    except (Rejected, LimitError):
        return False


def test_no_changed_identity_is_proved_unless_it_is_true(rng):
    """No finite check stands before the prover, so a rule that is too generous shows."""
    evaluate, verdicts = Evaluator(fmpq(1, 2), fmpq(1, 2)), []
    short = [x for x in CLASSICAL.values() if len(x) < 80 and not re.search("f1|gamma", x)]
    for claim in rng.sample(short, 40):
        statement = complete(parse_statement(claim))
        place = rng.choice(list(re.finditer(r"(?<![\w^])[0-9mn]\b", statement.text)))
        changed = f"({place[0]}{rng.choice('+-')}1)"
        text = statement.text[: place.start()] + changed + statement.text[place.end() :]
        verdicts.append(is_proved(statement := parse_statement(text)))
        region = Goal.of(statement).region
        for point in ranges.points(region, ranges.corner(region), 4) if verdicts[-1] else ():
            parameters = {x: fmpq(place + 2, 13) for place, x in enumerate("abcxy")}
            assert evaluate(statement.difference, parameters | point) == 0, (text, point)
    assert 2 < sum(verdicts) < 30


@pytest.mark.parametrize(
    "claim",
    [
        # Each is false at few indices: at a zero of the leading coefficient, or off an edge.
        "sum(C(n,k)*C(k,40),k,0,n) == 2^(n-40)*C(n,40)*when(n != 40, 1) for n >= 0",
        "sum(C(n,k),k,0,n) == 2^n + when(n == 77, 1) for n >= 0",
        "sum((-1)^k*C(n,k),k,0,m) == (-1)^m*C(n-1,m) for n >= 0, m >= 0",
        "sum(C(k,m),k,0,n) == C(n+1,m+1) + when(n == 2*m+9, 1) for n >= 0, m >= 0",
        "sum(C(n,k),k,0,m) == 2^n for 0 <= n <= m+1, m >= 0",
        "sum(C(n,2*k),k,0,n) == 2^(n-1) for n >= 0",
        "hyp2f1(a,b,c,z) == hyp2f1(a,b,c+1,z)",
    ],
)
def test_a_claim_that_is_nearly_true_is_not_proved(claim):
    with pytest.raises(Rejected):
        proof_of(Lemma(claim, Summation()))


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ("sum(k^k,k,1,n) == sum(k^(k-1)*k,k,1,n) for n >= 0", "the base and the exponent"),
        ("2^(n^2) == 2^(n*n) for n >= 0", r"n\^2 is not linear"),
        ("appellf1(a,b1,b2,c,z,z) == hyp2f1(a,b1+b2,c,z)", "the series do not cancel"),
        ("sum(C(n,k),k,0,n) == 2^n + when(n == 77, 1) for n >= 0", "differ at n = 77"),
        ("sum(C(n,k)^3,k,0,n) == sum(C(n,k)^2*C(2*k,n),k,0,n) for n >= 0", "order 1 or less"),
    ],
)
def test_a_failure_says_why(claim, reason, monkeypatch):
    monkeypatch.setattr(summation, "MAX_ORDER", 1)
    with pytest.raises(automatic.Unproved, match=reason):
        automatic.planned(parse_statement(f" {claim}"), thorough=True)


def test_the_scope_has_the_reason():
    verdict = km.check("2^(n^2)*2^n == 2^(n^2+n)")
    assert not verdict and "no proof, since the checker cannot read" in verdict.scope
