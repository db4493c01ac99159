"""Lattice paths, one by one: simple paths below the diagonal and the paths on which H wins."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from typing import TypeAlias

from kmexact.core.errors import InputError
from kmexact.core.work import spend

Point: TypeAlias = tuple[int, int]


@dataclass(frozen=True)
class LatticePath:
    """A path of unit steps east and north, given by all its points in order."""

    points: tuple[Point, ...]

    @property
    def turns(self) -> tuple[Point, ...]:
        """The east-north turns: the points reached by a step east and left by a step north."""
        triples = zip(self.points, self.points[1:], self.points[2:], strict=False)
        return tuple(
            here for before, here, after in triples if before[0] < here[0] and here[1] < after[1]
        )


@dataclass(frozen=True)
class WinningPath:
    """A play of the game that H wins.

    `stops` holds the start (m, n), the end of each unsettled phase, and the winning position
    (−1, j). Each phase goes down and then left.
    """

    stops: tuple[Point, ...]

    def __post_init__(self) -> None:
        if len(self.stops) < 2 or self.stops[-1][0] != -1:
            raise InputError("H has not won; give a start and stops that end at (-1, j)")
        for start, (i, j) in pairwise(self.stops):
            columns, heights = _phase(start)
            if i not in columns or j not in heights:
                raise InputError(
                    f"no phase leads from {start} to {(i, j)}; "
                    "from (m, n) go to (i, j) with -1 <= i < m <= j < n"
                )

    @property
    def level(self) -> int:
        """The height j at which H wins."""
        return self.stops[-1][1]

    @property
    def unsettled(self) -> int:
        """The number k of unsettled phases."""
        return len(self.stops) - 2

    @property
    def points(self) -> tuple[Point, ...]:
        """Every point from (m, n) to (−1, j), a unit step apart."""
        points = [self.stops[0]]
        for (m, n), (i, j) in pairwise(self.stops):
            points += [(m, y) for y in range(n - 1, j - 1, -1)]
            points += [(x, j) for x in range(m - 1, i - 1, -1)]
        return tuple(points)

    @property
    def reflection(self) -> LatticePath:
        """The mirror image in x = y, less its first and last steps, from (j, 0) to (n − 1, m)."""
        return LatticePath(tuple((y, x) for x, y in reversed(self.points[1:-1])))


def walk_lattice(start: Point, end: Point) -> Iterator[LatticePath]:
    """Every simple path from `start` to `end` that stays weakly below the diagonal."""
    if start[0] > end[0] or start[1] > end[1]:
        return
    trail: list[Point] = []
    pending = [start]
    while pending:
        x, y = point = pending.pop()
        del trail[x - start[0] + y - start[1] :]
        trail.append(point)
        if point == end:
            yield LatticePath(tuple(trail))
        if y < end[1] and y < x:
            pending.append((x, y + 1))
        if x < end[0]:
            pending.append((x + 1, y))


def walk_game(m: int, n: int) -> Iterator[WinningPath]:
    """Every play from (m, n) that H wins, found by the rules of the game."""
    stops, choices = [(m, n)], [product(*_phase((m, n)))]
    while choices:
        stop = next(choices[-1], None)
        if stop is None:
            stops.pop()
            choices.pop()
        elif stop[0] < 0:
            yield WinningPath((*stops, (-1, stop[1])))
        else:
            stops.append((stop[0], stop[1]))
            choices.append(product(*_phase(stops[-1])))


def _phase(start: Point) -> tuple[range, range]:
    """Where a phase from (m, n) may end: V stops at j ≥ m (any lower and V wins), H at i ≥ −1."""
    m, n = start
    return range(-1, m), range(m, n)


@lru_cache(maxsize=256)
def _plays(m: int, n: int) -> Counter[tuple[int, int]]:
    return Counter((play.unsettled, play.level) for play in walk_game(m, n))


def _wins(_: object, k: int, j: int, m: int, n: int) -> int:
    spend(2 ** min(m + n, 64))
    return _plays(m, n)[k, j]


def _paths(_: object, a: int, b: int, c: int, d: int, k: int) -> int:
    spend(2 ** min(max(c + d - a - b, 0), 64))
    return sum(len(path.turns) == k for path in walk_lattice((a, b), (c, d)))


COUNTS: dict[str, Callable[..., int]] = {"wins": _wins, "paths": _paths}
"""The language's two counts, by walking every path, as an evaluator is `given` them."""
