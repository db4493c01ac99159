"""A user's own claim as a theorem, or the reason why there is none."""

from __future__ import annotations

from kmexact.core.work import budget
from kmexact.language.syntax import parse_statement
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.coq import points, relations
from kmexact.verify.coq.folder import Theorem
from kmexact.verify.coq.paper import library
from kmexact.verify.coq.printing import Untranslatable, with_facts
from kmexact.verify.verdict import Verdict


def theorem(verdict: Verdict) -> Theorem:
    """Raises `Untranslatable` for a claim that is beyond the translation."""
    if verdict.grade == "refuted":
        raise Untranslatable("the claim is refuted")
    statement = parse_statement(verdict.statement)
    if statement in library():
        theory, lemma = library()[statement]
        proof = [f"by_lemma @{lemma}."]
        return Theorem("claim", "The claim", [with_facts(statement)], proof, [theory])
    try:
        with budget():
            if sides := points.sides(statement):
                return points.theorem(statement, *sides)
            if statement.relation != "==":
                raise Untranslatable(
                    "an inequality must compare one value of R, M or c with a number, at a given"
                    " alpha and ell"
                )
            relations.require_shifts(statement)
            if verdict.grade != "proved" or verdict.certificate is None:
                raise Untranslatable(
                    f"the grade is {verdict.grade}, and only a proof is translated"
                )
            return relations.theorem(statement, verdict.certificate["proof"])
    except Rejected as error:
        raise Untranslatable(str(error)) from None
