"""The stored table: its version, its columns, and how it is known when it comes back as input."""

from __future__ import annotations

import re
from dataclasses import replace

from kmexact.core.errors import InputError
from kmexact.reading.cells import unguarded
from kmexact.reading.table import Row, Table

FORMAT = 1
COMPUTED = (
    *("value", "quantity", "digits", "alpha_hex", "ell_hex", "double", "underflow"),
    *("correct_digits", "ulps", "row", "problem", "format"),
)
"""The columns that are written afresh, and whose names no carried column may take."""


def as_stored(sheet: Table) -> Table | None:
    """The sheet with its cells as they were before writing, if it is a stored table."""
    column = sheet.find("format")
    if column is None or sheet.find("value") is None:
        return None
    for row in sheet.rows:
        version = re.fullmatch(r"([0-9]{1,9})(?:[.,]0*)?", row.cells[column])
        if version and int(version[1]) > FORMAT:
            raise InputError(
                f"{sheet.place(row)}: the table is in format {version[1]}, and this kmexact reads "
                f"up to {FORMAT}; upgrade kmexact, or rename the column format if it is your own"
            )
        if not version and row.cells[column]:
            return None
    if not any(row.cells[column] for row in sheet.rows):
        return None
    if not sheet.delimiter:
        return sheet
    rows = [Row(number, list(map(unguarded, cells))) for number, cells in sheet.rows]
    return replace(sheet, header=list(map(unguarded, sheet.header)), rows=rows)
