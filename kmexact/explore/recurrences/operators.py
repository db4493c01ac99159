"""Find a recurrence for a sum, by composing the telescopers of its sums and boundary terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import lcm
from typing import NamedTuple

from kmexact.language.definitions import variables
from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import BOUND, ONE, ZERO, Rat, factors
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.reading import Unsettled
from kmexact.verify.checker.rules import residues
from kmexact.verify.provers import summation
from kmexact.verify.provers.attempt import Attempt
from kmexact.verify.provers.collecting import FEW, narrow, tidy
from kmexact.verify.provers.zeilberger import content, relation, shifted_by


class Operator(NamedTuple):
    """Σ_i coefficients[i]·a(n+i) = 0, unless one of the `exceptions` is 0."""

    coefficients: list[Rat]
    exceptions: frozenset[Linear] = frozenset()
    modulus: int = 1
    """The count of the residue classes of n that had to be treated apart."""


def annihilator(goal: Goal, n: str) -> Operator:
    """For the goal's left − right."""
    try:
        return _of_class(goal, n)
    except Unsettled as error:
        free = [x for x in error.moduli if x in variables(goal.statement)]
        if not free or error.moduli[free[0]] > terms.MAX_MODULUS:
            raise Rejected(summation.unreadable(error)) from None
        name, modulus = free[0], error.moduli[free[0]]
    cases = residues.divide(goal, {"rule": "residues", "variable": name, "modulus": modulus})
    return _merged([annihilator(case, n) for case in cases], n, name, modulus)


def _of_class(goal: Goal, n: str) -> Operator:
    try:
        attempt = Attempt(goal, goal.difference())
    except Unsettled:
        raise
    except Rejected as error:
        raise Rejected(summation.unreadable(error)) from None
    summation.require_hypergeometric(attempt.left_over)
    backwards, exceptions = [ONE], set[Linear]()
    for _ in range(summation.MAX_DEPTH):
        tidy(attempt)
        form, region = attempt.left_over, attempt.goal.region
        for shape in list(form):
            for edge in narrow(shape.guards, region):
                if edge.names <= region.indices:  # the term is there at a few indices only
                    inside = region.where(*shape.guards)
                    exceptions |= {edge - x for x in range(FEW + 1) if not inside.avoids(edge - x)}
                    del form[shape]
                    break
            else:
                for edge in narrow(shape.guards, region):
                    slope = Rat.of(min(abs(edge.slope(k)) for k in BOUND if edge.slope(k)))
                    raise Unsettled("a bound of a sum is a fraction", fraction=edge.rat / slope)
        if not form:
            return _forwards(backwards, exceptions, n)
        sums = max(shape.sums for shape in form)
        deepest = [(value, shape) for shape, value in form.items() if shape.sums == sums]
        if (first := next(summation.telescopers(deepest, [n], region), None)) is None:
            raise summation.past_the_order(sums)
        steps = [{n: Linear.of(n) - back} for back in range(len(first[1].coefficients))]
        inner = attempt.goal.where(*(x.substitute(steps[-1]) for x in region.bounds))
        holes = frozenset(x.substitute(step) for x in region.holes for step in steps)
        region = replace(inner.region, holes=holes)
        found = summation.without_poles(first[1], region)
        composed = [ZERO] * (len(backwards) + len(steps) - 1)
        parts = []
        for back, weight in enumerate(found.coefficients):
            parts.append(terms.scale(terms.substituted(form, steps[back], region), weight))
            for more, inner_weight in enumerate(backwards):
                composed[back + more] += weight * shifted_by(inner_weight, n, -back)
        backwards = composed
        exceptions = {x.substitute(step) for x in exceptions for step in steps}
        inner = replace(inner, reader=replace(inner.reader, region=region))
        summation.telescope(attempt := Attempt(inner, terms.add(parts)), deepest, first[0], found)
    raise Rejected("the boundary terms do not come to an end")


def _forwards(backwards: list[Rat], exceptions: set[Linear], n: str) -> Operator:
    order = len(backwards) - 1
    coefficients = [shifted_by(x, n, order) for x in reversed(backwards)]
    return reduced(coefficients, {x.substitute({n: Linear.of(n) + order}) for x in exceptions})


def reduced(coefficients: list[Rat], exceptions: set[Linear], modulus: int = 1) -> Operator:
    """Without a common factor, whose zeros become exceptions, and with integer coefficients."""
    common = content(coefficients[::-1])
    zeros = filter(None, (Linear.read(factor) for factor, _ in factors(common.num)[1]))
    return Operator([x / common for x in coefficients], frozenset({*exceptions, *zeros}), modulus)


def _merged(classes: Sequence[Operator], n: str, name: str, modulus: int) -> Operator:
    """The least common multiple of the recurrences that hold with d·name + r put for the name."""
    step, tables = modulus if name == n else 1, []
    for rest, (coefficients, _, _) in enumerate(classes):
        image = (Rat.of(name) - Rat.of(rest)) / Rat.of(modulus)
        *lower, last = (x.substitute({name: image}) for x in coefficients)
        # The rule for the next term, and a(n), a(n + step), … in terms of the first few of them.
        tables.append(([-x / last for x in lower], [[ONE, *[ZERO] * len(lower)][:-1]]))
    weights = None if any(rule for rule, _ in tables) else [ONE]
    while weights is None:
        for rule, table in tables:
            *lower, last = ZERO, *(shifted_by(x, n, step) for x in table[-1])
            table.append([x + last * y for x, y in zip(lower, rule, strict=True)])
        weights = relation([row for _, x in tables for row in zip(*reversed(x), strict=True)])
    exceptions = set()
    for rest, (coefficients, own, _) in enumerate(classes):
        poles = (Linear.read(factor) for factor, _ in factors(coefficients[-1].num)[1])
        for form in (*own, *filter(None, poles)):
            lifted = form * modulus - (Linear.of(name) * (modulus - 1) + rest) * form.slope(name)
            exceptions |= {lifted + lifted.slope(n) * step * i for i in range(len(weights))}
    spread = [ZERO] * ((len(weights) - 1) * step + 1)
    spread[::step] = reversed(weights)
    return reduced(spread, exceptions, step * lcm(*(x.modulus for x in classes)))
