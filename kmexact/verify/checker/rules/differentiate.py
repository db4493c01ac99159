"""As `use`, but subtract a multiple of the derivative in α of the cited statement.

An integrand is a polynomial over D(θ), which has no α: it is differentiated under the integral.
"""

from __future__ import annotations

from dataclasses import replace

from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import ONE, ROOTS, Rat
from kmexact.verify.checker.calculus import variables_in
from kmexact.verify.checker.errors import fields, require
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.reading import primed
from kmexact.verify.checker.rules.use import instance
from kmexact.verify.checker.terms import Form


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, name, at, times = fields(step, "rule", "lemma", "at", "times")
    require(goal.reader.values["alpha"] == Rat.of("alpha"), "alpha is fixed, so it cannot vary")
    known = instance(goal, name, at)
    require(variables_in(known).isdisjoint(ROOTS), "a root is differentiated")
    parts = [terms.derivative(known, "alpha")]
    for shape, value in known.items():
        for place, atom in enumerate(shape.atoms):
            atoms = sorted((*shape.atoms[:place], primed(atom), *shape.atoms[place + 1 :]))
            parts.append({replace(shape, atoms=tuple(atoms)): value})
    slope = goal.reader.times(goal.notation().read(expression(times)), terms.add(parts))
    return terms.add([left_over, terms.scale(slope, -ONE)])
