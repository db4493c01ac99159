"""A linear dependency among sparse columns of polynomials.

Modulo a prime, at a random point, elimination is cheap and shows whether there is a dependency and
which rows and columns it needs. Only those are then solved exactly, without fractions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import reduce

from flint import fmpq_mpoly, nmod_mat

from kmexact.core.work import spend

PRIME = 2**61 - 1
Row = dict[int, fmpq_mpoly]


def support(columns: Sequence[Mapping[Hashable, int]]) -> tuple[list[int], list[Hashable]] | None:
    """If the last column depends on the others: the earliest that will do, and as many rows."""
    keys = list(dict.fromkeys(key for column in columns for key in column))
    reduced, pivots = _echelon(_matrix(columns, keys))
    last = len(columns) - 1
    if last in pivots:
        return None
    needed = [column for row, column in enumerate(pivots) if int(reduced[row, last])]
    counts = Counter(key for place in needed for key in columns[place])
    keys = sorted(counts, key=counts.__getitem__)
    _, rows = _echelon(_matrix([columns[place] for place in needed], keys).transpose())
    return [*needed, last], [keys[row] for row in rows]


def _matrix(columns: Sequence[Mapping[Hashable, int]], keys: list[Hashable]) -> nmod_mat:
    size = len(keys) * len(columns)
    spend(size * min(len(keys), len(columns)) // 100 + 10 * sum(map(len, columns)))
    matrix, places = nmod_mat(len(keys), len(columns), PRIME), {x: i for i, x in enumerate(keys)}
    for place, column in enumerate(columns):
        for key, value in column.items():
            matrix[places[key], place] = value
    return matrix


def _echelon(matrix: nmod_mat) -> tuple[nmod_mat, list[int]]:
    reduced, rank = matrix.rref()
    pivots: list[int] = []
    for column in range(matrix.ncols()):
        if len(pivots) < rank and int(reduced[len(pivots), column]):
            pivots.append(column)
    return reduced, pivots


def solution(rows: list[Row], columns: Sequence[int], one: fmpq_mpoly) -> Row:
    """The polynomials, with no common factor, that independent rows, one too few, take to 0."""
    done: list[tuple[int, Row]] = []
    while rows := [row for row in rows if row]:
        counts = Counter(column for row in rows for column in row)
        spend(5 * counts.total())
        # Markowitz's choice, which keeps the rows sparse, weighted to keep the entries short.
        *_, place, column = min(
            ((len(row) - 1) * (counts[column] - 1) * len(entry) ** 2, len(entry), place, column)
            for place, row in enumerate(rows)
            for column, entry in row.items()
        )
        done.append((column, pivot := rows.pop(place)))
        rows = [_cleared(row, pivot, column) if column in row else row for row in rows]
    found = dict.fromkeys(set(columns).difference(column for column, _ in done), one)
    for column, row in reversed(done):
        rest = sum(
            (_times(x, found[other]) for other, x in row.items() if other != column), 0 * one
        )
        common = _gcd(rest, row[column])
        if not (scale := row[column] / common).is_one():
            found = {other: _times(x, scale) for other, x in found.items()}
        found[column] = -rest / common
    return found


def _cleared(row: Row, pivot: Row, column: int) -> Row:
    common = _gcd(row[column], pivot[column])
    mine, theirs = pivot[column] / common, row[column] / common
    new = {other: _times(x, mine) for other, x in row.items() if other != column}
    for other, x in pivot.items():
        if other != column:
            new[other] = new.get(other, 0) - _times(x, theirs)
    if not (entries := sorted(filter(None, new.values()), key=len)):
        return {}
    content = reduce(lambda a, b: a if a.is_constant() else _gcd(a, b), entries)
    content *= entries[0].leading_coefficient() / content.leading_coefficient()
    return {other: x / content for other, x in new.items() if x}


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    spend(50 + len(a) * len(b))
    return a * b


def _gcd(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    spend(100 + 60 * (len(a) + len(b)))
    return a.gcd(b)
