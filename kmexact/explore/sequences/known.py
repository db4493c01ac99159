"""The A-numbers of our own families. Their terms are computed here, so no dump is needed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from gmpy2 import mpz

from kmexact.explore.sequences.families import FAMILIES
from kmexact.explore.sequences.matching import (
    MIN_OVERLAP,
    Match,
    Reading,
    best_match,
    rank,
    readings,
)
from kmexact.reading.terms import Term, Terms

_TERMS = 78  # twelve rows of a triangle
_SEARCH_BYTES = 60


class Known(NamedTuple):
    """The entry is `times` the family's terms, with rows reversed or a 1 in front if so marked."""

    id: str
    family: str
    options: dict[str, str | bool]
    times: int = 1
    leading_one: bool = False
    reversed_rows: bool = False

    @property
    def command(self) -> str:
        """The arguments of `kmexact seq`."""
        flags = (f"--{k}" if v is True else f"--{k} {v}" for k, v in self.options.items())
        return " ".join((self.family, *flags))

    def terms(self) -> list[mpz]:
        cells = FAMILIES[self.family].build(self.options, _TERMS).cells
        rows = ([x * self.times for _, x in row] for _, row in groupby(cells, itemgetter(0)))
        step = -1 if self.reversed_rows else 1
        return [mpz(1)] * self.leading_one + [x for row in rows for x in row[::step]]


KNOWN = (
    Known("A000108", "lattice", {"j": "0", "sum": "k"}),
    Known("A000984", "lattice", {"j": "0", "sum": "k", "part": "first"}),
    Known("A001003", "moment", {"alpha": "1/2", "ell": "1/2"}, leading_one=True),
    Known("A001263", "narayana", {}),
    Known("A001700", "residual", {"alpha": "1/2", "ell": "1"}),
    Known("A002212", "nonexpansive-moment", {"unsigned": True, "sum": "rows"}, leading_one=True),
    Known("A006318", "moment", {"alpha": "1/2", "ell": "1/2"}, times=2, leading_one=True),
    Known("A007317", "nonexpansive", {"unsigned": True, "sum": "rows"}),
    Known("A007564", "moment", {"alpha": "1/2", "ell": "1/3"}, leading_one=True),
    Known("A008459", "lattice", {"j": "0", "part": "first"}),
    Known("A008549", "residual", {"alpha": "1/2", "ell": "1", "part": "complement"}),
    Known("A009766", "lattice", {"sum": "k"}, reversed_rows=True),
    Known("A033184", "lattice", {"sum": "k"}),
    Known("A055151", "motzkin", {}),
    Known("A059231", "moment", {"alpha": "1/2", "ell": "1/4"}, leading_one=True),
    Known("A098474", "nonexpansive", {"unsigned": True}),
    Known("A103371", "lattice", {"sum": "j", "part": "first"}),
    Known("A132813", "lattice", {"n": "m+2", "j": "0", "part": "first"}),
)


@cache
def _entries() -> list[tuple[str, list[mpz]]]:
    return [(known.id, known.terms()) for known in KNOWN]


def search(ways: Sequence[Reading]) -> Iterator[Match]:
    """The known entries that match."""
    return (match for id, terms in _entries() if (match := best_match(id, terms, ways)))


def with_family(match: Match) -> Match:
    """The match, with the family that gives its entry if there is one."""
    return replace(match, family=next((k.command for k in KNOWN if k.id == match.id), None))


def related(terms: list[Term], rows: tuple[int, ...]) -> list[Match]:
    """The known entries that a family's first terms match, if there are enough to tell."""
    if len(terms) < MIN_OVERLAP:
        return []
    return sorted(search(readings(Terms(terms, None, rows))), key=rank)


def search_url(terms: Sequence[Term]) -> str:
    """The OEIS's own search for the first terms; for fractions, for their numerators."""
    query = ""
    for term in terms:
        if query and term.numerator.num_digits() > _SEARCH_BYTES:
            break
        query += f",{term.numerator}"
        if len(query) > _SEARCH_BYTES:
            break
    return f"https://oeis.org/search?q={query[1:]}"
