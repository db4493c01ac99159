"""`seq`, `lookup` and `guess`: generate terms, find them in the OEIS, and guess their formula."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from html import escape
from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpz

from kmexact.core.display import Result, html_table
from kmexact.core.files import PathLike
from kmexact.core.numbers import Number
from kmexact.explore.sequences.stream import DEFAULT_TERMS
from kmexact.reading.notes import warn
from kmexact.reading.terms import Term, read_terms

if TYPE_CHECKING:
    from kmexact.explore.sequences.guessing import Guess
    from kmexact.explore.sequences.matching import Match

Source: TypeAlias = PathLike | Iterable[Number] | Iterable[Iterable[Number]]
"""A result of `seq`, numbers, pairs (n, a(n)), rows, a DataFrame, a path, or text: "1, 3, 10"."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Seq(Result):
    """The first terms of a family. It iterates and slices as its `terms` do.

    `offset` is the index of the first term, or of a triangle's first row. `rows` is empty for a
    plain sequence. `factor` is the geometric factor of `residual` and `moment`.
    """

    description: str
    offset: int
    terms: tuple[Term, ...]
    rows: tuple[tuple[Term, ...], ...] = field(repr=False)
    factor: mpz | None = field(repr=False)
    formulas: tuple[str, ...] = field(repr=False)

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __getitem__(self, place: int | slice) -> Any:
        return self.terms[place]

    def _repr_html_(self) -> str:
        rows = [", ".join(map(str, row)) for row in self.rows]
        table = list(enumerate(rows or self.terms, self.offset))
        return f"<p>{escape(self.description)}</p>" + html_table(
            ("n", "row" if rows else "a(n)"), table
        )

    def __str__(self) -> str:
        return ", ".join(map(str, self.terms))


def seq(name: str, terms: Number = DEFAULT_TERMS, **options: Number | bool | None) -> Seq:
    """The first `terms` terms of a family. The options are the flags of `kmexact seq`.

    >>> import kmexact as km
    >>> residual = km.seq("residual", 6, alpha="1/2", ell=1)
    >>> print(residual, "with the factor", residual.factor)
    1, 3, 10, 35, 126, 462 with the factor 4
    >>> print(km.seq("narayana", 6, column=2))
    1, 3, 6, 10, 15, 21
    """
    from kmexact.explore.sequences.families import generate

    stream = generate(name, terms, **options)
    rows = tuple(tuple(x for _, x in row) for _, row in groupby(stream.cells, itemgetter(0)))
    return Seq(
        description=stream.description,
        offset=stream.offset,
        terms=tuple(x for row in rows for x in row),
        rows=rows if stream.shape else (),
        factor=stream.factor,
        formulas=stream.formulas,
    )


def lookup(
    terms: Source, db: PathLike | None = None, *, names: PathLike | None = None
) -> list[Match]:
    """The OEIS entries that match the terms, the plainest match first. Nothing is fetched.

    `db` and `names` are the OEIS files `stripped` and `names`, plain or gzipped. Without `db`,
    only the entries known for the families of `seq` are tried.

    >>> import kmexact as km
    >>> [(match.id, match.transform) for match in km.lookup([3, -9, 30, -105, 378, -1386])][0]
    ('A001700', 'common factor 3, signs alternating')
    """
    from kmexact.explore.sequences.identify import identify
    from kmexact.explore.sequences.matching import Matches

    return Matches(identify(terms, db, names)[1])


def guess(
    terms: Source,
    *,
    offset: Number | None = None,
    order: Number | None = None,
    degree: Number | None = None,
) -> Guess | None:
    """A recurrence, an algebraic generating function and a closed form, or None if none fits.

    `offset` is the index of the first term: by default the source's own, or 0. `order` and
    `degree` are the highest to try.

    >>> import kmexact as km
    >>> found = km.guess(km.seq("residual", alpha="1/2", ell=1))
    >>> found.recurrence
    '(n + 2)*a(n+1) - (4*n + 6)*a(n) = 0'
    >>> found.prove(alpha="1/2", ell=1).grade
    'proved'
    """
    from kmexact.explore.sequences.guessing import Bounds, guess_from, terms_needed, why_none

    bounds, given = Bounds.read(order, degree), read_terms(terms)
    found = guess_from(given, offset, bounds)
    if found is None and len(given.values) < terms_needed(1, 1):
        warn(why_none(len(given.values), bounds))
    return found
