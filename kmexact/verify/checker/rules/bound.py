"""From the larger side of an inequality less the smaller, subtract something that is ≥ 0.

The expression's sign is read off its syntax tree. Sums, products, powers and integrals of
nonnegative things are nonnegative, and so is (A + D)^e − A^e if A, D and e are. At the leaves are
binomials, factorials, rational functions of a known sign, and, as in `embed`, cited statements:
each stands for its own larger side less the smaller. With `strict` it is shown to be > 0, on the
edges of the range too.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from kmexact.language.syntax import Node
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import ONE, Rat
from kmexact.verify.checker.calculus import THETA, Calculus, is_plainly_real
from kmexact.verify.checker.domain import Sign
from kmexact.verify.checker.errors import Rejected, fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.rules import embed, use
from kmexact.verify.checker.terms import Form


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, cites, text, strict = fields(step, "rule", "cites", "by", "strict")
    require(goal.statement.relation != "==", "only an inequality can be bounded")
    node = expression(text)
    names = embed.cited(cites, node)
    reader = embed.reader(goal, names, use.margin)
    form = reader.read(node)
    strict_ones = {key for key, x in names.items() if "=" not in use.cited(goal, x).relation}
    wanted = Sign.POSITIVE if typed(strict, bool, "strict") else Sign.NONNEGATIVE
    require(
        sign(node, reader, strict_ones) >= wanted,
        f"a bound is not shown to be {wanted.name.lower()}",
    )
    return terms.add([left_over, terms.scale(form, -ONE)])


def sign(node: Node, reader: Calculus, strict: set[str]) -> Sign:
    """`strict` holds the names of the cited statements that are strict."""
    if node.text in reader.cited:
        return Sign.POSITIVE if node.text in strict else Sign.NONNEGATIVE
    shown = _by_parts(node, reader, strict)
    with suppress(Rejected):
        if shown < Sign.POSITIVE:
            shown = max(shown, reader.domain.sign(reader.rational(node), reader.region))
    return shown


def _by_parts(node: Node, reader: Calculus, strict: set[str]) -> Sign:
    def of(part: Node, inner: Calculus = reader) -> Sign:
        return Sign.POSITIVE if inner.region.is_empty() else sign(part, inner, strict)

    name, args, weak = node.text if node.kind == "call" else node.kind, node.args, Sign.NONNEGATIVE
    match name, args:
        case "add", (
            Node("pow", (Node("add", (a, *d)), e)),
            Node("neg", (Node("pow", (b, f)),)),
        ) if (a, e) == (b, f):
            return min(weak, of(a), *map(of, d), Sign(reader.region.implies(reader.integer(e))))
        case "add", _:
            signs = list(map(of, args))
            return max(signs) if min(signs) else Sign.UNKNOWN
        case "mul" | "inv" | "sqrt" | "gamma", _:
            shown = min(map(of, args))
            return shown if name != "gamma" or shown == Sign.POSITIVE else Sign.UNKNOWN
        case "pow", (base, exponent):
            is_square = exponent.text == "2" and is_plainly_real(base)
            return max(of(base), Sign(is_square))
        case "rf", (start, _):
            return of(start)
        case "factorial", _:
            return Sign.POSITIVE
        case "binomial", _:
            return weak
        case "when", (condition, body):
            region = reader.region.where(
                *(reader.bound(x) for x in condition.args if x.text not in ("==", "!="))
            )
            return min(weak, of(body, replace(reader, region=region)))
        case "sum", (body, *limits) if limits[-1].text != "oo":
            return min(weak, of(body, reader.ranging(*limits)))
        case "integral", (body, dummy, low, high) if dummy == THETA:
            replace(reader, expands=False).read(node)  # which shows that it converges
            usual = not reader.rational(low) and reader.rational(high) == Rat.of("pi")
            return of(body, replace(reader, in_integral=True)) if usual else Sign.UNKNOWN
    if node.kind == "call" and (definition := reader.definitions[name]).body:
        return sign(definition.body, reader.inside(definition, args), strict)
    return Sign.UNKNOWN
