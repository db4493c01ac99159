"""The terms of a sequence: a list, pairs `n a(n)`, a triangle, an OEIS entry, or our JSON."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq, mpz

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import MAX_INDEX
from kmexact.core.numbers import read_rational
from kmexact.reading import json_text, layout
from kmexact.reading.cells import is_ambiguous, plain, require_room
from kmexact.reading.file import File
from kmexact.reading.notes import warn
from kmexact.reading.source import is_path, opened, parse_text, read_table
from kmexact.reading.table import MAX_ROWS, TITLE_ROWS, Row, Table, Wanted, require_size

Term: TypeAlias = mpz | mpq

JSON_FORMAT = 1
MAX_TERMS = MAX_ROWS

_HEADINGS = {"term": ("terms", "a", "a(n)", "a[n]", "value", "values")}
_SPELLINGS = str.maketrans({**dict.fromkeys("−–‐‑﹣－", "-"), "…": " ..."})
_NUMBER = re.compile(r"([-+]?)(0|[1-9][0-9]*+)(?:/([0-9]++)|\.([0-9]*+))?")
_SCIENTIFIC = re.compile(r"[-+]?[0-9]+(?:\.([0-9]*))?[eE]([-+]?[0-9]{1,3})")
_TYPED = re.compile(r"\s*+[-−+0-9[{(#%][^,\s]*+[,\s]")  # terms, and not the name of a file
_SEPARATOR = re.compile(r"[\s,;]")
_PIECE = re.compile(r"[^\s,;\"']+")


class Terms(NamedTuple):
    """`offset` is None where the source does not say; `rows` are the lengths of its rows."""

    values: list[Term]
    offset: int | None = None
    rows: tuple[int, ...] = ()


def simplest(x: mpq) -> Term:
    """A whole number as an `mpz`, and any other as it is."""
    return x.numerator if x.denominator == 1 else x


def read_terms(source: Any, most: int | None = None) -> Terms:
    """The terms of a path, of text, of a result of `seq`, or of numbers or rows of them.

    With `most`, those after that many are not read.

    >>> read_terms("# squares\\n2 4\\n3 9\\n")
    Terms(values=[mpz(4), mpz(9)], offset=2, rows=())
    """
    head = most and most + 2 * TITLE_ROWS
    wanted = Wanted("terms", _HEADINGS, MAX_TERMS + 2, ragged=True, head=head)
    if hasattr(source, "offset") and hasattr(source, "rows") and hasattr(source, "factor"):
        return _shaped(list(source), source.offset, list(map(len, source.rows)), "the sequence")
    if isinstance(source, str) and _TYPED.match(source) and not os.path.exists(source):
        found: Table | list[Any] = _parse(source, "the text", wanted, File(""))
    else:
        found = read_table(source, wanted, _parse) if is_path(source) else opened(source, wanted)
    if isinstance(found, Table):
        return _from_table(found, wanted, most)
    require_room((x for x in found if isinstance(x, str)), "the sequence")
    if late := next((k for k, x in enumerate(found, 1) if isinstance(x, float) and x > 2**53), 0):
        warn(f"term {late} is a float past 2^53, so it may have been rounded; give integers")
    values = [simplest(read_rational(x, f"term {k}")) for k, x in enumerate(found, 1)]
    return _shaped(values, None, [], "the sequence")


def _shaped(values: list[Term], offset: int | None, rows: list[int], name: str) -> Terms:
    if not values:
        raise InputError(f"{name} has no terms; give numbers such as 1, 3, 10, 35, or a b-file")
    _require_count(len(values), name)
    return Terms(values, offset, tuple(rows) if len(rows) > 1 and max(rows) > 1 else ())


def _require_count(count: int, name: str) -> None:
    if count > MAX_TERMS:
        raise LimitError(f"{name} has over {MAX_TERMS} terms; give the first few thousand")


def _parse(text: str, name: str, wanted: Wanted, file: File) -> Table:
    if not text.isascii():
        text = text.translate(_SPELLINGS)
    if "%S " in text and re.search(r"^%S ", text, re.MULTILINE):
        return _from_entry(text, name, wanted)
    if re.match(r'\s*+\{(?:\s*+"format"|.{0,4000}?"terms"\s*+:)', text, re.DOTALL):
        record = json_text.only_object(text, name, wanted)
        if record is not None and not isinstance(record.get("terms"), dict):
            return _from_json(record, name)
    return parse_text(text, name, wanted, file)


def _from_entry(text: str, name: str, wanted: Wanted) -> Table:
    """The terms and offset of an entry in the OEIS's internal format."""
    rows, entries = [], 0
    for found in islice(re.finditer(r"^%([STU]) (?:A[0-9]{6,7} )?(.*)", text, re.MULTILINE), 4):
        require_size(name, wanted, width=found[2].count(","))
        rows.append(Row(text.count("\n", 0, found.start()) + 1, found[2].strip(", ").split(",")))
        if (entries := entries + (found[1] == "S")) > 1 or len(rows) > 3:
            raise InputError(f"{name}, line {rows[-1].number}: a second entry starts; give one")
    offset = re.search(r"^%O (?:A[0-9]{6,7} )?(-?[0-9]{1,99})", text, re.MULTILINE)
    row = Row(rows[0].number, [cell.strip() for row in rows for cell in row.cells])
    return Table(name, [row], unit="line", flat=True, offset=int(offset[1]) if offset else None)


