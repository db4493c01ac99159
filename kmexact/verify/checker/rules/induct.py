"""What is left, F, is 0 because it obeys a recurrence and its initial values are 0.

The certificate gives an index n, coefficients c_0 … c_r, bounds `from`, and forms `except`.
Let S be the part of the range where the bounds hold. The checker shows that from each point of S,
the r points below it in n are in the range; that the range has a lower bound in n; and that on S,
c_0 is 0 only where one of the forms is. The cases are then:

1. c_0·F(n) + c_1·F(n−1) + … + c_r·F(n−r) = 0 on S;
2. for each bound, F = 0 where it is the first that fails;
3. for each form, F = 0 where it is 0 in S.

Suppose F is not 0 somewhere. Hold the other indices there, and take the least such n. By 2 and 3
that point is in S with c_0 ≠ 0, and by 1 F is then 0 at it. No case may use the statement's own
induction hypothesis, whose order is another one.
"""

from __future__ import annotations

from dataclasses import replace

from kmexact.verify.checker import terms
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear


def divide(goal: Goal, step: object) -> list[Goal]:
    _, name, texts, *lists = fields(step, "rule", "index", "coefficients", "from", "except")
    require(goal.statement.relation == "==", "only an equality follows from a recurrence")
    goal, region = replace(goal, has_hypothesis=False), goal.region
    bounds, zeros = (goal.forms(texts) for texts in lists)
    inner = goal.where(*bounds)
    weights = [inner.notation().rational(expression(x)) for x in typed(texts, list, "coefficients")]
    require(typed(name, str, "an index") in region.indices, "the induction is not on an index")
    require(any(x.slope(name) > 0 for x in region.bounds), "the induction has no start")
    regular = replace(inner.region, holes=region.holes.union(zeros))
    require(weights and regular.never_kills(weights[0].num), "the leading coefficient may vanish")
    form, parts = goal.difference(), []
    for back, weight in enumerate(weights):
        below = {name: Linear.of(name) - back}
        inside = inner.region.implies(*(x.substitute(below) for x in region.bounds))
        inside = inside and all(inner.region.avoids(x.substitute(below)) for x in region.holes)
        require(inside, "the recurrence reaches outside the range")
        parts.append(terms.scale(terms.substituted(form, below, inner.region), weight))
    return [
        replace(inner, left_over=terms.add(parts)),
        *(goal.where(*bounds[:place], -x - 1) for place, x in enumerate(bounds)),
        *(inner.where(x, -x) for x in zeros),
    ]
