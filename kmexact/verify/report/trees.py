"""Syntax trees from a certificate, put as a reader would have them. Their values do not change."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from kmexact.language.syntax import BINDERS, Node, Statement, parse_expression
from kmexact.verify.checker.linear import Linear
from kmexact.verify.provers import writing

_ONE, _ZERO = parse_expression("1"), parse_expression("0")
_ONES = (_ONE, parse_expression("beta + alpha"))
_ELL, _SIGMA_SQUARED = parse_expression("ell"), parse_expression("sigma^2")
_FLIPPED = {
    parse_expression(f"{x} - 1"): parse_expression(f"1 - {x}") for x in ("alpha", "ell", "sigma")
}


def tidy(node: Node) -> Node:
    """With m for (m+1)−1, and 1 for (β+α)^m, which is how the checker sees that 1 − β^m ≥ 0."""
    node = replace(node, args=tuple(map(tidy, node.args)))
    if node.kind == "pow" and (node.args[0] in _ONES or node.args[1] == _ZERO):
        return _ONE
    if node.kind == "pow" and node.args[1] == _ONE:
        return node.args[0]
    if node.kind == "mul":
        return _product(node.args)
    if node.kind == "add" and (form := _linear(node)) is not None:
        leaves = sum(not x.args for x in node.walk())
        nested = any(x.kind == "add" for arg in node.args for x in arg.walk())
        if nested or leaves > len(form.slopes) + 1:
            return parse_expression(writing.linear(form))
    if node.kind == "add" and _ZERO in node.args:
        rest = tuple(x for x in node.args if x != _ZERO)
        return replace(node, args=rest) if rest[1:] else (*rest, _ZERO)[0]
    return _ELL if node == _SIGMA_SQUARED else node


def _product(factors: tuple[Node, ...]) -> Node:
    """With no factor 1, and with 1 − σ for −(σ − 1)."""
    first, *rest = factors
    negative = first.kind == "neg"
    first = first.args[0] if negative else first
    words = [*(first.args if first.kind == "mul" else [first]), *rest]
    words = [x for x in words if x not in (_ONE, Node("inv", (_ONE,)))]
    for place, word in enumerate(words):
        if negative and word in _FLIPPED:
            words[place], negative = _FLIPPED[word], False
    if not words or words[0].kind == "inv":
        words.insert(0, _ONE)
    whole = Node("mul", tuple(words)) if words[1:] else words[0]
    return Node("neg", (whole,)) if negative else whole


def _linear(node: Node) -> Linear | None:
    if node.kind == "name":
        return Linear.of(node.text)
    if node.kind == "number" and node.text.isdigit() and len(node.text) < 10:
        return Linear() + int(node.text)
    parts = [_linear(x) for x in node.args] if node.kind in ("add", "neg") else [None]
    if any(x is None for x in parts):
        return None
    total = sum((x for x in parts if x is not None), Linear())
    return -total if node.kind == "neg" else total


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """For a tree without `has_binder`, so that no variable is captured."""
    if node.kind == "name":
        return values.get(node.text, node)
    return replace(node, args=tuple(substituted(x, values) for x in node.args))


def has_binder(node: Node) -> bool:
    return any(x.kind == "call" and x.text in BINDERS for x in node.walk())


def margin(statement: Statement) -> Node:
    """The larger side less the smaller, in that order."""
    large, small = (statement.left, statement.right)[:: -1 if "<" in statement.relation else 1]
    return large if small == _ZERO else Node("add", (large, Node("neg", (small,))))
