"""Where false claims tend to fail. Each function gives rays: runs of points, the cheapest first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, product
from math import isqrt, prod
from typing import TypeVar

from flint import fmpq

from kmexact.core.limits import MAX_INDEX
from kmexact.verify.checker.bernstein import Interval
from kmexact.verify.checker.conditions import ENDLESS
from kmexact.verify.checker.ranges import Indices
from kmexact.verify.witnesses.domain import Point, Sample, closed_ends
from kmexact.verify.witnesses.probing import Probe

T = TypeVar("T")
Rays = Iterator[Iterable[Point]]

_LADDER = (5, 12, 31, 100, 301, *(10**k + k % 2 for k in (3, 4, 6, 9, 13, 20, 41)), MAX_INDEX - 99)
"""Odd and even indices both, with room for a shift at the top."""
_CLOSE = tuple(10**k for k in (1, 2, 3, 6, 12, 30, 100))
_MIDDLE, _NEAR = 2, 10**4


def toward(side: Interval, upwards: bool, closeness: int | fmpq) -> fmpq:
    """The point 1/closeness of the width from an end; or that far out, where there is no end."""
    end, other, sign = (side.end, side.start, 1) if upwards else (side.start, side.end, -1)
    if abs(end) == ENDLESS:
        return (fmpq(0) if abs(other) == ENDLESS else other) + sign * closeness
    return end - sign * (fmpq(1) if abs(other) == ENDLESS else abs(end - other)) / closeness


def _coarse(side: Interval) -> list[fmpq]:
    """The two ends, or points near those that are left out, and the middle."""
    ends = (
        end if closed else toward(side, upwards, 10 if abs(end) == ENDLESS else _NEAR)
        for upwards, end, closed in (
            (True, side.end, side.has_end),
            (False, side.start, side.has_start),
        )
    )
    return list(dict.fromkeys([*ends, toward(side, False, _MIDDLE)]))


def _fine(side: Interval, constants: Sequence[fmpq]) -> list[fmpq]:
    """The ends ever more closely, a grid, and the claim's constants with their neighbours."""
    marks = [*closed_ends(side), *map(fmpq, (0, 1, -1, 2, -2))]
    marks += [toward(side, up, x) for x in _CLOSE for up in (True, False)]
    marks += [toward(side, up, fmpq(12, k)) for k in range(1, 7) for up in (True, False)]
    marks += [fmpq(sign, x) for x in _CLOSE[::2] for sign in (1, -1) if side.start < 0 < side.end]
    for x in constants:
        own = (x, -x, 1 / x, 1 - x, 1 - 1 / x)
        marks += [*own, *(x * (1 + fmpq(sign, y)) for y in (10**3, 10**30) for sign in (1, -1))]
        marks += [toward(side, up, 10 * max(x, 1 / x) ** k) for k in (1, 2) for up in (True, False)]
    return [x for x in dict.fromkeys(marks) if side.covers(Interval(x, x))]


def _some(probe: Probe, choices: Sequence[Sequence[T]], most: int) -> Iterable[tuple[T, ...]]:
    """All the combinations if they are few, and otherwise so many at random."""
    if prod(map(len, choices)) <= most:
        return product(*choices)
    return (tuple(map(probe.rng.choice, choices)) for _ in range(most))


def corners(probe: Probe, most: int = 27) -> list[Sample]:
    """The first sample, then the corners and the middles of the edges of the parameters' box."""
    first, sides = probe.domain.samples[0], probe.domain.sides
    found = _some(probe, list(map(_coarse, sides.values())), most)
    return [first, *(first | dict(zip(sides, x, strict=True)) for x in found if x)]


def first_indices(probe: Probe) -> list[Indices]:
    """A few choices of small indices. The corner alone is too often trivial."""
    domain = probe.domain
    found = [domain.at(dict.fromkeys(domain.corner, offset)) for offset in (1, 0, 2, 3)]
    return [x for place, x in enumerate(found) if x not in found[:place]]


def edges(probe: Probe) -> Rays:
    """At small indices: the corners of the parameters' box, then each parameter finely."""
    small, samples = first_indices(probe), corners(probe, 81)
    for sample in samples:
        yield [indices | sample for indices in small]
    bases = product(small[:1] if small[0] else small, samples[: 2 if small[0] else 4])
    for (indices, sample), (name, side) in product(bases, probe.domain.sides.items()):
        yield from ([indices | sample | {name: x}] for x in _fine(side, probe.constants))


