"""From a path or a Python object to a table: pick the parser by what the content is."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike, decode, read_bytes, read_pieces, source_name
from kmexact.reading import delimited, nested, records, workbook
from kmexact.reading.file import File
from kmexact.reading.notes import warn
from kmexact.reading.table import (
    HEAD_ROWS,
    MAX_CELL_LENGTH,
    MAX_ROWS,
    TITLE_ROWS,
    Row,
    Table,
    Wanted,
    gathered,
    require_size,
)

_FENCE = re.compile(r"\A\s*+```\w*+$|^```\s*+\Z", re.MULTILINE)  # pasted from Markdown
_WRAPPED = re.compile(r"[^A-Za-z#]*+(?<=\\)")
_PACKED = (b"\x1f\x8b", b"\x93NUMPY", b"PAR1", b"%PDF")
_LAST_LINE_END = re.compile(rb".*[^\s\\][ \t]*+\r?\n", re.DOTALL)
_SPARE_LINES = 4  # for each row: room for empty lines and comments


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def read_table(
    path: PathLike, wanted: Wanted, parse: Callable[[str, str, Wanted, File], Table] | None = None
) -> Table:
    """The table in a file, whatever its name. `parse` replaces `parse_text`.

    Text in a legacy code page cannot be told for certain, so its accents become U+FFFD.
    """
    return _table_of(read_bytes(path, limit=wanted.size), path, wanted, parse)


def stream_table(path: PathLike, wanted: Wanted) -> tuple[Table, Iterator[Row]]:
    """The start of a long table of delimited text with a header, and the rows still to be read.

    Any other file is read whole.
    """
    file, name = path if isinstance(path, File) else File(path), source_name(path)
    pieces = _whole_lines(read_pieces(path, limit=wanted.size))
    start = [b""]
    while start[0].count(b"\n") < 2 * TITLE_ROWS and (piece := next(pieces, b"")):
        start[0] += piece
    start += islice(pieces, 1)
    binary = start[0].startswith(workbook.SIGNATURES + _PACKED) or b"\0" in start[0]
    if start[1:] and not binary and file.sheet is None and file.header is not False:
        texts = (decode(x.rstrip(b"\0"), name, legacy=True) for x in chain(start, pieces))
        parts = (_lines(_cleaned(text, name, wanted), name, wanted) for text in texts)
        if not records.is_json(_cleaned(decode(start[0], name, legacy=True), name, wanted)):
            lines = next(parts)
            marks = delimited.possible_marks(lines, file.mark)
            if header := delimited.find_header(lines, wanted, marks):
                more = chain.from_iterable(parts)
                table, rows = delimited.begin_delimited(lines, more, name, wanted, marks, header)
                table.rows, table.file = gathered(islice(rows, HEAD_ROWS), name, wanted), file
                return table, rows
    return _table_of(b"".join(chain(start, pieces)), path, wanted, None), iter(())


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut only after a line that is not empty and does not go on in the next."""
    held: list[bytes] = []
    for piece in pieces:
        if found := _LAST_LINE_END.match(piece):
            yield b"".join([*held, found[0]])
            held = []
        held.append(piece[found.end() if found else 0 :])
    if rest := b"".join(held):
        yield rest


def _table_of(
    data: bytes,
    path: PathLike,
    wanted: Wanted,
    parse: Callable[[str, str, Wanted, File], Table] | None,
) -> Table:
    file, name = path if isinstance(path, File) else File(path), source_name(path)
    if data.startswith(workbook.SIGNATURES):
        table = workbook.read_workbook(data, name, wanted, file)
    elif file.sheet is not None:
        raise InputError(f"{name} is no workbook, so it has no sheets; leave the sheet out")
    elif data.startswith(_PACKED):
        raise InputError(f"{name} is packed or binary; unpack it, or save it as CSV or .xlsx")
    else:
        table = (parse or parse_text)(decode(data, name, legacy=True), name, wanted, file)
    table.file = file
    return table


def _cleaned(text: str, name: str, wanted: Wanted) -> str:
    text = text.rstrip("\x1a\0")
    if not text.isascii():
        text = text.replace("\ufeff", "").replace("\u200b", "")
    if "```" in text:
        text = _FENCE.sub("", text)
    if len(text) > MAX_CELL_LENGTH:  # some cell is at least as long as the mean
        require_size(name, wanted, length=len(text) // (1 + sum(map(text.count, "\n\t;|, "))))
    return text


def parse_text(text: str, name: str, wanted: Wanted, file: File) -> Table:
    """The table in JSON, in brackets, or in delimited text."""
    text = _cleaned(text, name, wanted)
    if (values := records.json_values(text, name, wanted)) is not None:
        return records.from_json(values, name, wanted)
    lines = _lines(text, name, wanted)
    marks = delimited.possible_marks(lines, file.mark)
    header = None if file.header is False else delimited.find_header(lines, wanted, marks)
    listed = None if header and wanted.prose else nested.read_nested(lines, name, wanted)
    return listed or delimited.read_delimited(lines, name, wanted, marks, header)


def _lines(text: str, name: str, wanted: Wanted) -> list[str]:
    """A final backslash joins a line of numbers to the next, as Mathematica and bc do."""
    most = _SPARE_LINES * MAX_ROWS
    if not wanted.head:
        require_size(name, wanted, rows=text.count("\n") // _SPARE_LINES)
    lines = text.rstrip("\n").split("\n", most if wanted.head else -1)[: wanted.head and most]
    if not wanted.head and len(lines) > MAX_ROWS and not re.search(r'["#\\]|^\s*\[', text):
        require_size(name, wanted, rows=sum(map(bool, lines)))
    if "\\" in text:
        held = []
        for k, line in enumerate(lines):
            if _WRAPPED.fullmatch(line.rstrip()):
                held.append(line.strip().removesuffix("\\"))
                lines[k] = "#"
            elif held:
                lines[k], held = "".join([*held, line.lstrip()]), []
        if held:
            raise InputError(
                f"{name}, line {len(lines)}: it ends in a backslash; the rest is missing"
            )
    return lines


def opened(source: Any, wanted: Wanted) -> Table | list[Any]:
    """The table of a path, of a DataFrame or of rows; or the items of a plain list."""
    name = f"the list of {wanted.noun}"
    if is_path(source):
        return read_table(source, wanted)
    _report_index(source, name)
    if records.is_table(source) or not records.is_list(source):
        return records.from_object(source, name, wanted)
    items = list(islice(source, wanted.head or wanted.width + 1))
    require_size(name, wanted, width=len(items))
    if any(records.is_list(x) or isinstance(x, dict) for x in chain(items[:2], items[-1:])):
        return records.from_object(items, name, wanted)
    return items


def _report_index(source: Any, name: str) -> None:
    """Values count by their position in a Series or DataFrame, whatever its index says."""
    index: Any = getattr(source, "index", None)
    unread = hasattr(index, "tolist") and (source.ndim == 1 or not any(index.names))
    if unread and index.tolist() != list(range(len(index))):
        warn(f"{name}: skipped its index, which is not 0, 1, 2, …; the values are taken in order")
