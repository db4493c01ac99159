"""A table of points, with the columns m, alpha and ell, and any others to carry over."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from kmexact.core.errors import InputError, LimitError
from kmexact.core.spool import Spool
from kmexact.reading import layout
from kmexact.reading.records import from_object
from kmexact.reading.source import is_path, stream_table
from kmexact.reading.table import (
    HEAD_ROWS,
    MAX_CELLS,
    MAX_ROWS,
    TITLE_ROWS,
    Row,
    Table,
    Wanted,
    require_size,
)

HEADINGS = {"m": (), "alpha": ("α", "[alpha]"), "ell": ("l", "[scriptl]")}  # ℓ folds to l
WANTED = Wanted("points", HEADINGS, 2**14, prose=True)

_IN_ORDER = {3: ["m", "alpha", "ell"], 4: ["m", "n", "alpha", "ell"]}


def read_points(source: Any) -> Table:
    """The points of a file or of rows, each row as wide as the header."""
    more: Iterable[Row] = ()
    if is_path(source):
        table, more = stream_table(source, WANTED)
    else:
        table = from_object(source, "the points", WANTED)
    if table.options.column is not None:
        raise InputError("points have several columns, so none can be chosen; head them instead")
    if table.file and not table.header and not any(row.cells for row in table.rows):
        raise InputError(f"{table.name} is empty; give a header row, m,alpha,ell, and points")
    layout.take_header(table, WANTED)
    table.rows = table.rows or list(islice((row for row in more if row.cells), HEAD_ROWS))
    if table.rows and (not table.header or layout.is_numbering(table.header)):
        more = _name_columns(table, more)
    repeats = [row for row in table.rows if row.cells == table.header]
    rule = [
        row for row in table.rows[:1] if "--" in (x := "".join(row.cells)) and not x.strip("-:")
    ]
    table.rows = [row for row in table.rows[len(rule) :] if row.cells != table.header]
    table.rest = Spool(_further(table, more, repeats))
    table.skip("a repeated header", repeats)
    if not table.count:
        raise InputError(f"{table.name}: there are no points; give at least one row")
    if table.count > MAX_ROWS:
        raise LimitError(f"there are over {MAX_ROWS:,} points; split them into several runs")
    _square(table)
    return table


def _further(
    table: Table, more: Iterable[Row], repeats: list[Row]
) -> Iterator[tuple[int, list[str]]]:
    """The points among the rows after the first few."""
    count, size = len(table.rows), 0
    for number, cells in more:
        count, size = count + bool(cells), size + (len(cells) or 8)
        if count > MAX_ROWS or size > MAX_CELLS:
            require_size(table.name, WANTED, rows=count, cells=size)
        if cells == table.header:
            repeats.append(Row(number, table.header))
        elif cells:
            yield number, cells


def _name_columns(table: Table, more: Iterable[Row]) -> Iterator[Row]:
    """Tuples are (m, α, ℓ) or (m, n, α, ℓ). Other rows need a header, or --no-header."""
    if not (table.bracketed or table.header or table.options.header is False):
        nearest = min(table.rows[:TITLE_ROWS], key=lambda row: len(WANTED.missing(row.cells)))
        if len(absent := WANTED.missing(nearest.cells)) in (0, len(HEADINGS)):
            raise InputError(
                f"{table.name} has no header row; put m,alpha,ell above the points, "
                f"or give {table.options.option('header', False)} if they are in that order"
            )
        lost = any(cell in ("?", "\ufffd") for cell in nearest.cells)
        way_out = (
            "a letter was lost in saving, so save as CSV UTF-8" if lost else "add or rename one"
        )
        raise table.error(nearest, f"the header has no column {absent[0]}; {way_out}")
    start = int(bool(table.options.index))
    stop = len(table.rows[0].cells)
    if table.delimiter and not any("".join(row.cells[stop - 1 :]) for row in table.rows):
        stop -= 1  # each line ends in a delimiter
    width = stop - start

    def point(row: Row) -> Row:
        if len(row.cells) < stop or any(row.cells[stop:]) or width not in _IN_ORDER:
            raise table.error(
                row, "this is no point; give (m, alpha, ell), (m, n, alpha, ell) or a mapping"
            )
        return Row(row.number, row.cells[start:stop])

    table.rows = list(map(point, table.rows))
    table.header = _IN_ORDER[width]
    if table.file and table.options.header is None:
        table.doubts.append(f"{table.name}: read each list as {', '.join(table.header)}")
    return (point(row) if row.cells else row for row in more)


def _square(table: Table) -> None:
    """Give the rows one width, and drop the columns that are wholly empty."""
    header, mark = table.header, table.delimiter
    used = {k for k, heading in enumerate(header) if heading}
    named = max(used, default=0) + 1
    regular = named == len(header)
    for number, cells in table.every_row():
        if len(cells) == named == len(used):
            continue
        row, regular = Row(number, cells), False
        used.update(k for k, cell in enumerate(row.cells) if cell)
        if mark == " " and len(row.cells) < named:
            raise table.error(
                row,
                f"there are fewer cells than the header's {named}; "
                "fill each one in, or put commas between them",
            )
        # A number that was split in two shifts the cells after it.
        shifted = mark in (",", " ") and any(x[:1].isdigit() for x in row.cells[named:])
        if shifted or (mark and any(row.cells[len(header) :])):
            hint = "use a point for decimals, and " * (mark == ",")
            raise table.error(
                row, f"there are more cells than the header's {named}; {hint}give each a heading"
            )
    kept = sorted(used)
    require_size(table.name, WANTED, cells=len(kept) * table.count)
    table.header = ["".join(header[k : k + 1]) for k in kept]
    if not regular:
        table.change_cells(lambda cells: [cells[k] if k < len(cells) else "" for k in kept])
