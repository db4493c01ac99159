"""The method `identities`: a list of lemmas, each proved for all indices from those before it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from kmexact.core import work
from kmexact.language.definitions import Definition
from kmexact.language.syntax import Statement, parse_statement
from kmexact.verify.checker.errors import Rejected, fields, require, typed
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.proof import Case, follow
from kmexact.verify.checker.squaring import squared

WORK = work.WORK
Known = dict[object, list[Case]]
"""Lemmas that other certificates have proved by the same steps, from the same statements."""


def check(
    statements: Sequence[Statement],
    body: object,
    definitions: Mapping[str, Definition],
    known: Known,
) -> list[tuple[Statement, list[Case]]]:
    """Every lemma with its checked cases. The statements must be among the lemmas."""
    checked: list[tuple[Statement, list[Case]]] = []
    used: set[int] = set()
    for number, record in enumerate(typed(body, list, "the proof"), 1):
        text, proof = fields(record, "statement", "proof")
        lemma = parse_statement(typed(text, str, "a statement"))
        earlier = [statement for statement, _ in checked]
        if (key := (text, _unnumbered(proof, earlier, used))) not in known:
            try:
                known[key] = _cases(Goal.of(lemma, earlier, definitions), proof)
            except Rejected as error:
                raise Rejected(f"lemma {number}: {error}") from None
        checked.append((lemma, known[key]))
    numbers = {lemma: number for number, (lemma, _) in enumerate(checked, 1)}
    require(all(claim in numbers for claim in statements), "a statement has no proof here")
    used |= {numbers[claim] for claim in statements}
    require(used >= set(range(1, len(checked) + 1)), "a lemma is neither claimed nor used")
    return checked


def _cases(goal: Goal, proof: object) -> list[Case]:
    is_strict = "=" not in goal.statement.relation
    if "squared" in typed(proof, dict, "a proof"):
        goal, (proof,) = squared(goal), fields(proof, "squared")
    cases = list(follow(goal, proof))
    strict = all(any(step.get("strict") for step, _ in case.steps) for case in cases)
    require(strict or not is_strict, "a strict inequality needs a strict bound")
    return cases


def _unnumbered(data: object, lemmas: Sequence[Statement], used: set[int], key: str = "") -> object:
    """A proof as a value, with each cited lemma's text for its number, which goes into `used`."""
    if isinstance(data, dict):
        return dict, *((name, _unnumbered(x, lemmas, used, name)) for name, x in data.items())
    if isinstance(data, list):
        return list, *(_unnumbered(x, lemmas, used) for x in data)
    if key == "lemma" and type(data) is int and 1 <= data <= len(lemmas):
        used.add(data)
        return Statement, lemmas[data - 1].text
    return repr(data)
