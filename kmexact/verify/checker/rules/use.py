"""Subtract a multiple of an instance of a fact, an earlier lemma or the induction hypothesis."""

from __future__ import annotations

from dataclasses import replace

from kmexact.language.definitions import FACTS, GLOBALS, SEQUENCES, fact, mentions, variables
from kmexact.language.syntax import Node, Statement
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import ONE, Rat, total
from kmexact.verify.checker.bernstein import ENDLESS
from kmexact.verify.checker.calculus import Calculus
from kmexact.verify.checker.conditions import index_range, indices, parameter_ranges
from kmexact.verify.checker.domain import Sign
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear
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
    texts = fields(at, *variables(cited(goal, name)))
    return equality(goal, name, goal.notation(), tuple(map(expression, texts)))


def equality(goal: Goal, name: object, notation: Calculus, at: tuple[Node, ...]) -> Form:
    require(cited(goal, name).relation == "==", "an inequality is used as an equality")
    return margin(goal, name, notation, at)


def margin(goal: Goal, name: object, notation: Calculus, at: tuple[Node, ...]) -> Form:
    """The margin of the cited statement, once its assumptions are shown to hold."""
    lemma, region = cited(goal, name), notation.region
    require(len(at) == len(variables(lemma)), "a lemma is given the wrong number of values")
    values = {key: notation.values[key] for key in GLOBALS}
    for key, node in zip(variables(lemma), at, strict=True):
        values[key] = (
            notation.integer(node).rat if key in indices(lemma) else notation.rational(node)
        )
    reader = replace(notation, values=values, is_instance=True)
    bounds, holes = index_range(lemma, reader)
    require(
        region.implies(*bounds) and all(map(region.avoids, holes)) and _admits(lemma, reader),
        "a lemma is used outside its assumptions",
    )
    if name == HYPOTHESIS:
        _require_descent(goal, reader)
    return reader.read(lemma.margin)


def _admits(lemma: Statement, reader: Calculus) -> bool:
    """Whether the parameters are in the lemma's ranges. Those of α and ℓ bind if it has them."""
    used, domain = mentions(lemma.difference), reader.domain
    if lemma.relation != "==" and not all(map(domain.is_real, reader.values.values())):
        return False
    for name, side in parameter_ranges(lemma).items():
        if name in GLOBALS:
            if not (side.covers(domain.sides[name]) or used.isdisjoint((name, *SEQUENCES))):
                return False
            continue
        for end, closed, sign in (
            (side.start, side.has_start, ONE),
            (side.end, side.has_end, -ONE),
        ):
            room = (reader.values[name] - Rat.of(end)) * sign
            if abs(end) < ENDLESS and domain.sign(room, reader.region) < Sign.POSITIVE - closed:
                return False
    return True


def _require_descent(goal: Goal, smaller: Calculus) -> None:
    """The induction is on the sum of the indices: it must fall, and stay ≥ 0."""
    old, new = (
        Linear.read(total(reader.values[name] for name in indices(goal.statement)))
        for reader in (goal.reader, smaller)
    )
    falls = old is not None and new is not None and smaller.region.implies(new, old - new - 1)
    require(falls, "the induction hypothesis is used at indices that are not smaller")
