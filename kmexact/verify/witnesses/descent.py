"""Go down to where an inequality's margin is thinnest, by Nelder and Mead's simplex.

The coordinates are logarithmic towards each end of a range, so ℓ = 1 − c/m is a straight line.
Floats only choose the points; each point is rational, and is judged in balls.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import zip_longest

from flint import arb, fmpq

from kmexact.core.errors import LimitError
from kmexact.core.work import WORK, budget
from kmexact.verify.checker.bernstein import Interval
from kmexact.verify.checker.conditions import ENDLESS
from kmexact.verify.witnesses.domain import Point, closed_ends
from kmexact.verify.witnesses.probing import Margin, Probe
from kmexact.verify.witnesses.shrinking import roundings

Vector = list[float]

_FURTHEST = 230.0  # log 10^100
_INLAND = 5.0
_STARTS, _STEPS = 8, 60
_NO_MARGIN = arb.pos_inf()


def descend(probe: Probe) -> None:
    if probe.trials.statement.relation != "==":
        for start, measure in _starts(probe):
            with suppress(LimitError), budget(WORK // 80):
                _descend(probe, start.point, measure)


def _starts(probe: Probe) -> list[tuple[Margin, str]]:
    """The thinnest margins so far, by either measure, with one of each kind of place.

    Many true bounds are sharp at an edge, so points well inside the range take turns with the rest.
    """
    margins, lists = probe.margins, []
    places = {id(x): _place(probe, x.point) for x in margins}
    is_flat = all(x.relative == 1 for x in margins)
    for measure in ("absolute",) if is_flat else ("relative", "absolute"):
        ordered = sorted(margins, key=lambda x: getattr(x, measure))
        for inland in (True, False):
            kinds: dict[object, Margin] = {}
            for x in ordered:
                if all(abs(u) < _INLAND for u in places[id(x)].values()) == inland:
                    kinds.setdefault(tuple((k, u // 3) for k, u in places[id(x)].items()), x)
            lists.append([(x, measure) for x in kinds.values()])
    return [start for row in zip_longest(*lists) for start in row if start][:_STARTS]


def _place(probe: Probe, point: Point) -> dict[str, float]:
    """The coordinates that are free to move. A parameter at an end of its range stays there."""
    domain = probe.domain
    place = {name: math.log(max(x, 0) + 1) for name, x in domain.offsets(point).items()}
    inside = (name for name, side in domain.sides.items() if point[name] not in closed_ends(side))
    return place | {name: _coordinate(domain.sides[name], point[name]) for name in inside}


def _descend(probe: Probe, start: Point, measure: str) -> None:
    domain, place = probe.domain, _place(probe, start)

    def point_at(vector: Vector) -> Point:
        at = {x: max(-_FURTHEST, min(u, _FURTHEST)) for x, u in zip(place, vector, strict=True)}
        indices = domain.at({x: max(round(math.exp(at[x])) - 1, 0) for x in domain.corner})
        return (
            start | indices | {x: _value(domain.sides[x], at[x]) for x in at if x in domain.sides}
        )

    def height(vector: Vector) -> arb:
        point = point_at(vector)
        margin = probe(point) if probe.is_within_reach(point) else None
        return getattr(margin, measure) if margin else _NO_MARGIN

    if place:
        best = point_at(_minimum(height, list(place.values())))
        for point in _snapped(probe, best):
            probe(point)


def _snapped(probe: Probe, point: Point) -> Iterator[Point]:
    """A margin that only touches 0 does so at a simple point, which floats do not hit."""
    yield from (point | {x: point[x] + step} for x in probe.domain.corner for step in (1, -1))
    simple = {name: roundings(point[name]) for name in probe.domain.sides}
    for digits in (2, 3, 4, 6, 8, 12):
        close = {
            name: next((x for x in xs if abs(x - point[name]) * 10**digits < 1), point[name])
            for name, xs in simple.items()
        }
        yield point | close


def _minimum(height: Callable[[Vector], arb], start: Vector) -> Vector:
    def scored(vector: Vector) -> tuple[arb, Vector]:
        return height(vector), vector

    def between(a: Vector, b: Vector, share: float) -> tuple[arb, Vector]:
        return scored([x + share * (y - x) for x, y in zip(a, b, strict=True)])

    shifted = ([u + 0.7 * (i == j) for j, u in enumerate(start)] for i in range(len(start)))
    simplex = [scored(start), *map(scored, shifted)]
    for _ in range(_STEPS * len(start)):
        simplex.sort(key=lambda vertex: vertex[0])
        (least, best), (most, worst) = simplex[0], simplex[-1]
        if least == most or max(map(abs, best)) > _FURTHEST / 4:
            break
        centre = [sum(us) / len(us) for us in zip(*(x for _, x in simplex[:-1]), strict=True)]
        new = between(worst, centre, 2)
        if new[0] < least:
            new = min(new, between(worst, centre, 3), key=lambda vertex: vertex[0])
        elif not new[0] < simplex[-2][0]:
            new = between(worst, centre, 1.5 if new[0] < most else 0.5)
        if new[0] < most:
            simplex[-1] = new
        else:
            simplex[1:] = [between(best, vector, 0.5) for _, vector in simplex[1:]]
    return min(simplex, key=lambda vertex: vertex[0])[1]


def _log(x: fmpq) -> float:
    return math.log(int(x.p)) - math.log(int(x.q))


def _coordinate(side: Interval, x: fmpq) -> float:
    below, above = side.start > -ENDLESS, side.end < ENDLESS
    if below or above:
        return below * _log(x - side.start) - above * _log(side.end - x)
    return math.copysign(_log(1 + abs(x)), 1 if x > 0 else -1)


def _value(side: Interval, u: float) -> fmpq:
    """The inverse of `_coordinate`."""
    below, above = side.start > -ENDLESS, side.end < ENDLESS
    if not (below or above):
        return fmpq(*math.copysign(math.expm1(abs(u)), u).as_integer_ratio())
    odds = fmpq(*math.exp(u).as_integer_ratio())
    if below and above:
        return side.start + (side.end - side.start) * odds / (1 + odds)
    return side.start + odds if below else side.end - 1 / odds
