"""The table of cells, what a view wants of it, and the limits on its size."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple, Protocol

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import MAX_FILE_BYTES, MAX_NUMBER_BITS
from kmexact.core.spool import Spool
from kmexact.reading.cells import folded
from kmexact.reading.file import File
from kmexact.reading.notes import warn

MAX_ROWS = 10**6
MAX_CELLS = 2**25
MAX_CELL_LENGTH = MAX_NUMBER_BITS
TITLE_ROWS = 200  # searched for the header
HEAD_ROWS = 2 * TITLE_ROWS  # of a table that is streamed: kept in memory, and decide its layout


class Wanted(NamedTuple):
    """What a view is after."""

    noun: str
    headings: Mapping[str, tuple[str, ...]]  # its columns, each with other names, `folded`
    width: int  # the most cells in a row
    size: int = MAX_FILE_BYTES
    ragged: bool = False  # rows differ in length, and may differ in their separator
    prose: bool = False  # other columns hold free text, which is kept
    head: int | None = None  # only this many rows matter

    def missing(self, cells: Iterable[str]) -> list[str]:
        """The columns that a row does not name."""
        seen = {folded(cell) for cell in cells if len(cell) < 100}
        return [name for name, others in self.headings.items() if seen.isdisjoint((name, *others))]


class Row(NamedTuple):
    number: int
    cells: list[str]


class Rest(Protocol):
    """Rows that are not held in memory, each as its number and its cells."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[tuple[int, list[str]]]: ...


@dataclass
class Table:
    """Rows of trimmed text. An empty row has no cells, and a comment has no row."""

    name: str
    rows: list[Row]
    header: list[str] = field(default_factory=list)
    unit: str = "row"  # what `Row.number` counts
    delimiter: str = ""  # of delimited text
    last_line: str = ""  # of the same, as it was written
    flat: bool = False  # the rows are the lines of one list
    bracketed: bool = False  # the rows are lists or tuples
    offset: int | None = None  # the index of the first row, if the source says
    file: File | None = None
    skipped: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    rest: Rest = ()  # after `rows`, in a long table of points

    @property
    def count(self) -> int:
        return len(self.rows) + len(self.rest)

    def every_row(self) -> Iterator[tuple[int, list[str]]]:
        """As plain tuples, which are quick to pickle."""
        return chain(((number, cells) for number, cells in self.rows), self.rest)

    def change_cells(self, change: Callable[[list[str]], list[str]]) -> None:
        self.rows = [Row(number, change(cells)) for number, cells in self.rows]
        self.rest = Spool((number, change(cells)) for number, cells in self.rest)

    @property
    def options(self) -> File:
        return self.file or File("")

    def place(self, row: Row) -> str:
        """What messages call a row."""
        return f"{self.name}, {self.unit} {row.number}"

    def error(self, row: Row, message: str) -> InputError:
        return InputError(f"{self.place(row)}: {message}")

    def find(self, *headings: str) -> int | None:
        """The position of the one column with any of these headings, however it is spelled."""
        wanted = set(map(folded, headings))
        found = [k for k, heading in enumerate(self.header) if folded(heading) in wanted]
        if len(found) > 1:
            both = " and ".join(f"{k + 1} ({quoted(self.header[k])})" for k in found[:2])
            raise InputError(f"{self.name}: columns {both} both mean {headings[0]}; rename one")
        return found[0] if found else None

    def skip(self, what: str, rows: list[Row]) -> None:
        """Record rows that hold no data."""
        if rows:
            more = f", and {len(rows) - 1} more" * (len(rows) > 1)
            text = (self.delimiter or ",").join(rows[0].cells).rstrip(self.delimiter)
            shown = f" {quoted(text)}" * bool(text)
            self.skipped.append(f"{what}{shown} ({self.unit} {rows[0].number}{more})")

    def notes(self) -> list[str]:
        skipped = [f"{self.name}: skipped {'; '.join(self.skipped)}"] if self.skipped else []
        return skipped + self.doubts

    def report(self) -> None:
        for note in self.notes():
            warn(note)


def gathered(rows: Iterable[Row], name: str, wanted: Wanted) -> list[Row]:
    """The rows, up to the last that is wanted, unless they pass a limit."""
    kept, cells, filled = [], 0, 0
    for row in rows:
        kept.append(row)
        cells += len(row.cells) or 8  # an empty row takes time too
        filled += bool(row.cells)
        if filled == wanted.head:
            break
        if len(row.cells) > wanted.width or cells > MAX_CELLS or filled > MAX_ROWS + TITLE_ROWS:
            require_size(name, wanted, rows=filled, width=len(row.cells), cells=cells)
    return kept


def require_size(
    name: str, wanted: Wanted, *, rows: int = 0, width: int = 0, cells: int = 0, length: int = 0
) -> None:
    """Refuse a table that is past a limit. Titles and the header may come on top of `MAX_ROWS`."""
    for count, limit, what in (
        (rows - TITLE_ROWS, MAX_ROWS, "rows"),
        (width, wanted.width, "cells in a row"),
        (cells, MAX_CELLS, "cells"),
        (length, MAX_CELL_LENGTH, "characters in a cell"),
    ):
        if count > limit:
            raise LimitError(
                f"{name} has over {limit:,} {what}, the limit; "
                f"check that it holds {wanted.noun}, and give fewer"
            )
