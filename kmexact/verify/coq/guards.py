"""Multipliers with a `when`, which a power of 0 brings into a certificate, as cases instead."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from kmexact.language.syntax import Node, parse_expression, written
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import lowest
from kmexact.verify.coq.printing import Untranslatable
from kmexact.verify.provers import writing

Proof = Mapping[str, Any]

_MAX_CASES = 8


def put(node: Node, images: Mapping[str, Node]) -> Node:
    """Trees for names, as Coq substitutes: nothing is simplified."""
    if node.kind == "name":
        return images.get(node.text, node)
    return Node(node.kind, tuple(put(x, images) for x in node.args), node.text)


def tree(form: Linear) -> Node:
    return parse_expression(writing.linear(form))


def as_cases(goal: Goal, steps: Sequence[Proof], left: int = _MAX_CASES) -> Proof:
    """The same steps in each case, with first values split off until every `when` is decided."""
    reader, undecided = goal.notation(), set[str]()

    def decided(node: Node) -> Node:
        if node.text != "when":
            return Node(node.kind, tuple(map(decided, node.args)), node.text)
        guards = [reader.bound(x) for x in node.args[0].args]
        if goal.region.implies(*guards):
            return decided(node.args[1])
        if goal.region.where(*guards).is_empty():
            return parse_expression("0")
        undecided.update(*(x.names for x in guards))
        return node

    steps = [{**x, "times": written(decided(parse_expression(x["times"])))} for x in steps]
    if not undecided:
        return {"steps": steps}
    if not left:
        raise Untranslatable("a power of 0 makes too many cases; narrow the range")
    name = min(undecided)
    index, low = Linear.of(name), lowest(goal.region, name)

    def at(image: Linear) -> list[Proof]:
        def moved(text: str) -> str:
            return written(put(parse_expression(text), {name: tree(image)}))

        return [
            {**x, "times": moved(x["times"]), "at": {k: moved(v) for k, v in x["at"].items()}}
            for x in steps
        ]

    zero, positive = goal.split(index - low)
    return {
        "split": writing.linear(index - low),
        "zero": as_cases(zero, at(Linear((), low)), left - 1),
        "positive": as_cases(positive, at(index + 1), left - 1),
    }
