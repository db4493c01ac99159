"""The rules for hypergeometric sums can fail: on changed proofs, and on unsound ones."""

import re

import pytest

import kmexact as km
from kmexact.verify.catalogue.plans import Lemma, Summation
from kmexact.verify.checker import certificate
from kmexact.verify.provers.prover import gather

DONE = {"steps": []}


def own(*lemmas):
    records = [{"statement": text, "proof": {"steps": steps}} for text, steps in lemmas]
    return certificate.build("user", [lemmas[-1][0]], "identities", records)


def induct(coefficients, start=(), zeros=(), cases=None, index="n"):
    cases = [DONE] * (1 + len(start) + len(zeros)) if cases is None else cases
    data = {"index": index, "coefficients": coefficients, "from": [*start], "except": [*zeros]}
    return {"rule": "induct", **data, "cases": cases}


def reindex(summand, *at):
    return {"rule": "reindex", "summand": summand, "at": list(at or ["k1+1"])}


def collect(*terms, within=()):
    return {"rule": "collect", "terms": list(terms), "range": list(within)}


def residues(variable, *cases, modulus=2):
    return {"rule": "residues", "variable": variable, "modulus": modulus, "cases": list(cases)}


def at_start(form="n"):
    return {"split": form, "zero": DONE, "positive": DONE}


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ("collect reindex unroll", "sum(k*factorial(k),k,0,n) == factorial(n+1)-1 for n >= 0"),
        ("induct", "sum(C(n,k)*x^k,k,0,n) == (1+x)^n for n >= 0"),
        ("cases", "when(n >= 30, x) + when(n < 30, x) == x for n >= 0"),
        ("residues", "(-1)^n == 4*floor(n/2) - 2*n + 1 for n >= 0"),
    ],
)
def test_every_mutant_of_a_proof_is_rejected(rules, text, mutants):
    proof = gather([Lemma(text, Summation())])
    assert set(rules.split()) <= set(certificate.uses(proof))

    def accepted(proof):
        records = [{"statement": text, "proof": proof}]
        return km.recheck(certificate.build("user", [text], "identities", records)).accepted

    found = list(mutants(proof[0]["proof"]))
    assert accepted(proof[0]["proof"]) and len(found) > 15
    # A form that is 0 on its case may have either sign, and a bound may be given twice.
    same = re.compile(r"(split|by)/'(-\(.*\)|[+-]n)'$|range/item repeated$")
    assert [what for what, mutant in found if not same.search(what) and accepted(mutant)] == []


