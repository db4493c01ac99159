"""The catalogue: its grades, and that its statements say what the paper's formulas say."""

import dataclasses
import json
import re
from collections import Counter

import pytest

import kmexact as km
from kmexact.language.definitions import FACTS
from kmexact.language.syntax import parse_statement
from kmexact.verify.catalogue import claims, paper
from kmexact.verify.catalogue.entries import Identity, Inequality
from kmexact.verify.catalogue.plans import Lemma
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.grading import grade_claim
from kmexact.verify.provers.prover import proof_of

REQUIRED = [
    *("short-recursion", "lattice-formula", "binomial-form", "gauss-sum", "appell-c"),
    *("appell-residual", "appell-contiguous", "residual-recurrence", "residual-integral"),
    *("baillon-bruck", "residual-derivative", "derivative-at-one", "column-formula"),
    "tight-residual",
]
FOR_ALL_INDICES = """
    residual-euler residual-contractive distance-integral distance-chebyshev polar-form
    visit-integral beta-integrals euler-integrals poisson-integral path-count path-probability
    turn-counting visit-lattice row-formula margin-formula inexact-decomposition geometric-bound
    gauss-bound gamma-bounds square-root-bound strict-convexity minimiser-range
    row-column-domination convolution-bound optimal-plan tight-metric tight-monotone
    tight-quadrangle tight-gap
"""


def test_the_main_claims_are_proved(verdict_of):
    assert [
        id for id in (*REQUIRED, *FOR_ALL_INDICES.split()) if verdict_of(id).grade != "proved"
    ] == []


def test_the_numbered_statements_are_the_papers(shared):
    text = re.sub(r"(?<!\\)%.*", "", (shared / "paper.tex").read_text("utf-8"))
    counters, found = Counter(), []
    for kind in re.findall(r"\\begin\{(theorem|lemma|proposition|corollary)\}", text):
        counters[kind == "lemma"] += 1  # the other three share a counter
        found.append(f"{kind.title()} {counters[kind == 'lemma']}")
    assert tuple(found) == paper.NUMBERED


def test_every_numbered_statement_has_a_claim_or_a_reason():
    stated = {paper.place_of(x) for x in claims().values() if x.source[0].isupper()}
    assert set(paper.NUMBERED) - stated <= paper.UNCLAIMED.keys() <= set(paper.NUMBERED)
    elsewhere = {x.source for x in claims().values() if paper.place_of(x) is None}
    assert all(source.startswith(("follows from", "beyond the paper")) for source in elsewhere)


def test_the_list_is_in_the_papers_order(shell, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    text = shell("verify", "--list").out
    starts = [re.search(rf"^\S+ +{name}\b", text, re.M).start() for name in paper.NUMBERED]
    assert starts == sorted(starts) and starts[-1] < text.index("follows from Theorem 1")
    assert re.search(r"^- +Theorem 5 +no claim: ", text, re.M)
    rows = json.loads(shell("verify", "--list", "--json").out)
    assert [row["id"] for row in rows] == re.findall(r"^\w\S*", text, re.M)
    assert {row["id"] for row in rows} == claims().keys()
    assert all(row.keys() >= {"id", "source", "title"} for row in rows)
    assert "no claim" not in shell("verify", "--list", "power-law").out


@pytest.mark.slow
def test_no_proof_takes_poissons_integral_on_trust(verdicts):
    cited = {x for v in verdicts.values() if v.certificate for x in v.certificate["uses"]}
    assert "cauchy" in cited and "Poisson integral" not in cited


@pytest.mark.slow
def test_every_identity_reaches_the_grade_it_is_meant_to(verdicts):
    for claim in claims().values():
        verdict = verdicts[claim.id]
        assert verdict.scope and verdict.source == claim.source
        if isinstance(claim, Identity):
            assert verdict.grade in (["proved"] if claim.provable else ["exact", "enclosed"])
            assert (verdict.certificate is not None) == claim.provable == bool(verdict)
        else:
            assert verdict.grade == ("exact" if isinstance(claim, Inequality) else "enclosed")
            assert (verdict.certificate is not None) == (verdict.grade == "exact")


def test_every_certificate_survives_json_and_is_accepted(verdict_of):
    for verdict in map(verdict_of, REQUIRED):
        answer = km.recheck(json.loads(json.dumps(verdict.certificate)))
        assert (answer.accepted, answer.id) == (True, verdict.id)
        assert "\n".join(answer.statements) == verdict.statement


@pytest.mark.parametrize("id", [*REQUIRED, "turn-counting", "residual-contractive"])
def test_a_wrong_statement_is_refuted_and_its_plan_finds_no_proof(id):
    claim = claims()[id]
    part = claim.parts[0]
    wrong = Lemma(part.text.replace("==", "== 1/1000 +", 1), part.plan)
    verdict = grade_claim(dataclasses.replace(claim, parts=(wrong,)))
    assert verdict.grade == "refuted" and verdict.witness["left"] != verdict.witness["right"]
    with pytest.raises(Rejected):
        proof_of(wrong)


def test_every_formula_in_the_language_is_a_side_of_a_statement_or_of_a_definition():
    texts = [*FACTS.values(), *(x for claim in claims().values() for x in claim.statements)]
    sides = {side for x in map(parse_statement, texts) for side in (x.left, x.right)}
    written = [f._declared for f in km.formulas.representations()]
    missing = {x.name for x in written if isinstance(x.body, str) and x.tree not in sides}
    assert missing == {"c-short", "d-recursion"}  # these join the cases of their facts
