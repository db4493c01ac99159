"""The stored table: how it is written, and how it is known when it comes back as input."""

from __future__ import annotations

import csv
import json
import math
import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, TextIO

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike
from kmexact.reading.cells import guarded, unguarded
from kmexact.reading.table import Row, Table

if TYPE_CHECKING:
    from kmexact.explore.reference.results import ReferenceTable

FORMAT = 1
COMPUTED = (
    *("value", "quantity", "digits", "alpha_hex", "ell_hex", "double", "underflow"),
    *("correct_digits", "ulps", "row", "problem", "format"),
)
"""The columns that are written afresh, and whose names no carried column may take."""


def is_json(path: PathLike | None) -> bool:
    return path is not None and os.fspath(path).lower().endswith(".json")


def records(table: ReferenceTable) -> Iterator[dict[str, object]]:
    """One flat record a point, all with the same keys."""
    troubled = any(point.problem for point in table)
    for point in table:
        record: dict[str, object] = {"m": str(point.m)}
        if point.n is not None:
            record["n"] = str(point.n)
        record |= {"alpha": point.alpha, "ell": point.ell}
        record["value"] = None if point.value is None else str(point.value)
        if table.doubles:
            record |= {"double": _hex(point.double), "underflow": point.underflow}
            record |= {"alpha_hex": _hex(point.alpha_double), "ell_hex": _hex(point.ell_double)}
        if table.against is not None:
            ulps = "inf" if point.ulps == math.inf else point.ulps  # JSON has no infinity
            record |= {"correct_digits": point.correct_digits, "ulps": ulps, "row": point.row}
        if troubled:
            record["problem"] = point.problem
        record |= point.columns
        yield record | {"quantity": table.quantity, "digits": table.digits, "format": FORMAT}


def _hex(x: float | None) -> str | None:
    return None if x is None else x.hex()


def write(table: ReferenceTable, stream: TextIO, *, as_json: bool) -> None:
    """Write JSON with a point a line, or CSV in which no cell is a formula."""
    if as_json:
        for k, record in enumerate(records(table)):
            stream.write((",\n  " if k else "[\n  ") + json.dumps(record))
        stream.write("\n]\n")
        return
    writer = csv.writer(stream, lineterminator="\n")
    for k, record in enumerate(records(table)):
        if not k:
            writer.writerow(map(_cell, record))
        writer.writerow(map(_cell, record.values()))


def _cell(x: object) -> str:
    if isinstance(x, str):
        return guarded(x.replace("\r\n", "\n").replace("\r", "\n"))
    if isinstance(x, float):
        return f"{x:.8g}"
    return "" if x is None else str(x).lower()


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
