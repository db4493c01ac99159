"""The rows of a triangular array of weights."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from kmexact.core.errors import InputError
from kmexact.reading import layout
from kmexact.reading.cells import rational, require_room
from kmexact.reading.records import from_object
from kmexact.reading.source import is_path, read_table
from kmexact.reading.table import Table, Wanted

WANTED = Wanted("weights", {"weights": ()}, 100_002, 2**26, ragged=True)

_LONG = re.compile(r"0?\.0*+[0-9]{17,}|[0-9]\.[0-9]{16,}[eE][+-]?[0-9]{1,3}")


def read_rows(source: Any) -> Iterator[tuple[str, list[mpq]]]:
    """Each row of a file or a DataFrame, with its place, and without what pads it to a square."""
    name = "the weights"
    table = read_table(source, WANTED) if is_path(source) else from_object(source, name, WANTED)
    if table.options.column is not None:
        raise InputError("weights have several columns, so none can be chosen; leave that out")
    layout.take_header(table, WANTED)
    layout.take_numbered_header(table, lambda _: False, "")
    if not table.rows:
        raise InputError(f"{table.name} holds no weights; write a row a line, such as 1/2, 1/2")
    if table.flat and table.rows[1:]:
        raise InputError(f"{table.name} is one flat list; give a list of lists, or a row a line")
    # No first weight but that of π^0 is 1, so a column that counts is an index.
    values, index = layout.find_columns(
        table, WANTED, lambda k: len(table.rows) > 1 and layout.count_of(table, k) in (0, 1)
    )
    if index is not None:
        table.skipped.append(f"the index in {layout.column_name(table, index)}")
    start, end = values[0], values[-1] + 1
    require_room((cell for row in table.rows for cell in row.cells), table.name)
    for row in table.rows:
        cells = layout.unpadded(row.cells[start:end], "0", "0.0")
        if "" in cells:
            raise layout.missing(table, row)
        try:
            entries = [rational(cell, "weight", table.options.mark) for cell in cells]
        except InputError as error:
            hint = layout.header_hint(table, row)
            raise type(error)(f"{table.place(row)}: {error}{hint}") from None
        yield table.place(row), _shortest(cells, entries, table)
    table.report()


def _shortest(cells: list[str], entries: list[mpq], table: Table) -> list[mpq]:
    """NumPy prints the double 0.1 as 1.000000000000000056e-01. It means 1/10 if the sum is 1."""
    short, example = list(entries), ""
    for k, cell in enumerate(cells):
        if len(cell) < 40 and _LONG.fullmatch(cell):
            digits = len(re.sub(r"^[0.]*|\.|[eE].*", "", cell))
            with suppress(ValueError):  # an infinity
                if digits and mpq(f"{float(cell):.{digits - 1}e}") == entries[k]:
                    short[k] = mpq(repr(float(cell)))
            example = example or f"{cell} as {float(cell)!r}" * (short[k] != entries[k])
    if not example or len(short) > len(table.rows) + 1 or sum(short) != 1:
        return entries
    if not table.doubts:
        table.doubts.append(f"{table.name}: read long prints of doubles short, such as {example}")
    return short
