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


def check(
    statements: Sequence[Statement], body: object, definitions: Mapping[str, Definition]
) -> list[tuple[Statement, list[Case]]]:
    """Every lemma with its checked cases. The statements must be among the lemmas."""
    checked: list[tuple[Statement, list[Case]]] = []
    for number, record in enumerate(typed(body, list, "the proof"), 1):
        text, proof = fields(record, "statement", "proof")
        lemma = parse_statement(typed(text, str, "a statement"))
        try:
            goal = Goal.of(lemma, [statement for statement, _ in checked], definitions)
            if "squared" in typed(proof, dict, "a proof"):
                goal, (proof,) = squared(goal), fields(proof, "squared")
            cases = list(follow(goal, proof))
            strict = all(any(step.get("strict") for step, _ in case.steps) for case in cases)
            require(strict or "=" in lemma.relation, "a strict inequality needs a strict bound")
            checked.append((lemma, cases))
        except Rejected as error:
            raise Rejected(f"lemma {number}: {error}") from None
    numbers = {lemma: number for number, (lemma, _) in enumerate(checked, 1)}
    require(all(claim in numbers for claim in statements), "a statement has no proof here")
    steps = (step for _, cases in checked for case in cases for step, _ in case.steps)
    used = {x.get("lemma") for step in steps for x in step.get("cites", [step])} | {
        numbers[claim] for claim in statements
    }
    require(used >= set(range(1, len(checked) + 1)), "a lemma is neither claimed nor used")
    return checked
