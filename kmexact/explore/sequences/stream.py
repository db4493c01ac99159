"""A sequence on its way from a family to a printer, and the limits on its size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from gmpy2 import mpz

from kmexact.core.errors import LimitError
from kmexact.core.limits import product_seconds, require_work
from kmexact.reading.terms import Term

DEFAULT_TERMS = 30
MAX_TOTAL_DIGITS = 3 * 10**9


@dataclass(frozen=True)
class Stream:
    """`cells` are pairs (row, term), and can be read once. The text fields are ASCII.

    A triangle is flattened by rows, and its `offset` is the index of its first row, as in the
    OEIS. `shape` is the OEIS keyword: tabl if its rows have 1, 2, 3, … terms, tabf for other rows,
    and empty for a plain sequence, each of whose terms is its own row.
    """

    cells: Iterable[tuple[int, Term]]
    description: str
    offset: int
    formulas: tuple[str, ...] = ()
    shape: str = ""
    factor: mpz | None = None
    integral: bool = True
    finite: bool = False

    def terms(self) -> Iterator[Term]:
        return (term for _, term in self.cells)


def term_seconds(bits: float) -> float:
    """The cost of making and printing one term of `bits` bits."""
    return 3e-6 + 5 * product_seconds(bits)


def require_size(seconds: float, bits: float) -> None:
    """Refuse terms that cost `seconds` and hold `bits` bits in all."""
    task, way_out = "this sequence", "ask for fewer terms or smaller indices"
    if 0.301 * bits > MAX_TOTAL_DIGITS:
        raise LimitError(
            f"{task} would have over {MAX_TOTAL_DIGITS:.0e} digits in all, the limit; {way_out}"
        )
    require_work(seconds, task, way_out)