def _from_json(data: dict[str, Any], name: str) -> Table:
    """The output of `kmexact seq --json`."""
    terms, rows = data.get("terms"), data.get("row_lengths") or []
    counts = [data.get("format", JSON_FORMAT), data.get("offset", 0)]
    counts += rows if isinstance(rows, list) else [""]
    if not all(re.fullmatch("-?[0-9]{1,99}", str(x)) for x in counts):
        raise InputError(f"{name} has a format, offset or row length that is no integer; mend it")
    version, offset, *lengths = map(int, counts)
    if version > JSON_FORMAT:
        raise InputError(f"{name} has format {version}; upgrade kmexact to read it")
    if not isinstance(terms, list):
        raise InputError(f'{name} has no list "terms"; give the output of seq, or a plain list')
    _require_count(len(terms), name)
    if sum(lengths) != len(terms) or min(lengths, default=0) < 1:
        lengths = [1] * len(terms)
    cells = map(str, terms)
    table = Table(name, [Row(k, list(islice(cells, n))) for k, n in enumerate(lengths, 1)])
    table.unit, table.flat, table.offset = "row" if rows else "term", True, offset
    return table


def _from_table(table: Table, wanted: Wanted, most: int | None) -> Terms:
    if table.rows and (cells := table.rows[0].cells) and re.match("A[0-9]{6,7}:?( |$)", cells[0]):
        label, _, first = cells[0].partition(" ")  # a line of the OEIS's dump
        if first or cells[1:]:
            cells[:1], table.flat = [first] if first else [], True
            table.skipped.append(f"the label {quoted(label)}")
    layout.take_header(table, wanted)
    column = False
    if table.rows and not table.flat:
        layout.take_numbered_header(table, _may_open_terms, "data")
        column = _keep_terms(table, wanted)
    _require_count(sum(len(row.cells) for row in table.rows), table.name)
    if not table.file:
        require_room((cell for row in table.rows for cell in row.cells), table.name)
    values: list[Term] = []
    lengths: dict[int, int] = {}
    for row, cell in _pieces(table, whole=column or table.options.mark == ","):
        if len(values) == most:
            table.skipped.append(f"all but the first {most} terms")
            break
        try:
            values.append(_term(cell, table, row))
        except InputError as error:
            hint = layout.header_hint(table, row)
            raise type(error)(f"{table.place(row)}: {error}{hint}") from None
        lengths[row.number] = lengths.get(row.number, 0) + 1
        _require_count(len(values), table.name)
    terms = _shaped(values, table.offset, list(lengths.values()), table.name)
    table.report()
    return terms


def _may_open_terms(table: Table) -> bool:
    """0 may be a term, and 0,1 a pair, unless the index starts again below it."""
    width, below = len(table.rows[0].cells), table.rows[1]
    if width == 2:
        return layout.whole(below.cells[0]) != 0 or not layout.mostly_counts(table, 0)
    return width == 1 or len(below.cells) > 1


def _keep_terms(table: Table, wanted: Wanted) -> bool:
    """Drop the index, which gives the offset, and the labels. Is the rest a table's column?"""
    rows, options = table.rows, table.options
    pairs = 2 * sum(len(row.cells) == 2 for row in rows[:100]) > len(rows[:100])
    spaced = table.delimiter in (" ", "\t") and not table.header
    bfile = spaced and [len(row.cells) for row in rows[:2]] == [2, 2]
    going_on = bool(re.search(r", .*,$", table.last_line[-200:]))  # as `seq` writes a triangle
    indexed = bool(table.header or pairs) and not going_on
    across = not table.header[1:] or layout.whole(table.header[0]) is not None
    if len(rows) == 1 and across and options.column is None:
        return False
    values, index = layout.find_columns(
        table,
        wanted,
        lambda k: bfile or (indexed and layout.mostly_counts(table, k)),
    )
    judged = index is not None and not (table.header or options.index or options.column)
    if judged and (odd := next((row for row in rows if len(row.cells) != 2), None)):
        raise table.error(odd, "this is not `n a(n)`; give an index and one term")
    if len(values) > 1:
        numbered = layout.is_numbering(table.header[values[0] :])
        if len(table.header) > 1 and not numbered:
            raise layout.which_column(table, values, wanted)
        square = len(rows) > 2 and len({len(row.cells) for row in rows}) == 1
        if square and options.index is None and (not going_on or layout.mostly_counts(table, 0)):
            one = table.file.option("column", values[-1] + 1) if table.file else "a plain list"
            table.doubts.append(
                f"{table.name}: read all {len(values)} columns, row by row; for one, give {one}"
            )
    if len(rows) == 2 and not (table.header or table.doubts) and options.header is None:
        _doubt_row_of_indices(table)
    if index is not None:
        _take_offset(table, index, quiet=bfile)
    start, end = values[0], values[-1] + 1
    if len(values) == 1:
        table.rows = [Row(row.number, [layout.cell_at(row, start)]) for row in rows]
    elif start or table.header:
        table.rows = [Row(row.number, layout.unpadded(row.cells[start:end])) for row in rows]
    return len(values) == 1 and (index is not None or bool(table.header))


