"""Stored certificates must stay valid: what they are checked against may grow, but never change."""

import json
from pathlib import Path

import pytest

import kmexact as km
from kmexact.language.definitions import DEFINITIONS, FACTS
from kmexact.language.syntax import listed, parse_expression, written
from kmexact.verify.catalogue import claims
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import cited
from kmexact.verify.checker import version_1
from kmexact.verify.rechecking import catalogued

DATA = Path(__file__).parents[1] / "data"
FIRST, SECOND = (json.loads((DATA / f"catalogue-v{n}.json").read_text("utf-8")) for n in (1, 2))
"""The second holds what version 2 changes or adds. Add to it, and edit no entry of either."""


def test_the_catalogue_is_as_frozen():
    parts = tuple(claim.parts for claim in claims().values() if isinstance(claim, Identity))
    statements = {id: list(claim.certified) for id, claim in claims().items()}
    assert statements == FIRST["statements"] | SECOND["statements"]
    for id, texts in FIRST["statements"].items():
        assert tuple(texts) in (catalogued(id, "identities"), catalogued(id, "positivity"))
    assert FIRST["facts"] | SECOND["facts"] == FACTS
    assert {lemma.text for lemma in cited(parts)} == {*FIRST["lemmas"], *SECOND["lemmas"]}


def test_the_definitions_of_each_version_are_as_frozen():
    for head, body in FIRST["abbreviations"].items():
        old = version_1.DEFINITIONS[parse_expression(head).text]
        assert (old.body, old.range) == (parse_expression(body), ())
    now = {x.name: [written(x.body), listed(x.range)] for x in DEFINITIONS.values() if x.body}
    assert now == SECOND["definitions"]


@pytest.mark.parametrize("name", ["weight-outside", "flow-diagonal", "visit-outside"])
def test_a_certificate_that_needs_the_first_definitions_is_accepted_and_says_so(name):
    data = json.loads((DATA / "certificates" / f"{name}.json").read_text("utf-8"))
    answer = km.recheck(data)
    assert answer.accepted and "only by the definitions of format version 1" in answer.scope
    assert not km.recheck({**data, "version": 2, "uses": list(answer.uses)})


def test_other_certificates_of_version_1_need_no_such_word():
    assert "version" not in km.recheck(DATA / "certificates" / "residual-integral.json").scope
