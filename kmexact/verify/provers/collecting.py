"""Tidy what is left of a claim: write out short sums, and add up the terms that are alike."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import gcd

from kmexact.verify.checker.algebra import BOUND, Rat, factors
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.linear import Linear, Region
from kmexact.verify.checker.rules import collect
from kmexact.verify.checker.terms import Form, Shape
from kmexact.verify.provers import writing
from kmexact.verify.provers.attempt import Attempt

FEW = 24
"""A linear form that takes no more values than this is followed value by value."""


def tidy(attempt: Attempt) -> None:
    """From the most sums down, since each step leaves boundary terms with fewer."""
    for sums in range(max((shape.sums for shape in attempt.left_over), default=0), -1, -1):
        unroll(attempt, sums)
        for group in _groups(attempt.left_over, sums, attempt.goal.region):
            _collect(attempt, [shape for shape in group if shape in attempt.left_over])
        unroll(attempt, sums)


def number(form: Form, shape: Shape) -> int:
    return sorted(form, key=Shape.order).index(shape) + 1


def narrow(guards: Sequence[Linear], region: Region) -> Iterator[Linear]:
    """The guards that take few values, each in lowest terms and counting from 0."""
    inside = region.where(*guards)
    for guard in guards:
        common = gcd(*(slope for _, slope in guard.slopes)) or 1
        slopes = tuple((name, slope // common) for name, slope in guard.slopes)
        form = Linear(slopes, guard.constant // common)
        if slopes and inside.implies(-form + FEW) and not inside.is_empty():
            least = next((x for x in range(FEW) if not inside.implies(form - x - 1)), FEW)
            yield form - least


def unroll(attempt: Attempt, sums: int) -> None:
    for shape in [shape for shape in attempt.left_over if shape.sums == sums > 0]:
        for form in narrow(shape.guards, attempt.goal.region):
            if any(abs(form.slope(name)) == 1 for name in BOUND):
                place = number(attempt.left_over, shape)
                attempt.do("unroll", term=place, by=writing.linear(form))
                break


def _groups(form: Form, sums: int, region: Region) -> list[list[Shape]]:
    groups: list[list[Shape]] = []
    for shape in sorted(form, key=Shape.order):
        if shape.sums == sums and not any(narrow(shape.guards, region)):
            if (group := next((x for x in groups if alike(x[0], shape, region)), None)) is None:
                groups.append(group := [])
            group.append(shape)
    return groups


def alike(one: Shape, other: Shape, region: Region) -> bool:
    """Whether two terms differ by a rational factor, and their ranges only near the edges."""
    return _family(one) == _family(other) and all(
        region.where(*a.guards).implies(*(guard + FEW for guard in b.guards))
        for a, b in ((one, other), (other, one))
    )


@lru_cache(maxsize=256)
def _family(shape: Shape) -> Shape:
    return collect.family(shape, ((collect.kind(x), power) for x, power in shape.factorials))


def _collect(attempt: Attempt, shapes: list[Shape]) -> None:
    form, region = attempt.left_over, attempt.goal.region
    if len(shapes) > 1:
        common, ratios = collect.over_common([(form[shape], shape) for shape in shapes], region)
        walls = widest(list(zip(ratios, shapes, strict=True)), region.where(*common.guards))
        places = [number(form, shape) for shape in shapes]
        attempt.do("collect", terms=places, range=list(map(writing.linear, walls)))


def widest(ratios: Sequence[tuple[Rat, Shape]], region: Region) -> list[Linear]:
    """Bounds, as few as will do, within which each ρ has no pole and is 0 outside its guards."""
    walls: list[Linear] = []
    for ratio, shape in ratios:
        for guard in shape.guards:
            if depth := collect.overflow(ratio, guard, region.where(*walls)):
                walls.append(guard + depth - 1)
        for factor, _ in factors(ratio.den)[1] if not ratio.den.is_one() else ():
            if not (inside := region.where(*walls)).never_kills(factor.num):
                walls += _short_of(factor, inside, shape.guards)
    return least(walls, region)


def least(bounds: list[Linear], region: Region) -> list[Linear]:
    """Without those that follow from the others."""
    for bound in (bounds := list(dict.fromkeys(bounds))):
        others = [other for other in bounds if other != bound]
        bounds = others if region.where(*others).implies(bound) else bounds
    return bounds


def _short_of(pole: Rat, region: Region, guards: Sequence[Linear]) -> Sequence[Linear]:
    if (form := Linear.read(pole)) is not None:
        for side in (form, -form):
            if region.implies(side + FEW):
                return [side - 1]
    if not region.where(*guards).never_kills(pole.num):
        raise Rejected(f"it is not shown that {writing.rational(pole)} is never 0 in a sum")
    return guards
