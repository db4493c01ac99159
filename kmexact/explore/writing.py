"""Choose a file's format by its extension, and write records in it. No cell becomes a formula."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TextIO

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.files import PathLike, atomic_write
from kmexact.reading.cells import guarded_row
from kmexact.reading.notes import warn

Record = Mapping[str, object]

TABLE_FORMATS = ("csv", "tsv", "json", "jsonl", "xlsx")
MAX_XLSX_CELL = 32_767

_EXTENSIONS = {"tab": "tsv", "ndjson": "jsonl", "tex": "latex", "mpl": "maple"}
_EXTENSIONS |= {"m": "mathematica", "wl": "mathematica"}
_NEUTRAL = ("txt", "text", "dat", "out", "log")
_NOT_XML = re.compile("[\0-\b\v\f\x0e-\x1f\ufffe\uffff]")


def named_format(path: PathLike | None) -> str | None:
    """The format that a path's extension names, if it names one.

    >>> named_format("a.TEX"), named_format("a.txt"), named_format("run-0.5")
    ('latex', None, None)
    """
    extension = os.path.splitext(path or "")[1][1:].lower()
    named = extension[:1].isalpha() and extension not in _NEUTRAL
    return _EXTENSIONS.get(extension, extension) if named else None


def format_for(path: PathLike | None, asked: str | None, known: Sequence[str]) -> str:
    """The format that is asked for, or that the extension names, or else the first one known.

    A note says so where the extension names another.
    """
    named = named_format(path)
    chosen = (named if named in known else known[0]) if asked is None else asked.strip().lower()
    if chosen is None or chosen not in known:
        raise InputError(
            f"there is no format {quoted(asked or '')}; choose from {', '.join(known)}"
        )
    if chosen == "xlsx" and os.fspath(path or "-") == "-":
        raise InputError("a workbook cannot be printed; give --output FILE.xlsx")
    if path is not None and named not in (None, chosen):
        others = "" if named in known else f"; the formats here are {', '.join(known)}"
        warn(f"{os.fspath(path)} is written as {chosen}, whatever its extension says{others}")
    return chosen


def save(records: Iterable[Record], path: PathLike) -> None:
    """Write a file whole or not at all, in the format of its extension; CSV by default."""
    format = format_for(path, None, TABLE_FORMATS)
    with atomic_write(path) as stream:
        write(records, stream, format)


def write(records: Iterable[Record], stream: TextIO, format: str) -> None:
    """Write records that all have the same keys. JSON has a record a line."""
    if format == "jsonl":
        stream.writelines(f"{json.dumps(record, default=str)}\n" for record in records)
    elif format == "json":
        stream.write("[")
        for k, record in enumerate(records):
            stream.write((",\n  " if k else "\n  ") + json.dumps(record, default=str))
        stream.write("\n]\n")
    elif format == "xlsx":
        _write_workbook(_rows(records), stream)
    else:
        writer = csv.writer(stream, delimiter="\t" if format == "tsv" else ",", lineterminator="\n")
        writer.writerows(guarded_row(list(map(_text, row))) for row in _rows(records))


def _rows(records: Iterable[Record]) -> Iterator[Iterable[object]]:
    for k, record in enumerate(records):
        if not k:
            yield record.keys()
        yield record.values()


def _text(x: object) -> str:
    if type(x) is int or (type(x) is str and "\r" not in x):
        return str(x)
    if isinstance(x, float):
        return f"{x:.8g}"
    if isinstance(x, bool | list | tuple | dict):
        return json.dumps(x, default=str)
    return "" if x is None else str(x).replace("\r\n", "\n").replace("\r", "\n")


def require_cell(length: int) -> None:
    """Refuse text that a workbook would cut short."""
    if length > MAX_XLSX_CELL:
        raise LimitError(f"a workbook's cell holds only {MAX_XLSX_CELL:,} characters; write CSV")


def _write_workbook(rows: Iterable[Iterable[object]], stream: TextIO) -> None:
    """A spreadsheet's number keeps 15 digits, so all but counts and grades are written as text."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(x: object) -> object:
        if x is None or (isinstance(x, int | float) and abs(x) < 1e15):
            return x
        require_cell(len(text := _text(x)))
        if _NOT_XML.search(text):
            raise InputError(f"a workbook cannot hold the text {quoted(text)}; write CSV")
        made = WriteOnlyCell(sheet, text)
        made.data_type = "s"
        return made

    book = Workbook(write_only=True)
    sheet = book.create_sheet("kmexact")
    try:
        for row in rows:
            sheet.append(list(map(cell, row)))
    except BaseException:
        sheet.close()
        raise
    book.save(stream.buffer)
