"""`kmexact.reference`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from kmexact.core.errors import InputError, LimitError, quoted
from kmexact.core.limits import DEFAULT_DIGITS, MAX_FILE_BYTES
from kmexact.core.numbers import Number, read_digits
from kmexact.explore.grids import Axis
from kmexact.explore.reference import sources
from kmexact.explore.reference.columns import Columns, common_cell, read_columns
from kmexact.explore.reference.evaluation import Answer, Settings
from kmexact.explore.reference.questions import Question, read_questions
from kmexact.explore.reference.results import ReferencePoint, ReferenceTable
from kmexact.explore.reference.running import answers
from kmexact.explore.reference.storage import as_stored
from kmexact.explore.workers import read_workers
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.names import kernel_named
from kmexact.quantities.quantity import OneIndex, TwoIndices, kernel_of
from kmexact.reading.notes import warn
from kmexact.reading.points import read_points
from kmexact.reading.table import Row, Table

_RECORD_BYTES = 400  # besides the digits and the input's own text


def reference(
    points: sources.Points | None = None,
    *,
    quantity: str | OneIndex | TwoIndices | None = None,
    digits: Number | None = None,
    m: Axis | None = None,
    n: Axis | None = None,
    alpha: Axis | None = None,
    ell: Axis | None = None,
    hard: bool = False,
    doubles: bool = False,
    against: str | None = None,
    workers: Number | None = None,
) -> ReferenceTable:
    """Certified values of c, R, M, d or S at many points, in input order.

    The points are a file or a list of rows; or the grid of the axes `m`, `n`, `alpha` and `ell`;
    or the `hard` set. The defaults are R and 15 digits, or those of a stored table. With `doubles`,
    α and ℓ mean the nearest binary64 numbers, and each value is rounded to one too. `against` names
    a column of results to grade, and puts the worst first.

    >>> import kmexact as km
    >>> [str(point.value) for point in km.reference([(2, "1/2", 1), (10**12, 0.5, 1)], digits=5)]
    ['6.2500e-1', '1.1284e-6']
    >>> mine = [{"m": 2, "alpha": 0.5, "ell": 1, "R": 0.6251}]
    >>> km.reference(mine, against="R")[0].correct_digits
    3.7
    """
    axes = {"m": m, "alpha": alpha, "ell": ell}
    gridded = any(axis is not None for axis in (m, n, alpha, ell))
    if (points is not None) + gridded + bool(hard) != 1:
        raise InputError(
            "give the points in just one way: a file, a grid (--m, --alpha and --ell), or --hard"
        )
    if points is None and against is not None:
        raise InputError("--against grades a column of a file; save the points, and add yours")
    count, stored = read_workers(workers), None
    if points is not None:
        sheet = read_points(points.records() if isinstance(points, ReferenceTable) else points)
        sheet = (stored := as_stored(sheet)) or sheet
        kernel = _kernel(quantity or common_cell(sheet, "quantity", kernel_named))
    elif hard:
        sheet = sources.hard_points(kernel := _kernel(quantity))
    elif m is None or alpha is None or ell is None:
        missing = next(name for name, axis in axes.items() if axis is None)
        raise InputError(f"the grid has no axis {missing}; give --m, --alpha and --ell")
    else:
        sheet = sources.from_grid(kernel := _kernel(quantity), m, n, alpha, ell)
    if stored:
        digits = common_cell(stored, "digits", read_digits) if digits is None else digits
        doubles = doubles or stored.find("alpha_hex") is not None
    wanted = read_digits(DEFAULT_DIGITS if digits is None else digits)
    columns = read_columns(sheet, kernel, against, stored=bool(stored))
    return _table(sheet, columns, Settings(kernel.name, wanted, bool(doubles)), count)


def _kernel(quantity: str | OneIndex | TwoIndices | Kernel | None) -> Kernel:
    if isinstance(quantity, Kernel):
        return quantity
    if isinstance(quantity, OneIndex | TwoIndices):
        return kernel_of(quantity)
    return kernel_named("R" if quantity is None else str(quantity))


def _table(sheet: Table, columns: Columns, settings: Settings, workers: int) -> ReferenceTable:
    quantity, digits, doubles = settings
    text = sum(len(cell) for row in sheet.rows for cell in row.cells)
    if text + len(sheet.rows) * (_RECORD_BYTES + digits) > MAX_FILE_BYTES:
        raise LimitError(
            f"the table would take over {MAX_FILE_BYTES // 2**20} MiB; give fewer points or digits"
        )
    kernel = kernel_named(quantity)
    questions = read_questions(sheet, columns, kernel, digits, doubles=doubles)
    for note in (notes := tuple(_notes(sheet, columns, kernel, questions))):
        warn(note)
    found = list(zip(sheet.rows, questions, answers(settings, questions, workers), strict=True))
    if columns.against is not None:
        found.sort(key=lambda item: _badness(item[2], doubles), reverse=True)
    return ReferenceTable(
        points=tuple(_point(*item, columns) for item in found),
        quantity=quantity,
        digits=digits,
        doubles=doubles,
        against=None if columns.against is None else columns.carried[columns.against],
        notes=notes,
    )


def _badness(answer: Answer, doubles: bool) -> tuple[float, float]:
    """A double is judged in ulps, since 0 is the best that it can give for 10^-400."""
    if answer.grade is None:
        return math.inf, math.inf
    return answer.grade.ulps if doubles else 0, answer.grade.log_relative


def _point(row: Row, question: Question, answer: Answer, columns: Columns) -> ReferencePoint:
    return ReferencePoint(
        row=row.number,
        m=question.indices[0],
        n=question.indices[1] if len(question.indices) == 2 else None,
        alpha=question.alpha.text,
        ell=question.ell.text,
        value=answer.value,
        alpha_double=question.alpha.double,
        ell_double=question.ell.double,
        double=answer.double,
        correct_digits=answer.grade.correct_digits if answer.grade else None,
        ulps=answer.grade.ulps if answer.grade else None,
        problem=answer.problem,
        columns={heading: row.cells[k] for k, heading in columns.carried.items()},
    )


def _notes(
    sheet: Table, columns: Columns, kernel: Kernel, questions: Sequence[Question]
) -> Iterator[str]:
    yield from sheet.notes()
    for name in ("alpha", "ell"):
        if moved := [question for question in questions if getattr(question, name).reached_end]:
            first = getattr(moved[0], name)
            others = f", and {len(moved) - 1} more rows reach an end" if moved[1:] else ""
            yield (
                f"{moved[0].place}: {name} = {quoted(first.text)} is {first.double:.0f} "
                f"as a double{others}"
            )
    if any(heading.lower() == "n" for heading in columns.carried.values()):
        yield f"{kernel.name} has one index, so the column n is only carried over; c and d use it"
    cells = (row.cells[k] for row in sheet.rows for k in columns.carried)
    if any("\ufffd" in text for texts in (sheet.header, cells) for text in texts):
        yield f"{sheet.name} is not UTF-8, so some letters became \ufffd; save it as CSV UTF-8"
