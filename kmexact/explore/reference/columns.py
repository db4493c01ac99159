"""What each column of a sheet is for: an input, the result to grade, or a cell to carry over."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from kmexact.core.errors import InputError, quoted
from kmexact.explore.reference.storage import COMPUTED, first_rows
from kmexact.quantities.kernel import Kernel
from kmexact.reading.cells import folded
from kmexact.reading.points import HEADINGS
from kmexact.reading.table import Table

T = TypeVar("T")


class Columns(NamedTuple):
    """Positions in a row. `carried` gives the heading that each one has in the output."""

    inputs: dict[str, int]
    against: int | None
    carried: dict[int, str]


def read_columns(sheet: Table, kernel: Kernel, against: str | None, *, stored: bool) -> Columns:
    """A stored table's computed columns are dropped, but for the one that is graded."""
    inputs = {}
    for name in (*kernel.index_names, "alpha", "ell"):
        if (position := sheet.find(name, *HEADINGS.get(name, ()))) is None:
            raise InputError(
                f"{sheet.name}: there is no column {name}, which {kernel.name} needs; add it"
            )
        inputs[name] = position
    graded = None if against is None else _graded(sheet, str(against), set(inputs.values()))
    carried: dict[int, str] = {}
    taken, headings, counts = {*inputs, *COMPUTED}, set(sheet.header), Counter[str]()
    for k, heading in enumerate(sheet.header):
        if k in inputs.values() or (stored and folded(heading) in COMPUTED and k != graded):
            continue
        name = f"input_{heading}" if folded(heading) in COMPUTED else heading or f"column_{k + 1}"
        stem = name
        while name in taken or (name != heading and name in headings):
            counts[stem] += 1
            name = f"{stem}_{counts[stem] + 1}"
        taken.add(name)
        carried[k] = name
    return Columns(inputs, graded, carried)


def _graded(sheet: Table, against: str, inputs: set[int]) -> int:
    exact = sheet.header.count(against) == 1
    position = sheet.header.index(against) if exact else sheet.find(against)
    if position is not None and position not in inputs:
        return position
    others = [quoted(heading) for k, heading in enumerate(sheet.header) if k not in inputs]
    way_out = f"choose from {', '.join(others[:12])}" if others else "add a column of your results"
    raise InputError(f"{sheet.name}: there is no column of results {quoted(against)}; {way_out}")


def common_cell(sheet: Table, heading: str, read: Callable[[str], T]) -> T | None:
    """The one thing that a column says, such as the quantity; None if there is no such column."""
    if (position := sheet.find(heading)) is None:
        return None
    found: list[T] = []
    for cell, row in first_rows(sheet, position).items():
        try:
            found += [read(cell)] if cell else []
        except InputError as error:
            raise InputError(f"{sheet.place(row)}: {error}, or set --{heading}") from None
    if len(set(found)) > 1:
        raise InputError(
            f"{sheet.name}: the rows differ in the column {heading}; "
            f"split the file, or set --{heading} for all of it"
        )
    return found[0] if found else None
