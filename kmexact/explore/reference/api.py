"""`kmexact.reference`."""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import closing
from operator import itemgetter
from typing import Any

from kmexact.core.errors import InputError
from kmexact.core.limits import DEFAULT_DIGITS
from kmexact.core.numbers import Number, read_digits
from kmexact.core.workers import read_executor, read_workers
from kmexact.explore.grids import Axis
from kmexact.explore.reference import sources
from kmexact.explore.reference.columns import common_cell, read_columns
from kmexact.explore.reference.evaluation import Rows
from kmexact.explore.reference.results import ReferenceTable
from kmexact.explore.reference.storage import as_stored
from kmexact.quantities.kernel import Kernel
from kmexact.quantities.many.running import answered
from kmexact.quantities.names import kernel_named
from kmexact.quantities.quantity import OneIndex, TwoIndices, kernel_of
from kmexact.reading.points import read_points
from kmexact.reading.table import Table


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
    executor: Executor | None = None,
) -> ReferenceTable:
    """Certified values of c, R, M, d or S at many points, in input order.

    The points are a file or a list of rows; or the grid of the axes `m`, `n`, `alpha` and `ell`;
    or the `hard` set. The defaults are R and 15 digits, or those of a stored table. With `doubles`,
    α and ℓ mean the nearest binary64 numbers, and each value is rounded to one too. `against` names
    a column of results to grade, and puts the worst first. The work runs on `executor`, or else
    on `workers` local processes, by default one a core.

    >>> import kmexact as km
    >>> [str(point.value) for point in km.reference([(2, "1/2", 1), (10**12, 0.5, 1)], digits=5)]
    ['6.2500e-1', '1.1284e-6']
    >>> mine = [{"m": 2, "alpha": 0.5, "ell": 1, "R": 0.6251}]
    >>> km.reference(mine, against="R")[0].correct_digits
    3.7
    """
    count, executor = read_workers(workers), read_executor(executor, workers)
    sheet, work = prepared(points, quantity, digits, (m, n, alpha, ell), hard, doubles, against)
    found: list[Any] = [None] * sheet.count
    with closing(answered(work, sheet.every_row(), sheet.count, executor, count)) as blocks:
        for block in blocks:
            for position, answer in zip(*block, strict=True):
                found[position] = answer
    if against is not None:
        found.sort(key=itemgetter(0), reverse=True)
    kept = tuple(point for _, point in found)
    return ReferenceTable(points=kept, notes=tuple(work.notes), **work.settings._asdict())


def prepared(
    points: sources.Points | None,
    quantity: str | OneIndex | TwoIndices | None,
    digits: Number | None,
    grid: tuple[Axis | None, ...],
    hard: bool,
    doubles: bool,
    against: str | None,
) -> tuple[Table, Rows]:
    """The sheet of points, and what is to be done with each row."""
    m, n, alpha, ell = grid
    axes = {"m": m, "alpha": alpha, "ell": ell}
    gridded = any(axis is not None for axis in grid)
    if (points is not None) + gridded + bool(hard) != 1:
        raise InputError(
            "give the points in just one way: a file, a grid (--m, --alpha and --ell), or --hard"
        )
    if points is None and against is not None:
        raise InputError("--against grades a column of a file; save the points, and add yours")
    stored = None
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
    return sheet, Rows.of(sheet, columns, kernel, wanted, bool(doubles))


def _kernel(quantity: str | OneIndex | TwoIndices | Kernel | None) -> Kernel:
    if isinstance(quantity, Kernel):
        return quantity
    if isinstance(quantity, OneIndex | TwoIndices):
        return kernel_of(quantity)
    return kernel_named("R" if quantity is None else str(quantity))
