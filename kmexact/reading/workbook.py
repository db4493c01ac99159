"""A sheet of an Excel workbook, through openpyxl. No formula is worked out."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from kmexact.core.errors import InputError, KmexactError, LimitError, quoted
from kmexact.reading.file import File
from kmexact.reading.table import TITLE_ROWS, Row, Table, Wanted, gathered, require_size

MAX_UNPACKED_BYTES = 2**28
SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_workbook(data: bytes, name: str, wanted: Wanted, file: File) -> Table:
    """The sheet that is asked for, or the only one with cells, or the one with the headings."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise LimitError(
                    f"{name} is over {MAX_UNPACKED_BYTES // 2**20} MiB unpacked; save it as CSV"
                )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it lacks
            books = [
                load_workbook(io.BytesIO(data), read_only=True, data_only=shown, keep_links=False)
                for shown in (True, False)
            ]
            sheets = {x.title: (x, books[1][x.title]) for x in books[0].worksheets}
            heads = {k: list(islice(_rows(*x), TITLE_ROWS)) for k, x in sheets.items()}
            used = [k for k, rows in heads.items() if any(row.cells for row in rows)]
            title = _chosen(heads, used, name, wanted, file)
            rows = gathered(_rows(*sheets[title]), name, wanted)
    except (KmexactError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever its parsers raise
        raise InputError(
            f"{name} is a workbook or an archive, but no readable .xlsx; save it as .xlsx or CSV"
        ) from None
    require_size(name, wanted, length=max((len(x) for r in rows for x in r.cells), default=0))
    others = [quoted(k) for k in used if k != title and file.sheet is None]
    return Table(name, rows, skipped=[f"the sheet {other}" for other in others[:10]])


def _chosen(
    heads: dict[str, list[Row]], used: list[str], name: str, wanted: Wanted, file: File
) -> str:
    if file.sheet is not None:
        positions = {str(k): title for k, title in enumerate(heads, 1)}
        if title := (positions | {k: k for k in heads}).get(str(file.sheet)):
            return title
        problem = f"has no sheet {quoted(str(file.sheet))}"
    else:
        named = [k for k in used if any(not wanted.missing(row.cells) for row in heads[k])]
        if len(likely := named or used or list(heads)[:1]) == 1:
            return likely[0]
        problem = "has several sheets"
    titles = ", ".join(map(quoted, list(heads)[:12]))
    raise InputError(f"{name} {problem}; choose from {titles}, with {file.option('sheet', 1)}")


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula stands in for its result where none was saved, so that it is not overlooked."""
    values.reset_dimensions()  # the size that a sheet declares may be wrong
    formulas.reset_dimensions()
    written, read = formulas.iter_rows(values_only=True), 0
    for number, row in enumerate(values.iter_rows(), 1):
        cells = [_text(cell.value) for cell in row]
        blank = [k for k, x in enumerate(row) if x.value is None and hasattr(x, "row")]
        if blank := [k for k in blank if row[k].data_type == "n"]:
            source, read = next(islice(written, number - read - 1, None)), number
            for k in blank:
                cells[k] = _text(source[k])
        yield Row(number, cells if any(cells) else [])


def _text(x: object) -> str:
    if isinstance(x, int | float) and abs(x) >= 1e15:  # the exponent shows that digits may be lost
        return f"{Decimal(str(x)).normalize():e}"
    return "" if x is None else str(x).strip()
