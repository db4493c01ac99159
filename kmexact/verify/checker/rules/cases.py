"""Divide the range by the sign of a linear form g: an integer is either ≥ 0 or ≤ −1."""

from __future__ import annotations

from kmexact.verify.checker.errors import fields
from kmexact.verify.checker.goal import Goal, expression


def divide(goal: Goal, step: object) -> list[Goal]:
    _, text = fields(step, "rule", "sign")
    form = goal.notation().integer(expression(text))
    return [goal.where(form), goal.where(-form - 1)]
