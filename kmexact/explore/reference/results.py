"""The table that `reference` returns."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kmexact.core.display import Result, html_table
from kmexact.core.enclosure import Enclosure
from kmexact.core.files import PathLike
from kmexact.explore.reference.storage import FORMAT
from kmexact.explore.writing import save


class Settings(NamedTuple):
    """What holds for a whole table. `against` is the heading of the column that is graded."""

    quantity: str
    digits: int
    doubles: bool
    against: str | None


@dataclass(frozen=True, kw_only=True, repr=False)
class ReferencePoint(Result):
    """One point and what was found there.

    `row` is its place in the input, and `columns` holds that row's other cells. `value` is None
    only if `problem` says why. `double` and the two `_double` inputs come with `doubles=True`, and
    `correct_digits` and `ulps` with `against`.
    """

    row: int
    m: int
    n: int | None
    alpha: str
    ell: str
    value: Enclosure | None
    alpha_double: float | None = None
    ell_double: float | None = None
    double: float | None = None
    correct_digits: float | None = None
    ulps: float | None = None
    problem: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)

    def _shown(self) -> dict[str, object]:
        given = {name: x for name, x in vars(self).items() if x is not None or name == "value"}
        return {name: x for name, x in given.items() if name != "columns" or x}

    @property
    def underflow(self) -> bool | None:
        """Whether the value is not 0, and its double is subnormal or 0."""
        if self.double is None:
            return None
        return bool(self.value) and self.double < sys.float_info.min


@dataclass(frozen=True, repr=False, kw_only=True)
class ReferenceTable:
    """Points in input order, or worst first if the column `against` was graded.

    `notes` tells of input that may not mean what was intended.
    """

    points: tuple[ReferencePoint, ...]
    quantity: str
    digits: int
    doubles: bool
    against: str | None
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[ReferencePoint]:
        return iter(self.points)

    def __getitem__(self, index: int) -> ReferencePoint:
        return self.points[index]

    def __repr__(self) -> str:
        return f"<ReferenceTable: {self.quantity} at {len(self)} points, {self.digits} digits>"

    def _repr_html_(self) -> str:
        rows = [
            {name: "" if x is None else x for name, x in record.items()} for record in records(self)
        ]
        names = [name for name in rows[0] if name not in ("quantity", "digits", "format")]
        table = html_table(names, [map(row.get, names) for row in rows])
        return f"<p>{self.quantity} at {len(self)} points, {self.digits} digits</p>{table}"

    def records(self) -> list[dict[str, object]]:
        """The rows as `--json` gives them, ready for `pandas.DataFrame`."""
        return list(records(self))

    def save(self, path: PathLike) -> None:
        """Write the table, whole or not at all, as its extension says; by default as CSV.

        The extensions are .csv, .tsv, .json, .jsonl and .xlsx.
        """
        save(records(self), path)


def records(table: ReferenceTable) -> Iterator[dict[str, object]]:
    """One flat record a point, all with the same keys."""
    troubled = any(point.problem for point in table)
    settings = Settings(table.quantity, table.digits, table.doubles, table.against)
    return (trimmed(record(point, settings), troubled) for point in table)


def record(point: ReferencePoint, settings: Settings) -> dict[str, object]:
    """A point's row, with the column `problem` whether or not its table needs one."""
    row: dict[str, object] = {"m": str(point.m)}
    if point.n is not None:
        row["n"] = str(point.n)
    row |= {"alpha": point.alpha, "ell": point.ell}
    row["value"] = None if point.value is None else str(point.value)
    if settings.doubles:
        row |= {"double": _hex(point.double), "underflow": point.underflow}
        row |= {"alpha_hex": _hex(point.alpha_double), "ell_hex": _hex(point.ell_double)}
    if settings.against is not None:
        ulps = "inf" if point.ulps == math.inf else point.ulps  # JSON has no infinity
        row |= {"correct_digits": point.correct_digits, "ulps": ulps, "row": point.row}
    row["problem"] = point.problem
    row |= point.columns
    return row | {"quantity": settings.quantity, "digits": settings.digits, "format": FORMAT}


def trimmed(row: dict[str, object], troubled: bool) -> dict[str, object]:
    """The column `problem` is there only if some point has one."""
    if not troubled:
        del row["problem"]
    return row


def _hex(x: float | None) -> str | None:
    return None if x is None else x.hex()
