"""What a sweep finds, and the plain record in which a point travels and is stored."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from html import escape
from typing import Any, Literal, TypeAlias, get_args

from flint import arb, fmpz

from kmexact.core.arithmetic import endpoints, precision
from kmexact.core.display import Result, html_table
from kmexact.core.enclosure import Enclosure
from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.core.numbers import read_real
from kmexact.core.real import combine
from kmexact.core.rounding import bits_for
from kmexact.explore.grids import Grid
from kmexact.explore.writing import save

Verdict = Literal["holds", "fails", "undecided"]
Record: TypeAlias = dict[str, Any]
Key: TypeAlias = tuple[int, str, str]

FORMAT = 1
COLUMNS = ("R", "S", "gap", "ratio")
RANKING_DIGITS = 10  # the ratio is kept to this many more digits, to tell which is the largest
_RANGE = "the conjecture's range"
_DECIMAL = re.compile(r"([1-9])(?:\.([0-9]+))?e([+-][0-9]{1,200})")


@dataclass(frozen=True, repr=False)
class SweepPoint(Result):
    """R_m, S_m, `gap` = R_m − S_m and `ratio` = R_m/S_m, each correctly rounded.

    `verdict` says whether ratio ≤ √(3/2) holds or fails for certain. `in_range` says whether the
    conjecture speaks of this point: m ≥ 1, and α and ℓ in [1/2, 1].
    """

    m: int
    alpha: str
    ell: str
    R: Enclosure
    S: Enclosure
    gap: Enclosure
    ratio: Enclosure
    verdict: Verdict
    in_range: bool

    @classmethod
    def from_record(cls, record: Record, digits: int) -> SweepPoint:
        """Raises `ValueError`, `KeyError` or `TypeError` for a record that is malformed."""
        m, alpha, ell = key_of(record)
        if record["verdict"] not in get_args(Verdict):
            raise ValueError("no such verdict")
        R, S, gap = (_enclosure(record[name], digits) for name in COLUMNS[:3])
        ratio = _enclosure(record["ratio"], digits, record["ratio_long"])
        return cls(m, alpha, ell, R, S, gap, ratio, record["verdict"], in_range(m, alpha, ell))


@dataclass(frozen=True, repr=False)
class Sweep:
    """The points of a grid, in its order. `resumed` of them were already in the file."""

    points: tuple[SweepPoint, ...]
    digits: int
    resumed: int = field(compare=False)
    _grid: Grid

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[SweepPoint]:
        return iter(self.points)

    def __repr__(self) -> str:
        inside = [point for point in self.points if point.in_range]
        outside = [point for point in self.points if not point.in_range]
        parts = []
        if inside:
            parts.append(
                f"{_count(inside)} in {_RANGE}: "
                f"largest ratio {_largest(inside).ratio}, verdict {self.verdict!r}"
            )
        if outside:
            parts.append(
                f"{_count(outside)} outside {'it' if inside else _RANGE}: "
                f"largest ratio {_largest(outside).ratio}"
            )
        return f"Sweep({'; '.join(parts) or 'no points'})"

    def _repr_html_(self) -> str:
        names = ("m", "alpha", "ell", *COLUMNS, "verdict", "in_range")
        table = html_table(names, [vars(point).values() for point in self])
        return f"<p>{escape(repr(self).removeprefix('Sweep(').removesuffix(')'))}</p>{table}"

    def _record(self, point: SweepPoint) -> Record:
        """A point as a row of a table, with its numbers as text."""
        texts = {name: str(getattr(point, name)) for name in COLUMNS}
        return vars(point) | texts | {"digits": self.digits, "format": FORMAT}

    def records(self) -> list[Record]:
        """The rows of the table, ready for `pandas.DataFrame`."""
        return list(map(self._record, self))

    def save(self, path: PathLike) -> None:
        """Write the table, whole or not at all, as its extension says; by default as CSV."""
        save(map(self._record, self), path)

    @property
    def largest(self) -> SweepPoint:
        """The point with the largest ratio, in the conjecture's range or outside it."""
        if not self.points:
            raise InputError("this sweep has no points yet; run it again to compute them")
        return _largest(self.points)

    @property
    def largest_in_range(self) -> SweepPoint | None:
        """The point with the largest ratio among those that `verdict` is about, if any."""
        inside = [point for point in self.points if point.in_range]
        return _largest(inside) if inside else None

    @property
    def verdict(self) -> Verdict | None:
        """The conjecture's fate at the points in its range; None if there are none."""
        found = {point.verdict for point in self.points if point.in_range}
        worst_first: tuple[Verdict, ...] = ("fails", "undecided", "holds")
        return next((verdict for verdict in worst_first if verdict in found), None)


def _largest(points: Sequence[SweepPoint]) -> SweepPoint:
    return max(points, key=lambda point: point.ratio.lower)


def _count(points: Sequence[SweepPoint]) -> str:
    return f"{len(points)} point{'s' * (len(points) != 1)}"


def key_of(record: Record) -> Key:
    """The grid point of a record."""
    return int(str(record["m"])), record["alpha"], record["ell"]


def in_range(m: int, alpha: str, ell: str) -> bool:
    """Whether the conjecture speaks of this point."""
    return m >= 1 and _at_least_half(alpha) and _at_least_half(ell)


@lru_cache(4096)
def _at_least_half(text: str) -> bool:
    return combine("-", read_real(text, "a parameter"), read_real("1/2", "a half")).sign() >= 0


def _enclosure(text: str, digits: int, longer: str | None = None) -> Enclosure:
    """A stored number, which is within half a unit in the last place of its longest text."""
    if text == "0":
        return Enclosure(text, (0, 0), (0, 0), digits=digits, method="sweep")
    shown, match = _DECIMAL.fullmatch(text), _DECIMAL.fullmatch(longer or text)
    if not shown or not match or len(shown[2] or "") + 1 != digits:
        raise ValueError("not a rounded number")
    first, places, power = match.groups("")
    exponent = int(power) - len(places)
    with precision(bits_for(len(places) + 1) + exponent.bit_length()):
        ball = arb(fmpz(first + places), 0.5) * arb(10) ** exponent
        return Enclosure(text, *endpoints(ball), digits=digits, method="sweep")
