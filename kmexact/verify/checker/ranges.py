"""The integer points of a region, nearest its corner first."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

from kmexact.core.limits import MAX_INDEX
from kmexact.core.work import spend
from kmexact.verify.checker.errors import require
from kmexact.verify.checker.linear import Linear, Region

Indices = dict[str, int]


def lowest(region: Region, name: str, sign: int = 1) -> int:
    """The greatest lower bound of sign·index that the region is shown to have."""
    index, reach = Linear.of(name) * sign, 1
    while not region.implies(index + reach) or region.implies(index - reach):
        require(reach <= MAX_INDEX, f"{name} has no {'least' if sign > 0 else 'greatest'} value")
        reach *= 2
    low, high = -reach, reach
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if region.implies(index - middle) else (low, middle)
    return low


def contains(region: Region, point: Mapping[str, int]) -> bool:
    def at(form: Linear) -> int:
        return int(form.constant) + sum(slope * point[name] for name, slope in form.slopes)

    return all(at(bound) >= 0 for bound in region.bounds) and all(map(at, region.holes))


def corner(region: Region) -> Indices:
    return {name: lowest(region, name) for name in sorted(region.indices)}


def width(widths: Sequence[int], start: Indices) -> int:
    """Of the widths for 1, 2, 3, … indices, the one that applies."""
    return widths[min(max(len(start), 1), len(widths)) - 1]


def distance(point: Indices, start: Indices) -> int:
    return max((point[name] - low for name, low in start.items()), default=0)


def points(region: Region, start: Indices, width: int) -> list[Indices]:
    """The region's points with each index from `start` to `width` beyond it, smallest first."""
    return _between(region, start, {name: low + width for name, low in start.items()})


def every(region: Region) -> list[Indices]:
    """All the points of a region, which must be bounded."""
    start = corner(region)
    end = {name: -lowest(region, name, -1) for name in start}
    spend(100 * prod(max(end[name] - start[name] + 1, 0) for name in start))
    return _between(region, start, end)


def _between(region: Region, start: Indices, end: Indices) -> list[Indices]:
    boxes = product(*(range(low, end[name] + 1) for name, low in start.items()))
    found = (dict(zip(start, values, strict=True)) for values in sorted(boxes, key=sum))
    return [point for point in found if contains(region, point)]


def is_void(region: Region) -> bool:
    """Whether it is shown that there is no point, a hole on an edge moving that edge."""
    for _ in region.holes:
        sides = [hole * sign for hole in region.holes for sign in (1, -1)]
        if region.is_empty() or not (edges := [x - 1 for x in sides if region.implies(x)]):
            break
        region = Region(region.indices, region.bounds.union(edges), region.holes)
    return region.is_empty()
