"""Subtract Σ G(φ(k)) − Σ G(k), where φ is a bijection of the lattice of the summed indices.

With φ(k) = k + 1 this is telescoping, and G is Gosper's or Zeilberger's certificate. With others it
reverses or exchanges sums. G is read as any expression is, so it has a value at every point, and
the two sums have the same terms. They are equal because they converge absolutely: either they are
finite, or they are power series. In that case G's range is unbounded only upwards in indices k that
have a factor z^k, z being a monomial in the parameters, and its factorials grow at most
geometrically. So it converges for small parameters, and the identity is one of power series.
"""

from __future__ import annotations

from dataclasses import replace

from flint import fmpz_mat

from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import BOUND, MAX_SUMS, ONE
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal, expression
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Form, Shape


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, text, at = fields(step, "rule", "summand", "at")
    require(0 < len(typed(at, list, "at")) <= MAX_SUMS, "there is no such number of sums")
    names, images = BOUND[: len(at)], goal.forms(at, len(at))
    matrix = fmpz_mat([[image.slope(name) for name in names] for image in images])
    require(abs(matrix.det()) == 1, "a change of indices is not a bijection")
    summand = goal.notation(len(names)).read(expression(text))
    require(summand and not any(shape.sums for shape in summand), "a summand is 0, or has a sum")
    before = {replace(shape, sums=len(names)): value for shape, value in summand.items()}
    require(all(_converges(shape, goal.region) for shape in before), "a sum may diverge")
    after = terms.substituted(before, dict(zip(names, images, strict=True)), goal.region)
    return terms.add([left_over, before, terms.scale(after, -ONE)])


def _converges(shape: Shape, region: Region) -> bool:
    names, bases = BOUND[: shape.sums], dict(shape.powers)
    walls = (Linear(tuple(x for x in guard.slopes if x[0] in names)) for guard in shape.guards)
    endless = Region(frozenset(), frozenset(walls))  # the directions in which the range goes on
    for name in names:
        growth = sum(power * argument.slope(name) for argument, power in shape.factorials)
        is_series = region.is_small(bases.get(name, ONE)) and growth <= 0 and not shape.atoms
        k = Linear.of(name)
        if not endless.implies(k) or not (is_series or endless.implies(-k)):
            return False
    return True
