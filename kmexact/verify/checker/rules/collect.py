"""Add up terms whose factorials differ by shifts, over one range W.

Among factorials whose arguments differ by integers, take the largest. Each term is then ρ·H, for a
rational function ρ and an H that is the same for all. W is where the certificate's `range` holds
and no integer argument in H is negative, so that H has a value on W.

The part of a term outside W stays as it is. Its part inside W is ρ·H on the whole of W: the checker
shows that ρ has no pole there, and that ρ is 0 wherever one of the term's guards g fails, because
g + d divides it for each value −d < 0 that g takes on W. That is how C(n,k) needs no bounds.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kmexact.verify.checker import terms
from kmexact.verify.checker.algebra import Rat
from kmexact.verify.checker.errors import fields, require, typed
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.terms import Form, Shape


def apply(goal: Goal, left_over: Form, step: object) -> Form:
    _, places, texts = fields(step, "rule", "terms", "range")
    shapes = [terms.numbered(left_over, place) for place in typed(places, list, "terms")]
    require(0 < len(set(shapes)) == len(shapes), "a term is collected twice, or none is")
    common, ratios = over_common([(left_over[shape], shape) for shape in shapes], goal.region)
    walls = (*goal.forms(texts, common.sums), *common.guards)
    inside = goal.region.where(*walls)
    parts = [{shape: value for shape, value in left_over.items() if shape not in shapes}]
    for shape, ratio in zip(shapes, ratios, strict=True):
        require(inside.never_kills(ratio.den), "a term has a pole in the common range")
        spills = any(overflow(ratio, guard, inside) for guard in shape.guards)
        require(not spills, "a term does not vanish on the rest of the common range")
        parts.append(terms.term(ratio, replace(common, guards=walls), goal.region))
        for place, wall in enumerate(walls):
            outside = (*walls[:place], -wall - 1)
            parts.append(terms.guarded({shape: left_over[shape]}, outside, goal.region))
    return terms.add(parts)


def kind(argument: Linear) -> Linear:
    """The same for arguments that differ by an integer."""
    return Linear(argument.slopes, argument.constant % 1)


def over_common(items: Sequence[tuple[Rat, Shape]], region: Region) -> tuple[Shape, list[Rat]]:
    """H, guarded by its integer arguments, and each term's ρ."""
    tops = {kind(x): x for x in sorted(x for _, shape in items for x, _ in shape.factorials)}
    found, ratios = set(), []
    for value, shape in items:
        for argument, power in shape.factorials:
            if gap := int((tops[kind(argument)] - argument).constant):
                value *= terms.rising(argument, gap) ** -power
        ratios.append(value)
        found.add(family(shape, ((tops[kind(x)], power) for x, power in shape.factorials)))
    require(len(found) == 1, "the terms are not alike")
    (common,) = found
    guards = tuple(x for x, _ in common.factorials if region.is_integer(x))
    return replace(common, guards=guards), ratios


def family(shape: Shape, factorials: Iterable[tuple[Linear, int]]) -> Shape:
    merged = tuple(sorted(terms.count_factorials(factorials).items()))
    return replace(shape, guards=(), factorials=merged)


def overflow(ratio: Rat, guard: Linear, region: Region) -> int:
    """The least d > 0 for which ρ may be nonzero where the guard is −d, or 0 if there is none."""
    depth = 1
    while not region.implies(guard + depth - 1):
        edge = guard + depth
        vanishes = region.avoids(edge) or (ratio.num % edge.rat.num).is_zero()
        if not vanishes or depth > terms.MAX_EXPANSION:
            return depth
        depth += 1
    return 0
