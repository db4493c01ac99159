"""Subtract ∫₀^π F′ dθ − (F(π) − F(0)), for a smooth F.

The certificate gives F as the `primitive`; or as `antiderivative`·sin θ, which is 0 at both ends.
"""

from __future__ import annotations

from dataclasses import replace

from kmexact.language.syntax import Node
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import COSINE, ONE, SINE, ZERO, Rat
from kmexact.verify.checker.errors import fields, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.terms import Form


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    key = "primitive" if "primitive" in typed(step, dict, "a step") else "antiderivative"
    node, notation = expression(fields(step, "rule", key)[1]), goal.notation()
    if key == "antiderivative":
        node = Node("mul", (node, expression("sin(theta)")))
    smooth = notation.integrand(node, smooth=True)
    start, end = (replace(notation, cosine=x, sine=ZERO).integrand(node) for x in (ONE, -ONE))
    change = terms.scale(terms.add([end, terms.scale(start, -ONE)]), ONE / Rat.of("pi"))
    slope = terms.add(
        [
            terms.scale(terms.derivative(smooth, COSINE), -Rat.of(SINE)),
            terms.scale(terms.derivative(smooth, SINE), Rat.of(COSINE)),
        ]
    )
    return terms.add([left_over, terms.scale(notation.canonical(slope), -ONE), change])


def derivative(f: Form) -> Form:
    """d/dθ (f·sin θ) = x·f − (1 − x²)·df/dx, with x = cos θ."""
    x = Rat.of(COSINE)
    return terms.add([terms.scale(f, x), terms.scale(terms.derivative(f, COSINE), x * x - ONE)])
