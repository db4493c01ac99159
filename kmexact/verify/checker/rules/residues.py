"""Clear the denominator d of a variable, as in floor(n/2) or rf(a/2, k).

Every integer is d·n + r for one r from 0 to d − 1, so an index gives d cases. Every real number is
d·a for some a, so a parameter that has no bounds gives one.
"""

from __future__ import annotations

from kmexact.language.definitions import variables
from kmexact.verify.checker.conditions import indices, on_parameters
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.terms import MAX_MODULUS


def divide(goal: Goal, step: object) -> list[Goal]:
    _, name, modulus = fields(step, "rule", "variable", "modulus")
    statement, free = goal.statement, goal.region.indices
    require(2 <= typed(modulus, int, "a modulus") <= MAX_MODULUS, "a modulus is out of range")
    multiple = Linear.of(typed(name, str, "a variable")) * modulus
    if name in free:
        return [goal.substitute({name: multiple + rest}, free) for rest in range(modulus)]
    bound = {*indices(statement), *(x for x, _, _ in on_parameters(statement))}
    require(name in set(variables(statement)) - bound, "only a free variable can be scaled")
    require(goal.left_over is None, "a parameter is scaled after the statement has been read")
    return [goal.substitute({name: multiple}, free)]
