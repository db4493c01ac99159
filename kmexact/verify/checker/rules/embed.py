"""Use equalities inside a sum, an integral or any other expression.

In the text, `lemma1(…)`, `lemma2(…)`, … stand for left − right of the cited statements, with their
variables in alphabetical order. Each is 0 wherever it is read, since its assumptions are shown
there. So the expression has the value that it has with 0 in their place: subtract the difference.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from kmexact.language.syntax import Node
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import ONE
from kmexact.verify.checker.calculus import Calculus
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.rules import use
from kmexact.verify.checker.terms import Form


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, cites, text = fields(step, "rule", "cites", "in")
    node = expression(text)
    names = cited(cites, node)
    require(names, "no lemma is cited")
    whole = reader(goal, names, use.equality).read(node)
    empty = reader(goal, names, lambda *_: {}).read(node)
    return terms.add([left_over, terms.scale(whole, -ONE), empty])


def cited(cites: object, node: Node) -> dict[str, object]:
    """What each name in the text cites. None is left unused."""
    records = enumerate(typed(cites, list, "cites"), 1)
    names = {f"lemma{number}": fields(record, "lemma")[0] for number, record in records}
    require(names.keys() <= {x.text for x in node.walk()}, "a lemma is cited but not used")
    return names


def reader(
    goal: Goal,
    names: dict[str, object],
    read: Callable[[Goal, object, Calculus, tuple[Node, ...]], Form],
) -> Calculus:
    return replace(goal.notation(), cited={key: partial(read, goal, x) for key, x in names.items()})
