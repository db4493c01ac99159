"""Check every row of a sheet, and turn it into the question that it asks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gmpy2 import mpq

from kmexact.core.errors import InputError, UndecidedError, quoted
from kmexact.core.numbers import read_real, read_unit
from kmexact.core.progress import track
from kmexact.core.real import Real
from kmexact.explore.reference.columns import Columns
from kmexact.explore.reference.doubles import from_real
from kmexact.explore.reference.grading import Claimed, read_claimed
from kmexact.quantities.kernel import Indices, Kernel
from kmexact.reading.cells import decimal_marks, plain, plain_count, require_room
from kmexact.reading.table import Row, Table


class Parameter(NamedTuple):
    """α or ℓ: as it was typed, the number that it means, and that double if it means one."""

    text: str
    number: Real
    double: float | None
    reached_end: bool  # it lies inside (0, 1), and its double is 0 or 1


class Question(NamedTuple):
    place: str
    indices: Indices
    alpha: Parameter
    ell: Parameter
    claimed: Claimed | None


def read_questions(
    sheet: Table, columns: Columns, kernel: Kernel, digits: int, *, doubles: bool
) -> list[Question]:
    """One question a row. The first fault is raised with its row."""
    questions = list(_each_row(sheet, columns, kernel, digits, doubles=doubles))
    # All results are graded to one depth, so that a short exact one ranks with the best.
    depth = max(question.claimed.digits if question.claimed else 0 for question in questions)
    return [
        x._replace(claimed=x.claimed._replace(digits=depth)) if x.claimed else x for x in questions
    ]


def _each_row(
    sheet: Table, columns: Columns, kernel: Kernel, digits: int, *, doubles: bool
) -> Iterator[Question]:
    marks = {
        name: decimal_marks({row.cells[k] for row in sheet.rows})
        for name, k in columns.inputs.items()
    }
    all_marks, mark = set().union(*marks.values()), sheet.options.mark
    inputs = {row.cells[k] for row in sheet.rows for k in columns.inputs.values()}
    require_room(inputs, sheet.name)

    def count(cell: str, name: str) -> str:
        return plain(cell, mark) if mark else plain_count(cell, marks[name], all_marks)

    @cache
    def indices(*cells: str) -> Indices:
        named = zip(cells, kernel.index_names, strict=True)
        return kernel.read_indices([count(x, name) for x, name in named])

    @cache
    def parameter(cell: str, name: str) -> Parameter:
        zero = name == "alpha" and kernel.takes_zero_alpha
        return _parameter(plain(cell, mark), name, zero=zero, doubles=doubles)

    def question(row: Row) -> Question:
        cells = {name: row.cells[k] for name, k in columns.inputs.items()}
        if missing := [name for name, cell in cells.items() if not cell]:
            raise InputError(f"{missing[0]} is empty; fill it in, or delete the row")
        index = indices(*(cells[name] for name in kernel.index_names))
        alpha, ell = parameter(cells["alpha"], "alpha"), parameter(cells["ell"], "ell")
        claimed = None
        if (k := columns.against) is not None:
            claimed = read_claimed(plain(row.cells[k], mark), "the result", digits, doubles=doubles)
        return Question(sheet.place(row), index, alpha, ell, claimed)

    for row in track(sheet.rows, "Reading the points"):
        try:
            yield question(row)
        except (InputError, UndecidedError) as error:
            raise type(error)(f"{sheet.place(row)}: {error}") from None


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
