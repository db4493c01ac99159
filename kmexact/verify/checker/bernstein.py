"""The sign of a polynomial on a box, from its Bernstein coefficients.

For f of degree p, put (1+t)^p·f((a+bt)/(1+t)) = Σ b_i·t^i. Then

    f(a + (b−a)·x) = Σ b_i·x^i·(1−x)^(p−i)        for 0 ≤ x ≤ 1,

and likewise in each variable. So f ≥ 0 on the box if no b is negative. If so, f > 0 inside each
face of the box (a corner, an edge, …, the box itself) that has a b > 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_poly

from kmexact.core.work import spend


class Interval(NamedTuple):
    """The numbers between two ends, of which the first may be the larger."""

    start: fmpq
    end: fmpq
    has_start: bool = True
    has_end: bool = True

    def halves(self) -> tuple[Interval, Interval]:
        middle = (self.start + self.end) / 2
        return self._replace(end=middle, has_end=True), self._replace(start=middle, has_start=True)

    def covers(self, other: Interval) -> bool:
        """For two intervals that run upwards."""
        below = (self.start, not self.has_start) <= (other.start, not other.has_start)
        return below and (other.end, other.has_end) <= (self.end, self.has_end)


AROUND_PI = Interval(fmpq(314159265, 10**8), fmpq(314159266, 10**8))
ENDLESS = fmpq(10**200)
"""Stands for the end that a real parameter's range does not have."""

Box = tuple[Interval, ...]
Coefficients = dict[tuple[int, ...], fmpq]


def halves(box: Box, axis: int) -> list[Box]:
    return [(*box[:axis], half, *box[axis + 1 :]) for half in box[axis].halves()]


def coefficients(poly: fmpq_mpoly, box: Box) -> Coefficients:
    """The b that are not 0."""
    degrees = [max(int(degree), 0) for degree in poly.degrees()]
    bits = max(map(fmpq.height_bits, poly.coeffs()), default=0) + sum(
        degree * max(side.start.height_bits(), side.end.height_bits())
        for degree, side in zip(degrees, box, strict=True)
    )
    table: Coefficients = dict(zip(poly.monoms(), poly.coeffs(), strict=True))
    for axis, (degree, side) in enumerate(zip(degrees, box, strict=True)):
        if not degree:
            continue
        spend(prod(d + 1 for d in degrees) * (40 + bits // 16 + degree * bits // 4096))
        lines: dict[tuple[int, ...], list[fmpq | int]] = {}
        for key, value in table.items():
            rest = key[:axis] + key[axis + 1 :]
            if rest not in lines:
                lines[rest] = [0] * (degree + 1)
            lines[rest][key[axis]] = value
        table = {
            (*rest[:axis], i, *rest[axis:]): value
            for rest, line in lines.items()
            for i, value in enumerate(_along(line, side))
            if value
        }
    return table


def _along(line: list[fmpq | int], side: Interval) -> list[fmpq]:
    """With g(y) = f(b + (a−b)·y), the b_i are the coefficients of s^p·g(1/s) at s = 1+t."""
    if len(line) == 2:
        return [line[0] + line[1] * side.start, line[0] + line[1] * side.end]
    moved = fmpq_poly(line)(fmpq_poly([side.end, side.start - side.end])).coeffs()
    padded = [0] * (len(line) - len(moved)) + moved[::-1]
    found: list[fmpq] = fmpq_poly(padded)(fmpq_poly([1, 1])).coeffs()
    return found


def shows(relation: str, poly: fmpq_mpoly, box: Box) -> bool:
    """Whether the coefficients show `poly == 0`, `poly >= 0` or `poly > 0` on the box."""
    table = coefficients(poly, box)
    if relation == "==":
        return not table
    if any(value < 0 for value in table.values()):
        return False
    # Only the smallest faces in the box matter: a larger one has their coefficients too.
    ends: list[Sequence[int | None]] = [
        [0] * side.has_start + [degree] * side.has_end or [None]
        for degree, side in zip(poly.degrees(), box, strict=True)
    ]
    return relation == ">=" or all(
        any(all(end in (None, i) for end, i in zip(face, key, strict=True)) for key in table)
        for face in set(product(*ends))
    )
