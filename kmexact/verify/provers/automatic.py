"""Choose a plan for a statement that comes with none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain

from kmexact.core.errors import KmexactError, LimitError
from kmexact.core.work import WORK, budget
from kmexact.language.definitions import SEQUENCES, mentions, variables
from kmexact.language.syntax import Statement
from kmexact.verify.catalogue import claims, distances, residuals
from kmexact.verify.catalogue.entries import Identity
from kmexact.verify.catalogue.plans import (
    Cases,
    Hint,
    Induction,
    Lemma,
    Plan,
    Recurrences,
    Summation,
    Unfold,
    Use,
)
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.terms import Form, add
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.prover import prepare, proof_of
from kmexact.verify.provers.summation import unreadable

_REDUCED: tuple[Hint, ...] = (Recurrences(),)
_AS_SUMS: tuple[Hint, ...] = (
    Unfold("definition of R"),
    Unfold("definition of M"),
    Unfold(distances.LATTICE_FORMULA),
)
_AS_INTEGRALS: tuple[Hint, ...] = (
    Unfold(residuals.RESIDUAL_INTEGRAL),
    Unfold(residuals.MOMENT_INTEGRAL),
)
_CASES_AT_THE_EDGE = 3


class Unproved(KmexactError):
    """The thorough search has ended without a proof. The message says why."""


def planned(statement: Statement, *, thorough: bool) -> Lemma | None:
    """The statement with the first plan that proves it. Past the limit of work, `LimitError`.

    The plans that are not `thorough` are enough for linear relations, for the catalogue's own and
    for most hypergeometric sums. Where the others fail too, this raises `Unproved`.
    """
    is_classical = mentions(statement.difference).isdisjoint((*SEQUENCES, "integral"))
    reasons: list[str] = []

    def first(plans: Iterable[Plan], work: int) -> Lemma | None:
        with budget(work):
            for plan in plans:
                try:
                    proof_of(lemma := Lemma(statement.text, plan))
                    return lemma
                except (Rejected, ZeroDivisionError) as error:
                    reasons.append(str(error) or "a step divides by zero")
        return None

    if not thorough:
        with suppress(LimitError):
            if is_classical and (lemma := first([Summation()], WORK // 10)):
                return lemma
        return first(chain([_REDUCED], _restatements(statement)), WORK)
    if is_classical and (lemma := first([Summation()], WORK)):
        return lemma
    try:
        if lemma := first(_plans(statement), WORK // (20 if is_classical else 2)):
            return lemma
    except LimitError:
        if not is_classical:
            raise
    raise Unproved(reasons[0] if is_classical else _obstacle(statement))


def _obstacle(statement: Statement) -> str:
    try:
        with budget():
            Goal.of(statement).difference()
    except Rejected as error:
        return unreadable(error)
    return "no known recurrence, and no telescoping, brings left - right to 0"


def _plans(statement: Statement) -> Iterator[Plan]:
    used = mentions(statement.difference)
    routes = [_REDUCED]
    if not used.isdisjoint(("R", "M", "c")):
        routes += [_AS_INTEGRALS if "integral" in used else _AS_SUMS]
    yield from routes[1:]
    yield from map(Induction, routes)
    for bound in sorted(Goal.of(statement).region.bounds):
        for hints in routes:
            plan: Plan = hints
            for _ in range(_CASES_AT_THE_EDGE):
                yield (plan := Cases(writing.linear(bound), hints, plan))
    if _AS_SUMS in routes:
        yield Summation(_AS_SUMS)


def catalogued() -> Iterator[Lemma]:
    """The statements of the catalogue that have a proof."""
    for claim in claims().values():
        if isinstance(claim, Identity) and claim.provable:
            yield from claim.parts


def _restatements(statement: Statement) -> Iterator[Plan]:
    """Cite an identity of the catalogue that has the same normal form, up to its sign."""
    names, goal = variables(statement), Goal.of(statement)
    at = "; ".join(f"{name}={name}" for name in names)
    used = mentions(statement.difference).intersection(SEQUENCES)
    for lemma in catalogued():
        other = lemma.statement
        if (
            other.relation == "=="
            and variables(other) == names
            and mentions(other.difference).intersection(SEQUENCES) == used
        ):
            with suppress(Rejected, ZeroDivisionError):
                ours, theirs = goal.difference(), goal.reader.read(other.difference)
                if ours == theirs or not add([ours, theirs]):
                    yield (Use(lemma, at, "1" if ours == theirs else "-1"),)


def remainder(statement: Statement) -> tuple[Form, bool]:
    """Left − right with R, M and c reduced, as a guide to a witness; and whether all the way."""
    goal = Goal.of(statement)
    attempt = Attempt(goal, {})
    with suppress(Rejected, ZeroDivisionError, LimitError), budget(WORK // 2):
        attempt.left_over = goal.difference()
        prepare([attempt], _REDUCED)
        return attempt.left_over, True
    return attempt.left_over, False