HYPOTHESIS = {"rule": "use", "lemma": "induction hypothesis", "at": {"n": "n"}, "times": "1"}
UNSOUND = [
    ("outside the range", "2^n == 0 for n >= 0", [induct(["1", "-2"])]),
    ("outside the range", "2^n == 0 for n >= 0", [induct(["1", "0", "-4"], ["n-1"])]),
    ("outside the range", "1/(n-3) == 0 for n >= 0, n != 3", [induct(["1", "1"], ["n-1"])]),
    ("has no start", "2^n == 0 for n <= 0", [induct(["1", "-2"])]),
    ("not on an index", "x^n == 0 for n >= 0", [induct(["1", "-1"], index="x")]),
    ("may vanish", "2^n == 0 for n >= 0", [induct(["0"])]),
    ("may vanish", "0^n == 0 for n >= 0", [induct(["n"])]),
    ("may vanish", "C(n,99) == 0 for n >= 0", [induct(["n-99", "-n"], ["n-1"])]),
    ("may vanish", "1 == 0*m*n for m >= 0, n >= 0", [induct(["m^2+n^2"])]),
    ("may vanish", "1 == 0*m*n for m >= 0, n >= 0", [induct(["m^2-n^3+1"])]),
    ("do not bring", "2^n == 0 for n >= 0", [induct(["1", "-2"], ["n-1"], [], [DONE, at_start()])]),
    ("one proof for each", "2^n == 0 for n >= 0", [induct(["1", "-2"], ["n-1"], [], [DONE])]),
    ("only an equality", "n >= n for n >= 0", [induct(["1"])]),
    (
        "inside another induction",
        "2^n == 0 for n >= 0",
        [induct(["1"], cases=[{"steps": [HYPOTHESIS]}])],
    ),
    # Each of these divergent sums would telescope to 1 = 0.
    ("may diverge", "1 == 0", [reindex("when(k1 >= 0, 1)")]),
    ("may diverge", "1 == 0", [reindex("when(k1 >= 0, 2^k1)")]),
    ("may diverge", "x == 0", [reindex("when(k1 <= 0, x^k1)")]),
    ("may diverge", "x == 0", [reindex("when(k1 >= 0, (1+x)^k1)")]),
    ("may diverge", "x == 0", [reindex("when(k1 >= 0, factorial(k1)*x^k1)")]),
    ("may diverge", "x == 0", [reindex("when(0 <= k2 <= k1, x^k1/x^k2)", "k1+1", "k2")]),
    ("may diverge", "1 == 0", [reindex("when(0 <= k1 <= 1, 1)", "k1", "k2+1")]),
    ("not a bijection", "1 == 0", [reindex("when(0 <= k1 <= 1, 1)", "2*k1")]),
    ("not a bijection", "1 == 0", [reindex("when(0 <= k1 <= k2 <= 1, 1)", "k1", "k1")]),
    ("may vanish", "1 == 0*n for n >= 0", [reindex("when(0 <= k1 <= n, 1/(k1-5))")]),
    ("has a sum", "1 == 0*n for n >= 0", [reindex("sum(j,j,0,n)")]),
    ("does not vanish", "sum(1,k,0,n) == sum(1,k,1,n) for n >= 0", [collect(1, 2)]),
    ("does not vanish", "sum(C(n,k),k,0,n) == sum(C(n,k),k,1,n) for n >= 0", [collect(1, 2)]),
    ("has a pole", "when(n >= 1, factorial(n-1)) == factorial(n) for n >= 0", [collect(1, 2)]),
    ("not alike", "2^n == 3^n for n >= 0", [collect(1, 2)]),
    ("not alike", "rf(1/2,n) == rf(1/3,n) for n >= 0", [collect(1, 2)]),
    ("collected twice", "2^n == 3^n for n >= 0", [collect(1, 1)]),
    ("no term of that number", "2^n == 3^n for n >= 0", [collect(0)]),
    (
        "count the slices",
        "sum(1,k,0,n) == 1 for n >= 0",
        [{"rule": "unroll", "term": 2, "by": "k1"}],
    ),
    (
        "count the slices",
        "sum(1,k,n,n+1) == 1 for n >= 0",
        [{"rule": "unroll", "term": 2, "by": "k1-n-1"}],
    ),
    ("one proof for each", "(-1)^n == 1 for n >= 0", [residues("n", DONE)]),
    ("do not bring", "(-1)^n == 1 for n >= 0", [residues("n", DONE, DONE)]),
    ("out of range", "x == 0", [residues("x", DONE, modulus=0)]),
    ("only a free variable", "alpha == 0", [residues("alpha", DONE)]),
    ("only a free variable", "x == x for real x, x <= 1", [residues("x", DONE)]),
    ("has been read", "x^n == 0 for n >= 0", [collect(1), residues("x", DONE)]),
    (
        "do not bring",
        "0^n == 0 for n >= 0",
        [{"rule": "cases", "sign": "n-1", "cases": [DONE] * 2}],
    ),
    ("not an integer", "x == 0", [{"rule": "cases", "sign": "x", "cases": [DONE] * 2}]),
]


@pytest.mark.parametrize(("reason", "text", "steps"), UNSOUND)
def test_an_unsound_step_is_rejected_for_the_right_reason(reason, text, steps):
    answer = km.recheck(own((text, steps)))
    assert not answer and reason in answer.reason


def test_a_factorial_of_alpha_is_not_taken_for_a_constant():
    lemma = ("gamma(alpha+1) == alpha*gamma(alpha)", [collect(1, 2)])
    step = {"rule": "differentiate", "lemma": 1, "at": {}, "times": "1"}
    assert km.recheck(own(lemma))
    assert "is differentiated" in km.recheck(own(lemma, ("0 == gamma(alpha)", [step]))).reason


def test_a_lemma_does_not_reach_a_series_that_stops_before_its_pole():
    """The lemma is true of generic parameters, and false in the limit a = −n."""
    lemma = ("hyp2f1(a,1,a,z) == hyp2f1(1,1,1,z)", [])
    step = {"rule": "use", "lemma": 1, "at": {"a": "-n", "z": "z"}, "times": "1"}
    assert km.recheck(own(lemma))
    answer = km.recheck(own(lemma, ("hyp2f1(-n,1,-n,z) == hyp2f1(1,1,1,z) for n >= 0", [step])))
    assert not answer and "a pole" in answer.reason
