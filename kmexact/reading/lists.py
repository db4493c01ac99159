"""A list of errors or of steps. One value too many or too few would shift every later index."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number, read_rational, read_real, read_unit
from kmexact.core.progress import track
from kmexact.core.real import Real
from kmexact.reading import layout
from kmexact.reading.cells import is_ambiguous, is_number_like, plain, rational, require_room
from kmexact.reading.source import opened
from kmexact.reading.table import MAX_ROWS, Row, Table, Wanted

Numbers: TypeAlias = Iterable[Number] | Iterable[Iterable[Number]] | PathLike
"""Numbers, pairs (index, number), a Series, a DataFrame, or a path (`-` for standard input)."""

MAX_LENGTH = MAX_ROWS
_DECIMAL_COMMA = re.compile(r"[+−-]?[0-9]+(,[0-9]+|/[0-9]+)?([eE][+−-]?[0-9]+)?")
_MAY_BE_IRRATIONAL = re.compile(r"[(^π]|\*\*|pi", re.IGNORECASE)


class Kind(NamedTuple):
    """What a list holds. `fault` says what is wrong with a named value, if anything."""

    noun: str
    symbol: str
    headings: tuple[str, ...]
    first: int
    fault: Callable[[mpq, str], str]


ERRORS = Kind(
    "errors",
    "epsilon",
    ("eps", "ε", "varepsilon", "epsilons", "error", "errors", "err", "e"),
    0,
    lambda x, _: "is negative; the bounds assume epsilon >= 0, a norm" * (x < 0),
)
STEPS = Kind(
    "steps",
    "alpha",
    ("alphas", "α", "step", "steps"),
    1,
    lambda x, name: f"is out of range; give 0 < {name} <= 1" * (not 0 < x <= 1),
)


def read_list(source: Numbers, kind: Kind) -> list[mpq]:
    """The rationals of `source`, in order."""
    return _read(source, kind)


def read_step_list(source: Numbers) -> list[Real]:
    """The steps of `source`, in order. Unlike errors, they may be irrational."""
    return [x if isinstance(x, Real) else Real(x) for x in _read(source, STEPS)]


def _read(source: Numbers, kind: Kind) -> list[mpq | Real]:
    wanted = Wanted(kind.noun, {kind.symbol: kind.headings}, MAX_LENGTH + 1, 2**27)
    found = opened(source, wanted)
    if isinstance(found, Table):
        values = _from_table(found, kind, wanted)
    else:
        require_room((x for x in found if isinstance(x, str)), f"the list of {kind.noun}")
        numbered = enumerate(track(found, "Reading the list"), kind.first)
        values = [_checked(x, f"{kind.symbol}_{k}", kind) for k, x in numbered]
    if not values:
        raise InputError(f"the list of {kind.symbol} is empty; give at least one number")
    _require_length(len(values), kind)
    return values


def split_row(text: str) -> list[str]:
    """The entries of a list that is typed on one line, with or without brackets."""
    text = text.strip().lstrip("[{").rstrip("]}").strip().rstrip(",;")
    separator = next((mark for mark in ";," if mark in text), None)
    return text.split(separator) if text else []


def _require_length(count: int, kind: Kind) -> None:
    if count > MAX_LENGTH:
        raise LimitError(f"the list of {kind.symbol} is past {MAX_LENGTH:,} terms; shorten it")


def _checked(x: Any, name: str, kind: Kind) -> mpq | Real:
    if (value := read_real(x, name).rational) is None:
        return read_unit(x, name) if kind is STEPS else read_rational(x, name)
    if fault := kind.fault(value, name):
        raise InputError(f"{name} {fault}")
    return value


def _from_table(table: Table, kind: Kind, wanted: Wanted) -> list[mpq | Real]:
    layout.take_header(table, wanted)
    if not table.rows:
        raise InputError(f"{table.name} holds no numbers; give one number a line")
    cells, mark = _cells(table, kind, wanted), table.options.mark
    values: list[mpq | Real] = []
    _require_length(len(cells), kind)
    require_room((cell for _, cell in cells), table.name)
    for row, cell in track(cells, "Reading the list"):
        if not cell:
            raise layout.missing(table, row)
        try:
            if "," in cell and not mark and is_ambiguous(cell):
                raise InputError(
                    f"the comma in {quoted(cell)} may mark decimals or thousands; "
                    f"use a point for decimals, or give {table.options.option('decimal', 'comma')}"
                )
            if _MAY_BE_IRRATIONAL.search(cell) and not cell.startswith("#"):
                values.append(_checked(plain(cell, mark), kind.symbol, kind))
                continue
            values.append(rational(cell, kind.symbol, mark))
        except InputError as error:
            hint = layout.header_hint(table, row)
            raise type(error)(f"{table.place(row)}: {error}{hint}") from None
        if fault := kind.fault(values[-1], kind.symbol):
            raise InputError(f"{kind.symbol} = {quoted(cell)} in {table.place(row)} {fault}")
    table.report()
    return values


def _cells(table: Table, kind: Kind, wanted: Wanted) -> list[tuple[Row, str]]:
    """Each number's text, with its row."""
    options = table.options
    if table.delimiter == "," and not (options.mark or options.column or options.index):
        _join_decimal_commas(table)

    def is_data(table: Table) -> bool:
        if (width := len(table.rows[0].cells)) == 1:
            return not kind.fault(mpq(0), "")
        return width == 2 and layout.count_of(table, 0) == 0

    layout.take_numbered_header(table, is_data, f"{kind.symbol}_{kind.first}")
    across = len(table.rows) == 1 and (not table.header[1:] or layout.is_numbering(table.header))
    if table.flat or (across and not options.column and (table.file or not table.bracketed)):
        cells = [(row, cell) for row in table.rows for cell in row.cells]
        if cells[1:] and not wanted.missing([cells[0][1]]) and not is_number_like(cells[0][1]):
            del cells[0]
        return cells
    values, index = layout.find_columns(
        table, wanted, lambda k: layout.count_of(table, k) in (0, 1)
    )
    if len(values) > 1:
        raise layout.which_column(table, values, wanted)
    if index is not None and options.column is None:
        _require_count(table, index, kind)
    return [(row, layout.cell_at(row, values[0])) for row in table.rows]


def _join_decimal_commas(table: Table) -> None:
    """Make each row one number, if its comma is a decimal one."""
    rows = table.rows
    if table.header[1:] or not all(_DECIMAL_COMMA.fullmatch(",".join(x.cells)) for x in rows):
        return
    pairs = not table.header and all(len(row.cells) == 2 for row in rows)
    if pairs and layout.count_of(table, 0) in (0, 1):
        one, two = (table.options.option("decimal", mark) for mark in ("comma", "point"))
        text = quoted(",".join(rows[0].cells))
        raise table.error(rows[0], f"{text} may be one number or two; give {one} or {two}")
    table.rows = [Row(number, [",".join(cells)]) for number, cells in rows]


def _require_count(table: Table, k: int, kind: Kind) -> None:
    if (first := layout.count_of(table, k)) not in (0, 1):
        option = table.file.option("column", k + 2) if table.file else "the numbers alone"
        raise table.error(
            layout.break_in_count(table, k) or table.rows[0],
            "the index does not count up in ones from 0 or 1; "
            f"put the rows in order, or give {option} to take them as they are",
        )
    if first != kind.first or (table.file and not "".join(table.header[k : k + 1])):
        table.skipped.append(
            f"the index in {layout.column_name(table, k)}, "
            f"whose row {first} is {kind.symbol}_{kind.first}"
        )