def _scaled(probe: Probe, sample: Sample, name: str, upwards: bool, index: int) -> Sample:
    """As in ℓ = 1 − 1/m, where the geometric and the square-root regimes meet."""
    return sample | {name: toward(probe.domain.sides[name], upwards, index + 2)}


def far(probe: Probe) -> Rays:
    """Up a ladder of indices: all together, each alone, and each ahead of the others."""
    domain, names = probe.domain, list(probe.domain.corner)
    ladders = [[domain.at(dict.fromkeys(names, x)) for x in _LADDER]] if names else []
    for name in names if len(names) > 1 else ():
        for others in (lambda x: 1, isqrt):
            offsets = ({y: x if y == name else others(x) for y in names} for x in _LADDER)
            ladders.append(list(map(domain.at, offsets)))
    samples = corners(probe, 9)
    for sample, ladder in product(samples, ladders):
        yield (indices | sample for indices in ladder)
    middle = samples[-1]
    scalings = product(domain.sides, (True, False), (middle, samples[:2][-1]), ladders[:3])
    for name, up, sample, ladder in scalings:
        yield (x | _scaled(probe, sample, name, up, probe.reach(x)) for x in ladder)


def leaps(probe: Probe) -> Rays:
    """Past where a ladder ran out of work: S is dear in the hundreds, and cheaper far beyond."""
    domain = probe.domain
    for offset, sample in product((10**6, 10**30), corners(probe, 9)) if probe.too_far else ():
        yield [domain.at(dict.fromkeys(domain.corner, offset)) | sample]


def _index_marks(probe: Probe, name: str) -> list[int]:
    low, top = probe.domain.corner[name], probe.domain.tops[name]
    sizes = [max(x, 1 / x) for x in probe.constants]
    marks = [int(x.floor()) + step for x in sizes for step in (1, 0, -1)]
    marks += [int(y.floor()) + 1 for x in sizes for y in (2 * x, x * x)] + [top, top - 1]
    return sorted({x for x in marks if low + 3 < x <= top and x < MAX_INDEX})


def landmarks(probe: Probe) -> Rays:
    """Indices at the claim's own constants, beside them, and at the far end of their range."""
    domain, samples = probe.domain, corners(probe)[:2]
    marks = {name: _index_marks(probe, name) for name in domain.corner}
    for sample, (name, values) in product(samples, marks.items()):
        for rest in (1, MAX_INDEX) if len(marks) > 1 else (1,):
            offsets = [(x - domain.corner[name], min(rest, x)) for x in values]
            yield (
                domain.at({name: own} | {y: other for y in marks if y != name}) | sample
                for own, other in offsets
            )
    if len(marks) > 1:
        together = sorted(_some(probe, list(marks.values()), 200), key=max)
        yield (dict(zip(marks, x, strict=True)) | samples[0] for x in together)


def sweep(probe: Probe) -> Rays:
    """Every choice of indices in turn, for a failure that stands alone."""
    domain = probe.domain
    first, *others = corners(probe, 9)[:4]
    longest = 150 if domain.sides and not domain.is_bounded else None
    for sample, most in [*((x, 40) for x in others), (first, longest)]:
        points = chain.from_iterable(shell for _, shell in domain.shells())
        yield (indices | sample for indices in islice(points, most))


def scatter(probe: Probe, count: int = 300) -> Rays:
    """Seeded mixtures of all the above."""
    domain, rng = probe.domain, probe.rng
    marks = {name: _fine(side, probe.constants) for name, side in domain.sides.items()}

    def parameter(name: str, index: int) -> fmpq:
        side, up, kind = domain.sides[name], rng.random() < 0.5, rng.randrange(5)
        if kind == 0 and index > 3:
            rate = rng.choice((index, index, isqrt(index), index**2))
            return toward(side, up, 1 + fmpq(rate * rng.randint(1, 12), rng.randint(1, 12)))
        if kind < 3:
            return rng.choice(marks[name] if kind == 1 and marks[name] else _coarse(side))
        return toward(side, up, fmpq(1009, rng.randint(1, 1008)))

    for _ in range(count if domain.corner or domain.sides else 0):
        digits = rng.choice((1, 1, 2, 2, 3, 6, 20))
        order = rng.sample(list(domain.corner), len(domain.corner))
        indices = domain.at({name: int(10 ** rng.uniform(0, digits)) - 1 for name in order})
        if probe.is_within_reach(indices):
            values = {name: parameter(name, probe.reach(indices)) for name in marks}
            yield [indices | domain.samples[0] | values]
