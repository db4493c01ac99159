"""Cut a table out of numbers with the four indices m, n, k and j."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

from kmexact.core.errors import InputError
from kmexact.core.numbers import Number, read_integer
from kmexact.explore.sequences.table import ENDLESS, MAX_LABEL, Line, Table
from kmexact.reading.terms import Term


class Sheet(NamedTuple):
    """The numbers at one m and n. An index that has been summed away is always 0."""

    ks: range
    js: range
    support: Callable[[int], range]  # the j that can have a nonzero entry, for one k
    entry: Callable[[int, int], Term]
    bits: float
    setup_seconds: float = 0


@dataclass(frozen=True)
class Slice:
    """The indices that are fixed. With `lead`, n is m + lead; `summed` holds k, j or both."""

    m: int | None
    n: int | None
    lead: int | None
    k: int | None
    j: int | None
    summed: frozenset[str]

    @classmethod
    def read(cls, given: dict[str, Any], summed: frozenset[str], *, pairs: bool) -> Slice:
        """`pairs` says that there is an index n, which is m+1 unless m or n is given."""

        def index(name: str) -> int | None:
            if given.get(name) is not None and name in summed:
                raise InputError(f"{name} is both fixed and summed over; choose one")
            value: Number | None = given.get(name)
            return None if value is None else read_integer(value, name, high=MAX_LABEL)

        m, n, lead = index("m"), None, None
        if relative := re.fullmatch(r"\s*m\s*\+(.+)", str(given.get("n"))):
            lead = read_integer(relative[1], "n - m", low=1, high=MAX_LABEL)
        elif not pairs:
            lead = 0
        elif (n := index("n")) is None and m is None:
            lead = 1
        if n is not None and n <= (m or 0):
            raise InputError(f"n = {n} is not above m, so there are no terms; give n > m")
        return cls(m, n, lead, index("k"), index("j"), summed)

    @property
    def free(self) -> tuple[str, ...]:
        """Which of k and j still vary."""
        fixed = {"k": self.k, "j": self.j}
        return tuple(name for name in fixed if fixed[name] is None and name not in self.summed)

    @property
    def single(self) -> bool:
        """Whether m and n are both fixed."""
        return self.m is not None and (self.n is not None or self.lead is not None)

    def indices(self, r: int) -> tuple[int, int]:
        """m and n, where r stands for the one that varies."""
        m = r if self.m is None else self.m
        return m, m + self.lead if self.lead is not None else r if self.n is None else self.n

    def conditions(self) -> list[str]:
        fixed = {"m": self.m, "n": f"m+{self.lead}" if self.lead else self.n}
        fixed |= {"k": self.k, "j": self.j}
        return [f"{name} = {value}" for name, value in fixed.items() if value is not None]


class _Pairs(Sequence[Any]):
    """The pairs (k, j) of a sheet's support, in order, without listing them."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._starts = [0, *accumulate(len(sheet.support(k)) for k in sheet.ks)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [self[i] for i in range(len(self))[at]]
        k = bisect_right(self._starts, range(len(self))[at]) - 1
        return k, self._sheet.support(k)[at - self._starts[k]]


def sliced(
    sheet_at: Callable[[int, int], Sheet],
    cut: Slice,
    meaning: str,
    conditions: Sequence[str] = (),
    formulas: tuple[str, ...] = (),
    integral: bool = True,
) -> Table:
    """The table over the indices that `cut` leaves free. `meaning` says what an entry is."""
    if cut.single:
        rows, line, axes = _within(sheet_at(*cut.indices(0)), cut)
    else:
        rows = range(cut.n or ENDLESS) if cut.m is None else range(cut.m + 1, ENDLESS)
        axes = ("m" if cut.m is None else "n", *cut.free)

        def line(r: int) -> Line:
            return _line(sheet_at(*cut.indices(r)), cut)

    description = f"{'T' if len(axes) > 1 else 'a'}({','.join(axes)}) = {meaning}"
    if every := [*cut.conditions(), *conditions]:
        description += f", at {', '.join(every)}"
    return Table(rows, line, axes, description, formulas, integral, rectangular=cut.single)


def _line(sheet: Sheet, cut: Slice) -> Line:
    """The entries of a sheet that `cut` selects, as one row."""
    k, j, costs = cut.k or 0, cut.j or 0, (sheet.bits, sheet.setup_seconds)
    if cut.free == ("k", "j"):
        return Line(_Pairs(sheet), lambda pair: sheet.entry(*pair), *costs)
    if cut.free == ("j",):
        return Line(sheet.support(k) if k in sheet.ks else (), lambda j: sheet.entry(k, j), *costs)
    ks = sheet.ks if cut.free else range(k, min(k + 1, sheet.ks.stop))
    return Line(ks if j in sheet.js else (), lambda k: sheet.entry(k, j), *costs)


def _within(sheet: Sheet, cut: Slice) -> tuple[range, Callable[[int], Line], tuple[str, ...]]:
    """Rows, lines and axes inside one sheet: a matrix over k and j, or a finite sequence."""
    if cut.free == ("k", "j"):

        def matrix_row(k: int) -> Line:
            setup = 0 if k else sheet.setup_seconds
            return Line(sheet.js, lambda j: sheet.entry(k, j), sheet.bits, setup)

        return sheet.ks, matrix_row, cut.free
    labels, entry, bits, seconds = _line(sheet, cut)
    rows = range(labels[0], labels[-1] + 1) if labels else range(0)
    return (
        rows,
        lambda i: Line([i], entry, bits, seconds * (i == rows.start)),
        cut.free or ("k",),
    )
