"""Split the boundary off every sum with the guard g ≥ 0: [g ≥ 0] = [g ≥ 1] + [g = 0]."""

from __future__ import annotations

from dataclasses import replace

from kmexact.verify.checker.algebra import BOUND, MAX_SUMS, Rat
from kmexact.verify.checker.errors import fields, require
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import Form, Shape, add, moved, term


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, text = fields(step, "rule", "guard")
    guard = goal.notation(MAX_SUMS).integer(expression(text))
    require(any(guard in shape.guards for shape in left_over), "no sum has that boundary")
    parts = []
    for shape, value in left_over.items():
        if guard in shape.guards:
            inside = replace(shape, guards=(*shape.guards, guard - 1))
            parts.append(term(value, inside, goal.region))
            parts.append(term(*edge(value, shape, guard), goal.region))
        else:
            parts.append({shape: value})
    return add(parts)


def edge(value: Rat, shape: Shape, form: Linear) -> tuple[Rat, Shape]:
    """The part of a sum where the form is 0, with the outermost index of slope ±1 eliminated."""
    name, solution = form.solve(BOUND)
    later = BOUND[BOUND.index(name) :]
    renamed = {old: Linear.of(new) for old, new in zip(later[1:], later, strict=False)}
    images = {**renamed, name: solution.substitute(renamed)}
    return moved(value, replace(shape, sums=shape.sums - 1), images)
