"""Turn the rows of a sheet into the questions that they ask."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from gmpy2 import mpq

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import MAX_FILE_BYTES
from kmexact.core.numbers import read_real, read_unit
from kmexact.core.real import Real
from kmexact.core.spool import batched
from kmexact.explore.reference.columns import Columns
from kmexact.explore.reference.doubles import from_real
from kmexact.explore.reference.grading import Claimed, depth, read_claimed
from kmexact.explore.reference.results import Settings
from kmexact.quantities.kernel import Indices, Kernel
from kmexact.reading.cells import decimal_marks, plain, plain_count, require_room
from kmexact.reading.table import Table

Item = tuple[int, list[str]]
"""A row's number and its cells."""

_RECORD_BYTES = 400  # besides the digits and the input's own text


class Parameter(NamedTuple):
    """α or ℓ: as it was typed, the number that it means, and that double if it means one."""

    text: str
    number: Real
    double: float | None
    reached_end: bool  # it lies inside (0, 1), and its double is 0 or 1


class Question(NamedTuple):
    indices: Indices
    alpha_number: Real
    ell_number: Real
    alpha: Parameter
    ell: Parameter
    claimed: Claimed | None
    item: Item


class Survey(NamedTuple):
    """What the reading of one row needs to know of all the others."""

    mark: str  # the decimal mark, if it is declared
    marks: dict[str, set[str]]  # those that each input shows, if an index could be misread
    depth: int  # to which results are graded
    garbled: bool  # a cell that is carried over was not UTF-8


def survey(sheet: Table, columns: Columns, settings: Settings) -> Survey:
    """Look over the whole sheet, without reading a number. Refuses one that is too large."""
    size, whole, deepest = sheet.count * (_RECORD_BYTES + settings.digits), True, 0
    garbled, mark = "\ufffd" in "".join(sheet.header), sheet.options.mark

    def inputs() -> Iterator[str]:
        nonlocal size, whole, deepest, garbled
        for block in _by_column(sheet):
            texts = list(map("".join, block))
            size += sum(map(len, texts))
            garbled |= any("\ufffd" in texts[k] for k in columns.carried)
            whole &= all(texts[k].isdigit() for k in [*columns.inputs.values()][:-2])
            if (k := columns.against) is not None:
                deepest = depth(_plain_results(block[k], mark), deepest or settings.digits)
            yield from set().union(*(block[k] for k in columns.inputs.values()))

    require_room(inputs(), sheet.name)
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"the table would take over {MAX_FILE_BYTES // 2**20} MiB; give fewer points or digits"
        )
    marks = {name: set[str]() for name in columns.inputs}
    for block in () if whole or mark else _by_column(sheet):
        for name, k in columns.inputs.items():
            marks[name] |= decimal_marks(set(block[k]))
    return Survey(mark, marks, deepest, garbled)


def _by_column(sheet: Table) -> Iterator[list[tuple[str, ...]]]:
    for block in batched(map(itemgetter(1), sheet.every_row()), 256):
        yield list(zip(*block, strict=True))


def _plain_results(cells: tuple[str, ...], mark: str) -> Iterator[str]:
    for cell in cells:
        with suppress(InputError):  # which is reported with its row, when that is read
            yield plain(cell, mark)


def read_questions(
    items: list[Item], columns: Columns, kernel: Kernel, found: Survey, *, doubles: bool
) -> Iterator[Question]:
    """One question a row. Equal cells give the same `Real`, so that their rows can share work."""
    mark, all_marks = found.mark, set[str]().union(*found.marks.values())
    inputs = itemgetter(*columns.inputs.values())

    def count(cell: str, name: str) -> str | int:
        if len(cell) < 100 and cell.isascii() and cell.isdigit() and cell[0] != "0":
            return int(cell)
        return plain(cell, mark) if mark else plain_count(cell, found.marks[name], all_marks)

    @cache
    def indices(*cells: str) -> Indices:
        return kernel.read_indices(list(map(count, cells, kernel.index_names)))

    @cache
    def parameter(cell: str, name: str) -> Parameter:
        zero = name == "alpha" and kernel.takes_zero_alpha
        return _parameter(plain(cell, mark), name, zero=zero, doubles=doubles)

    for item in items:
        if "" in (cells := inputs(item[1])):
            missing = list(columns.inputs)[cells.index("")]
            raise InputError(f"{missing} is empty; fill it in, or delete the row")
        index, claimed = indices(*cells[:-2]), None
        alpha, ell = parameter(cells[-2], "alpha"), parameter(cells[-1], "ell")
        if (k := columns.against) is not None:
            text = plain(item[1][k], mark)
            claimed = read_claimed(text, "the result", found.depth, doubles=doubles)
        yield Question(index, alpha.number, ell.number, alpha, ell, claimed, item)


def _parameter(text: str, name: str, *, zero: bool, doubles: bool) -> Parameter:
    if not doubles:
        return Parameter(text, read_unit(text, name, zero=zero), None, False)
    typed = read_real(text, name)
    double = from_real(typed)
    if not 0 < double <= 1:
        read_unit(text, name, zero=zero)  # refuses what was out of range as typed
        if not zero:
            raise InputError(
                f"{name} = {quoted(text)} is 0 as a double; give at least 5e-324, or drop --doubles"
            )
    exact = mpq(double)
    return Parameter(text, Real(exact), double, double in (0, 1) and typed.rational != exact)
