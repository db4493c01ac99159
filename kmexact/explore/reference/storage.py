"""The stored table: its version, its columns, and how it is known when it comes back as input."""

from __future__ import annotations

import re

from kmexact.core.errors import InputError
from kmexact.reading.cells import unguarded
from kmexact.reading.table import Row, Table

FORMAT = 1
_MOST_TEXTS = 1000
COMPUTED = (
    *("value", "quantity", "digits", "alpha_hex", "ell_hex", "double", "underflow"),
    *("correct_digits", "ulps", "row", "problem", "format"),
)
"""The columns that are written afresh, and whose names no carried column may take."""


def first_rows(sheet: Table, column: int) -> dict[str, Row]:
    """The first row with each text, in a column that should have few."""
    firsts: dict[str, Row] = {}
    for number, cells in sheet.every_row():
        if cells[column] not in firsts and len(firsts) < _MOST_TEXTS:
            firsts[cells[column]] = Row(number, cells)
    return firsts


def as_stored(sheet: Table) -> Table | None:
    """The sheet with its cells as they were before writing, if it is a stored table."""
    column = sheet.find("format")
    if column is None or sheet.find("value") is None:
        return None
    firsts = first_rows(sheet, column)
    for cell, row in firsts.items():
        version = re.fullmatch(r"([0-9]{1,9})(?:[.,]0*)?", cell)
        if version and int(version[1]) > FORMAT:
            raise InputError(
                f"{sheet.place(row)}: the table is in format {version[1]}, and this kmexact reads "
                f"up to {FORMAT}; upgrade kmexact, or rename the column format if it is your own"
            )
        if not version and cell:
            return None
    if not any(firsts):
        return None
    if sheet.delimiter:
        sheet.header = list(map(unguarded, sheet.header))
        sheet.change_cells(lambda cells: list(map(unguarded, cells)))
    return sheet