def _doubt_row_of_indices(table: Table) -> None:
    above, below = table.rows
    numbers = list(map(layout.whole, above.cells[:100]))
    counts = any(numbers == list(range(k, k + len(numbers))) for k in (0, 1))
    if counts and len(above.cells) == len(below.cells) > 3:
        way_out = table.file.option("header", True) if table.file else "the second row alone"
        table.doubts.append(f"{table.place(above)} is read as terms; if it is n, give {way_out}")


def _take_offset(table: Table, k: int, *, quiet: bool) -> None:
    first, heading = layout.whole(layout.cell_at(table.rows[0], k)), table.header[k : k + 1]
    if row := layout.break_in_count(table, k):
        if table.options.column is not None:
            return
        if layout.whole(index := layout.cell_at(row, k)) is None or first is None:
            raise table.error(row, f"{quoted(index)} is no index; give an integer and one term")
        way_out = table.file.option("index", False) if table.file else "a plain list"
        raise table.error(
            row,
            f"index {index} follows {first + table.rows.index(row) - 1}; "
            f"indices go up by one, with no gap (if these are all terms, give {way_out})",
        )
    if abs(first or 0) > MAX_INDEX:
        raise table.error(table.rows[0], "the index is past the limit; number the terms anew")
    if heading == [""] and first in (0, 1):  # the program's own row numbers
        table.skipped.append(f"the row numbers in column {k + 1}")
        return
    table.offset = first
    if not (quiet or heading or table.options.index):
        way_out = table.file.option("index", False) if table.file else "a plain list"
        table.doubts.append(
            f"{table.name}: read column {k + 1} as the index n = {first}, {(first or 0) + 1}, …; "
            f"if it holds terms, give {way_out}"
        )


def _pieces(table: Table, *, whole: bool) -> Iterator[tuple[Row, str]]:
    """Each term's text. Unless cells are kept `whole`, any separator parts two terms."""
    ellipsis = None
    for row in table.rows:
        for k, cell in enumerate(row.cells):
            pieces = [cell]
            if not cell and (k or len(row.cells) == 1):
                raise table.error(row, "a term is missing; fill it in")
            if not whole and (not cell or _SEPARATOR.search(cell)):
                if re.search(r",\s*+,", cell):
                    raise table.error(row, "a term is missing; fill it in")
                pieces = _PIECE.findall("/".join(part.strip() for part in cell.split("/")))
            for piece in pieces:
                if piece == "...":
                    ellipsis = row
                elif ellipsis:
                    raise table.error(
                        ellipsis, "... leaves terms out; give them all, or stop there"
                    )
                else:
                    yield row, piece


def _term(cell: str, table: Table, row: Row) -> Term:
    """A term is exact, so whatever may have lost digits is refused."""
    mark = table.options.mark
    if cell.isascii() and cell.isdigit() and (cell[0] != "0" or len(cell) == 1):
        return mpz(cell)
    text = cell.strip("'")
    if not (mark or table.doubts) and "." in text and is_ambiguous(text) and text[-3:] != "000":
        option = table.options.option("decimal", "comma")
        way_out = f"; if it is {text.replace('.', '')}, give {option}"
        table.doubts.append(f"{table.place(row)}: read {quoted(cell)} as a decimal{way_out}")
    if mark == "," or not _NUMBER.fullmatch(text):
        if re.fullmatch("0[0-9]+", text) or ("," in text and is_ambiguous(text) and not mark):
            raise InputError(f"{quoted(cell)} is unclear; write terms without thousands separators")
        text = plain(text, mark)
    if match := _NUMBER.fullmatch(text):
        sign, whole, below, decimals = match.groups("")
        if not (bottom := mpz(below) if below else mpz(10) ** len(decimals)):
            raise InputError(f"{quoted(cell)} divides by zero; correct the term")
        return simplest(mpq(mpz(sign.strip("+") + whole + decimals), bottom))
    if match := _SCIENTIFIC.fullmatch(text):
        value, places = read_rational(text, "a term"), len(match[1] or "")
        if abs(value) >= 10**15 or (places and places < int(match[2])):
            if table.file or abs(value) > 2**53:
                raise InputError(f"{quoted(cell)} may have been rounded; write out all its digits")
        elif not places and abs(value) > 9 and not table.doubts:  # R writes 100000 so
            table.doubts.append(f"{table.place(row)}: read {quoted(cell)} as exactly {value}")
        shown = places > 15 and mpq(f"{float(text):.{places}e}") == value  # NumPy's long print
        return simplest(mpq(repr(float(text))) if shown else value)
    if not table.file and table.unit == "row":  # given in Python, as any kind of number
        return simplest(read_rational(cell, "a term"))
    raise InputError(f"{quoted(cell)} is not an integer or a fraction; mend or remove it")
