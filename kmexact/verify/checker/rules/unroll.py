"""Write out a sum in which a linear form g takes few values: g = 0, g = 1, and so on.

The checker shows that g ≥ 0 on the term's range, and goes on until it is shown that no larger value
is left. Each slice is a term with one sum fewer, as in `peel`.
"""

from __future__ import annotations

from kmexact.verify.checker import terms
from kmexact.verify.checker.errors import fields, require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.rules.peel import edge
from kmexact.verify.checker.terms import MAX_EXPANSION, Form


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, place, text = fields(step, "rule", "term", "by")
    shape = terms.numbered(left_over, place)
    (form,), inside = goal.forms([text], shape.sums), goal.region.where(*shape.guards)
    few = inside.implies(form, -form + MAX_EXPANSION)
    require(few and not inside.implies(form - 1), "a form does not count the slices of its term")
    parts = [{other: value for other, value in left_over.items() if other != shape}]
    while not inside.implies(-form - 1):
        if not inside.where(form, -form).is_empty():
            parts.append(terms.term(*edge(left_over[shape], shape, form), goal.region))
        form -= 1
    return terms.add(parts)
