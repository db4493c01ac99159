"""From a path or a Python object to a table: pick the parser by what the content is."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

from kmexact.core.errors import InputError
from kmexact.core.files import PathLike, decode, decoded, read_bytes, read_pieces, source_name
from kmexact.reading import delimited, json_text, nested, records, workbook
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
_LAST_LINE_END = re.compile(r".*[^\s\\][ \t]*+\n", re.DOTALL)  # not empty, and does not go on
_LAST_RECORD_END = re.compile(r".*\}(?=[,\n])", re.DOTALL)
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
    """The start of a long table of delimited text or of JSON, and the rows still to be read.

    A workbook, or a list in brackets, is read whole.
    """
    file, name = path if isinstance(path, File) else File(path), source_name(path)
    pieces = read_pieces(path, limit=wanted.size)
    pieces = chain([first := next(pieces, b"")], pieces)
    if first.startswith(workbook.SIGNATURES + _PACKED) or file.sheet is not None:
        return _table_of(b"".join(pieces), path, wanted, None), iter(())
    table, rows = _begin_text(decoded(pieces, name, legacy=True), name, wanted, file)
    table.file = file
    return table, rows


def _begin_text(
    texts: Iterator[str], name: str, wanted: Wanted, file: File
) -> tuple[Table, Iterator[Row]]:
    as_json = json_text.is_json(_cleaned(first := next(texts), name, wanted))
    cut = _cut(chain([first], texts), _LAST_RECORD_END if as_json else _LAST_LINE_END)
    texts = (_cleaned(text, name, wanted) for text in cut)
    if as_json:
        return json_text.begin_json(texts, name, wanted, HEAD_ROWS)
    start = ""
    while start.count("\n") < HEAD_ROWS and (text := next(texts, "")):
        start += text
    texts = chain(more := list(islice(texts, 1)), texts)
    if more and not json_text.is_json(start):
        lines = _lines(start, name, wanted)
        marks, header = _layout(lines, wanted, file)
        filled = all(map(delimited.last_lines, (lines[:TITLE_ROWS], lines)))
        if header or (filled and not nested.is_nested(lines)):
            later = chain.from_iterable(_lines(text, name, wanted) for text in texts)
            table, rows = delimited.begin_delimited(lines, later, name, wanted, marks, header)
            table.rows = gathered(islice(rows, HEAD_ROWS), name, wanted)
            return table, rows
    return parse_text("".join([start, *texts]), name, wanted, file), iter(())


def _cut(texts: Iterator[str], last_end: re.Pattern[str]) -> Iterator[str]:
    """The same text, in pieces that stop only where the pattern does."""
    held: list[str] = []
    for text in texts:
        if found := last_end.match(text):
            yield "".join([*held, found[0]])
            held = []
        held.append(text[found.end() if found else 0 :])
    if rest := "".join(held):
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
    if json_text.is_json(text):
        return json_text.begin_json([text], name, wanted, wanted.head)[0]
    lines = _lines(text, name, wanted)
    marks, header = _layout(lines, wanted, file)
    if not (header and wanted.prose) and nested.is_nested(lines):
        return nested.read_nested(lines, name, wanted)
    return delimited.read_delimited(lines, name, wanted, marks, header)


def _layout(lines: list[str], wanted: Wanted, file: File) -> tuple[str, tuple[int, str] | None]:
    """The possible delimiters, and the header's line and delimiter."""
    marks = delimited.possible_marks(lines, file.mark)
    return marks, None if file.header is False else delimited.find_header(lines, wanted, marks)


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
