"""Choose a plan for a statement that comes with none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from kmexact.core.errors import LimitError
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
    Unfold,
    Use,
)
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.terms import Form, add
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.prover import prepare, proof_of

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


def planned(statement: Statement, *, thorough: bool) -> Lemma | None:
    """The statement with the first plan that proves it. Past the limit of work, `LimitError`.

    The plans that are not `thorough` are enough for linear relations and the catalogue's own.
    """
    with budget(WORK // 2 if thorough else WORK):
        for plan in _plans(statement) if thorough else chain([_REDUCED], _restatements(statement)):
            with suppress(Rejected, ZeroDivisionError):
                proof_of(lemma := Lemma(statement.text, plan))
                return lemma
    return None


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


def catalogued() -> Iterator[Lemma]:
    """The identities of the catalogue that have a proof."""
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
        if variables(other) == names and mentions(other.difference).intersection(SEQUENCES) == used:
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
