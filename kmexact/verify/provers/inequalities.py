"""Prove a user's inequality for all indices: its margin is a sum of terms that are each ≥ 0,
perhaps after a multiple of one of the catalogue's inequalities is taken away."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget
from kmexact.language.definitions import SEQUENCES, mentions, variables
from kmexact.language.syntax import Statement
from kmexact.verify.catalogue import bounds, quadrangle
from kmexact.verify.catalogue.plans import Bound, Hint, Lemma, Recurrences
from kmexact.verify.checker import terms
from kmexact.verify.checker.errors import Rejected, require
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.rules import use
from kmexact.verify.checker.squaring import squared
from kmexact.verify.checker.terms import Form
from kmexact.verify.provers import automatic, writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.prover import prepare, proof_of

_NONNEGATIVE = {
    "R": bounds.R_POSITIVE,
    "M": bounds.M_NONNEGATIVE,
    "c": bounds.C_NONNEGATIVE,
    "d": quadrangle.POSITIVE,
}
_FAILURES = (Rejected, ZeroDivisionError)


def planned(statement: Statement) -> Lemma | None:
    """The statement with a plan that proves it, if one is found within a small budget."""
    if statement.relation in ("==", "!="):
        return None
    for lemma in automatic.catalogued():
        if lemma.statement == statement:
            return lemma
    with suppress(LimitError), budget(WORK // 10):
        for square in (False, True)[: 1 + ("sqrt" in mentions(statement.difference))]:
            with suppress(*_FAILURES):
                goal = Goal.of(statement)
                goal = squared(goal) if square else goal
                for hints in _openings(goal):
                    with suppress(*_FAILURES):
                        proof_of(lemma := Lemma(statement.text, _completed(goal, hints), square))
                        return lemma
    return None


def _openings(goal: Goal) -> Iterator[tuple[Hint, ...]]:
    """Nothing; the recurrences; and each multiple of a known inequality that removes a term."""
    margin, free = goal.difference(), variables(goal.statement)
    used = mentions(goal.statement.difference).intersection(SEQUENCES)
    yield from [(), (Recurrences(),)]
    for lemma in automatic.catalogued():
        other = lemma.statement
        theirs = mentions(other.difference).intersection(SEQUENCES)
        if (
            other.relation != "=="
            and theirs
            and theirs <= used
            and len(variables(other)) == len(free)
        ):
            with suppress(*_FAILURES):
                citing = replace(goal, lemmas=[other])
                known = use.margin(citing, 1, goal.notation(), tuple(map(expression, free)))
                for shape in sorted(known.keys() & margin.keys(), key=terms.Shape.order):
                    times = writing.rational(margin[shape] / known[shape])
                    for strict in {
                        False,
                        "=" not in other.relation and "=" not in goal.statement.relation,
                    }:
                        yield (Bound(f"({times})*lemma1({','.join(free)})", (lemma,), strict),)


def _completed(goal: Goal, hints: tuple[Hint, ...]) -> tuple[Hint, ...]:
    attempt = Attempt(goal, goal.difference())
    prepare([attempt], hints)
    is_strict = any(isinstance(hint, Bound) and hint.strict for hint in hints)
    strict = "=" not in goal.statement.relation and not is_strict
    require(attempt.left_over or not strict, "the sides may be equal")
    return (*hints, _term_by_term(attempt.left_over, strict)) if attempt.left_over else hints


def _term_by_term(form: Form, strict: bool) -> Bound:
    cites: list[Lemma] = []
    texts = []
    for shape, value in form.items():
        require(
            not shape.sums and all(x in _NONNEGATIVE for x, _ in shape.atoms), "a term is not plain"
        )
        text = f"({writing.term(value, replace(shape, atoms=(), guards=()))})"
        for name, args in shape.atoms:
            cites += [_NONNEGATIVE[name]] * (_NONNEGATIVE[name] not in cites)
            number = cites.index(_NONNEGATIVE[name]) + 1
            text += f"*lemma{number}({','.join(map(writing.linear, args))})"
        for guard in shape.guards:
            text = f"when({writing.linear(guard)} >= 0, {text})"
        texts.append(text)
    return Bound(" + ".join(texts), tuple(cites), strict)
