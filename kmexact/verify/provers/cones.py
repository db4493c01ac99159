"""Find the cones, and the order of summation, for a proof by generating functions."""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations

from kmexact.core.work import spend
from kmexact.verify.checker.algebra import Rat
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.ranges import lowest
from kmexact.verify.checker.rules import series
from kmexact.verify.checker.terms import Shape
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt


def by_series(attempt: Attempt, *, quadrant: bool) -> None:
    """Sum over the region itself, or over its whole quadrant, where the terms are often simpler."""
    region = attempt.goal.region
    walls = sorted(region.bounds)
    if quadrant:
        walls = [Linear.of(name) - lowest(region, name) for name in sorted(region.indices)]
    cones = [
        _cone(attempt.left_over[shape], shape, region, walls, [] if quadrant else walls)
        for shape in sorted(attempt.left_over, key=Shape.order)
    ]
    attempt.do("series", cones=[[writing.linear(form) for form in cone] for cone in cones])


def _cone(
    value: Rat, shape: Shape, region: Region, walls: list[Linear], inside: list[Linear]
) -> list[Linear]:
    natural = [x for x, power in shape.factorials if power < 0 and region.is_integer(x)]
    candidates = dict.fromkeys(x for x in (*natural, *shape.guards, *walls) if x.slopes)
    for basis in combinations(candidates, len(region.indices) + shape.sums):
        spend(2000)
        with suppress(Rejected):
            start = series.on_cone(value, shape, list(basis), region)
            if Region(region.indices, frozenset(basis)).implies(*inside):
                return [basis[axis] for axis in _order(*start, len(basis))]
    raise Rejected("a term has no cone")


def _order(value: Rat, shape: Shape, dimension: int) -> list[int]:
    order: list[int] = []
    while len(order) < dimension:
        for axis in sorted(set(range(dimension)) - set(order)):
            with suppress(Rejected):
                value, shape = series.sum_along(f"u{axis}", value, shape)
                order.append(axis)
                break
        else:
            raise Rejected("no sum is a binomial series")
    return order
