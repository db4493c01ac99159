"""Work out every mean that is left, by Cauchy's residue theorem.

With w = e^(iθ), the mean of f over the circle is the sum of the residues of f(w)/w inside it, and
is also the mean of f(1/w). Each pole has a fixed order, and is shown to lie on one side of the
circle for all parameters but those of a set without interior.
"""

from __future__ import annotations

from math import factorial

from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import COSINE, ONE, SINE, TURN, ZERO, Rat
from kmexact.verify.checker.calculus import mapped, poles, variables_in
from kmexact.verify.checker.domain import at
from kmexact.verify.checker.errors import fields, require
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.reading import averaged
from kmexact.verify.checker.terms import Form

_W = Rat.of(TURN)


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    fields(step, "rule")
    require(averaged(left_over), "no integral is left")
    singles = ({shape: value} for shape, value in left_over.items())
    return terms.add(_mean(goal, x) if averaged(x) else x for x in singles)


def _mean(goal: Goal, form: Form) -> Form:
    require(SINE not in variables_in(form), "an integrand is not a function of exp(i theta)")
    form = mapped(form, lambda x: at(x, COSINE, (_W + ONE / _W) / Rat.of(2)))
    if any(not at(Rat(base.den), TURN, ZERO) for shape in form for _, base in shape.powers):
        form = mapped(form, lambda x: at(x, TURN, ONE / _W))
    form, residues = terms.scale(form, ONE / _W), []
    ((shape, value),) = form.items()
    require(not shape.sums, "an integrand has a sum")
    for factor, exponent in poles(value, shape, goal.region).items():
        slope = factor.derivative(TURN)
        require(not exponent.slopes and TURN not in slope.names, "a pole is not a plain one")
        place, order = _W - factor / slope, -int(exponent.constant)
        room = goal.reader.domain.canonical(ONE - place * place)
        inside, outside = (goal.reader.domain.sign(x, goal.region) for x in (room, -room))
        require(
            bool(inside) != bool(outside) and place.names.isdisjoint(goal.region.integers),
            "a pole may lie on the circle",
        )
        if inside:
            regular = terms.scale(form, (_W - place) ** order / Rat.of(factorial(order - 1)))
            for _ in range(order - 1):
                regular = terms.derivative(regular, TURN)
            residues.append(mapped(regular, lambda x, place=place: at(x, TURN, place)))  # type: ignore[misc]
    return goal.reader.canonical(terms.add(residues))
