"""Remove square roots from an inequality: A ≤ T + B follows from (A − T)² ≤ B², where B ≥ 0."""

from __future__ import annotations

from dataclasses import replace

from kmexact.language.syntax import Node, parse_expression
from kmexact.verify.checker.calculus import is_plainly_real
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.rules.bound import sign

_TWO = parse_expression("2")


def squared(goal: Goal) -> Goal:
    """B is the last summand of the larger side. This comes before any division into cases."""
    statement = goal.statement
    require(statement.relation in ("<", "<=", ">", ">="), "only an inequality is squared")
    small, large = (statement.left, statement.right)[:: 1 if "<" in statement.relation else -1]
    *others, last = large.args if large.kind == "add" else [large]
    require(sign(last, goal.reader, set()), "a side that is squared may be negative")
    small = Node("add", (small, *(Node("neg", (x,)) for x in others))) if others else small
    relation = statement.relation.replace(">", "<")
    both = replace(
        statement, left=_square(small, goal), relation=relation, right=_square(last, goal)
    )
    return replace(goal, statement=both)


def _square(node: Node, goal: Goal) -> Node:
    if node.kind in ("mul", "inv"):
        return replace(node, args=tuple(_square(arg, goal) for arg in node.args))
    if node.text == "sqrt" and sign(node, goal.reader, set()):
        return node.args[0]
    require(is_plainly_real(node), "a side that is squared may not be real")
    return Node("pow", (node, _TWO))
