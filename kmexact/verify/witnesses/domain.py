"""The points that a statement speaks of: its indices, and the ranges of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, product
from random import Random
from typing import Any, TypeAlias

from flint import fmpq

from kmexact.core.limits import MAX_INDEX
from kmexact.core.work import spend
from kmexact.language.definitions import variables
from kmexact.language.syntax import COMPARISONS, Statement
from kmexact.verify.checker import ranges
from kmexact.verify.checker.bernstein import Interval
from kmexact.verify.checker.conditions import ENDLESS, fixed, on_parameters, parameter_ranges
from kmexact.verify.checker.errors import Rejected
from kmexact.verify.checker.goal import Goal
from kmexact.verify.checker.linear import Linear
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.stating.scopes import used_parameters

Point: TypeAlias = dict[str, Any]
"""An `int` for each index, and an `fmpq` for each parameter."""
Sample = dict[str, fmpq]

_EASY = [((1, 2), (1, 3)), ((3, 4), (9, 10)), ((1, 3), (1, 1))]
"""(α, ℓ): on either side of α = 1/(1+√ℓ), and where nothing decays geometrically."""
_LINE = Interval(-ENDLESS, ENDLESS, False, False)


class Domain:
    def __init__(self, statement: Statement) -> None:
        self.statement, self.region = statement, Goal.of(statement).region
        self.corner = ranges.corner(self.region)
        self.tops = {name: self._top(name) for name in self.corner}
        """The greatest value of each index; `MAX_INDEX` where there is none."""
        self.is_bounded = MAX_INDEX not in self.tops.values()
        self.fixed = {name: value.number for name, value in fixed(statement).items()}
        declared = parameter_ranges(statement)
        free = (name for name in used_parameters(statement) if name not in self.fixed)
        self.sides = {name: declared.get(name, _LINE) for name in free}
        """The range of each parameter that is free."""
        self.samples = self._samples()

    def _top(self, name: str) -> int:
        with suppress(Rejected):
            if self.region.implies(-Linear.of(name) + MAX_INDEX):
                return -ranges.lowest(self.region, name, -1)
        return MAX_INDEX

    def _samples(self) -> list[Sample]:
        """Points that are easy to read, then one that no statement could have been fitted to."""
        rng = Random(self.statement.text)
        others = [name for name in variables(self.statement) if name not in self.corner]
        samples = [
            {"alpha": fmpq(*alpha), "ell": fmpq(*ell)}
            | {name: fmpq(place + 1, 7 + 4 * row + place) for place, name in enumerate(others)}
            for row, (alpha, ell) in enumerate(_EASY)
        ]
        # A negative integer makes a series terminate.
        samples[1] |= {name: fmpq(-3) for name in others[:1]}
        samples.append({name: fmpq(rng.randrange(1, 2**31), 2**31 - 1) for name in samples[0]})
        sides = parameter_ranges(self.statement)
        samples = [
            s | {name: _inside(s[name], side) for name, side in sides.items()} for s in samples
        ]
        if any(side.has_start and side.start < side.end for side in sides.values()):
            # A bound on a narrowed range tends to be tightest at a corner.
            ends = (closed_ends(side) or [samples[0][name]] for name, side in sides.items())
            corners = zip(range(16), product(*ends), strict=False)
            samples += [samples[0] | dict(zip(sides, end, strict=True)) for _, end in corners]
        samples = [self.relevant(sample) for sample in samples if self.admits(sample)]
        return [sample for place, sample in enumerate(samples) if sample not in samples[:place]]

    def relevant(self, sample: Sample) -> Sample:
        return {name: x for name, x in sample.items() if name in self.sides or name in self.fixed}

    def admits(self, sample: Sample) -> bool:
        """Whether these parameters are in their ranges."""
        tests = (test for test in on_parameters(self.statement) if test[0] in sample)
        return all(COMPARISONS[relation](sample[name], x) for name, relation, x in tests) and all(
            side.covers(Interval(sample[name], sample[name])) for name, side in self.sides.items()
        )

    def contains(self, point: Point) -> bool:
        return ranges.contains(self.region, point) and self.admits(point)

    def indices(self, point: Point) -> Indices:
        return {name: point[name] for name in self.corner}

    def near(self, *widths: int) -> list[Indices]:
        """The points near the corner, as far out as the width for 1, 2, 3, … indices says."""
        return ranges.points(self.region, self.corner, ranges.width(widths, self.corner))

    def shells(self) -> Iterator[tuple[int, list[Indices]]]:
        """Each distance from the corner with the points at it, until there can be no more."""
        spans = [self.tops[name] - low for name, low in self.corner.items()]
        yield 0, [self.corner] * ranges.contains(self.region, self.corner)
        for width in count(1):
            if not (faces := [place for place, span in enumerate(spans) if span >= width]):
                return
            found = []
            for face in faces:
                sides = [range(min(x, width - (i < face)) + 1) for i, x in enumerate(spans)]
                for steps in product(*sides[:face], [width], *sides[face + 1 :]):
                    spend(200)
                    pairs = zip(self.corner.items(), steps, strict=True)
                    found.append({name: low + step for (name, low), step in pairs})
            inside = (point for point in found if ranges.contains(self.region, point))
            yield width, sorted(inside, key=lambda point: sum(point.values()))

    def beyond(self, width: int) -> dict[str, int]:
        """The indices that go further than this from the corner, each with the value reached."""
        return {x: low + width for x, low in self.corner.items() if low + width < self.tops[x]}

    def span(self, name: str, others: Mapping[str, int]) -> tuple[int, int]:
        """The least and the greatest value of an index, by the bounds that `others` settle."""
        low, high = self.corner[name], self.tops[name]
        for bound in self.region.bounds:
            if (slope := bound.slope(name)) and bound.names <= {name, *others}:
                rest = int(bound.constant) + sum(
                    s * others[x] for x, s in bound.slopes if x != name
                )
                if slope > 0:
                    low = max(low, -(rest // slope))
                else:
                    high = min(high, rest // -slope)
        return low, high

    def at(self, offsets: Mapping[str, int]) -> Indices:
        """Each index in turn so far above its least value, or as far as it goes."""
        found: Indices = {}
        for name, offset in offsets.items():
            low, high = self.span(name, found)
            found[name] = min(low + offset, high)
        return self.indices(found)

    def offsets(self, point: Point) -> Indices:
        """The inverse of `at`."""
        names = list(self.corner)
        before = ({x: point[x] for x in names[:place]} for place in range(len(names)))
        return {x: point[x] - self.span(x, seen)[0] for x, seen in zip(names, before, strict=True)}


def closed_ends(side: Interval) -> list[fmpq]:
    return [end for end, closed in zip(side[:2], side[2:], strict=True) if closed]


def _inside(value: fmpq, side: Interval) -> fmpq:
    """The value if it is in the range, and otherwise the point that far along the range."""
    if side.covers(Interval(value, value)):
        return value
    if ENDLESS in (-side.start, side.end):
        return side.start + abs(value) if side.end == ENDLESS else side.end - abs(value)
    value = value if 0 < value <= 1 else fmpq(2, 3)
    return side.start + (side.end - side.start) * (
        value if value < 1 or side.has_end else fmpq(99, 100)
    )
