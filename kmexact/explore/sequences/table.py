"""Rows of numbers, and the ways to read them: whole, one row, a column, a diagonal, row sums."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Any, NamedTuple

from gmpy2 import mpz

from kmexact.core.errors import InputError
from kmexact.explore.sequences.stream import Stream, require_size, term_seconds
from kmexact.reading.terms import Term

MAX_LABEL = 10**5  # of a fixed index, row, column or diagonal
ENDLESS = 10**7  # past any row that the limits let a sequence reach


class Line(NamedTuple):
    """One row. Nothing is computed until `entry` is called, with one of the `labels`."""

    labels: Sequence[Any]
    entry: Callable[[Any], Term]
    bits: float  # of an entry, at most
    setup_seconds: float = 0  # spent on the first entry


@dataclass(frozen=True)
class Table:
    """T(r, c) for r in `rows`. An endless table's rows never get shorter.

    `axes` names r and c: r alone for a plain sequence, and three where c is itself a pair.
    """

    rows: range
    line: Callable[[int], Line]
    axes: tuple[str, ...]
    description: str
    formulas: tuple[str, ...] = ()
    integral: bool = True
    rectangular: bool = False


def unsigned(table: Table) -> Table:
    """|T(r, c)|."""

    def line(r: int) -> Line:
        signed = table.line(r)
        return signed._replace(entry=lambda label: abs(signed.entry(label)))

    return _derived(table, "Absolute values of", line=line)


def row(table: Table, r: int) -> Table:
    """T(r, ·)."""
    _require_rows(table)
    if r not in table.rows or not (line := table.line(r)).labels:
        first = _occupied(table).start
        last = "" if table.rows.stop == ENDLESS else f" to {table.rows[-1]}"
        raise InputError(f"there is no row {r}; give a row from {first}{last}")
    flat = len(table.axes) > 2
    rows = range(len(line.labels)) if flat else range(line.labels[0], line.labels[-1] + 1)

    def cell(i: int) -> Line:
        setup = line.setup_seconds if i == rows.start else 0
        return Line([line.labels[i - rows.start]], line.entry, line.bits, setup)

    axis = "position" if flat else table.axes[1]
    return _derived(table, f"Row {table.axes[0]} = {r} of", rows=rows, line=cell, axes=(axis,))


def column(table: Table, c: int) -> Table:
    """T(·, c)."""
    return _picked(table, f"Column {table.axes[-1]} = {c} of", lambda r, labels: c)


def diagonal(table: Table, d: int) -> Table:
    """The entry d places before the end of each row; T(r, r+d) in a rectangular table."""
    if table.rectangular:
        return _picked(table, f"Diagonal T(k,k+{d}) of", lambda r, labels: r + d)
    title = f"Diagonal {d} (counted from the ends of the rows) of"
    return _picked(table, title, lambda r, labels: labels[-1] - d)


def row_sums(table: Table) -> Table:
    """Σ_c T(r, c)."""
    _require_rows(table)

    def line(r: int) -> Line:
        labels, entry, bits, setup = table.line(r)
        seconds = setup + len(labels) * term_seconds(bits)
        return Line(labels[:1], lambda _: sum(map(entry, labels), mpz(0)), bits, seconds)

    return _derived(table, "Row sums of", line=line, axes=table.axes[:1])


def _picked(table: Table, title: str, pick: Callable[[int, Sequence[int]], int]) -> Table:
    _require_rows(table)
    if len(table.axes) > 2:
        raise InputError(
            "each row here runs over both k and j, so there are no columns or diagonals; "
            "fix or sum one of k and j, or fix m"
        )

    def line(r: int) -> Line:
        whole = table.line(r)
        present = bool(whole.labels) and (label := pick(r, whole.labels)) in whole.labels
        return whole._replace(labels=[label] if present else [])

    return _derived(table, title, line=line, axes=table.axes[:1])


def _require_rows(table: Table) -> None:
    if len(table.axes) < 2:
        raise InputError("these options leave a plain sequence, which has no rows; fix fewer")


def _derived(table: Table, title: str, **changes: Any) -> Table:
    description = table.description
    if not description.startswith(("T(", "a(")):
        description = description[0].lower() + description[1:]
    return replace(table, description=f"{title} {description}", **changes)


def _occupied(table: Table) -> range:
    """The rows from the first that has an entry."""
    rows = table.rows
    if rows.stop == ENDLESS:
        bound = 1
        while bound < len(rows) and not table.line(rows[bound]).labels:
            bound *= 2
        skipped = bisect_left(rows[:bound], True, key=lambda r: bool(table.line(r).labels))
    else:
        skipped = sum(1 for _ in takewhile(lambda r: not table.line(r).labels, rows))
    if skipped == len(rows):
        raise InputError("no entry has these indices; give smaller ones")
    return rows[skipped:]


def flatten(table: Table, count: int) -> Stream:
    """The first `count` entries, by rows."""
    rows = _occupied(table)
    _require_size(table, rows, count)

    def cells() -> Iterator[tuple[int, Term]]:
        for r in rows:
            line = table.line(r)
            yield from ((r, line.entry(label)) for label in line.labels)

    regular = [len(table.line(r).labels) for r in rows[:4]] == [1, 2, 3, 4]
    return Stream(
        islice(cells(), count),
        table.description,
        rows.start,
        table.formulas,
        shape="" if len(table.axes) == 1 else "tabl" if regular else "tabf",
        integral=table.integral,
        finite=rows.stop != ENDLESS,
    )


def _require_size(table: Table, rows: range, count: int) -> None:
    """Add up the cost on a sample of the rows, each standing for the next few."""
    done, seconds, bits = 0, 0.0, 0.0
    while count > 0 and done < len(rows):
        line, step = table.line(rows[done]), min(1 + done // 16, count)
        terms = min(step * len(line.labels), count)
        size = line.bits
        if len(line.labels) == 1 and not line.setup_seconds:  # a column is far below the bound
            size = line.entry(line.labels[0]).numerator.bit_length()
        seconds += step * line.setup_seconds + terms * term_seconds(size)
        bits += terms * size
        require_size(seconds, bits)
        done, count = done + step, count - terms
