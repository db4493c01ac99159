"""Recompute each printed cell, correctly rounded to the digits that the paper shows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from kmexact.analysis import minimiser
from kmexact.core.display import Result, Rows
from kmexact.core.enclosure import Enclosure
from kmexact.core.numbers import Number, read_integer, read_unit
from kmexact.core.progress import track
from kmexact.core.rounding import bits_for
from kmexact.engine.point import Point
from kmexact.explore.comparison import Comparison
from kmexact.explore.tables.printed import OPTIMAL, Printed, cells

_DIGITS = 12  # of `Cell.value`


@dataclass(frozen=True, repr=False)
class Cell(Result):
    """One cell of a table: what the paper has `printed`, and what is `computed` in its place.

    `column` is R, S, gap, ratio or alpha. `alpha` is "optimal" where the row is at the minimiser
    of R_m. `agrees` means that the two texts are equal, and `value` has more digits.
    """

    table: int
    m: int
    ell: str
    alpha: str
    column: str
    printed: str
    computed: str
    agrees: bool
    value: Enclosure


def tables(table: Number | None = None) -> tuple[Cell, ...]:
    """The 124 cells of the paper's tables, or those of table 1, 2 or 3.

    >>> import kmexact as km
    >>> cell = km.tables(1)[15]
    >>> cell.column, cell.printed, cell.computed, cell.agrees
    ('ratio', '1.058', '1.056', False)
    """
    wanted = None if table is None else read_integer(table, "table", low=1, high=3)
    chosen, row = [cell for cell in cells() if wanted in (None, cell.table)], cache(_row)
    return Rows(
        _audited(cell, row(cell.m, cell.ell, cell.alpha)[cell.column])
        for cell in track(chosen, "Recomputing the tables")
    )


def _audited(cell: Printed, rounded: Callable[[int], Enclosure]) -> Cell:
    value, shown = rounded(_DIGITS), Decimal(cell.text).as_tuple()
    if "e" in cell.text:
        computed = str(rounded(len(shown.digits)))
    else:  # a fixed count of decimal places
        places = -int(shown.exponent)
        computed = f"{rounded(Decimal(str(value)).adjusted() + 1 + places):.{places}f}"
    return Cell(*cell[:5], cell.text, computed, computed == cell.text, value)


def _row(m: int, ell: str, alpha: str) -> dict[str, Callable[[int], Enclosure]]:
    """For each column, its rounding to a given count of significant digits."""
    lipschitz = read_unit(ell, "ell")
    if alpha != OPTIMAL:
        pair = Comparison(m, Point(read_unit(alpha, "alpha"), lipschitz))
        return {
            "R": pair.R.rounded,
            "S": pair.S,
            "gap": pair.gap.rounded,
            "ratio": pair.ratio.rounded,
        }
    step = minimiser.minimum(m, lipschitz).alpha

    @cache
    def at_minimiser() -> Comparison:
        """Each ball of the step holds the true minimiser, so every later bound covers it."""
        step.ball(4 * bits_for(_DIGITS))  # one search then serves them all
        return Comparison(m, Point(step, lipschitz))

    return {"alpha": step.rounded, "ratio": lambda digits: at_minimiser().ratio.rounded(digits)}
