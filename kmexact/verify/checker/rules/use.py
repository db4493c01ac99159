"""Subtract a multiple of an instance of a fact, an earlier lemma or the induction hypothesis."""

from __future__ import annotations

from dataclasses import replace

from kmexact.language.definitions import FACTS, GLOBALS, fact, variables
from kmexact.language.syntax import Statement
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import ONE, total
from kmexact.verify.checker.conditions import index_range, indices, parameter_ranges
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.reading import Reader
from kmexact.verify.checker.terms import Form

HYPOTHESIS = "induction hypothesis"


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, name, at, times = fields(step, "rule", "lemma", "at", "times")
    multiplier = goal.notation().read(expression(times))
    known = goal.reader.times(multiplier, instance(goal, name, at))
    return terms.add([left_over, terms.scale(known, -ONE)])


def cited(goal: Goal, name: object) -> Statement:
    if name == HYPOTHESIS:
        require(goal.has_hypothesis, "the induction hypothesis is used inside another induction")
        return goal.statement
    if isinstance(name, str):
        require(name in FACTS, "no fact has that name")
        return fact(name)
    number = typed(name, int, "the number of a lemma")
    require(1 <= number <= len(goal.lemmas), "a step cites a lemma that does not come before it")
    return goal.lemmas[number - 1]


def instance(goal: Goal, name: object, at: object) -> Form:
    """Left − right of the cited statement, once its assumptions are shown to hold.

    No proof of an identity draws on the range of a real parameter, so that range binds no one.
    """
    lemma, region, notation = cited(goal, name), goal.region, goal.notation()
    free = variables(lemma)
    values = {key: notation.values[key] for key in GLOBALS}
    for key, text in zip(free, fields(at, *free), strict=True):
        node = expression(text)
        values[key] = (
            notation.integer(node).rat if key in indices(lemma) else notation.rational(node)
        )
    reader = replace(notation, values=values, is_instance=True)
    bounds, holes = index_range(lemma, reader)
    ours, theirs = parameter_ranges(goal.statement), parameter_ranges(lemma)
    require(
        region.implies(*bounds)
        and all(map(region.avoids, holes))
        and all(theirs[key].covers(ours[key]) for key in ("alpha", "ell")),
        "a lemma is used outside its assumptions",
    )
    if name == HYPOTHESIS:
        _require_descent(goal, reader)
    return reader.read(lemma.difference)


def _require_descent(goal: Goal, smaller: Reader) -> None:
    """The induction is on the sum of the indices: it must fall, and stay ≥ 0."""
    old, new = (
        Linear.read(total(reader.values[name] for name in indices(goal.statement)))
        for reader in (goal.reader, smaller)
    )
    falls = old is not None and new is not None and goal.region.implies(new, old - new - 1)
    require(falls, "the induction hypothesis is used at indices that are not smaller")
