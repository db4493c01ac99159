"""Cut a box until Bernstein coefficients show a polynomial's sign, or find where it fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from flint import fmpq, fmpq_mpoly

from kmexact.core.errors import LimitError
from kmexact.core.work import spend
from kmexact.language.syntax import COMPARISONS
from kmexact.verify.checker.bernstein import Box, Interval, halves, shows
from kmexact.verify.checker.positivity import AXES, POSITIVE, without_squares

MAX_BOXES = 200
MAX_MULTIPLIERS = 3
_NEAR = (2**4, 2**16, 2**64)
"""An end that is not in the range is approached to these fractions of the width."""

Point = tuple[fmpq, ...]


@dataclass
class _Piece:
    box: Box
    shown: bool
    depths: tuple[int, ...] = (0,) * len(AXES)
    cut: str = "."
    parts: list[_Piece] = field(default_factory=list)

    def __str__(self) -> str:
        return self.cut + "".join(map(str, self.parts))


def settle(sign: str, margin: fmpq_mpoly, box: Box) -> str | Point | None:
    """The cuts that show `margin sign 0`, a point where it fails, or None if neither is found."""
    if shows(sign, margin, box):
        return "."
    if (point := _failure(sign, margin, box)) is not None:
        return point
    for power in range(1, MAX_MULTIPLIERS + 1):
        if shows(sign, margin * POSITIVE**power, box):
            return "p" * power + "."
    with suppress(LimitError):
        if sign == ">=" and (rest := without_squares(margin)) != margin:
            found = _search(sign, rest, box, margin)
            return f"s{found}" if isinstance(found, str) else found
    return _search(sign, margin, box, margin)


def _search(sign: str, poly: fmpq_mpoly, box: Box, margin: fmpq_mpoly) -> str | Point | None:
    """Breadth first, so that a zero that no cut gets past cannot hide a failure elsewhere."""
    whole = _Piece(box, shows(sign, poly, box))
    waiting = [] if whole.shown else [whole]
    for count, piece in enumerate(waiting):
        if (point := _failure(sign, margin, piece.box)) is not None:
            return point
        options = [(axis, _halved(sign, poly, piece, axis)) for axis in _axes(poly, piece)]
        if count >= MAX_BOXES or not options:
            return None
        axis, piece.parts = max(options, key=lambda option: sum(x.shown for x in option[1]))
        piece.cut = AXES[axis]
        waiting += [part for part in piece.parts if not part.shown]
    return str(whole)


def _axes(poly: fmpq_mpoly, piece: _Piece) -> list[int]:
    """Those worth a cut, the least cut first. One may run ahead of the other, but not for ever."""
    sides = zip(range(len(AXES)), poly.degrees(), piece.box, strict=False)
    axes = [axis for axis, degree, side in sides if degree > 0 and side.start != side.end]
    axes.sort(key=piece.depths.__getitem__)
    return [axis for axis in axes if piece.depths[axis] < 4 * 2 ** piece.depths[axes[0]]]


def _halved(sign: str, poly: fmpq_mpoly, piece: _Piece, axis: int) -> list[_Piece]:
    depths = tuple(depth + (place == axis) for place, depth in enumerate(piece.depths))
    return [_Piece(box, shows(sign, poly, box), depths) for box in halves(piece.box, axis)]


def _failure(sign: str, margin: fmpq_mpoly, box: Box) -> Point | None:
    for point in _probes(box):
        spend(100 * len(margin))
        if not COMPARISONS[sign](margin(*point), 0):
            return point
    return None


def _probes(box: Box) -> Iterator[Point]:
    """Points of the box, the simplest first."""
    constants = [(side.start + side.end) / 2 for side in box[len(AXES) :]]
    points = product(*(dict.fromkeys(_marks(side)) for side in box[: len(AXES)]))
    for point in sorted(points, key=lambda point: max(x.height_bits() for x in point)):
        yield (*point, *constants)


def _marks(side: Interval) -> Iterator[fmpq]:
    yield (side.start + side.end) / 2
    for end, other, closed in (
        (side.start, side.end, side.has_start),
        (side.end, side.start, side.has_end),
    ):
        yield from [end] if closed else (end + (other - end) / near for near in _NEAR)
